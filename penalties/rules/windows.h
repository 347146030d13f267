/* Time windows: a service, a call or a break begins between two times. A site may have several. */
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

typedef struct {
    double earliest, latest;
} Window;

/* The first of a site's windows that has not closed by then, or else the last. */
static inline Window window_at(const VehicleType *type, const Site *site, double clock)
{
    Window window = {site->earliest, site->latest};
    if (!type->rules.pauses)
        return window;
    const double *pause = type->handlings[site - type->sites].pauses;
    for (; clock > pause[0] + 1e-10 * type->rules.horizon; pause += 2)
        window.earliest = pause[1];
    window.latest = min(window.latest, pause[0]);
    return window;
}

/* The last time up to `clock` that is in none of a site's pauses. */
static inline double last_open(const VehicleType *type, int site, double clock)
{
    clock = min(clock, type->sites[site].latest);
    for (const double *pause = type->handlings[site].pauses; clock > pause[0]; pause += 2)
        if (clock < pause[1])
            return pause[0];
    return clock;
}

static inline double meet_window(const VehicleType *type, const Site *site, double *clock)
{
    Window window = window_at(type, site, *clock);
    return begin_between(&type->rules, window.earliest, window.latest, clock);
}

/* How much later than that a service could begin, and be no later for its window, nor any dearer. */
static inline double margin_at(const VehicleType *type, const Site *site, double begins)
{
    double margin = window_at(type, site, begins).latest - begins;
    return type->rules.late_costs ? min(margin, max(0, type->handlings[site - type->sites].due - begins)) : margin;
}

static inline double lateness_cost(const VehicleType *type, int site, double begins)
{
    return type->rules.late_costs ? type->handlings[site].late_cost * max(0, begins - type->handlings[site].due) : 0;
}
