/* Time windows: a service begins between its site's `earliest` and `latest`. */
#pragma once

#include "tandem.h"

/* Moves `*clock` to when the service begins, and returns the violation. A late service sets the clock back, so that
 * one delay is not counted again at every later customer. */
static inline double meet_window(const Tandem *tandem, const Site *site, double *clock)
{
    double late = *clock > site->latest + 1e-10 * tandem->horizon ? *clock - site->latest : 0;
    *clock = max(*clock - late, site->earliest);
    return late > 0 ? late / tandem->horizon : 0;
}
