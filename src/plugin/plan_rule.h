/* A user's rule on the whole plan, put between the searches and the model. */
#pragma once

#include "anneal/anneal.h"
#include "code.h"

Penalty penalty_under_rule(Arena *arena, const Problem *problem, Code *code, Penalty base, int size);
Moves moves_under_rule(Arena *arena, const Problem *problem, Code *code, Moves base);
