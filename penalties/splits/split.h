/* Splitting: the best plan for one truck and one drone that keeps a given order of customers.
 *
 * Splits keep the fixed order of jobs, and leave the loading time out. They price a plan in their own faster way, which
 * the tests hold equal to that of timing.c. */
#pragma once

#include "rules/battery.h"
#include "tally.h"

/* Truck and drone are together at position `from`. The drone serves from + 1 .. `looped` in loops. Then the truck
 * drives to position `to`, serving what lies between, except `flown` (0 if none), which the drone serves meanwhile. */
typedef struct {
    int from, looped, flown, to;
    Tally sum; /* from the start of the path to `to`; the load is left 0 */
} Operation;

typedef struct {
    const VehicleType *type;
    int span;         /* how many positions a launch or a recovery may lie from its customer */
    int loop_span;    /* how many loops may follow one another */
    Operation *steps; /* the result, last step first */
    bool any_drone_only;
    bool pays_fees; /* otherwise `split` passes a user's local rules over */
    bool watches_symmetry,
        *is_lopsided; /* the latter if a fee has then been seen to differ from that of the same thing backwards */
    struct Workspace *workspace;
    struct Front *fronts;
} Splitter;

Splitter splitter_load(DroneFile *file, const VehicleType *type);

/* Splits sites `path[0 .. last]`, a route or a stretch of one, and returns the number of steps. Heeds neither time
 * windows nor the latest return. */
int split(Splitter *splitter, const int *path, int last);

/* The same for a whole route, heeding both. Several times slower. */
int timed_split(Splitter *splitter, const int *path, int last);
struct Front *timed_split_room(Arena *arena, int positions);

/* The time of the best split of a stretch that is no whole route, roughly, and several times faster. */
enum { QUICK_SPLIT_LONGEST = 64 };
bool quick_split_suits(const Splitter *splitter);
double quick_split(const VehicleType *type, const int *path, int last);
