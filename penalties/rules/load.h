/* Load: a trip or a sortie carries up to its capacity, by weight, volume and the number of parcels. A truck's includes
 * the parcels of its drones, and of the stations that it calls at. With pickups, the weight holds on every leg. */
#pragma once

#include "penalty.h"

static inline Load load_plus(Load sum, Load load, double sign)
{
    return (Load){sum.weight + sign * load.weight, sum.volume + sign * load.volume, sum.parcels + sign * load.parcels};
}

/* `peak` is the most weight on any leg but the first. */
static inline double load_violation(Load capacity, Load load, double peak)
{
    return overrun(max(load.weight, peak), capacity.weight) + overrun(load.volume, capacity.volume) +
           overrun(load.parcels, capacity.parcels);
}
