/* A route as it is driven, where its own times do not tell its score.
 *
 * Timing keeps every job as early as it can be, at the slowest pace that the margin allows. That is what says whether
 * a place is feasible. But costs go by the usual pace, and in traffic a later start changes every drive. So before a
 * score counts, each changed route is timed again:
 *
 *     1. from the departure that suits it best (departure.h);
 *     2. with a margin, under the holds that keep its rules at every pace (rules/margin.h), and then at the usual one.
 *
 * A truck and the routes from the stations that it supplies are a team, and are timed together. */
#pragma once

#include "route.h"

static inline Route *leader_of(const Fleet *fleet, Route *route)
{
    const Job *call = call_for(fleet, route);
    return call ? call->route : route;
}

/* The leader comes first, and NULL after the last. */
Route *next_in_team(const Fleet *fleet, const Route *leader, const Route *route);

#define FOR_TEAM(route, fleet, leader) for (Route *route = (leader); route; route = next_in_team(fleet, leader, route))

/* Leaves a settled team with the times of its plan. Returns whether those may be other than it had. */
bool drive_team(Fleet *fleet, Route *leader);
/* Gives it back those that it had. */
void release_team(Fleet *fleet, Route *leader, bool has_moved);

/* Whether the plan of a settled team keeps every rule when all driving and work take longer by a share. */
bool holds_if_slower(Fleet *fleet, Route *leader, double share);

/* Gives all jobs the times of the plan. Call it last: nothing gives them their earliest times back. */
void drive_all(Fleet *fleet);
