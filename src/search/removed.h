/* The sites that a step has taken out of the plan. */
#pragma once

#include "penalty.h"

typedef struct {
    int *sites, count;
    bool *contains; /* by site */
} Removed;

static inline Removed removed_new(Arena *arena, int sites)
{
    return (Removed){TAKE(arena, int, sites), 0, TAKE(arena, bool, sites)};
}

static inline void removed_add(Removed *removed, int site)
{
    if (!removed->contains[site])
        removed->sites[removed->count++] = site;
    removed->contains[site] = true;
}

static inline void removed_drop(Removed *removed, int site)
{
    for (int i = 0; i < removed->count; i++)
        if (removed->sites[i] == site)
            removed->sites[i] = removed->sites[--removed->count];
    removed->contains[site] = false;
}

static inline void removed_clear(Removed *removed)
{
    while (removed->count)
        removed->contains[removed->sites[--removed->count]] = false;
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
