/* What a .drone file describes, ready for a search. */
#pragma once

#include "penalty.h"

struct Model {
    Arena arena;
    DroneFile file;
    Graph graph;
    Penalty penalty;
    double penalty_scale; /* LKH's penalty is the objective times this, as a whole number */
    Sketch sketch;
};
