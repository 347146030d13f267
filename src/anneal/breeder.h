/* Two good tours often visit the same set of nodes in one stretch, but in different orders. A breeder tries each such
 * stretch of earlier tours in a new one, so that what several searches found in different places adds up. */
#pragma once

#include "penalty.h"

enum { MOST_FOR_BREEDING = 1000 }; /* nodes; each trial scores a whole tour */

typedef struct {
    const Penalty *penalty;
    int size;
    int *ancestors, bred; /* the last few outcomes, and how many there have been */
    int *position, *trial, *rival;
    double deadline;
} Breeder;

Breeder breeder_new(Arena *arena, const Penalty *penalty, int size);

/* Improves a copy of `tour` by its ancestors and by `best`, and then `best` by that. If either beats `best`, it
 * replaces `tour`; otherwise `tour` stays, so that the search keeps its own way. The penalty is left having scored
 * `tour`. */
Score breed(Breeder *breeder, int *tour, const int *best, double deadline);
