/* A user's whole penalty, which is shown tours as sites and writes its own plans. */
#pragma once

#include "code.h"
#include "penalty.h"

/* `site_of` has an entry for each of a tour's `size` nodes. */
Penalty whole_penalty_of(Arena *arena, const Problem *problem, Code *code, const int *site_of, int size);
