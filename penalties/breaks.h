/* The break: a rest at a stop, begun between two times. It is due if the vehicle sets out before the first and is home
 * after the second, so setting out late is another way to keep the rule. A drone rests only at home. */
#pragma once

#include "route.h"

/* Takes a route's break away, or its late start. */
void break_remove(Fleet *fleet, Route *route);

/* Gives a settled route the break that it lacks, and moves or drops one that is late or needless. With `rng`, a place
 * is now and then overlooked. The fleet is left settled. */
void break_mend(Fleet *fleet, Route *route, Rng *rng);
