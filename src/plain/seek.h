/* The changes that local search knows, and the best of them for one customer. */
#pragma once

#include "routes.h"

typedef struct {
    Plain *plain;
    Rng *rng;
    double price;
    Change change; /* without a route, until one is found under the first price */
} Best;

/* Tries a customer next to each of its nearest, at the depot legs of other routes, and with idle trucks. */
void seek_change(Best *best, const Stop *stop);
