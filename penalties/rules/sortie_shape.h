/* Between which stops a sortie may fly. */
#pragma once

#include "places.h"

/* Whether it goes nowhere, or lands where it may not: at its launch, elsewhere, or at the last stop from the first. */
static inline double misshapen(const VehicleType *type, const Sortie *sortie)
{
    const Job *launch = &sortie->launch, *recovery = &sortie->recovery;
    bool depot_to_depot = sortie->ends_route && is_at_start(type, launch);
    if (!type->rules.places && type->rules.truck_stays)
        return !is_loop(sortie);
    if (!type->rules.places)
        return (is_loop(sortie) && !type->rules.loops) + (depot_to_depot && !type->rules.depot_to_depot);
    bool is_idle = true;
    for (int drop = 0; drop < sortie->drops; drop++)
        is_idle &= is_at_door(type, launch->site, sortie->parcels[drop]);
    if (is_idle || is_anywhere(type, launch->site) || is_anywhere(type, recovery->site))
        return 1;
    bool stays = last_of_stay(type, launch) == last_of_stay(type, recovery);
    if (type->rules.truck_stays)
        return !stays;
    return (stays || depot_to_depot) && !(stays && type->rules.loops) &&
           !(depot_to_depot && type->rules.depot_to_depot);
}
