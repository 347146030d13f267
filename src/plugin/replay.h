/* A written plan with its times, as a user's rule is shown it. */
#pragma once

#include "route/route.h"

typedef struct {
    Arena *arena;
    Fleet *fleet;     /* room to time the plan in */
    double departure; /* what our time 0 is to the user */
    TdLeg *legs;
    int leg_count, leg_room;
    double *served;
    int *by_drone;
} Replay;

Replay replay_new(Arena *arena, const Problem *problem, double departure);

/* All but its objective. It holds until the next call. */
TdPlan replay_plan(Replay *replay, const Plan *plan);
