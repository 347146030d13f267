/* What one route costs, and how far it breaks the rules that concern it as a whole. */
#pragma once

#include "route.h"

/* What scoring a route finds out besides; see Route. */
typedef struct {
    ByType drones_used;
    Range range;
    double fee;
    TdScore own_fee;
    double away;
} Findings;

/* Of a route that has been timed: its violation, and its cost, makespan or last delivery. Its fee comes on top. */
Score route_score(const Fleet *fleet, const Route *route, double *fee);
Score score_with_findings(const Fleet *fleet, const Route *route, Findings *findings);

/* The part of a truck's score that depends on how much later it sets out, apart from its limits on hours. */
TdScore score_of_delay(const Route *route, double delay);

/* In a clocked problem: the latest time that counts for the objective and hangs directly on a job; or minus infinity.
 */
double span_after(const Fleet *fleet, const Job *job);
