/* The reloads of a type that `roams`: where a truck goes to a depot, and where a drone lands for a fresh battery. No
 * search places them. They are added, moved and dropped here, to suit the stops that a route has. */
#pragma once

#include "route/route.h"

/* For a settled route, which is left settled, and perhaps without its break. With `rng` the plan as a whole decides,
 * and a depot that others share is now and then overlooked; without, only the route does. */
void reloads_mend(Fleet *fleet, Route *route, Rng *rng);

/* Of the sites at which a type may do all of `needs`, the one that is least out of the way; or -1. */
int base_between(const VehicleType *type, int from, int to, int needs);
