/* A written plan with its times, as a user's rule is shown it. */
#pragma once

#include "route.h"

typedef struct {
    Arena *arena;
    Fleet *fleet;     /* room to time the plan in */
    double departure; /* what our time 0 is to the user */
    TdLeg *legs;
    int leg_count, leg_room;
    double *served;
    int *by_drone;
} Replay;

/* Adds the legs and services of a plan to an empty replay. */
void replay_plan(Replay *replay, const Plan *plan);
