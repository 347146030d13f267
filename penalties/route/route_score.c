#include "route_score.h"

#include "best_attempt.h"
#include "late_start.h"
#include "rules/breaks.h"
#include "rules/energy_cost.h"
#include "rules/fees.h"
#include "rules/listed_breaks.h"
#include "rules/range.h"
#include "rules/rendezvous.h"
#include "rules/shift.h"
#include "rules/swaps.h"
#include "timing.h"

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

Score score_with_findings(const Fleet *fleet, const Route *route, Findings *findings)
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
    Score score = score_with_findings(fleet, route, &findings);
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
