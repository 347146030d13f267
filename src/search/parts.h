/* Cutting a plan into parts that can be searched apart, because their objectives add up, and joining them again. */
#pragma once

#include "anneal/team.h"
#include "search.h"

typedef struct {
    Search *whole;
    int count;
    LIST(int) owners; /* by route of the whole, the number of its part */
    Job **cuts;       /* or the stops at which each stretch begins, and then the finish */
    LIST(double) keys;
    Plan plan;
} Parts;

/* For moves on plans that no user's code has a say in. Each part is to have about `smallest` customers or more. */
Sharing plan_sharing(const Moves *moves, Arena *arena, int smallest);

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
