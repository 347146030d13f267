/* The tandem family, in which drones ride on trucks: its data. */
#pragma once

#include "penalty.h"

enum { DEPOT = 0, MOST_DROPS = 16 };

/* Who may serve a site. A site that nobody serves is the depot or a place to stop. */
typedef enum { NOBODY, BY_TRUCK, BY_DRONE, BY_EITHER } Access;
typedef enum { FLIGHT, AIRBORNE, WHOLE_SORTIE } EnduranceKind;

typedef struct {
    Access access;
    bool launch_site;
    double weight, truck_service, drone_service;
    double earliest, latest; /* for the start of service, counted from the depot's opening */
} Site;

typedef struct {
    int size;
    Site *sites;
    Travel truck_time, drone_time;
    Travel truck_cost, drone_cost; /* loaded only when the objective is cost */
    bool by_cost;                  /* otherwise by makespan */
    int trucks, drones, drops;
    bool loops, revisit, depot_to_depot, depot_wait_free, windows;
    bool free_order;  /* any order of the jobs at a stop; otherwise that of job_order.h */
    bool holds;       /* putting a launch off is allowed, and may save a sortie's endurance */
    bool late_starts; /* putting a whole route off is allowed, and may save waiting */
    EnduranceKind endurance_kind;
    double endurance, launch_time, depot_launch_time, recovery_time;
    double capacity, payload, fixed_cost;
    double loading, shift, latest_return; /* see shift.h */
    double horizon;                       /* lateness is counted in shares of this */
} Tandem;

Tandem *tandem_load(DroneFile *file);

static inline double launch_duration(const Tandem *tandem, bool at_start)
{
    return at_start ? tandem->depot_launch_time : tandem->launch_time;
}
