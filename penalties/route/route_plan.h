/* Between routes of jobs and the plans that Python sees. */
#pragma once

#include "timing.h"

/* Reads the route that begins at `item` into an idle one, settles the fleet, and returns where the next begins. A route
 * that lists no jobs gets them in the fixed order. Holds are worked out anew. */
const PlanItem *route_read(Fleet *fleet, Route *route, const PlanItem *item, const PlanItem *end);
void fleet_read(Fleet *fleet, const PlanItem *items, int count);

/* With its jobs and holds, unless the fixed order says all. */
void route_write(Fleet *fleet, Route *route, Plan *plan);
void fleet_write(Fleet *fleet, Plan *plan);
