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
