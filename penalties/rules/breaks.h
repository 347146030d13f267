/* The break: a rest at a stop; a drone rests only at home.
 *
 * It is due between two times, if the vehicle sets out before the first and is home after the second. A vehicle that
 * escapes that, as by setting out late, and is away for longer than `after`, rests by the hours: at any time that
 * leaves no more than `after` on either side. */
#pragma once

#include "route/late_start.h"

/* The times of a day that the rule is about. */
typedef struct {
    double leaves, rests, home;
} WorkingDay;

/* If the route set out later by `delay`. `rests` means nothing unless it has a break. */
static inline WorkingDay working_day(const Route *route, double delay)
{
    const Job *rest = &route->rest;
    return (WorkingDay){sets_out(route) + delay, rest->end - rest->duration + passed_on(rest, delay),
                        route->total.time + passed_on(&route->finish, delay)};
}

static inline bool is_due_by_times(const Break *rest, WorkingDay day)
{
    return rest->length > 0 && excess(rest->earliest, day.leaves) > 0 && excess(day.home, rest->latest) > 0;
}

static inline bool is_due(const Break *rest, WorkingDay day)
{
    return is_due_by_times(rest, day) || excess(day.home - day.leaves, rest->after) > 0;
}

/* By how long the work before and after a break is over what the hours allow. */
static inline double overwork(const Break *rest, WorkingDay day)
{
    return excess(day.rests - day.leaves, rest->after) + excess(day.home - day.rests - rest->length, rest->after);
}

/* By how long a break misses the time at which it is due. */
static inline double mistiming(const Break *rest, WorkingDay day)
{
    if (is_due_by_times(rest, day))
        return excess(rest->earliest, day.rests) + excess(day.rests, rest->latest);
    return is_due(rest, day) ? overwork(rest, day) : 0;
}

/* Beyond what timing has counted, which holds a break to its two times unless it is by the hours. */
static inline double break_violation(const Route *route, double delay)
{
    const Break *rest = &route->type->rest;
    if (rest->length == 0)
        return 0;
    WorkingDay day = working_day(route, delay);
    if (!route->rest.route)
        return is_due(rest, day);
    bool is_counted = !route->rests_by_hours && is_due_by_times(rest, day);
    return is_counted ? 0 : mistiming(rest, day) / route->type->rules.horizon;
}

/* Takes a route's break away, or its late start. */
void break_remove(Fleet *fleet, Route *route);

/* Gives a settled route the break that it lacks, and moves or drops one that is late or needless. With `rng`, a place
 * is now and then overlooked. The fleet is left settled. */
void break_mend(Fleet *fleet, Route *route, Rng *rng);
