#include "score.h"

#include "as_driven.h"
#include "best_attempt.h"
#include "route_score.h"
#include "rules/homes.h"
#include "slack.h"
#include "timing.h"

static double latest_finish(const Fleet *fleet)
{
    double latest = 0;
    for (int number = 0; number < fleet->routes.count; number++)
        latest = max(latest, fleet->routes.items[number]->score.objective);
    return latest;
}

static void count_use(Fleet *fleet, const VehicleType *type, int change)
{
    Pool *pool = &fleet->pools[type->number];
    HomeUse *use = home_use(fleet, type->home);
    journal_save(&fleet->journal, &pool->stamp, offsetof(Pool, idle));
    SAVE(fleet, use);
    Totals *totals = &fleet->totals;
    replace_violation(&totals->score.violation, &totals->faults, max_int(0, pool->used + change - type->count),
                      max_int(0, pool->used - type->count));
    pool->used += change;
    use->vehicles += change;
    totals->trucks += change * is_truck(type);
}

static double longest_day(const Fleet *fleet)
{
    double longest = 0;
    for (int number = 0; number < fleet->routes.count; number++)
        longest = max(longest, fleet->routes.items[number]->away);
    return longest;
}

/* Keeps what prices places, which goes by the route's own labels. Returns the objective to enter. */
static double note_labels(Route *route, const Findings *findings, double objective)
{
    route->drones_used = findings->drones_used;
    route->range = findings->range;
    route->own_fee = findings->own_fee;
    route->span = route->type->rules.by_cost ? route->total.time : objective;
    route->driven.is_due = route->type->rules.times_again && route->counted;
    route->driven.gain *= route->counted;
    return objective - route->driven.gain;
}

static void count_route(Fleet *fleet, Route *route)
{
    Totals *totals = &fleet->totals;
    SAVE(fleet, totals);
    route_save(fleet, route);
    bool used = !route_is_idle(route), changed = used != route->counted;
    Findings findings = {0};
    Score was = route->score, now = used ? score_with_findings(fleet, route, &findings) : (Score){0};
    totals->fee += findings.fee - route->fee;
    route->fee = findings.fee;
    route->counted = used;
    route->version = ++fleet->tick;
    if (route->driven.is_on) {
        route->driven.gain += was.objective - now.objective;
        route->driven.is_due = false;
    } else {
        now.objective = note_labels(route, &findings, now.objective);
    }
    route->score = now;
    route->away = findings.away;
    if (fleet->problem->balance > 0)
        totals->longest = longest_day(fleet);

    replace_violation(&totals->score.violation, &totals->faults, now.violation, was.violation);
    totals->time += now.objective - was.objective;
    if (route->type->rules.by_cost)
        totals->score.objective += now.objective - was.objective;
    else if (now.objective >= totals->score.objective)
        totals->score.objective = now.objective;
    else if (was.objective == totals->score.objective)
        totals->score.objective = latest_finish(fleet);

    if (changed)
        count_use(fleet, route->type, used ? 1 : -1);
    if (changed || isfinite(route->type->home->capacity))
        count_home(fleet, route->type->home);
}

/* A truck that sets out later makes its stations' routes later, and their ends are part of its span. */
static void count_stations(Fleet *fleet, Route *truck)
{
    const Problem *problem = fleet->problem;
    for (const Home *home = problem->homes; home < problem->homes + problem->home_count; home++) {
        const Job *call = &fleet->services[home->site];
        if (!home->needs_call || call->route != truck)
            continue;
        if (truck->type->counts_waits)
            FOR_ROUTES_FROM(route, fleet, home)
                count_route(fleet, route);
        if (!problem->rules.by_cost)
            truck->span = max(truck->span, span_after(fleet, call));
    }
}

static void count_all_of(Fleet *fleet, Stretch stretch)
{
    Route *route = stretch.first->route;
    const Rules *rules = &route->type->rules;
    double span = route->span;
    count_route(fleet, route);
    if (rules->clocked && fleet->problem->stations)
        count_stations(fleet, route);
    bool respanned = has_own_span(rules) && route->span != span;
    mend_slack(fleet, respanned ? (Stretch){&route->set_out, &route->finish} : stretch);
    Job *call = has_own_span(rules) ? call_for(fleet, route) : NULL;
    if (call && respanned)
        count_all_of(fleet, (Stretch){call, call});
}

