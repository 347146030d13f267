/* Choosing the sorties of a route whose order is given, for any drones that its truck carries. */
#pragma once

#include "tasks.h"

typedef struct SortieSplitter SortieSplitter;

SortieSplitter *sortie_splitter_new(Arena *arena, const Problem *problem);

/* Adds the route to a plan. A task at the type's home is a reload. */
void split_into_sorties(SortieSplitter *splitter, const VehicleType *type, const Task *tasks, int count, Plan *plan);
