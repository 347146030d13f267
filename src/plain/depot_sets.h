/* Which depots to open, by a rough model without routes: each customer pays its load's share of a round trip. */
#pragma once

#include "problem/problem.h"

/* Writes up to `most` sets that can hold all loads, the cheapest first, each as a flag for every home. The round trips
 * count `reach` times. Returns how many it has found by the deadline. */
int find_depot_sets(Arena *arena, const Problem *problem, double reach, double deadline, Rng *rng, bool *sets,
                    int most);
