/* A descent on plain routes, from the customers whose legs have changed. */
#pragma once

#include "routes.h"

/* Makes changes while any pays, and raises the prices of overloads and lateness until the routes that this step has
 * touched have neither. False if it gives up: the cost would be over `limit`, or the prices are at their highest. */
bool descend_to_feasible(Plain *plain, Rng *rng, double limit);
