/* Cutting a plan into parts that can be searched apart, because their objectives add up, and joining them again.
 *
 * A part of a fleet's plan is some neighbouring routes, with a share of the idle vehicles. A part of a lone truck's is
 * a stretch of its route, which sets out at one cut and finishes at the next. The sorties across a cut are given up. */
#pragma once

#include "search.h"

typedef struct {
    Search *whole;
    int count;
    LIST(int) owners; /* by route of the whole, the number of its part */
    Job **cuts;       /* or the stops at which each stretch begins, and then the finish */
    LIST(double) keys;
    Plan plan;
} Parts;

/* The most that its plan can be cut into, if each is to have about `smallest` customers. Under 2 if it cannot be cut.
 */
int count_parts(const Search *whole, int smallest);

/* Chooses other borders each time. */
void choose_parts(Parts *parts, Rng *rng);

/* Makes one part the plan of a twin of the whole. */
void copy_part(Parts *parts, int number, Search *twin, Rng *rng);

/* Makes the twins' plans the trial of the whole. */
void join_parts(Parts *parts, Search *const *twins, Rng *rng);
