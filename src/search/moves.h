/* Ruin and recreate, as the annealer sees it. */
#pragma once

#include "search.h"

/* The plan to start from is completed first. */
Moves plan_moves(const Problem *problem, Arena *arena, const PlanItem *items, int count, Rng *rng);

/* Another search for the same problem, which has no customers yet, and may run in a thread of its own. */
Moves worker_moves(const Search *search, Arena *arena);

/* Takes all jobs off the routes. */
void clear_plan(Search *search);

/* Inserts those of its customers whom the routes lack, and who are not left out. */
void complete_plan(Search *search, Rng *rng);
