/* What a plan's routes, homes and unserved customers add up to. The totals follow each change, at a cost that depends
 * on what was changed. */
#pragma once

#include "route.h"

/* Times what the edits since the last call have unsettled, and enters it in the totals. */
void fleet_settle(Fleet *fleet);
/* Sums that are only ever added to gather rounding errors. This works them all out afresh. */
void fleet_refresh(Fleet *fleet);
/* The same for the plan's totals alone, from the routes' sums as they are. */
void fleet_sum_up(Fleet *fleet);

/* A customer who is on no route counts only from when it is left out, until it no longer is. */
void set_left_out(Fleet *fleet, int customer, bool left_out);

/* A maximum hides every gain but the last vehicle's. So under makespan and last delivery the guide turns it into a soft
 * maximum, in which all that finish within about `softness` of the last have a say, and adds a little of the mean. */
Score fleet_score(Fleet *fleet);
/* The same without the soft maximum, which is no more, and takes no time. With a margin or traffic it is an estimate,
 * since only the other times the changed routes as they are driven. */
Score fleet_score_at_least(const Fleet *fleet);

static inline bool has_one_left(const Fleet *fleet, const VehicleType *type)
{
    return fleet->pools[type->number].used < fleet->pools[type->number].most;
}

/* Whether one more vehicle of a type may set out. */
static inline bool has_spare(const Fleet *fleet, const VehicleType *type)
{
    return has_one_left(fleet, type) && !(is_truck(type) && fleet->totals.trucks >= fleet->most_trucks);
}
