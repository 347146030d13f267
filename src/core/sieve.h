/* Most moves that lengthen a tour a lot are bad under any penalty, and the change in length is known almost for free.
 * The sieve learns how often moves of each size succeed, and lets through only a sample of the unpromising. */
#pragma once

#include "graph.h"

enum { SIEVE_GRADES = 32 };

typedef struct {
    double per_length; /* grades a unit of length */
    double tried[SIEVE_GRADES], succeeded[SIEVE_GRADES], passing[SIEVE_GRADES];
    int grade, since_review;
} Sieve;

static inline Sieve sieve_new(const Graph *graph, const int *neighbours, int stride)
{
    double near = 0;
    for (int node = 0; node < graph->size; node++)
        near += graph_weight(graph, node, neighbours[node * stride + 3]) / graph->size;
    Sieve sieve = {.per_length = 4 / (near + 1)};
    for (int grade = 0; grade < SIEVE_GRADES; grade++)
        sieve.passing[grade] = 1;
    return sieve;
}

static inline void sieve_review(Sieve *sieve)
{
    double tried = 1, succeeded = 1;
    for (int grade = 0; grade < SIEVE_GRADES; grade++) {
        tried += sieve->tried[grade] *= 0.9;
        succeeded += sieve->succeeded[grade] *= 0.9;
    }
    double usual = succeeded / tried;
    for (int grade = 0; grade < SIEVE_GRADES; grade++)
        sieve->passing[grade] = (sieve->succeeded[grade] + 0.5) / (sieve->tried[grade] * usual + 0.5) * 2;
    sieve->since_review = 0;
}

/* Whether to price a move that makes the tour longer by `growth`. */
static inline bool sieve_passes(Sieve *sieve, Rng *rng, double growth)
{
    sieve->grade = (int)min(max(4 + growth * sieve->per_length, 0), SIEVE_GRADES - 1);
    if (!rng_chance(rng, sieve->passing[sieve->grade]))
        return false;
    sieve->tried[sieve->grade]++;
    if (++sieve->since_review == 4096)
        sieve_review(sieve);
    return true;
}

/* The move that passed last was kept, and changed the score. */
static inline void sieve_reward(Sieve *sieve) { sieve->succeeded[sieve->grade]++; }
