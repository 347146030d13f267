/* The stations family: a truck's call opens a station, whose drones then fly round trips while the truck drives on. */
#pragma once

#include "penalty.h"

enum { HOME = 0, NO_DRONE = -1 };

typedef enum { LEAST_COST, LAST_RETURN, LAST_DELIVERY } Goal;

typedef struct {
    int size, count; /* of sites, and of stations */
    int trucks, drones, most_open;
    Goal goal;
    double softness;
    const int *site;                /* by station; HOME is a station that is open from the start */
    int *station_at;                /* by site; -1 for the depot and customers */
    const int *customer, *drivable; /* by site */
    const double *service;
    Travel time, price; /* by truck; `price` is in the objective's terms */
    /* By station and site, infinite where a drone cannot go: the time of a round trip, the time that counts if it is
     * the drone's last, its way out, and its cost. Speeds and batteries have been settled in Python. */
    const double *trip, *final, *outbound, *cost;
} Stations;

Stations *stations_load(DroneFile *file);

/* A plan and its times. Drone d of station s has the number s * drones + d. */
typedef struct {
    int length;
    int *road;       /* HOME, then each truck's stops followed by HOME */
    int *drone_of;   /* by site */
    double *load;    /* by drone: the time of all its round trips, */
    double *spare;   /* and the most that can be taken off by flying the right one last */
    double *opens;   /* by station; infinite if shut */
    double *leaves;  /* by position on the road; 0 at HOME */
    double *horizon; /* by position: the latest finish that waits on the truck's arrival there */
    double *finishes;
    int *order; /* room for `dispatch_spell` */
    int open;
    double driving; /* in the objective's terms */
} Dispatch;

Dispatch dispatch_new(Arena *arena, const Stations *stations);
void dispatch_copy(const Stations *stations, Dispatch *to, const Dispatch *from);
void dispatch_fly(const Stations *stations, Dispatch *dispatch, int customer, int drone);
/* These two bring up to date what follows from `drone_of`, and what follows from `road` and the loads. */
void dispatch_load(const Stations *stations, Dispatch *dispatch);
void dispatch_drive(const Stations *stations, Dispatch *dispatch);
Score dispatch_score(const Stations *stations, Dispatch *dispatch);
void dispatch_spell(const Stations *stations, const Dispatch *dispatch, Plan *plan);

/* The time from a drone's first launch to its finish, with one more customer. */
static inline double shift_with(const Stations *stations, const Dispatch *dispatch, int drone, int pair)
{
    double trip = stations->trip[pair];
    return dispatch->load[drone] + trip - max(dispatch->spare[drone], trip - stations->final[pair]);
}

/* The drone of a station that would finish soonest with one more customer. */
static inline int readiest_drone(const Stations *stations, const Dispatch *dispatch, int station, int customer)
{
    int first = station * stations->drones, best = first, pair = station * stations->size + customer;
    for (int drone = first + 1; drone < first + stations->drones; drone++)
        if (shift_with(stations, dispatch, drone, pair) < shift_with(stations, dispatch, best, pair))
            best = drone;
    return best;
}

static inline bool reaches(const Stations *stations, int station, int customer)
{
    return stations->trip[station * stations->size + customer] < INFINITY;
}