/* Times go forwards and slack backwards, so the stretch that is timed first is mended last. */
static void settle_routes(Fleet *fleet)
{
    Stretch stretch;
    if (!retime_next(fleet, &stretch))
        return;
    settle_routes(fleet);
    count_all_of(fleet, stretch);
}

void fleet_settle(Fleet *fleet)
{
    for (int i = 0; i < fleet->stale_stations.count; i++)
        FOR_ROUTES_FROM(route, fleet, fleet->stale_stations.items[i])
            if (route->supplied > 0 && !call_for(fleet, route))
                job_mark_stale(fleet, &route->set_out);
    settle_routes(fleet);
    while (fleet->stale_stations.count)
        count_home(fleet, fleet->stale_stations.items[--fleet->stale_stations.count]);
    if (fleet->problem->shares_depots)
        count_shared_depots(fleet);
}

void fleet_refresh(Fleet *fleet)
{
    for (int number = 0; number < fleet->routes.count; number++) {
        route_refresh(fleet, fleet->routes.items[number]);
        fleet_settle(fleet);
    }
    fleet_sum_up(fleet);
}

void fleet_sum_up(Fleet *fleet)
{
    const Problem *problem = fleet->problem;
    Totals *totals = &fleet->totals;
    SAVE(fleet, totals);
    totals->time = totals->fee = 0;
    for (int number = 0; number < fleet->routes.count; number++) {
        totals->time += fleet->routes.items[number]->score.objective;
        totals->fee += fleet->routes.items[number]->fee;
    }
    if (!problem->rules.by_cost)
        return;
    totals->score.objective = totals->time;
    for (int home = 0; home < problem->home_count; home++)
        totals->score.objective += fleet->homes[home].score.objective;
    for (int site = 0; site < problem->size; site++)
        if (fleet->services[site].left_out && isfinite(problem->sites[site].prize))
            totals->score.objective += problem->sites[site].prize;
}

void set_left_out(Fleet *fleet, int customer, bool left_out)
{
    Job *service = &fleet->services[customer];
    if (service->left_out == left_out)
        return;
    Totals *totals = &fleet->totals;
    SAVE(fleet, service);
    SAVE(fleet, totals);
    service->left_out = left_out;
    double prize = fleet->problem->sites[customer].prize;
    int change = left_out ? 1 : -1;
    if (isinf(prize)) {
        totals->unserved += change;
        totals->missed += change * fleet->problem->handlings[customer].worth;
    } else if (fleet->problem->rules.by_cost) {
        totals->score.objective += change * prize;
    }
}

Score fleet_score_at_least(const Fleet *fleet)
{
    const Problem *problem = fleet->problem;
    const Totals *totals = &fleet->totals;
    Score score = totals->score;
    score.objective += totals->fee + problem->balance * totals->longest;
    score.violation += max_int(0, totals->trucks - problem->most_trucks);
    score.violation += max_int(0, totals->stations - problem->most_stations);
    if (problem->allow_unserved)
        score.missed += totals->missed;
    else
        score.violation += totals->unserved * (problem->rules.best_attempt ? LEFT_OUT : 1);
    if (!problem->rules.by_cost && problem->vehicles > 1)
        score.guide = 0.1 * totals->time / problem->vehicles;
    return score;
}

static void count_as_driven(Fleet *fleet, Route *leader)
{
    bool has_moved = drive_team(fleet, leader);
    FOR_TEAM(route, fleet, leader)
        count_route(fleet, route);
    release_team(fleet, leader, has_moved);
}

Score fleet_score(Fleet *fleet)
{
    for (int number = 0; fleet->problem->rules.times_again && number < fleet->routes.count; number++)
        if (fleet->routes.items[number]->driven.is_due)
            count_as_driven(fleet, leader_of(fleet, fleet->routes.items[number]));
    Score score = fleet_score_at_least(fleet);
    double last = fleet->totals.score.objective;
    if (score.guide <= 0 || last <= 0)
        return score;
    double width = fleet->problem->softness * last, weight = 0;
    for (int number = 0; number < fleet->routes.count; number++) {
        double behind = last - fleet->routes.items[number]->score.objective;
        if (behind < 12 * width)
            weight += exp(-behind / width);
    }
    score.guide += width * log(max(weight, 1));
    return score;
}
