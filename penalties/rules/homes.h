/* Homes. One is open once a vehicle sets out from it or, if it is a station, once a truck calls there. Then it costs
 * its price, and sends out no more than its capacity. Of the rival homes on one site, only one may be open. */
#pragma once

#include "route/route.h"

/* Enters a home and its rivals in the totals. */
void count_home(Fleet *fleet, const Home *home);

/* The open home on the same site as this one, which may be itself; or NULL. */
const Home *open_at_site_of(const Fleet *fleet, const Home *home);

/* Where the problem `shares_depots`: each counts the parcels that are loaded there, and is open if any vehicle reloads.
 */
void count_shared_depots(Fleet *fleet);
