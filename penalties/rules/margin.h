/* The margin: a plan keeps its rules if all driving and work take any share longer, up to so much.
 *
 * No job is earlier for a slower pace, so the slowest settles every limit on a time of day. A limit on the time from
 * one job to another is not settled: an endurance, a ride, a spell of work. At a quicker pace the first job comes
 * sooner, while a window may keep the last where it was. So the first is held, no later than that needs. */
#pragma once

#include "route/route.h"

typedef enum {
    SECURE,
    NEWLY_HELD, /* which may call for further holds */
    DELAYED     /* even at the slowest pace, so the route must be timed again */
} Securing;

/* Raises the holds of a route that is timed at its slowest pace. Its team set out at `since`. */
Securing hold_for_margin(Fleet *fleet, Route *route, double since);

/* That only those holds cause, and that the fixed order does not allow. */
double needless_waiting(const Route *route);

/* The time before which a job does not begin, however early the vehicle is. Holds for a margin do not count. */
double opening_of(const Job *job);

/* How much sooner a sortie could be launched without waiting any longer for a window. */
double flight_earliness(const Sortie *sortie);
