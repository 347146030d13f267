/* Between routes of jobs and the plans that Python sees. */
#pragma once

#include "timing.h"

/* Reads the route that begins at `item` into an idle one, times it, and returns where the next begins. A route that
 * lists no jobs gets them in the fixed order. Holds are worked out anew. */
const PlanItem *route_read(Fleet *fleet, Route *route, const PlanItem *item, const PlanItem *end);

/* Under the free order, with its jobs and holds. */
void route_write(Fleet *fleet, Route *route, Plan *plan);
