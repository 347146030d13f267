/* Whether a route's listed breaks would still fit with further stops. This is exact without drones, but for the load
 * that those stops add during a break. */
#pragma once

#include "route/route.h"

/* A stop that a route does not have yet. Two may come after one job. */
typedef struct {
    const Job *after;
    int position; /* of that job, from 0 for setting out */
    int site;
} Addition;

/* For a settled route, and stops in their order: about how late its day would be. */
double lateness_with_breaks(Fleet *fleet, Route *route, const Addition *additions, int count);
