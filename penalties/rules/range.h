/* Range: how far a vehicle goes in its day, for how long it is on its way, and how many tasks its driver does. */
#pragma once

#include "route/route.h"

/* With nothing for a type that has no distances. */
static inline double distance_of(const VehicleType *type, int from, int to)
{
    return type->distance.size ? leg(&type->distance, from, to) : 0;
}

static inline Range range_of(const Route *route)
{
    Range range = {0};
    for (const Job *job = route->set_out.next; job && !route_is_idle(route); job = job->next) {
        range.distance += distance_of(route->type, job->previous->site, job->site);
        range.driving += route->type->flies ? leg(&route->type->time, job->previous->site, job->site) : job->drive;
        range.tasks += job->kind == SERVE;
    }
    return range;
}

static inline double range_violation(const VehicleType *type, Range range)
{
    return overrun(range.distance, type->max_distance) + overrun(range.driving, type->max_driving) +
           overrun(range.tasks, type->max_tasks);
}

/* With a stop at a site on one of its legs. An idle route has not driven that leg yet. */
static inline Range range_by_way_of(const Route *route, Range range, int from, int via, int to)
{
    const VehicleType *type = route->type;
    double has_leg = !route_is_idle(route) || from != type->start;
    range.distance += distance_of(type, from, via) + distance_of(type, via, to) - has_leg * distance_of(type, from, to);
    range.driving += leg(&type->time, from, via) + leg(&type->time, via, to) - has_leg * leg(&type->time, from, to);
    range.tasks += is_customer(&type->sites[via]);
    return range;
}
