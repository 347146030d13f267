/* How faults count once a search has found no plan that keeps every rule, and looks for the one that breaks least.
 *
 * Lateness is then passed on to all later jobs, as it is on the road. Each broken rule counts 1 beside its amount. Any
 * number of them is better than leaving a customer out, and that is better than a flight that a drone cannot make. */
#pragma once

#include "route.h"

static const double LEFT_OUT = 1e3, UNSAFE_FLIGHT = 1e8;

static inline bool is_unsafe(const Job *job)
{
    if (job->route->type->flies)
        return ends_trip(job) && job->share.violation + job->trip->violation > 0;
    return job->kind == RECOVER && job->share.violation + job->sortie->misuse > 0;
}

/* What a route's faults count beyond their amounts. `of_its_day` are those that none of its jobs or trips has. */
static inline double count_of_faults(const Route *route, int of_its_day)
{
    double count = route->faults + of_its_day;
    for (const Job *job = &route->set_out; job && route->faults; job = job->next)
        count += UNSAFE_FLIGHT * is_unsafe(job);
    return count;
}
