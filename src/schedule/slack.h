/* How much later a job could end:
 *
 *     slack     without delaying the end of its route;
 *     leeway    without making anybody later for a window. It is kept only where there are windows.
 *
 * With these, a delay of any job is priced in constant time. A delay reaches the next job unless the truck's wait takes
 * it up, and that of a launch reaches its recovery unless the drone's waits do. */
#pragma once

#include "timing.h"

/* Works backwards from the end of a stretch that has been timed anew, for as far as anything changes. */
void mend_slack(Fleet *fleet, Stretch stretch);
