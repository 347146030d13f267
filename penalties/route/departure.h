/* When a route sets out, where its labels cannot tell: in traffic, or with a margin. */
#pragma once

#include "route.h"

typedef struct {
    double times[3];
    int count;
} Departures;

/* For a settled route: those worth trying, from the best down. */
Departures departures_for(Fleet *fleet, const Route *route);
