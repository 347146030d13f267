/* What the families' ruin and recreate share: a list of removed customers, and how many to remove. */
#pragma once

#include "penalty.h"

enum { RUIN_NEIGHBOURS = 48 };

typedef struct {
    int *sites, count;
    bool *holds;           /* by site */
    const int *neighbours; /* RUIN_NEIGHBOURS a site */
    int size;
} Removed;

static inline Removed removed_new(Arena *arena, const Travel *travel, Rng *rng)
{
    const int *neighbours = travel_neighbours(arena, travel, RUIN_NEIGHBOURS, RUIN_NEIGHBOURS, rng);
    return (Removed){TAKE(arena, int, travel->size), 0, TAKE(arena, bool, travel->size), neighbours, travel->size};
}

static inline void removed_add(Removed *removed, int site)
{
    if (!removed->holds[site])
        removed->sites[removed->count++] = site;
    removed->holds[site] = true;
}

static inline void removed_clear(Removed *removed)
{
    while (removed->count)
        removed->holds[removed->sites[--removed->count]] = false;
}

/* The site itself for rank 0, and then its neighbours. */
static inline int nearby(const Removed *removed, int site, int rank)
{
    return rank ? removed->neighbours[site * RUIN_NEIGHBOURS + rank - 1] : site;
}

static inline int nearby_count(const Removed *removed) { return min_int(removed->size, RUIN_NEIGHBOURS + 1); }

static inline int ruin_size(Rng *rng, int customers)
{
    return 1 + rng_below(rng, rng_chance(rng, 0.1) ? min_int(30, customers) : min_int(14, 2 + customers / 8));
}

/* Puts the removed in a random order or, given keys by site, in falling order of those. */
static inline void removed_order(Removed *removed, Rng *rng, const double *keys)
{
    int *sites = removed->sites;
    rng_shuffle(rng, sites, removed->count);
    for (int i = 1; keys && i < removed->count; i++) {
        int site = sites[i], slot = i;
        for (; slot > 0 && keys[sites[slot - 1]] < keys[site]; slot--)
            sites[slot] = sites[slot - 1];
        sites[slot] = site;
    }
}
