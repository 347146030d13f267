/* The sites that a step has taken out of the plan, and each site's neighbours. */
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

static inline void removed_drop(Removed *removed, int site)
{
    for (int i = 0; i < removed->count; i++)
        if (removed->sites[i] == site)
            removed->sites[i] = removed->sites[--removed->count];
    removed->holds[site] = false;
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
