/* The times of a route's jobs, and what they break. */
#pragma once

#include "route.h"

/* The jobs that one pass has timed anew. */
typedef struct {
    Job *first, *last;
} Stretch;

/* Times a route anew from the first of the fleet's stale jobs, for as far as anything changes. False if none was left.
 */
bool retime_next(Fleet *fleet, Stretch *stretch);

static inline void retime_all(Fleet *fleet)
{
    Stretch stretch;
    while (retime_next(fleet, &stretch))
        continue;
}

/* A sortie's course, once its launch has ended at a given time. */
typedef struct {
    double served[MOST_DROPS]; /* when each service begins */
    double waited[MOST_DROPS]; /* by then */
    double delivered;          /* when the last one ends */
    double arrives, waiting;
    double energy;                  /* of that waiting */
    double first_wait, first_power; /* of the part of it that a hold saves first */
    double margin; /* how much later it could have been launched without being any later for a window */
    double violation, late_cost;
} Flight;

void fly(const VehicleType *type, const Sortie *sortie, double launched, Flight *flight);

/* Of a sortie that has been timed. */
static inline double endurance_used_by(const Sortie *sortie)
{
    const Job *launch = &sortie->launch, *recovery = &sortie->recovery;
    /* The last term of the arrival is for a recovery at another pace than its type's. */
    double arrival = sortie->until_arrival + (recovery->duration - sortie->type->recovery_time);
    return endurance_used(sortie->type, launch->duration, sortie->flying, arrival, recovery->end - launch->end,
                          sortie->ends_route);
}

static inline double energy_used_by(const Sortie *sortie)
{
    bool hovers = hovering_counts(sortie->type, sortie->ends_route);
    return sortie->energy + sortie->window_energy + (hovers ? sortie->hovering * sortie->recovery.drone_wait : 0);
}

/* In a clocked problem: how much later a job could be without being any later for a time of its own. */
static inline double window_margin(const Job *job)
{
    if (job->kind == RECOVER)
        return max(0, job->sortie->type->latest - job->end);
    if (job->kind == RELOAD && job->route->type->roams) /* a depot or base may close */
        return max(0, job->margin);
    if (job->kind == SET_OUT)
        return job->route->type->is_under_way ? 0 : INFINITY;
    return job->kind == RELOAD || job->kind == VISIT ? INFINITY : max(0, job->margin);
}
