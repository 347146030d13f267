/* Listed breaks: a driver who sets out takes all that the type lists, in their order, each in one of its windows. One
 * may interrupt a drive, or come after the last stop. None is taken while a drone is aloft, or with more on board than
 * it allows.
 *
 * They cost nothing, so they are no jobs of a route. It is only asked whether they fit, and at last where. */
#pragma once

#include "route/route.h"

/* A stop that a route does not have yet. Two may come after one job. */
typedef struct {
    const Job *after;
    int site;
} Addition;

/* For a settled route, with some further stops in their order: how late its day is, at the least, with the breaks. */
double listed_break_violation(const Fleet *fleet, const Route *route, const Addition *additions, int count);

/* Where they go. */
typedef struct {
    const Job *before[MOST_LISTED_BREAKS]; /* by break: the job that follows it, */
    double driven[MOST_LISTED_BREAKS];     /* and how much of the drive to that is done by then */
} BreakPlaces;

/* It also leaves in each sortie's `soonest` when its launch then begins. */
BreakPlaces place_listed_breaks(const Fleet *fleet, const Route *route);
