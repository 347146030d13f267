/* Cargo: what is on board, where that is more than the sum of a trip's parcels.
 *
 * A pair is collected and then delivered, by one vehicle or its drones. The depot's parcels come on board at the last
 * loading before they leave it, and returns stay until the next. Each load keeps its limit on every leg. */
#pragma once

#include "route/route.h"

/* A route's jobs in a row, perhaps with other reloads than it has. It holds until the fleet's next course. */
typedef struct {
    const Fleet *fleet;
    const VehicleType *type;
    const Job **jobs;
    int count;
    double *on_board; /* by place in that row: after the job, of the load that was weighed last */
    double *loading;  /* and what a reload takes */
} Course;

/* With a reload less, and one more after a job. Any may be NULL. */
Course course_of(Fleet *fleet, const Route *route, const Job *dropped, const Job *after, const Job *added);

void weigh_course(Course course, int load);

/* The violation of all that concerns the depot and the limits of loads. It also sets `loading`. */
double course_violation(Course course);

/* The ends of pairs that are on a route without the other, or in the wrong order. */
int parted_ends(Fleet *fleet, const Route *route);

/* Of a sortie to these sites. Whatever it delivers and has not collected, it has from its launch. */
double load_at_launch(const VehicleType *type, const int16_t *sites, int count, int load);
double sortie_overload(const Problem *problem, const VehicleType *type, const DroneType *drone, const int16_t *sites,
                       int count);

static inline bool loads_at(const VehicleType *type, const Job *job)
{
    bool may = job->kind == SET_OUT ? !type->is_loaded : ends_trip(job);
    return may && (type->bases[job->site] & LOADS);
}

/* The job at which a depot's parcel came on board, for one that leaves it at a job. */
static inline Job *loading_for(const Job *job)
{
    Job *start = job->trip->start;
    while (start->kind == RELOAD && !loads_at(start->route->type, start))
        start = start->trip->start;
    return start;
}

/* On the route: its stop, or else the launch of its sortie. NULL if it has neither. */
static inline Job *job_for(Job *service)
{
    return service->route ? service : service->sortie ? &service->sortie->launch : NULL;
}

static inline Route *route_of(const Job *service)
{
    return service->sortie ? service->sortie->launch.route : service->route;
}
