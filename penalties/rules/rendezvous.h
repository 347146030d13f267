/* Waiting at a rendezvous: whichever of a truck and its drone is ready first waits for the other. That may have a cost,
 * and a limit. The limit holds for a drone's wait, and for all that a truck waits at one place. Both go by the usual
 * pace, whatever the margin. No launch is held back for their sake; nor, under a margin, is a departure chosen by them.
 */
#pragma once

#include "route/late_start.h"

/* By how much the truck is ready before the drone, if the route sets out later by `delay`. Under 0 the drone waits. */
static inline double truck_lead(const Job *recovery, double delay)
{
    const Job *launch = &recovery->sortie->launch;
    return recovery->wait - recovery->drone_wait + passed_on(launch, delay - launch->drone_wait) -
           passed_on(recovery->previous, delay);
}

static inline double wait_violation(const Rules *rules, double wait)
{
    double noise = 1e-10 * rules->horizon; /* a wait is a difference of times, and its limit may be 0 */
    return rules->waiting.is_limited ? excess(wait - noise, rules->waiting.longest) / rules->horizon : 0;
}

/* Of a recovery at which the truck has that lead, and has waited so long for other drones already. */
static inline TdScore rendezvous_score(const Rules *rules, double lead, double waited, bool at_end)
{
    if (lead > 0)
        return (TdScore){.violation = wait_violation(rules, waited + lead) - wait_violation(rules, waited),
                         .cost = rules->waiting.truck_cost * lead};
    double wait = at_end && rules->depot_wait_free ? 0 : -lead;
    return (TdScore){.violation = wait_violation(rules, wait), .cost = rules->waiting.drone_cost * wait};
}

/* Of all recoveries of a timed route that sets out later by `delay`. */
TdScore waits_score(const Route *route, double delay);
