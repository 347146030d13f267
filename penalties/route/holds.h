/* Holds, under the free order. The endurance bounds the time from a launch to its recovery. Where waiting makes that
 * too long, the launch is put off, by no more than is needed. Doing so until nothing moves gives the earliest times
 * that keep every endurance, if any do. A ride is bounded likewise, and what it begins with is put off. */
#pragma once

#include "rules/rides.h"

static inline bool may_hold(const Route *route)
{
    return route->type->rules.free_order && !route->fixed_order && !route->driven.is_frozen;
}

/* Whether a plan says when the job begins. A window or a drone makes one wait without that. */
static inline bool is_put_off(const Job *job)
{
    if (job->kind == SERVE)
        return job->held;
    bool may_wait = job->kind == LAUNCH || job->kind == RELOAD || job->kind == BREAK;
    return (may_wait && job->wait > 0) || (job->kind == RELOAD && job->previous->kind == BREAK);
}

/* Raises the `not_before` of a launch, for the sake of its recovery. False if that cannot help. */
bool hold_back(Fleet *fleet, Sortie *sortie);

/* The same for a ride that is too long by `over`. A job does its delivery, or launches a drone that waits so long. */
bool hold_for_ride(Fleet *fleet, Ride ride, Job *job, double waited, double over);
