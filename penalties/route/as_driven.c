#include "as_driven.h"

#include "departure.h"
#include "holds.h"
#include "rules/breaks.h"
#include "rules/margin.h"
#include "route_score.h"
#include "slack.h"
#include "trip.h"
#include "trip_wait.h"

/* Holds may call for further ones without end, as in holds.c. */
enum { MOST_ROUNDS = 8 };

Route *next_in_team(const Fleet *fleet, const Route *leader, const Route *route)
{
    bool is_past = route == leader;
    for (int number = 0; fleet->problem->stations && number < fleet->routes.count; number++) {
        Route *other = fleet->routes.items[number];
        if (is_past && other != leader && !route_is_idle(other) && leader_of(fleet, other) == leader)
            return other;
        is_past |= other == route;
    }
    return NULL;
}

static void time_again(Fleet *fleet, Route *route)
{
    for (Job *job = &route->set_out; job; job = job->next) {
        SAVE(fleet, job);
        job->stale |= job->kind != SET_OUT;
    }
    job_mark_stale(fleet, &route->set_out);
    retime_all(fleet);
}

static void set_pace(Fleet *fleet, Route *leader, double pace)
{
    FOR_TEAM(route, fleet, leader)
        route->driven.pace = pace;
    FOR_TEAM(route, fleet, leader)
        time_again(fleet, route);
}

static double violation_of(const Fleet *fleet, const Route *route)
{
    double fee;
    return route_score(fleet, route, &fee).violation;
}

/* ---- The departure ---- */

/* Returns the violation. A station's vehicle that sets out at once follows the call, whenever that ends. */
static double leave_at(Fleet *fleet, Route *route, double time, bool *has_moved)
{
    SAVE(fleet, &route->set_out);
    route->set_out.hold = time > route->supplied ? time : 0;
    if (time != sets_out(route)) {
        time_again(fleet, route);
        *has_moved = true;
    }
    return violation_of(fleet, route);
}

/* Takes the first that breaks no rule, or else the one that breaks least. */
static void depart(Fleet *fleet, Route *route, Departures departures, bool *has_moved)
{
    double best = 0, least = INFINITY;
    for (const double *time = departures.times; time < departures.times + departures.count && least > 0; time++) {
        double violation = leave_at(fleet, route, *time, has_moved);
        best = violation < least || time == departures.times ? *time : best;
        least = min(violation, least);
    }
    leave_at(fleet, route, best, has_moved);
}

/* A drone that no truck carries waits at home, which its labels only take for granted. */
static void hold_trips(Fleet *fleet, Route *route, bool *has_moved)
{
    bool is_held = false;
    for (Trip *trip = &route->last_trip; trip && route->type->flies && route->type->counts_waits;
         trip = trip_before(trip)) {
        double hold = trip_wait(trip).hold;
        SAVE(fleet, trip->start);
        trip->start->hold = hold > 0 ? begin_of(trip->start) + hold : trip->start->hold;
        is_held |= hold > 0;
    }
    route->driven.is_frozen = route->type->flies && !route->type->rules.rides;
    if (is_held)
        time_again(fleet, route);
    *has_moved |= is_held;
}

/* ---- The margin ---- */

/* For a team at its slowest pace. */
static void secure(Fleet *fleet, Route *leader)
{
    FOR_TEAM(route, fleet, leader) {
        Securing state = NEWLY_HELD;
        for (int round = 0; round < MOST_ROUNDS && state != SECURE; round++)
            if ((state = hold_for_margin(fleet, route, sets_out(leader))) == DELAYED)
                time_again(fleet, route);
        route->driven.is_frozen = true;
        route->driven.violation = (state != SECURE) + violation_of(fleet, route);
    }
}

/* A day that is due a break by its times only when it is slow must keep the hours as it gets there. */
static void to_usual_pace(Fleet *fleet, Route *leader)
{
    const Break *rule = &leader->type->rest;
    double over = hours_count(rule, working_day(leader, 0)) ? 0 : overwork(leader, 0);
    set_pace(fleet, leader, usual_pace(&leader->type->rules));
    leader->driven.violation += hours_count(rule, working_day(leader, 0)) * over / leader->type->rules.horizon;
}

/* The usual pace says in which order drones are recovered, and no job may be held. */
static void secure_in_fixed_order(Fleet *fleet, Route *leader)
{
    set_pace(fleet, leader, usual_pace(&leader->type->rules));
    FOR_TEAM(route, fleet, leader)
        route->fixed_order = false;
    set_pace(fleet, leader, 1);
    secure(fleet, leader);
    to_usual_pace(fleet, leader);
    FOR_TEAM(route, fleet, leader) {
        route->driven.violation += needless_waiting(route) / route->type->rules.horizon;
        route->fixed_order = true;
    }
}

static void clear_holds(Fleet *fleet, Route *route)
{
    for (Job *job = &route->set_out; job; job = job->next)
        if (job->hold != 0) {
            SAVE(fleet, job);
            job->hold = 0;
        }
}

bool drive_team(Fleet *fleet, Route *leader)
{
    const Rules *rules = &leader->type->rules;
    bool has_moved = rules->margin > 0;
    FOR_TEAM(route, fleet, leader) {
        Departures departures = departures_for(fleet, route);
        route_save(fleet, route);
        clear_holds(fleet, route);
        route->driven.is_on = true;
        depart(fleet, route, departures, &has_moved);
        hold_trips(fleet, route, &has_moved);
    }
    if (rules->margin > 0 && !rules->free_order) {
        secure_in_fixed_order(fleet, leader);
    } else if (rules->margin > 0) {
        secure(fleet, leader);
        to_usual_pace(fleet, leader);
    }
    return has_moved;
}

void release_team(Fleet *fleet, Route *leader, bool has_moved)
{
    FOR_TEAM(route, fleet, leader)
        route->driven = (Driven){.pace = 1, .is_due = route->driven.is_due, .gain = route->driven.gain};
    if (!has_moved)
        return;
    set_pace(fleet, leader, 1);
    FOR_TEAM(route, fleet, leader)
        mend_slack(fleet, (Stretch){&route->set_out, &route->finish});
}

bool holds_if_slower(Fleet *fleet, Route *leader, double share)
{
    drive_team(fleet, leader);
    FOR_TEAM(route, fleet, leader) {
        route->driven.is_frozen = true;
        for (Job *job = route->set_out.next; job; job = job->next) {
            SAVE(fleet, job);
            job->hold = is_put_off(job) ? begin_of(job) : 0;
        }
    }
    set_pace(fleet, leader, (1 + share) * leader->driven.pace);
    double violation = 0;
    FOR_TEAM(route, fleet, leader)
        violation += violation_of(fleet, route);
    release_team(fleet, leader, true);
    return violation == 0;
}

void drive_all(Fleet *fleet)
{
    if (!fleet->problem->rules.times_again)
        put_off_as_needed(fleet);
    for (int number = 0; fleet->problem->rules.times_again && number < fleet->routes.count; number++) {
        Route *route = fleet->routes.items[number];
        if (!route_is_idle(route) && leader_of(fleet, route) == route)
            drive_team(fleet, route);
    }
}
