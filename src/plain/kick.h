/* A step on plain routes: a ruin, a rough recreate that may break rules, and a descent that mends them. */
#pragma once

#include "routes.h"
#include "search/removed.h"

typedef struct {
    Plain *plain;
    int *customers, customer_count;
    Removed removed;
    double *loads, *remoteness, *nearness; /* by site, for the order of insertion */
    int centre;                            /* the customer around whom the last ruin was */
    double mean_leg;                       /* the cost of one between two customers */
    double load_cost, time_cost;           /* the plan's legs cost so much for each unit that it carries, and drives */
    int until_refresh;                     /* the steps still to be kept before those three are worked out afresh */
} PlainSearch;

/* False if it has found no feasible plan, or none that may cost less than `limit`. */
bool kick(PlainSearch *search, Rng *rng, double limit);
