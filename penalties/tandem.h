/* The tandem family, in which drones ride on trucks: its data, and the rules that all its penalties share. */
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
    double earliest, latest; /* for the start of service, counted from when the trucks set out */
} Site;

typedef struct {
    int size;
    Site *sites;
    Travel truck_time, drone_time;
    Travel truck_cost, drone_cost; /* loaded only when the objective is cost */
    bool by_cost;                  /* otherwise by makespan */
    int trucks, drones, drops;
    bool loops, revisit, depot_to_depot, depot_wait_free, windows;
    EnduranceKind endurance_kind;
    double endurance, launch_time, depot_launch_time, recovery_time;
    double capacity, payload, shift, fixed_cost;
    double horizon; /* lateness is counted in shares of this */
} Tandem;

Tandem *tandem_load(DroneFile *file);

/* What a route, or a stretch of one, adds up to. */
typedef struct {
    double cost, time, load, violation;
} Tally;

static inline double launch_duration(const Tandem *tandem, bool at_start)
{
    return at_start ? tandem->depot_launch_time : tandem->launch_time;
}

/* What a sortie draws on the endurance. `flying` is its flight and service alone; `arrival` and `recovered` are
 * counted from the end of the launch. */
static inline double endurance_used(const Tandem *tandem, double launch, double flying, double arrival,
                                    double recovered, bool at_end)
{
    if (tandem->endurance_kind == FLIGHT)
        return flying;
    double airborne = at_end && tandem->depot_wait_free ? arrival + tandem->recovery_time : recovered;
    return tandem->endurance_kind == AIRBORNE ? airborne : launch + airborne;
}

/* Begins a service at `*clock` or when the window opens. A late one counts as a violation and sets the clock back,
 * so that one delay is not counted again at every later customer. */
static inline double meet_window(const Tandem *tandem, const Site *site, double *clock)
{
    double late = *clock > site->latest + 1e-10 * tandem->horizon ? *clock - site->latest : 0;
    *clock = max(*clock - late, site->earliest);
    return late > 0 ? late / tandem->horizon : 0;
}

static inline double route_violation(const Tandem *tandem, Tally route)
{
    return route.violation + overrun(route.load, tandem->capacity) + overrun(route.time, tandem->shift);
}

/* Adds a route that serves somebody to the score of a plan. */
static inline void add_route(const Tandem *tandem, Score *score, Tally route)
{
    score->violation += route_violation(tandem, route);
    if (tandem->by_cost) {
        score->objective += tandem->fixed_cost + route.cost;
    } else {
        score->objective = max(score->objective, route.time);
        /* Shortening any route makes room to relieve the longest. */
        if (tandem->trucks > 1)
            score->guide += 0.5 * route.time / tandem->trucks;
    }
}
