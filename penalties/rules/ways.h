/* The way of a road vehicle to a job: in traffic, and in parts where it rests on the way. */
#pragma once

#include "route/route.h"

typedef struct {
    double usual;          /* the time that is left of it, without traffic */
    double driven;         /* before that */
    const RoadClass *road; /* NULL where traffic does not matter */
} Way;

/* At the route's pace. The jobs before this one have been timed. */
static inline Way way_before(const Job *job)
{
    const Route *route = job->route;
    const Job *left = job->previous;
    Way way = {0};
    for (; is_on_the_way(left); left = left->previous)
        way.driven += left->drive;
    if (job->kind == SET_OUT || route_is_idle(route) || left->site == job->site)
        return way;
    way.usual = left == job->previous ? route->driven.pace * leg(&route->type->time, left->site, job->site)
                                      : as_rest(job->previous)->terms.way_left;
    way.road = route->type->traffic ? class_of(route->type->traffic, left->site, job->site) : NULL;
    return way;
}
