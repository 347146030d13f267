/* Inserting an order under rules/cargo.h: both ends of a pair at once, or the one that goes from or to the depot. */
#pragma once

#include "insert.h"

typedef struct {
    int count, sites[2]; /* in the order in which they are put in; none if no place was found */
    Place places[2];
    double price;
    bool feasible;
} Choice;

/* For either end of an order that is on no route. Only choices that cost less than `most` are sought. The fleet must be
 * settled, and is left as it was. */
Choice choose_for_order(const Pricing *pricing, int site, bool grounded, double most, bool mends_breaks);

/* Returns the route, and leaves the fleet settled. */
Route *take_choice(Search *search, const Choice *choice, bool mends_breaks);

/* Gives an idle vehicle an order, if it may take that. */
bool start_route(Search *search, Route *route, int site);
