/* Gives a problem's vehicles a user's local rules. */
#pragma once

#include "code.h"

/* `heeded` has the bits of `Hook` for those that hold. Penalties that were loaded before know nothing of them. */
void add_local_rules(Arena *arena, Problem *problem, Code *code, int heeded);
