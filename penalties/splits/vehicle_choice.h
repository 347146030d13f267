/* Choosing the truck for a trip whose order is given: its type, and with that its depot. */
#pragma once

#include "tasks.h"

enum { MOST_CHOICES = 4 };

/* The types that would do a trip better than the one whose node it follows, best first. */
typedef struct {
    int count;
    const VehicleType *types[MOST_CHOICES];
} Choices;

/* Only trucks that make one trip and carry no drones stand in for each other. */
Choices better_trucks(const Problem *problem, const VehicleType *own, const Task *tasks, int count);
