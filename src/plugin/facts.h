/* What a user's code may know of the problem: the `user_` sections of a .drone file. */
#pragma once

#include "problem/problem.h"

typedef struct {
    int count;
    const char **names;
    double **values;
} Named;

typedef struct {
    TdProblem problem; /* first, so that a pointer to it is one to the whole */
    Named columns, params;
    Travel times[2];
    double opening; /* what our time 0 is to the user */

    /* A file of version 1 has none of these. */
    int vehicle_count;
    TdVehicle *vehicles;
    int (*vehicle_of)[1 + MOST_DRONE_TYPES]; /* by type: its own, and those of its drones */
} Facts;

Facts *facts_load(DroneFile *file, const Problem *problem);

/* Ends the process, which is always one that was started to run a user's code. */
_Noreturn void give_up(const char *format, ...);
