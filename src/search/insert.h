/* Finding the best place for a customer, a station or a launch site. */
#pragma once

#include "search.h"

typedef enum { NOWHERE, NEW_STOP, FIRST_OF_TRIPS, LAST_OF_TRIPS, NEW_SORTIE, EXTRA_DROP } PlaceKind;

typedef struct {
    PlaceKind kind; /* a new trip goes before the one that begins at its gap, or after the route's last */
    double price;
    bool feasible;
    Gap first, second;      /* of the new stop or trip; or of the launch and the recovery */
    const DroneType *drone; /* of a new sortie, */
    Speeds speeds;          /* and its speeds */
    Sortie *sortie;         /* that gets an extra drop, */
    int slot;               /* and where among its parcels */
} Place;

/* The fleet must be settled. Only places that cost less than `most` are sought. `work` is how long the site keeps
 * others busy after the stop there, which is above 0 for a station and nothing else. */
Place find_place(const Pricing *pricing, int site, Access ways, double most, double work);

/* Puts a site there, and returns the route. The fleet is left unsettled. */
Route *take_place(Search *search, int site, Place place);

/* What it takes to have a home at all; infinite if it is not to be had. */
double price_of_home(const Search *search, const Home *home);

/* What it adds to the objective that a route's span grows. Past the target that is about the growth itself, so that it
 * weighs against broken rules as it does in the score. */
static inline double price_of_time(const Pricing *pricing, const VehicleType *type, double span, double longer)
{
    if (pricing->search->problem->vehicles == 1)
        return longer;
    double over = max(span + longer, pricing->target) - max(span, pricing->target);
    return pricing->urgency * over + (1 - pricing->urgency) * (type->flies ? pricing->drone_rate : 1) * longer;
}
