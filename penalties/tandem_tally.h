/* What the routes of a split add up to, and how that becomes a plan's score. */
#pragma once

#include "shift.h"

enum { DEPOT = 0 };

/* Of a route, or a stretch of one. */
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

/* Adds a route that serves somebody to the score of a plan. */
static inline void add_score(const VehicleType *type, Score *score, double violation, double objective)
{
    score->violation += violation;
    if (type->rules.by_cost) {
        score->objective += objective;
    } else {
        score->objective = max(score->objective, objective);
        /* Shortening any route makes room to relieve the longest. */
        if (type->count > 1)
            score->guide += 0.5 * objective / type->count;
    }
}

static inline void add_route(const VehicleType *type, Score *score, Tally route)
{
    add_score(type, score, route_violation(type, route),
              type->rules.by_cost ? type->fixed_cost + route.cost : route.time);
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
