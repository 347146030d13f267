/* Splitting a vehicle's tasks into the cheapest trips that keep their order:
 *
 *     V[j] = min over i < j of  V[i] + trip(i + 1 .. j),  for trips within the limits. */
#pragma once

#include "tasks.h"

typedef struct {
    double violation, price;
    int from; /* where the last trip begins, of the best way to do the tasks before this one */
    int end;  /* of the trip that begins with this task in the best split, if any does */
} TripLabel;

/* `labels` has room for `count` + 1. */
void split_into_trips(const VehicleType *type, const Task *tasks, int count, TripLabel *labels);
