/* What a .drone file describes, ready for a search. */
#pragma once

#include "anneal/anneal.h"
#include "plugin/code.h"

/* LKH's kicks by ruin and recreate; see lkh3_build/plan_kicks.c. */
typedef struct {
    double free, judged; /* the shares of its time for the two kinds */
    Schedule schedule;   /* without a budget or a seed */
    int steps, calls;    /* of a kick, and of the penalty in the descent after it */
} Kicking;

struct Model {
    Arena arena, scratch; /* the latter for one call */
    bool is_out_of_memory;
    DroneFile file;
    Graph graph;
    Problem *problem;
    Penalty penalty;
    int version, kind;    /* of the file's format, and of its penalty */
    double penalty_scale; /* LKH's penalty is the objective times this, as a whole number */
    double heat;          /* how much worse a tour LKH's search may keep at first, in objective per node */
    double warm_up;       /* the share of its time in which it seeks a short tour, whatever the penalty */
    double trial_calls;   /* of the penalty, that each trial of LKH adds to what its descents may make */
    Kicking kicking;
    Plan plan, scheduled;

    /* If the file has the sections for a user's code: */
    Code *code;
    int expected, heeded; /* the bits of `Hook` that it was written for, and those of them that the search heeds */
    const int *site_of;   /* by node */
};

/* Runs a statement, unless memory has run out before or does so meanwhile. */
#define WHILE_MEMORY_LASTS(model, statement)                                                                           \
    do {                                                                                                               \
        jmp_buf escape;                                                                                                \
        (model)->arena.escape = (model)->scratch.escape = &escape;                                                     \
        if (setjmp(escape))                                                                                            \
            (model)->is_out_of_memory = true;                                                                          \
        if (!(model)->is_out_of_memory)                                                                                \
            statement;                                                                                                 \
        (model)->arena.escape = NULL;                                                                                  \
    } while (0)

/* The file has been read once, so this cannot fail. */
void model_load_penalty(Model *model);

/* Ruin and recreate, under the user's rule on whole plans if there is one. */
Moves model_plan_moves(Model *model, const PlanItem *plan, int count, Rng *rng);

static inline Score model_score(Model *model, const int *tour)
{
    return model->penalty.score(model->penalty.state, tour);
}
