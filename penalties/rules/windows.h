/* Time windows: a service, a call or a break begins between two times. */
#pragma once

#include "penalty.h"

/* Moves `*clock` to when the job begins, and returns the violation. A late job sets the clock back, so that one delay
 * is not counted again at every later customer; but see best_attempt.h. */
static inline double begin_between(const Rules *rules, double earliest, double latest, double *clock)
{
    double late = *clock > latest + 1e-10 * rules->horizon ? *clock - latest : 0;
    *clock = max(late > 0 && !rules->best_attempt ? *clock - late : *clock, earliest);
    return late > 0 ? late / rules->horizon : 0;
}

static inline double meet_window(const VehicleType *type, const Site *site, double *clock)
{
    return begin_between(&type->rules, site->earliest, site->latest, clock);
}
