/* How much later a job could end:
 *
 *     slack     without adding to its route's span, which under cost is the time at which the route is home;
 *     leeway    without making anybody later for a window. It is kept only in a clocked problem.
 *
 * With these, a delay of any job is priced in constant time. A delay reaches the next job unless the vehicle's wait
 * takes it up, and that of a launch reaches its recovery unless the drone's waits do. */
#pragma once

#include "timing.h"

/* Works backwards from the end of a stretch that has been timed anew, for as far as anything changes. */
void mend_slack(Fleet *fleet, Stretch stretch);

/* Whether a span is more than the time at which the route is home. Then any change to it changes all slacks. */
static inline bool has_own_span(const Rules *rules) { return rules->clocked && !rules->by_cost; }
