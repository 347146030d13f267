/* The rest of a day that has begun. A vehicle that is under way is a type of its own, which starts where and when it
 * is free. What it has on board is bound to it, and needs no loading.
 *
 * A drone that is aloft is no sortie here. Its landing is a task of the truck, whose window is the time from its
 * arrival until it must be down. Up to then the truck has one drone less. */
#pragma once

#include "route/route.h"

/* The type of the drone that lands at a job; under 0 if there is none. */
static inline int landing_at(const Job *job)
{
    const VehicleType *type = job->route->type;
    return type->is_under_way && job->kind == SERVE ? type->handlings[job->site].mark - LANDING : -1;
}

static inline void count_landings(const VehicleType *type, Job *job)
{
    for (int drone = 0; job->kind == SET_OUT && drone < type->drone_types; drone++)
        job->away.of[drone] = (int16_t)type->aloft[drone];
    if (landing_at(job) >= 0)
        job->away.of[landing_at(job)]--;
}

/* Whether a truck that is to stay for its drones leaves for a job before one has landed. */
static inline bool deserts_drone(const VehicleType *type, const Job *job)
{
    if (!type->rules.truck_stays || landing_at(job) >= 0 || job->kind == SET_OUT)
        return false;
    bool is_awaited = false;
    for (int drone = 0; drone < type->drone_types; drone++)
        is_awaited |= job->previous->away.of[drone] > 0;
    return is_awaited && place_of(type, job->site) != place_of(type, job->previous->site);
}

/* For the orders that a job handles or flies to. */
static inline double change_cost(const VehicleType *type, const Job *job)
{
    double cost = job->kind == SERVE ? type->change_costs[job->site] : 0;
    for (int drop = 0; job->kind == LAUNCH && drop < job->sortie->drops; drop++)
        cost += type->change_costs[job->sortie->parcels[drop]];
    return cost;
}
