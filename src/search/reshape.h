/* Changes to whole stretches of routes, which removing and inserting single customers would hardly ever make. The
 * sorties at the stops that they move are removed. */
#pragma once

#include "search.h"

/* Each joins a site to one near it: by turning round what lies between them, or by exchanging the ends of their trips.
 * Returns a site at the other new leg, or NO_SITE if nothing was done. */
int reverse_stretch(Search *search, Rng *rng, int site);
int swap_tails(Search *search, Rng *rng, int site);
