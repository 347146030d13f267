/* Several jobs in a row at one place are one stop there. Only its first service takes the time to stop. */
#pragma once

#include "route/route.h"

static inline bool stays_for(const VehicleType *type, const Job *job)
{
    return job->kind != SET_OUT && place_of(type, job->previous->site) == place_of(type, job->site);
}

/* What a service takes less, if it comes after a job. A day's first loading is the time to stop at its depot. */
static inline double setup_saved(const VehicleType *type, const Job *after, int site)
{
    for (; after->kind != SET_OUT && place_of(type, after->site) == place_of(type, site); after = after->previous)
        if (after->kind == SERVE && !type->handlings[after->site].mark)
            return type->setup[site];
    bool has_loaded = after->kind == SET_OUT && (type->loading > 0 || type->is_preloaded);
    return has_loaded && place_of(type, after->site) == place_of(type, site) ? type->setup[site] : 0;
}

static inline double service_time(const VehicleType *type, const Job *after, int site)
{
    return type->service[site] - (type->rules.setups ? setup_saved(type, after, site) : 0);
}

static inline double drop_time(const VehicleType *type, const Sortie *sortie, int drop)
{
    int site = sortie->parcels[drop];
    bool is_there = type->rules.setups && drop > 0 && place_of(type, sortie->parcels[drop - 1]) == place_of(type, site);
    return sortie->launch.route->driven.pace *
           (sortie->type->service[site] - (is_there ? sortie->type->setup[site] : 0));
}

/* Whether loads must keep their limits between two sites in a row. */
static inline bool is_weighed(const VehicleType *type, int site, int next)
{
    return place_of(type, site) != place_of(type, next) || type->rules.stepwise;
}

/* Whether the driver could do a task there, on foot. No drone is launched for only such tasks. */
static inline bool is_at_door(const VehicleType *type, int stop, int task)
{
    return type->rules.places && place_of(type, stop) == place_of(type, task) && (type->access[task] & BY_STOP);
}

/* The first and the last job of a job's stay at its place. */
static inline const Job *first_of_stay(const VehicleType *type, const Job *job)
{
    while (stays_for(type, job))
        job = job->previous;
    return job;
}

static inline const Job *last_of_stay(const VehicleType *type, const Job *job)
{
    while (job->next && stays_for(type, job->next))
        job = job->next;
    return job;
}

static inline bool is_at_start(const VehicleType *type, const Job *job)
{
    return (type->rules.places ? first_of_stay(type, job) : job->stop)->kind == SET_OUT && !type->has_left;
}

static inline bool is_at_end(const VehicleType *type, const Job *job)
{
    return (type->rules.places ? last_of_stay(type, job) : job->stop)->kind == FINISH;
}

/* A drone with a route of its own is on the ground for all of a stay in which a trip begins or ends. */
static inline bool is_aground(const VehicleType *type, const Job *job)
{
    if (!type->roams)
        return job->site == type->depot;
    for (job = first_of_stay(type, job); !(starts_trip(job) || ends_trip(job)); job = job->next)
        if (!stays_for(type, job->next))
            return false;
    return true;
}

/* Whether it comes to a job without a flight. It needs none to begin or end its day where it stands. */
static inline bool stays_down_for(const VehicleType *type, const Job *job)
{
    if (stays_for(type, job))
        return true;
    bool is_open = is_anywhere(type, job->previous->site) || is_anywhere(type, job->site);
    return is_open && is_aground(type, job->previous) && is_aground(type, job);
}

/* The way to a job from the one before. For such a drone it includes any launch and recovery. */
static inline double way_to(const VehicleType *type, const Job *job)
{
    if (!(type->roams && type->flies))
        return drive_time(type, job->previous->site, job->site);
    if (stays_down_for(type, job))
        return 0;
    return leg(&type->time, job->previous->site, job->site) + is_aground(type, job->previous) * type->launch_time +
           is_aground(type, job) * type->recovery_time;
}
