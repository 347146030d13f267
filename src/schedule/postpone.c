#include "postpone.h"

#include "route_plan.h"
#include "slack.h"

enum { HALVINGS = 32 };

/* A feasible route, and the time by which it must still be home. */
typedef struct {
    Fleet *fleet;
    Route *route;
    double home, noise;
} Day;

/* Keeps the changes made since the last call if they do no harm, and otherwise takes them back. */
static bool keep_if_harmless(const Day *day)
{
    Stretch stretch;
    while (retime_next(day->fleet, &stretch))
        mend_slack(day->fleet, stretch);
    bool harmless = day->route->faulty_jobs == 0 && day->route->finish.end <= day->home + day->noise;
    (harmless ? journal_keep : journal_undo)(&day->fleet->journal);
    return harmless;
}

static bool try_to_begin_at(const Day *day, Job *job, double time)
{
    if (job->kind == LAUNCH) {
        sortie_save(day->fleet, job->sortie);
        job->sortie->opens = time;
    } else {
        route_save(day->fleet, day->route);
        day->route->opens = time;
    }
    job_mark_stale(day->fleet, job);
    return keep_if_harmless(day);
}

/* Slack and leeway say how far that could go, but know nothing of the drones that are aloft meanwhile. */
static void put_off(const Day *day, Job *job, double wanted)
{
    double possible = job->end - job->duration, step = min(wanted, min(job->slack, job->leeway));
    if (step <= 1e3 * day->noise || try_to_begin_at(day, job, possible + step))
        return;
    double begins = possible;
    for (int halving = 0; halving < HALVINGS; halving++) {
        step /= 2;
        if (try_to_begin_at(day, job, possible + step))
            possible += step;
    }
    /* Halving ends on the edge of what rounding allows, and the checker rounds otherwise. */
    double safe = possible - 1e3 * day->noise;
    try_to_begin_at(day, job, safe > begins + 1e3 * day->noise ? safe : 0);
}

static double waiting_from(Job *stop)
{
    double waiting = 0;
    for (const Job *job = first_job_at(stop); job && job->stop == stop; job = job->next)
        waiting += job->kind == LAUNCH ? job->drone_wait : 0;
    return waiting;
}

/* A launch that cannot be put off any further where it stands may go after the next jobs at its stop. */
static void launch_later_in_stop(const Day *day, Job *launch)
{
    Journal *journal = &day->fleet->journal;
    const Job *recovery = &launch->sortie->recovery, *finish = &day->route->finish;
    for (Job *after = launch->next; after->stop == launch->stop && after != recovery && after != finish;) {
        double waiting = waiting_from(launch->stop);
        journal_remember(journal);
        job_move(day->fleet, launch, after);
        if (keep_if_harmless(day))
            put_off(day, launch, launch->drone_wait);
        if (waiting_from(launch->stop) > waiting - 1e3 * day->noise)
            journal_recall(journal);
        after = after->next == launch ? launch->next : after->next;
    }
}

static void postpone(Fleet *fleet, Route *route)
{
    Day day = {fleet, route, route->finish.end, 1e-12 * (fleet->tandem->horizon + route->finish.end)};
    mend_slack(fleet, (Stretch){&route->set_out, &route->finish});
    journal_keep(&fleet->journal);
    put_off(&day, &route->set_out, INFINITY);
    for (Job *job = route->set_out.next, *next; job; job = next) {
        next = job->next;
        if (job->kind == LAUNCH)
            put_off(&day, job, job->drone_wait);
        if (job->kind == LAUNCH && job->drone_wait > 1e3 * day.noise)
            launch_later_in_stop(&day, job);
    }
    put_off(&day, &route->set_out, INFINITY); /* a new order may have made room */
}

void tandem_schedule(const void *rules, Arena *arena, const PlanItem *items, int count, bool postponing, Plan *plan)
{
    const Tandem *tandem = rules;
    Fleet *fleet = fleet_new(arena, tandem, 1);
    Route *route = fleet_add_route(fleet);
    journal_open(&fleet->journal, arena);
    for (const PlanItem *item = items; item < items + count;) {
        route_clear(fleet, route);
        item = route_read(fleet, route, item, items + count);
        if (postponing && tandem->late_starts && route->faulty_jobs == 0)
            postpone(fleet, route);
        route_write(fleet, route, plan);
    }
}
