/* The one recurrence that times every route:
 *
 *     begin(job) = max(end(previous) + drive, ready(job));    end(job) = begin(job) + duration(job)
 *
 * A job is ready when its window is open, its drone has arrived, or its hold is over.
 *
 * A pass begins at a stale job. It ends once every sortie that was aloft at the last job that changed is recovered:
 * from there on all is shifted by a constant, and jobs keep only relative times. With windows a shift is a change too,
 * so the pass goes on until a wait has taken it up. */
#include "timing.h"

#include "endurance.h"
#include "holds.h"
#include "job_order.h"
#include "windows.h"

typedef struct {
    Fleet *fleet;
    const Tandem *tandem;
    uint64_t began; /* jobs with this tick or a later one are on the pass's clock */
    Job *earliest;  /* of those */
} Pass;

/* ---- What depends on sites alone ---- */

static inline double misuse(const Tandem *tandem, const Sortie *sortie, double weight)
{
    bool depot_to_depot = sortie->launch.stop->kind == SET_OUT && sortie->recovery.stop->kind == FINISH;
    return payload_violation(tandem, weight) + (is_loop(sortie) && !tandem->loops) +
           (depot_to_depot && !tandem->depot_to_depot);
}

static void measure_sortie(const Pass *pass, Sortie *sortie, Tally *share)
{
    const Tandem *tandem = pass->tandem;
    sortie_save(pass->fleet, sortie);
    job_mark_stale(pass->fleet, &sortie->recovery);
    sortie->flying = sortie->misuse = 0;
    int here = sortie->launch.site;
    for (int drop = 0; drop <= sortie->drops; drop++) {
        int next = drop < sortie->drops ? sortie->parcels[drop] : sortie->recovery.site;
        sortie->flying += leg(&tandem->drone_time, here, next);
        if (tandem->by_cost)
            share->cost += leg(&tandem->drone_cost, here, next);
        if (drop < sortie->drops) {
            const Site *site = &tandem->sites[next];
            sortie->flying += site->drone_service;
            sortie->misuse += !(site->access & BY_DRONE);
            share->load += site->weight;
        }
        here = next;
    }
    sortie->trip = sortie->flying;
    sortie->misuse += misuse(tandem, sortie, share->load);
}

/* Sets a job's drive and duration, and returns its cost and load. */
static inline Tally measure(const Pass *pass, Job *job)
{
    const Tandem *tandem = pass->tandem;
    int from = job->previous->site;
    bool drives = from != job->site;
    job->drive = drives ? leg(&tandem->truck_time, from, job->site) : 0;
    job->drive_cost = drives && tandem->by_cost ? leg(&tandem->truck_cost, from, job->site) : 0;
    Tally share = {.cost = job->drive_cost};
    switch (job->kind) {
    case SET_OUT:
        job->duration = tandem->loading;
        break;
    case SERVE:
        job->duration = tandem->sites[job->site].truck_service;
        share.load = tandem->sites[job->site].weight;
        break;
    case LAUNCH:
        job->duration = launch_duration(tandem, job->stop->kind == SET_OUT);
        measure_sortie(pass, job->sortie, &share);
        break;
    case RECOVER:
        job->duration = tandem->recovery_time;
        break;
    case VISIT:
    case FINISH:
        job->duration = 0;
    }
    return share;
}

/* ---- The pass's clock ---- */

static inline void put_on_clock(Pass *pass, Job *job)
{
    job->tick = pass->began;
    job->not_before = job->held ? job->end - job->duration : -INFINITY;
    job->raises = 0;
    pass->earliest = job;
}

/* Extends the clock backwards as far as a job. */
static inline void reach_back(Pass *pass, const Job *job)
{
    while (job->tick < pass->began) {
        Job *later = pass->earliest;
        if (!pass->tandem->windows)
            later->previous->end = later->end - later->share.time;
        put_on_clock(pass, later->previous);
    }
}

static inline double drone_arrival(Pass *pass, const Sortie *sortie)
{
    reach_back(pass, &sortie->launch);
    return sortie->launch.end + sortie->trip;
}

/* ---- One job. Each of these is given the truck's arrival, sets `wait` and `end`, and returns the violation. ---- */

static inline void begin_when(Job *job, double arrives, double ready)
{
    double begins = max(arrives, ready);
    job->wait = begins - arrives;
    job->end = begins + job->duration;
}

