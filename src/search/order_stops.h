/* The stops that an order could have on one route. */
#pragma once

#include "price.h"

/* The insertion is that of a pair's collection, or of an order's only end. A pair's place has the gap of the delivery
 * as its second. */
void try_order_stops(Insertion *insertion, Route *route);
