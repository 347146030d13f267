/* A plan of the stations family under ruin and recreate. A step changes `trial`. */
#pragma once

#include "ruin.h"
#include "stations.h"

typedef struct {
    const Stations *stations;
    Dispatch now, trial, best;
    Removed removed; /* customers, and stations that are to be put somewhere else */
    double *remoteness;
    double makespan; /* or cost, of `now` */
    /* For this step: what drone work is worth beside a truck's, how many times over time past the makespan counts,
     * and the chance to overlook a place. */
    double drone_rate, urgency, blink;
    double usual_rate; /* drifts towards the rates of the steps that are kept */
    int *mine, *theirs;
} Planner;

/* Returns the station that it shuts, if any. */
int planner_ruin(Planner *planner, Rng *rng);
/* Takes the removed out of the plan. A station among them keeps its customers, unless it is `shut`. */
void planner_sweep(Planner *planner, int shut);
/* Opens a station, shuts one, or both. False if there was none to choose. */
bool planner_change_stations(Planner *planner, Rng *rng, int *shut);
/* One end of a leg that is longer than most: those between clusters decide the shape of a route. */
int planner_long_leg(const Planner *planner, Rng *rng);
Score planner_recreate(Planner *planner, Rng *rng, int shut);
