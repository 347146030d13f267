/* What a user's local rules say of jobs and routes. A job's fee is part of its share, so it is asked for only when the
 * job is timed. That of a sortie or a drone's trip goes with the job that ends it. */
#pragma once

#include "route/route.h"

/* Of a job that has just been timed. Where the route may set out later, flights are left to `flights_fee`. */
TdScore job_fee(const Job *job);

/* Of those flights, on a route that sets out later by `delay`. */
TdScore flights_fee(const Route *route, double delay);

/* What the route's own rule says if it is away for `duration`, with one more customer unless that is 0. */
TdScore route_fee(const Fleet *fleet, const Route *route, int customer, double duration);

/* How a sortie would differ from what it is now. */
typedef struct {
    double put_off, longer; /* its launch, and the time from there to its recovery */
    int customer, slot;     /* an extra drop, unless the customer is 0, */
    double flying;          /* and what that adds to its flight and service */
} SortieChange;

/* Without its legs and services. */
TdScore fee_of_sortie(const Sortie *sortie, SortieChange change);

/* The same for a trip of a drone that no truck carries. The slot counts among its customers. */
TdScore fee_of_trip(const Trip *trip, SortieChange change);

/* Of a trip from home to one customer, with its legs and its service. */
TdScore round_trip_fee(const VehicleType *type, int customer, double begins);
