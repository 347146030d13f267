/* A written plan with its times, as a user's rule is shown it. */
#pragma once

#include "penalty.h"

typedef struct {
    Arena *arena;
    const void *rules;
    void *scratch;    /* the family's own; made at the first replay */
    double departure; /* what the families' time 0 is to the user */
    TdLeg *legs;
    int leg_count, leg_room;
    double *served;
    int *by_drone;
} Replay;

/* Each adds the legs and services of a plan to an empty replay. */
void replay_tandem(Replay *replay, const Plan *plan);
void replay_stations(Replay *replay, const Plan *plan);
void replay_bases(Replay *replay, const Plan *plan);
