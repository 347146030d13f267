/* Finding the best place for a customer in a tandem plan. */
#pragma once

#include "tandem_search.h"

typedef enum { NOWHERE, NEW_STOP, NEW_SORTIE, EXTRA_DROP } PlaceKind;

typedef struct {
    PlaceKind kind;
    double price;
    bool feasible;
    Gap first, second; /* of the new stop; or of the launch and the recovery */
    Sortie *sortie;    /* that gets an extra drop, */
    int slot;          /* and where among its parcels */
} Place;

/* How one step weighs places. */
typedef struct {
    Search *search;
    Rng *rng;
    double weight; /* of a unit of violation */
    double time_price, blink;
    bool trusts_holds;
} Pricing;

/* The plan must be settled. */
Place find_place(Pricing pricing, int site, Access ways);
