#include "postpone.h"

#include "as_driven.h"
#include "late_start.h"
#include "route_plan.h"
#include "rules/cargo.h"
#include "score.h"

enum { HALVINGS = 32, RESERVE_HALVINGS = 8 };

/* Where waiting costs nothing, a route is spared it only as far as the day can still be so much slower. */
static const double RESERVE = 0.2;

/* A feasible route, and the time by which it must still be home and the score that the plan must keep. */
typedef struct {
    Fleet *fleet;
    Route *route;
    double home, noise;
    Score score;
    double reserve; /* the share by which it can be slower, and must stay so */
} Day;

/* Keeps the changes made since the last call if they do no harm, and otherwise takes them back. */
static bool keep_if_harmless(const Day *day)
{
    fleet_settle(day->fleet);
    Score score = fleet_score(day->fleet);
    bool harmless = day->route->score.violation == 0 && day->route->finish.end <= day->home + day->noise &&
                    score.violation <= day->score.violation && score.objective <= day->score.objective * (1 + 1e-12);
    harmless =
        harmless && (day->reserve == 0 || holds_if_slower(day->fleet, leader_of(day->fleet, day->route), day->reserve));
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
    double possible = begin_of(job), step = min(wanted, min(job->slack, job->leeway));
    if (step <= 1e3 * day->noise || try_to_begin_at(day, job, possible + step))
        return;
    double begins = possible, opens = job->kind == LAUNCH ? job->sortie->opens : day->route->opens;
    for (int halving = 0; halving < HALVINGS; halving++) {
        step /= 2;
        if (try_to_begin_at(day, job, possible + step))
            possible += step;
    }
    /* Halving ends on the edge of what rounding allows, and the checker rounds otherwise. */
    double safe = possible - 1e3 * day->noise;
    try_to_begin_at(day, job, safe > begins + 1e3 * day->noise ? safe : opens);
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
    for (Job *after = launch->next;
         after->stop == launch->stop && after != recovery && after != finish && after->kind != RELOAD;) {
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

/* A margin says how much the user wants kept. */
static double reserve_of(Fleet *fleet, Route *leader)
{
    double holds = 0, step = fleet->problem->rules.margin > 0 ? 0 : RESERVE;
    for (int halving = 0; halving < RESERVE_HALVINGS && step > 0 && holds < RESERVE; halving++, step /= 2)
        holds += holds_if_slower(fleet, leader, holds + step) ? step : 0;
    journal_keep(&fleet->journal);
    return holds;
}

static Day day_of(Fleet *fleet, Route *route)
{
    double home = route->finish.end, noise = 1e-12 * (fleet->problem->rules.horizon + fabs(home));
    return (Day){fleet, route, fleet->problem->rules.clocked ? home : INFINITY, noise, fleet_score(fleet), 0};
}

/* To the search it is all one whether an order is handed over now, or when the vehicle next comes by. */
static void deliver_early(const Day *day, Job *delivery)
{
    const VehicleType *type = day->route->type;
    int place = place_of(type, delivery->site), partner = type->handlings[delivery->site].partner;
    Job *after = partner ? job_for(&day->fleet->services[partner]) : loading_for(delivery);
    for (; after != delivery && after->next != delivery; after = after->next) {
        bool is_there = place_of(type, after->site) == place || place_of(type, after->next->site) == place;
        if (!is_there || after->next->stop == after->stop)
            continue;
        job_remove(day->fleet, delivery);
        job_insert(day->fleet, delivery, after, delivery);
        if (keep_if_harmless(day))
            return;
    }
}

static void deliver_all_early(Fleet *fleet, Route *route)
{
    Day day = day_of(fleet, route);
    for (Job *job = route->set_out.next, *next; job->next; job = next) {
        next = job->next;
        bool is_alone = job->previous->stop != job && next->stop != job;
        if (job->kind == SERVE && is_alone && !route->type->handlings[job->site].collects)
            deliver_early(&day, job);
    }
}

static void postpone(Fleet *fleet, Route *route)
{
    Day day = day_of(fleet, route);
    day.reserve = reserve_of(fleet, leader_of(fleet, route));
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

static bool waits(const Route *route)
{
    for (const Job *job = route->set_out.next; job; job = job->next)
        if (job->wait > 0 || (job->kind == LAUNCH && job->drone_wait > 0))
            return true;
    return false;
}

void schedule_plan(const Problem *problem, Arena *arena, const PlanItem *items, int count, bool postponing, Plan *plan)
{
    Fleet *fleet = fleet_new(arena, problem);
    fleet_read(fleet, items, count);
    fleet_score(fleet);
    journal_open(&fleet->journal, arena);
    for (int number = 0; postponing && problem->rules.cargo && number < fleet->routes.count; number++)
        if (fleet->routes.items[number]->score.violation == 0 && problem->rules.free_order)
            deliver_all_early(fleet, fleet->routes.items[number]);
    if (!problem->rules.times_again)
        put_off_as_needed(fleet);
    journal_keep(&fleet->journal);
    for (int number = 0; postponing && problem->rules.free_order && number < fleet->routes.count; number++) {
        Route *route = fleet->routes.items[number];
        if (problem->rules.clocked && route->score.violation == 0 && waits(route))
            postpone(fleet, route);
    }
    drive_all(fleet);
    fleet_write(fleet, plan);
}
