/* The labels `waited` and `room` of late_start.h, which timing gives each job in turn. */
#pragma once

#include "late_start.h"
#include "rules/rides.h"
#include "rules/swaps.h"
#include "timing.h"

static inline bool takes_weight_on(const VehicleType *type, const Sortie *sortie)
{
    for (int drop = 0; drop < sortie->drops; drop++)
        if (type->sites[sortie->parcels[drop]].pickup > 0)
            return true;
    return false;
}

/* A later start must not keep a drone aloft for longer than it can last, nor with a heavier load. */
static inline void count_waits_of_recovery(const VehicleType *type, Job *job)
{
    const Sortie *sortie = job->sortie;
    const Job *launched = &sortie->launch;
    job->waited = min(job->waited, launched->waited + launched->drone_wait + job->drone_wait);
    bool may_hover_heavier = sortie->window_energy > 0 && takes_weight_on(type, sortie);
    if (hovering_counts(sortie->type, sortie->ends_route) &&
        (launched->waited - job->waited > job->margin || may_hover_heavier))
        job->room = min(job->room, job->waited + max(job->margin, 0));
}

static inline void count_waits_of_launch(Job *job)
{
    const DroneType *drone = job->sortie->type;
    double since = job->drive + job->wait;
    const Job *recovery = last_recovery(drone, job->previous, drone->swap_time + job->waited, &since);
    if (recovery)
        job->waited = min(job->waited, recovery->waited + max(0, since - drone->swap_time));
}

/* Nor may it make a delivery later while its collection stays, beyond what the ride allows. */
static inline void count_waits_of_rides(const VehicleType *type, Job *job)
{
    LimitedRide rides[MOST_DROPS];
    for (int at = 0, count = limited_rides(type, job, rides); at < count; at++) {
        Ride ride = rides[at].ride;
        double waited = job->waited + rides[at].waited, margin = max(0, rides[at].spare);
        if (ride.source->waited + ride.waiting - waited > margin)
            job->room = min(job->room, waited + margin);
    }
}

static inline void count_waits(const VehicleType *type, Job *job)
{
    job->waited = job->kind == SET_OUT ? 0 : job->previous->waited + job->wait;
    job->room = job->previous->room;
    if (job->kind == RECOVER)
        count_waits_of_recovery(type, job);
    else if (job->kind == LAUNCH && job->sortie->type->swap_time > 0)
        count_waits_of_launch(job);
    job->room = min(job->room, job->waited + window_margin(job));
    if (type->rules.rides && type->carried)
        count_waits_of_rides(type, job);
}
