/* Steps on plain routes, as the annealer sees them. Every plan that they propose is feasible. */
#pragma once

#include "kick.h"
#include "search/search.h"

/* From the plan of a search by ruin and recreate. False if that leaves any out, if a descent cannot make it feasible,
 * or if its routes are too long. */
bool plain_moves(Arena *arena, const Search *other, const Plan *plan, Rng *rng, Moves *moves);

/* Another search for the same problem, which has no customers yet, and may run in a thread of its own. */
Moves plain_worker_moves(const PlainSearch *search, Arena *arena);

/* Gives the search one more route, as a part of the present step. */
void add_route(PlainSearch *search, int type, const int *sites, int count);

/* Leaves it without customers, as a part of the present step. */
void clear_routes(PlainSearch *search);
