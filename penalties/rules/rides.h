/* Rides: the time from the end of a parcel's collection, or of its loading, to the beginning of its delivery. Where
 * waiting on the way makes one too long, the collection is held back; see route/holds.h. */
#pragma once

#include "cargo.h"

typedef struct {
    Job *source;    /* the collection, the launch of its sortie, or the loading; NULL if none has been timed */
    double began;   /* when the ride did */
    double waiting; /* of that sortie, before the collection */
} Ride;

/* For the delivery at a site, which a job does or launches. Routes with rides are always timed whole. */
Ride ride_to(const Job *job, int site);

typedef struct {
    Ride ride;
    double spare;  /* how much longer it could be */
    double waited; /* by its sortie, before the delivery */
} LimitedRide;

/* Those with a limit that end at a job, or on the sortie that it launches. Returns how many there are. */
int limited_rides(const VehicleType *type, const Job *job, LimitedRide rides[MOST_DROPS]);

static inline bool has_ride_limit(const VehicleType *type, int site)
{
    return type->rules.rides && isfinite(type->handlings[site].longest_ride);
}

/* How much longer the ride to a stop could be. */
static inline double ride_margin(const Job *stop, Ride ride)
{
    return stop->route->type->handlings[stop->site].longest_ride - (begin_of(stop) - ride.began);
}
