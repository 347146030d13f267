/* What the jobs of each trip add up to. The edits of route.h keep these sums, and those of the homes, as they go. */
#pragma once

#include "rules/load.h"
#include "route.h"

/* For a job that has just come into the list, and one that is about to leave it. A reload parts a trip, or joins two.
 */
void trip_link(Fleet *fleet, Job *job);
void trip_unlink(Fleet *fleet, Job *job);

/* Each adds to the sums of a job's trip, or with a sign of -1 takes away. */
void trip_enter(Fleet *fleet, const Job *job, double sign);
void trip_carry(Fleet *fleet, const Job *job, Load load, double sign);
void trip_travel(Fleet *fleet, const Job *job, double time);

/* Sums a trip up from scratch, for a route that has forgotten its violations. */
void trip_refresh(Fleet *fleet, Trip *trip);

/* Works out what is no sum, where that may have changed: the release time, the weight on each leg, and the energy. */
void scan_stale_trips(Fleet *fleet);

/* What a trip would take of a type that `meters_trips`: as it is, or with one more customer after one of its jobs. */
double metered_energy(const VehicleType *type, const Trip *trip, const Job *after, int customer);

static inline double trip_ready(const Job *start) { return max(start->next->trip->release, start->next->trip->opens); }

static inline Trip *trip_before(const Trip *trip) { return trip->start->kind == RELOAD ? trip->start->trip : NULL; }

static inline double trip_violation(const VehicleType *type, Load load, double peak, Effort effort)
{
    return load_violation(type->capacity, load, peak) + (type->times_trips ? effort_violation(type, effort) : 0);
}

/* The parcels that leave the vehicle at a job. */
static inline Load load_of(const Fleet *fleet, const Job *job)
{
    const Site *site = &fleet->problem->sites[job->site];
    if (job->kind == CALL)
        return home_use(fleet, site->station)->load;
    return job->kind == SERVE ? site->load : job->kind == LAUNCH ? job->sortie->load : (Load){0};
}
