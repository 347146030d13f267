/* Each site's nearest others, and what a leg to one of them takes at least. */
#pragma once

#include "problem/problem.h"

enum { OTHERS = 48, MOST_NEARBY = OTHERS + 1, CANDIDATES = 3 * OTHERS };

typedef struct {
    int site;
    float distance; /* see `nearness_of` */
} Neighbour;

/* What a type of vehicle pays and takes for a unit of that distance; seldom less. */
typedef struct {
    double cost, time;
} Rates;

typedef struct {
    int count;               /* for each site: the site itself, and then the others, nearest first */
    const Neighbour *listed; /* site by site */
    const Rates *rates;      /* by type */
} Neighbours;

/* Whether nearness counts the time between two windows too. */
static inline bool heeds_windows(const Problem *problem)
{
    return (problem->rules.windows || problem->rules.pairs) && problem->size > CANDIDATES;
}

Neighbours neighbours_of(Arena *arena, const Problem *problem, Rng *rng);

static inline const Neighbour *neighbours_at(const Neighbours *neighbours, int site)
{
    return neighbours->listed + site * neighbours->count;
}

static inline int nearby(const Neighbours *neighbours, int site, int rank)
{
    return neighbours_at(neighbours, site)[rank].site;
}

/* One of the `most` nearest, of which the site itself is the first. */
static inline int random_nearby(const Neighbours *neighbours, Rng *rng, int site, int most)
{
    return nearby(neighbours, site, rng_below(rng, min_int(most, neighbours->count)));
}
