/* Stops that are lifted off one route, to be laid down again on the same or another. */
#pragma once

#include "search.h"

/* To another route. Only the truck that serves a customer may stop there again. */
bool may_give_stops(const Route *route);

/* Lifts the stops from `first` up to `beyond`, which are of one trip, into one of the search's two lists. Visits are
 * dropped. An empty trip is left as it is. */
void lift(Search *search, int list, Job *first, const Job *beyond);
void lay(Search *search, int list, Job *after, bool backwards);
/* On a trip of their own, after the route's last; beginning with the stop at `first` in the list, and round. */
void lay_as_trip(Search *search, int list, Route *route, int first);

static inline Job *first_stop_of(const Trip *trip) { return stop_after(trip->start); }
