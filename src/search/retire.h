/* Doing with fewer trucks, where each has a high fixed cost. */
#pragma once

#include "search.h"

/* Whether that is out of the reach of ordinary steps. */
bool has_dear_trucks(const Search *search);

/* Removes the customers of a truck, or under rules/cargo.h of a drone with a fixed cost, and allows no other in its
 * place. False if the rest could not carry all. */
bool retire_truck(Search *search, Rng *rng);

/* Allows more trucks again, unless none could earn its cost. */
void fix_fleet(Search *search);
