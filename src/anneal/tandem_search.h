/* A tandem plan under ruin and recreate. A step's work depends on what it changes, and not on the length of a route:
 * timing is local, places are sought near the customer, and the journal takes a step back. */
#pragma once

#include "anneal.h"
#include "route.h"
#include "ruin.h"
#include "tandem_params.h"

/* What the routes add up to. */
typedef struct {
    Stamp stamp;
    Score score;
    int faulty_routes;
    Route *idle; /* one route that serves nobody; NULL if all trucks are out */
} Totals;

typedef struct {
    const Tandem *tandem;
    SearchParams params;
    Fleet *fleet;
    Totals totals;
    int *customers, customer_count;
    bool any_launch_site;
    Removed removed;
    int seed;    /* the customer around whom the last ruin was */
    Job **loose; /* visits that this step may have left without a reason */
    int loose_count, loose_room;
    double *weights, *remoteness, *nearness; /* by site, for the order of insertion */
    int until_refresh;                       /* the steps still to be kept before all routes are timed afresh */
} Search;

/* Times what the edits since the last call have unsettled, and enters it in the totals. */
void search_settle(Search *search);

void search_ruin(Search *search, Rng *rng);
/* False if it gave up because the penalised cost was over `limit`. */
bool search_recreate(Search *search, Rng *rng, double weight, double limit);
/* Puts a customer in the cheapest place. */
void search_insert(Search *search, Rng *rng, int customer);

static inline bool is_customer(const Search *search, int site) { return search->tandem->sites[site].access != NOBODY; }
