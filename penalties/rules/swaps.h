/* Swapping or charging a battery takes a time from a drone's recovery to its next launch, in which the driver is free.
 * Drones of a type are alike, so a launch waits only for the one that has been on board the longest. */
#pragma once

#include "under_way.h"

/* A late job sets the clock back, which must not make what is long past look recent. */
static inline double time_passed(const Job *job) { return max(job->share.time, 0); }

static inline bool is_swapped(const DroneType *drone, double since_recovery)
{
    return since_recovery >= drone->swap_time * (1 - 1e-9);
}

/* Which drone is ready for a launch may depend on the pace, so with a margin it is always that one. */
static inline bool fly_in_turn(const VehicleType *type, const DroneType *drone)
{
    return type->rules.margin > 0 && drone->swap_time > 0;
}

/* For a launch after `before`: the recovery of that drone, unless it lies further back than `reach`. `*since` comes as
 * the time from the end of `before`, and is left as that from the end of the recovery. */
static inline const Job *last_recovery(const DroneType *drone, const Job *before, double reach, double *since)
{
    int on_board = drone->count - before->away.of[drone->number];
    for (const Job *job = before; on_board > 0 && *since < reach && job->kind != SET_OUT; job = job->previous) {
        bool is_back = job->kind == RECOVER ? job->sortie->type == drone : landing_at(job) == drone->number;
        if (is_back && --on_board == 0)
            return job;
        *since += time_passed(job);
    }
    return NULL;
}

/* How long a launch must wait, if it could otherwise begin at `drive` after the end of `before`. */
static inline double swap_wait(const DroneType *drone, const Job *before, double drive)
{
    double since = drive;
    bool waits = drone->swap_time > 0 && last_recovery(drone, before, drone->swap_time, &since);
    return waits ? drone->swap_time - since : 0;
}

/* The launch that begins just as a recovered drone is ready again, if there is one. */
static inline const Job *launch_waiting_for(const Job *recovery)
{
    const DroneType *drone = recovery->sortie->type;
    double since = 0, noise = 1e-9 * drone->swap_time;
    for (const Job *job = recovery->next; job && since < drone->swap_time + noise; job = job->next) {
        since += time_passed(job);
        if (job->kind == LAUNCH && job->sortie->type == drone && fabs(since - job->duration - drone->swap_time) < noise)
            return job;
    }
    return NULL;
}
