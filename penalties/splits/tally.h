/* What the routes of a split add up to, and how that becomes a plan's score. */
#pragma once

#include "rules/shift.h"

enum { DEPOT = 0 };

/* Of a route, or a stretch of one. Its cost includes its fees, and under makespan is no more than those. */
typedef struct {
    double cost, time, load, violation;
} Tally;

/* `sum` with `to` in the place of `from`. */
static inline Tally tally_plus(Tally sum, Tally to, Tally from)
{
    return (Tally){sum.cost + (to.cost - from.cost), sum.time + (to.time - from.time), sum.load + (to.load - from.load),
                   sum.violation + (to.violation - from.violation)};
}

static inline double route_violation(const VehicleType *type, Tally route)
{
    return route.violation + overrun(route.load, type->capacity.weight) + return_violation(type, route.time);
}

/* The routes of a plan so far. */
typedef struct {
    double violation, cost, makespan, guide;
} Sum;

/* Adds a route that serves somebody. */
static inline void add_to_sum(const VehicleType *type, Sum *sum, double violation, double cost, double time)
{
    sum->violation += violation;
    sum->cost += cost;
    if (type->rules.by_cost)
        return;
    sum->makespan = max(sum->makespan, time);
    /* Shortening any route makes room to relieve the longest. */
    if (type->count > 1)
        sum->guide += 0.5 * time / type->count;
}

static inline Score score_of_sum(Sum sum)
{
    return (Score){.violation = sum.violation, .objective = sum.cost + sum.makespan, .guide = sum.guide};
}

/* The one type of a problem that a tandem penalty is given. */
static inline const VehicleType *only_type(DroneFile *file, const Problem *problem)
{
    if (problem->type_count != 1 || problem->types->depot != DEPOT)
        file_fail(file, "penalty", "is for one type of vehicle, whose home is the first site");
    const DroneType *drone = problem->types->drones;
    if (problem->types->drone_types > 1 || drone->speed_count > 1 || drone->swap_time > 0)
        file_fail(file, "penalty", "is for one type of drone, with one speed and no swaps");
    return problem->types;
}
