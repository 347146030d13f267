/* A part of a plan of plain routes is some neighbouring routes, with a share of the idle trucks. */
#pragma once

#include "anneal/team.h"

Sharing plain_sharing(const Moves *moves, Arena *arena, int smallest);
