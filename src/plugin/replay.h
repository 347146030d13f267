/* A written plan with its times, as a user's rule is shown it. */
#pragma once

#include "facts.h"
#include "route/route.h"

typedef struct {
    Arena *arena;
    Fleet *fleet; /* room to time the plan in */
    const Facts *facts;
    LIST(TdLeg) legs;
    LIST(TdVehicle) types;
    double *served;
    int *by_drone;
} Replay;

Replay replay_new(Arena *arena, const Problem *problem, const Facts *facts);

/* All but its objective. It holds until the next call. */
TdPlan replay_plan(Replay *replay, const Plan *plan);
