/* What a .drone file describes, ready for a search. */
#pragma once

#include "penalty.h"

struct Model {
    Arena arena, scratch; /* the latter for one call */
    bool is_out_of_memory;
    DroneFile file;
    Graph graph;
    const Problem *problem;
    Penalty penalty;
    int version;           /* of the file's format */
    struct Plugin *plugin; /* if the file has the sections for a user's code */
    double penalty_scale;  /* LKH's penalty is the objective times this, as a whole number */
    double heat;           /* how much worse a tour LKH's search may keep at first, in objective per node */
    double warm_up;        /* the share of its time in which it seeks a short tour, whatever the penalty */
    Plan plan, scheduled;
};

static inline Score model_score(Model *model, const int *tour)
{
    return model->penalty.score(model->penalty.state, tour);
}
