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
    double delivered;          /* when the last one ends */
    double arrives, waiting;
    double margin; /* how much later it could have been launched without being any later for a window */
    double violation;
} Flight;

void fly(const VehicleType *type, const Sortie *sortie, double launched, Flight *flight);

/* In a clocked problem: how much later a job could be without being any later for a time of its own. */
static inline double window_margin(const Job *job)
{
    if (job->kind == RECOVER)
        return max(0, job->route->type->drone.latest - job->end);
    return starts_trip(job) || job->kind == VISIT ? INFINITY : max(0, job->margin);
}
