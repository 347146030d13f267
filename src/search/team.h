/* Threads that each anneal a part of one plan for a while; see parts.h. */
#pragma once

#include "anneal/anneal.h"

/* For moves on plans that no user's code has a say in. Of 1 if the plan cannot be cut up. */
int team_size(const Moves *moves, Slot slot);

/* NULL for a size of 1. */
const Team *team_new(const Moves *moves, Arena *arena, int size);
