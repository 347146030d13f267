/* For those who put a plan into a search in a way of their own. */
#pragma once

#include "search.h"

/* Another search for the same problem, which has no customers yet, and may run in a thread of its own. */
Moves twin_moves(const Search *search, Arena *arena);

/* Takes all jobs off the routes. */
void clear_plan(Search *search);

/* Inserts those of its customers whom the routes lack, and who are not left out. */
void complete_plan(Search *search, Rng *rng);
