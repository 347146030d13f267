/* The times of a route's jobs, and what they break. */
#pragma once

#include "route.h"

/* The jobs that one pass has timed anew. */
typedef struct {
    Job *first, *last;
} Stretch;

/* Times a route anew from the first of the fleet's stale jobs, for as far as anything changes. False if none was left.
 */
bool retime_next(Fleet *fleet, Stretch *stretch);

static inline void retime_all(Fleet *fleet)
{
    Stretch stretch;
    while (retime_next(fleet, &stretch))
        continue;
}

/* A sortie's course, once its launch has ended at a given time. */
typedef struct {
    double served[MOST_DROPS]; /* when each service begins */
    double arrives, waiting;
    double margin; /* how much later it could have been launched without being any later for a window */
    double violation;
} Flight;

void fly(const Tandem *tandem, const Sortie *sortie, double launched, Flight *flight);
