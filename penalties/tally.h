/* What routes add up to, and how that becomes a plan's score. */
#pragma once

#include "load.h"
#include "shift.h"

/* Of a route, a stretch of one, or one job. */
typedef struct {
    double cost, time, load, violation;
} Tally;

/* `sum` with `to` in the place of `from`. */
static inline Tally tally_plus(Tally sum, Tally to, Tally from)
{
    return (Tally){sum.cost + (to.cost - from.cost), sum.time + (to.time - from.time), sum.load + (to.load - from.load),
                   sum.violation + (to.violation - from.violation)};
}

static inline double route_violation(const Tandem *tandem, Tally route)
{
    return route.violation + capacity_violation(tandem, route.load) + return_violation(tandem, route.time);
}

/* Adds a route that serves somebody to the score of a plan. */
static inline void add_route(const Tandem *tandem, Score *score, Tally route)
{
    score->violation += route_violation(tandem, route);
    if (tandem->by_cost) {
        score->objective += tandem->fixed_cost + route.cost;
    } else {
        score->objective = max(score->objective, route.time);
        /* Shortening any route makes room to relieve the longest. */
        if (tandem->trucks > 1)
            score->guide += 0.5 * route.time / tandem->trucks;
    }
}
