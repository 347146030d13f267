/* The nodes of the fleet penalty. fleet_tour.c says how a tour of them is read. */
#pragma once

#include "tasks.h"

typedef struct {
    Role role;
    int which;      /* a type of vehicle, or else a site */
    int drone_type; /* of a sortie */
} TourNode;

/* `nodes` has an entry for each node of a tour, and begins with a vehicle. */
Penalty fleet_tour_of(Arena *arena, const Problem *problem, const TourNode *nodes, int size);

/* Whether vehicles are to be had for nothing, so that each trip gets one. */
static inline bool is_pooled(const VehicleType *type)
{
    return !type->reloads && type->weighs_trips && type->count >= type->size;
}

static inline double round_trip(const VehicleType *type, int customer)
{
    return drive_time(type, type->depot, customer) + type->service[customer] + drive_time(type, customer, type->depot);
}
