/* Moves that give whole trips to other vehicles. */
#pragma once

#include "search.h"

/* Gives a trip to a vehicle of any other type, in exchange for one of its trips if none is spare. */
void change_vehicle(Search *search, Rng *rng, Trip *trip);

/* Gives a trip to the vehicle for which it is cheapest, starting it at the best point of its round. The fleet must be
 * settled, and stays so. If `forced`, it goes to another if any can take it. */
void refit(const Pricing *pricing, Trip *trip, bool forced);

/* Evens out the busiest and the idlest vehicle of a type, by the best move or exchange of one trip. */
void even_out(Search *search, const VehicleType *type);
