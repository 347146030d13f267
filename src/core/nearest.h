/* Which places are near each other. */
#pragma once

#include "travel.h"

/* For each place its `count` nearest others, nearest first, row by row. At most `ties` of them, drawn at random,
 * are equally far: many nodes on one site would otherwise crowd out every other site. A row that falls short
 * starts over from its first entry. */
int *nearest_places(Arena *arena, const Travel *travel, int count, int ties, Rng *rng);
