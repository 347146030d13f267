/* Cutting a plan into parts that can be searched apart, because their objectives add up, and joining them again. */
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

/* Makes one part the plan of a worker's search. */
void copy_part(Parts *parts, int number, Search *worker, Rng *rng);

/* Makes the workers' plans the trial of the whole. */
void join_parts(Parts *parts, Search *const *workers, Rng *rng);

/* ---- The ways to cut ---- */

typedef struct {
    int (*count)(const Search *whole, int smallest); /* the most parts that the plan's shape allows */
    void (*choose)(Parts *parts, Rng *rng);
    void (*copy)(Parts *parts, int part, Search *worker);
    void (*join)(Parts *parts, int part, const Search *worker);
} Cutting;

extern const Cutting BY_ROUTE, BY_STRETCH;

static inline void add_customer(Search *search, int site) { search->customers[search->customer_count++] = site; }

static inline void add_parcels(Search *search, const Job *job)
{
    for (int drop = 0; job->kind == LAUNCH && drop < job->sortie->drops; drop++)
        add_customer(search, job->sortie->parcels[drop]);
}
