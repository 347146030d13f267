/* A drone that no truck carries waits for windows at home, as far as that makes it late for none. */
#pragma once

#include "route.h"

typedef struct {
    double hold, hovering, energy; /* the last is that of the hovering */
} TripWait;

TripWait trip_wait(const Trip *trip);

/* For how much longer it could hover on a trip. */
double trip_margin(const Trip *trip);
