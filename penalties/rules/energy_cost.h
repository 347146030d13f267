/* What drones pay for the energy that they draw, in flight and while they hover. */
#pragma once

#include "route/route.h"

/* The price of a unit of a trip's energy, unless the costs of the type's legs have that in them. */
static inline double trip_energy_price(const VehicleType *type)
{
    return type->time.metric == RADIAL ? 0 : type->power.cost;
}

/* Of the vehicle of a timed route and of its drones, if it sets out later by `delay`. */
double energy_cost(const Route *route, double delay);
