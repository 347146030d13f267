/* Changes to whole stretches of routes, which removing and inserting single customers would hardly ever make. The
 * sorties at the stops that they move are removed. */
#pragma once

#include "search.h"

/* Each joins a site to one near it: by turning round what lies between them, or by exchanging the ends of their trips.
 * Returns a site at the other new leg, or NO_SITE if nothing was done. */
int reverse_stretch(Search *search, Rng *rng, int site);
int swap_tails(Search *search, Rng *rng, int site);

/* Gives a trip to a vehicle of any other type, in exchange for one of its trips if none is spare. */
void change_vehicle(Search *search, Rng *rng, Trip *trip);

/* Gives a trip to the vehicle for which it is cheapest, starting it at the best point of its round. The fleet must be
 * settled, and stays so. If `forced`, it cannot stay where it is; then false means that no other vehicle can take it.
 */
bool refit(const Pricing *pricing, Trip *trip, bool forced);

/* Evens out the busiest and the idlest vehicle of a type, by the best move or exchange of one trip. */
void even_out(Search *search, const VehicleType *type);
