/* Choosing a sortie's two speeds. They are part of the plan, as its parcels are, so timing takes them as given. */
#pragma once

#include "route/route.h"

/* A sortie whose speeds are open. */
typedef struct {
    const DroneType *drone;
    int from, to, drops;
    const int16_t *parcels;
    double launching, launched; /* how long the launch takes, and when it ends on the clock */
    double truck;               /* from then until the truck is ready to recover it */
    bool at_end;
} Errand;

/* Times count from the end of the launch. */
typedef struct {
    Speeds speeds;
    double flying, delivered, arrives, energy;
    double lateness;
} SpeedChoice;

/* Of the speeds that break the rules least, those that keep the truck waiting least; or, where energy or a drone's wait
 * has a price, those that cost least. */
SpeedChoice best_speeds(const VehicleType *type, const Errand *errand);

/* For each sortie of a timed route that has none yet. The fleet is left unsettled. */
void choose_open_speeds(Fleet *fleet, Route *route);
