/* Splitting: the best plan for one truck and one drone that keeps a given order of customers. */
#pragma once

#include "tandem.h"

/* Truck and drone are together at position `from`. The drone serves from + 1 .. `looped` in loops. Then the truck
 * drives to position `to`, serving what lies between, except `flown` (0 if none), which the drone serves meanwhile. */
typedef struct {
    int from, looped, flown, to;
    Tally sum; /* from the start of the path to `to`; the load is left 0 */
} Step;

typedef struct {
    const Tandem *tandem;
    int span;      /* how many positions a launch or a recovery may lie from its customer */
    int loop_span; /* how many loops may follow one another */
    Step *steps;   /* the result, last step first */
    struct Workspace *workspace;
} Splitter;

Splitter splitter_load(DroneFile *file, const Tandem *tandem);

/* Splits sites `path[0 .. last]`, a route or a stretch of one, and returns the number of steps. Heeds neither time
 * windows nor the shift. */
int split(Splitter *splitter, const int *path, int last);
