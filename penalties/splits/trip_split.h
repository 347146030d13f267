/* Splitting a vehicle's tasks into the cheapest trips that keep their order:
 *
 *     V[j] = min over i < j of  V[i] + trip(i + 1 .. j),  for trips within the limits. */
#pragma once

#include "tasks.h"

typedef struct {
    double violation, price;
    int from;
} TripLabel;

/* `labels` has room for `count` + 1. Where a trip begins at a task, `from` is left as the end of that trip. */
void split_into_trips(const VehicleType *type, const Task *tasks, int count, TripLabel *labels);
