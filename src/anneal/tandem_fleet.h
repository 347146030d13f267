/* A tandem plan under ruin and recreate. Only the routes that a step touches are copied, run again or restored. */
#pragma once

#include "anneal.h"
#include "ruin.h"
#include "tandem_insert.h"

typedef struct {
    const Tandem *tandem;
    Arena *arena;
    Timekeeper keeper;
    Truck *trucks;
    int used;             /* trucks beyond this number have always been idle */
    Route *before, *best; /* by truck: the route before this step, and in the remembered plan */
    int *touched, touched_count;
    bool *is_touched;
    int *truck_of; /* by customer */
    int *customers, customer_count;
    bool any_launch_site;
    Removed removed;
    double *keys[3]; /* by site, for the order of insertion: weight, remoteness and nearness */
    int *renumbered, renumbered_room;
} Fleet;

static inline bool is_customer(const Fleet *fleet, int site) { return fleet->tandem->sites[site].access != NOBODY; }

/* A truck's route, saved for a rejection, to be changed and then run. */
Route *fleet_touch(Fleet *fleet, int truck);
void fleet_run(Fleet *fleet, int truck);
Score fleet_score(const Fleet *fleet);

void fleet_ruin(Fleet *fleet, Rng *rng);
/* Closes the gaps that are left by stops whose site has been set to -1. Sorties at such a stop move to the one before.
 */
void fleet_close_gaps(Fleet *fleet, Route *route);

/* False if it gave up because the energy was over `limit`. */
bool fleet_recreate(Fleet *fleet, Rng *rng, double weight, double limit);
/* Puts a customer in the cheapest place; if `grounded`, on a truck where that is allowed. */
void fleet_insert(Fleet *fleet, Quest *quest, int customer, bool grounded);