static inline void begin_after_hold(const Pass *pass, Job *job, double arrives, double opens)
{
    double ready = pass->tandem->windows ? max(arrives, opens) : arrives;
    job->held = job->not_before > ready;
    job->held_aloft = (int16_t)(job->held_aloft + job->held);
    begin_when(job, arrives, max(ready, job->not_before));
}

static inline double serve(const Pass *pass, Job *job, double arrives)
{
    const Site *site = &pass->tandem->sites[job->site];
    double begins = arrives, violation = site->access == BY_DRONE;
    if (pass->tandem->windows) {
        violation += meet_window(pass->tandem, site, &begins);
        job->margin = site->latest - begins;
    }
    job->wait = max(0, begins - arrives);
    job->end = begins + job->duration;
    return violation;
}

void fly(const Tandem *tandem, const Sortie *sortie, double launched, Flight *flight)
{
    double clock = launched;
    int here = sortie->launch.site;
    flight->waiting = flight->violation = 0;
    flight->margin = INFINITY;
    for (int drop = 0; drop < sortie->drops; drop++) {
        const Site *site = &tandem->sites[sortie->parcels[drop]];
        double arrives = clock += leg(&tandem->drone_time, here, sortie->parcels[drop]);
        flight->violation += meet_window(tandem, site, &clock);
        flight->waiting += max(0, clock - arrives);
        flight->margin = min(flight->margin, site->latest - clock + flight->waiting);
        flight->served[drop] = clock;
        clock += site->drone_service;
        here = sortie->parcels[drop];
    }
    flight->arrives = clock + leg(&tandem->drone_time, here, sortie->recovery.site);
}

static inline double launch(const Pass *pass, Job *job, double arrives)
{
    Sortie *sortie = job->sortie;
    begin_after_hold(pass, job, arrives, sortie->opens);
    double violation = sortie->misuse + (++job->aloft > pass->tandem->drones);
    if (!pass->tandem->windows)
        return violation;
    Flight flight;
    fly(pass->tandem, sortie, job->end, &flight);
    sortie_save(pass->fleet, sortie);
    sortie->trip = flight.arrives - job->end;
    job->drone_wait = flight.waiting;
    job->margin = flight.margin;
    return violation + flight.violation;
}

static inline double recover(Pass *pass, Job *job, double arrives)
{
    const Sortie *sortie = job->sortie;
    double drone_arrives = drone_arrival(pass, sortie);
    begin_when(job, arrives, drone_arrives);
    job->drone_wait = max(0, arrives - drone_arrives);
    job->aloft--;
    job->held_aloft = (int16_t)(job->held_aloft - sortie->launch.held);
    double used = endurance_used(pass->tandem, sortie->launch.duration, sortie->flying, sortie->trip,
                                 job->end - sortie->launch.end, job->stop->kind == FINISH);
    job->margin = pass->tandem->endurance - used;
    return endurance_violation(pass->tandem, used);
}

static inline double finish(const Pass *pass, Job *job, double arrives)
{
    begin_when(job, arrives, arrives);
    const Job *set_out = &job->route->set_out;
    double away = pass->tandem->late_starts ? job->end - set_out->wait : 0;
    job->margin = pass->tandem->shift - away;
    return shift_violation(pass->tandem, away);
}

static inline double do_job(Pass *pass, Job *job, double arrives)
{
    switch (job->kind) {
    case SERVE:
        return serve(pass, job, arrives);
    case LAUNCH:
        return launch(pass, job, arrives);
    case RECOVER:
        return recover(pass, job, arrives);
    case FINISH:
        return finish(pass, job, arrives);
    case SET_OUT:
        begin_after_hold(pass, job, arrives, job->route->opens);
        return 0;
    case VISIT:
        begin_when(job, arrives, arrives);
    }
    return 0;
}

