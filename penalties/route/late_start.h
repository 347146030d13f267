/* Setting out later, which saves waiting: for the shift, for wages, or so as to need no break.
 *
 * Timing keeps every job as early as it can be. Where the type `counts_waits`, it also gives each job
 *
 *     waited    the least waiting on any chain of jobs from setting out to this one;
 *     room      how much later the route could set out, for all that concerns the jobs up to this one.
 *
 * Setting out later by some delay then makes a job later by max(0, delay - waited). */
#pragma once

#include "route.h"

static inline double sets_out(const Route *route) { return route->set_out.wait; }

static inline double passed_on(const Job *job, double delay) { return max(0, delay - job->waited); }

/* As far as the route is home no later for it. */
static inline double longest_delay(const Route *route)
{
    bool may = route->type->counts_waits && route->type->rules.free_order && !route->driven.is_on;
    return may ? min(route->finish.waited, route->finish.room) : 0;
}

/* If it sets out that late. */
static inline double time_away(const Route *route)
{
    return route->total.time - sets_out(route) - longest_delay(route);
}

/* By how much the route is taken to set out later than its jobs say: no more than something needs. */
double start_delay(const Fleet *fleet, const Route *route);

/* When a timed route could set out by meeting later windows, and be home as soon; 0 if that gains nothing. */
double start_for_later_windows(const Route *route);

/* Puts every route and trip off by its delay or hold, so that the jobs' times are those of the plan. */
void put_off_as_needed(Fleet *fleet);
