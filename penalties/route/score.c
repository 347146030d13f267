#include "score.h"

#include "as_driven.h"
#include "best_attempt.h"
#include "rules/breaks.h"
#include "rules/energy_cost.h"
#include "rules/fees.h"
#include "rules/homes.h"
#include "late_start.h"
#include "rules/listed_breaks.h"
#include "rules/range.h"
#include "rules/rendezvous.h"
#include "rules/shift.h"
#include "slack.h"
#include "rules/swaps.h"

/* ---- One route ---- */

/* When the last service that a job does or launches ends; or minus infinity. */
static double delivered(const Job *job)
{
    const VehicleType *type = job->route->type;
    if (job->kind == LAUNCH) {
        Flight flight;
        fly(type, job->sortie, job->end, &flight);
        return flight.delivered;
    }
    if (job->kind != SERVE)
        return -INFINITY;
    bool hurries = type->last_saving && job->next->kind == FINISH;
    return job->end - (hurries ? type->last_saving[job->site] : 0);
}

static double last_delivery(const Route *route, double delay)
{
    double last = 0;
    for (const Job *job = &route->finish; job->kind != SET_OUT; job = job->previous) {
        double waits = job->kind == LAUNCH ? job->drone_wait : 0;
        last = max(last, delivered(job) + passed_on(job, delay - waits));
        if (job->kind == SERVE && job->aloft == 0)
            break;
    }
    return last;
}

/* The drones of a launch's type that are on board then, but not ready. */
static int still_swapping(const Job *launch, double delay)
{
    const DroneType *drone = launch->sortie->type;
    double since = launch->share.time - launch->duration + passed_on(launch, delay), swap = drone->swap_time;
    int count = 0;
    for (const Job *job = launch->previous; job->kind != SET_OUT && since - delay < swap; job = job->previous) {
        count +=
            job->kind == RECOVER && job->sortie->type == drone && !is_swapped(drone, since - passed_on(job, delay));
        since += time_passed(job);
    }
    return count;
}

/* What the drones on a truck cost for being used, and for their time. */
static double drones_cost(const Route *route, double delay, ByType *used)
{
    double clock = 0, cost = 0;
    for (const Job *job = &route->set_out; job; job = job->next) {
        clock += job->share.time;
        if (job->kind != LAUNCH && job->kind != RECOVER)
            continue;
        const DroneType *drone = job->sortie->type;
        double ends = clock + passed_on(job, delay);
        cost += drone->hourly_cost * (job->kind == LAUNCH ? job->duration - ends : ends);
        if (job->kind == RECOVER)
            continue;
        int busy = job->away.of[drone->number];
        if (fly_in_turn(route->type, drone))
            busy = min_int(used->of[drone->number] + 1, drone->count);
        else if (drone->swap_time > 0)
            busy = max_int(busy, min_int(busy + still_swapping(job, delay), drone->count));
        int more = max_int(0, busy - used->of[drone->number]);
        used->of[drone->number] = (int16_t)(used->of[drone->number] + more);
        cost += more * drone->fixed_cost;
    }
    return cost;
}

/* All that a route's flights add beyond their legs, if it sets out later by `delay`. */
static TdScore flights_score(const Route *route, double delay, ByType *drones_used)
{
    const VehicleType *type = route->type;
    TdScore score = type->weighs_waits ? waits_score(route, delay) : (TdScore){0};
    if (type->pays_drones)
        score.cost += drones_cost(route, delay, drones_used);
    if (type->pays_energy)
        score.cost += energy_cost(route, delay);
    return score;
}

TdScore score_of_delay(const Route *route, double delay)
{
    TdScore score = flights_score(route, delay, &(ByType){0});
    score.cost += wages(route->type, route->total.time + passed_on(&route->finish, delay) - sets_out(route) - delay);
    return score;
}

static double time_to_take_off(const Route *route)
{
    double time = route->set_out.duration;
    for (const Job *job = route->set_out.next; !route->type->roams && job->stop == &route->set_out; job = job->next)
        time += job->share.time;
    return time;
}

/* What scoring a route finds out besides; see Route. */
typedef struct {
    ByType drones_used;
    Range range;
    double fee;
    TdScore own_fee;
    double away;
} Findings;

static Score score_of(const Fleet *fleet, const Route *route, Findings *findings)
{
    const VehicleType *type = route->type;
    double delay = start_delay(fleet, route);
    double home = route->total.time + passed_on(&route->finish, delay), away = home - sets_out(route) - delay;
    double late = return_violation(type, home), overtime = shift_violation(type, away);
    double unrested = type->listed_breaks.count ? listed_break_violation(route) : break_violation(route, delay);
    double too_far = type->has_range ? range_violation(type, findings->range = range_of(route)) : 0;
    TdScore flights = flights_score(route, delay, &findings->drones_used);
    Score score = {.violation = route->total.violation + late + overtime + unrested + too_far +
                                route->driven.violation + flights.violation};
    if (type->rules.best_attempt)
        score.violation += count_of_faults(route, (late > 0) + (overtime > 0) + (unrested > 0) + (too_far > 0) +
                                                      (flights.violation > 0));
    if (type->hooks) {
        findings->own_fee = route_fee(fleet, route, 0, away);
        TdScore fee = fee_plus(findings->own_fee, flights_fee(route, delay));
        findings->fee = fee.cost;
        score.violation += fee.violation;
    }
    findings->fee += route->total.fee;
    if (!type->rules.by_cost) {
        score.objective = type->rules.objective == MAKESPAN ? home : last_delivery(route, delay);
        return score;
    }
    double paid = type->flies ? away - time_to_take_off(route) : away;
    score.objective = type->fixed_cost + route->total.cost + wages(type, paid) + flights.cost;
    findings->away = type->flies ? 0 : away;
    return score;
}

Score route_score(const Fleet *fleet, const Route *route, double *fee)
{
    Findings findings = {0};
    Score score = score_of(fleet, route, &findings);
    *fee = findings.fee;
    return score;
}

double span_after(const Fleet *fleet, const Job *job)
{
    double span = -INFINITY;
    if (job->kind == CALL) {
        FOR_ROUTES_FROM(route, fleet, fleet->problem->sites[job->site].station)
            span = route->counted ? max(span, route->span) : span;
    } else if (fleet->problem->rules.objective == LAST_DELIVERY) {
        span = delivered(job);
    } else if (job->kind == FINISH) {
        span = job->end;
    }
    return span;
}

/* ---- The totals ---- */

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
    Score was = route->score, now = used ? score_of(fleet, route, &findings) : (Score){0};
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
