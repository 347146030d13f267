/* The bases family: vehicles make many trips from bases, which may have to be chosen. */
#pragma once

#include "penalty.h"

/* A type of vehicle. Capacity and battery hold for one trip. */
typedef struct {
    Travel time, price;              /* `price` is in the objective's terms */
    double capacity, battery, drain; /* `drain` is the battery used in a unit of travel time */
    double trip_cost;
    bool flies;
    const double *stop_price; /* by site, in the objective's terms */
} VehicleType;

/* One way to equip a base. A base has one at the most, and pays for it once any of its vehicles leaves. */
typedef struct {
    int base;
    double cost, capacity; /* for the loads of all trips together */
    double day;            /* for each vehicle's time */
    int first, count;      /* of its vehicles */
} Setup;

typedef struct {
    const VehicleType *type;
    int setup, base;
    const bool *may_serve; /* by site */
} Vehicle;

typedef struct {
    int size, setup_count, vehicle_count;
    bool by_cost; /* otherwise by makespan */
    bool pooled;  /* each trip has a vehicle of its own; this matters only to the times that a user's rule sees */
    double softness;
    const int *customer;
    const double *demand, *service, *energy;
    Setup *setups;
    Vehicle *vehicles;
} Bases;

Bases *bases_load(DroneFile *file);

/* What trips add up to. */
typedef struct {
    double price, time, load, energy;
} Effort;

/* What a customer adds to a trip, between two sites. */
static inline Effort effort_of_stop(const Bases *bases, const VehicleType *type, int from, int site, int to)
{
    double time = leg(&type->time, from, site) + leg(&type->time, site, to) - leg(&type->time, from, to);
    double price = leg(&type->price, from, site) + leg(&type->price, site, to) - leg(&type->price, from, to);
    return (Effort){price + type->stop_price[site], time + bases->service[site], bases->demand[site],
                    type->drain * time + bases->energy[site]};
}

static inline Effort effort_plus(Effort a, Effort b, double sign)
{
    return (Effort){a.price + sign * b.price, a.time + sign * b.time, a.load + sign * b.load,
                    a.energy + sign * b.energy};
}

static inline double trip_violation(const VehicleType *type, Effort trip)
{
    return overrun(trip.load, type->capacity) + overrun(trip.energy, type->battery);
}

/* The work of one vehicle, or of all at one setup. */
typedef struct {
    Effort effort;
    int trips;
} Workload;

/* Scores a plan from each vehicle's workload, and fills in each setup's. `room` holds a number for each vehicle. */
Score bases_score(const Bases *bases, const Workload *vehicles, Workload *setups, double *room);
