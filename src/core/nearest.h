/* Which places are near each other. */
#pragma once

#include "travel.h"

/* The nearest places found so far. */
typedef struct {
    int *places;
    double *distances;
    int found, count, ties;
} Nearest;

static inline void nearest_meet(Nearest *nearest, int place, double distance)
{
    int slot = nearest->found;
    while (slot > 0 && nearest->distances[slot - 1] > distance)
        slot--;
    if (slot == nearest->count || (slot >= nearest->ties && nearest->distances[slot - nearest->ties] == distance))
        return;
    nearest->found = min_int(nearest->found + 1, nearest->count);
    for (int moved = nearest->found - 1; moved > slot; moved--) {
        nearest->places[moved] = nearest->places[moved - 1];
        nearest->distances[moved] = nearest->distances[moved - 1];
    }
    nearest->places[slot] = place;
    nearest->distances[slot] = distance;
}

/* For each place its `count` nearest others, nearest first, row by row. At most `ties` of them, drawn at random,
 * are equally far: many nodes on one site would otherwise crowd out every other site. A row that falls short
 * starts over from its first entry. */
int *nearest_places(Arena *arena, const Travel *travel, int count, int ties, Rng *rng);