/* Returns whether the job has changed in a way that later ones could notice. */
static inline bool time_job(Pass *pass, Job *job)
{
    const Tandem *tandem = pass->tandem;
    const Job *previous = job->previous;
    job_save(pass->fleet, job);
    double old_end = job->end;
    int old_aloft = job->aloft, old_held_aloft = job->held_aloft;
    if (job->tick < pass->began) { /* its hold is worked out afresh */
        job->not_before = -INFINITY;
        job->raises = 0;
    }
    job->tick = ++pass->fleet->tick;
    job->aloft = previous->aloft;
    job->held_aloft = previous->held_aloft;

    Tally share = job->stale ? measure(pass, job) : job->share;
    share.violation = do_job(pass, job, previous->end + job->drive);
    share.time = tandem->windows ? job->end - previous->end : job->drive + job->wait + job->duration;
    /* What a hold can save depends on how a time is made up of work and waiting, even where it stays the same. */
    bool may_hold = tandem->holds || isfinite(tandem->shift);
    bool moved = tandem->windows ? job->end != old_end : fabs(share.time - job->share.time) > 1e-13 * tandem->horizon;
    bool changed = moved || (job->stale && may_hold) || job->aloft != old_aloft || job->held_aloft != old_held_aloft;
    job_set_share(job, share);
    job->stale = false;
    return changed;
}

/* ---- A pass ---- */

/* Goes back to an earlier job. All from there up to `job` must then be timed, whether or not they change. */
static inline Job *go_back(Fleet *fleet, Job *job, const Job *earlier)
{
    for (;; job = job->previous) {
        job_save(fleet, job);
        job->stale = true;
        if (job == earlier)
            return job;
    }
}

/* Brings the job that the fixed order has next to the place of `job`. */
static Job *next_in_fixed_order(Pass *pass, Job *job)
{
    Job *first = NULL;
    Turn first_turn = {0};
    for (Job *other = job; other && other->stop == job->stop; other = other->next) {
        bool is_recovery = other->kind == RECOVER;
        if (is_recovery && is_loop(other->sortie) && other->sortie->launch.tick < pass->began)
            continue; /* it has not been launched yet */
        Turn turn =
            fixed_turn(pass->tandem, job->previous, other, is_recovery ? drone_arrival(pass, other->sortie) : 0);
        if (!first || comes_before(turn, first_turn)) {
            first = other;
            first_turn = turn;
        }
    }
    if (first != job) {
        go_back(pass->fleet, first, job);
        job_move(pass->fleet, first, job->previous);
    }
    return first;
}

/* A hold depends on what comes after it, and the fixed order on the whole stop. */
static Job *first_affected(Job *job)
{
    if (job->route->fixed_order)
        return first_job_at(job->stop);
    while (job->previous->held_aloft > 0)
        job = job->previous;
    return job;
}

static inline bool shares_its_stop(const Job *job) { return job->next && job->next->stop == job->stop; }

static Stretch retime(Fleet *fleet, Job *stale)
{
    Route *route = stale->route;
    Job *job = go_back(fleet, stale, first_affected(stale));
    Pass pass = {fleet, fleet->tandem, ++fleet->tick, NULL};
    if (!pass.tandem->windows)
        job->previous->end = 0;
    put_on_clock(&pass, job->previous);
    route_save(fleet, route);

    Job *before = job->previous; /* the last job that the pass leaves as it is */
    uint64_t last_change = 0;
    int unsettled = 0; /* the sorties that were aloft at the last change, and still are */
    for (;;) {
        if (route->fixed_order && shares_its_stop(job))
            job = next_in_fixed_order(&pass, job);
        bool changed = time_job(&pass, job);

        Job *held = job->share.violation > 0 && !route->fixed_order ? job_to_hold(pass.tandem, job) : NULL;
        if (held) {
            reach_back(&pass, held->previous);
            if (hold_back(fleet, held, job)) {
                before = held->tick == pass.began ? held->previous : before;
                job = go_back(fleet, job, held);
                continue;
            }
        }

        if (changed) {
            last_change = job->tick;
            unsettled = job->aloft;
        } else if (job->kind == RECOVER && job->sortie->launch.tick <= last_change) {
            unsettled--;
        }
        bool holds_settled = job->held_aloft == 0 && route->finish.share.violation == 0;
        if (!job->next || (!changed && unsettled == 0 && holds_settled && !job->next->stale))
            return (Stretch){before == &fleet->origin ? &route->set_out : before->next, job};
        job = job->next;
    }
}

bool retime_next(Fleet *fleet, Stretch *stretch)
{
    Job *first = NULL;
    int left = 0;
    for (int i = 0; i < fleet->stale_count; i++) {
        Job *job = fleet->stale[i];
        job->stale &= job->route != NULL;
        if (!job->stale)
            continue;
        fleet->stale[left++] = job;
        if (!first || job->rank < first->rank)
            first = job;
    }
    fleet->stale_count = left;
    if (first)
        *stretch = retime(fleet, first);
    return first != NULL;
}
