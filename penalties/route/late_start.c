#include "late_start.h"

#include "rules/battery.h"
#include "rules/breaks.h"
#include "rules/fees.h"
#include "score.h"
#include "timing.h"
#include "rules/places.h"
#include "rules/rides.h"
#include "rules/windows.h"

static double least_delay(const Route *route, double longest)
{
    const VehicleType *type = route->type;
    double needed = route->total.time - sets_out(route) - type->shift;
    if (!has_break(route) && is_due_by_times(&type->rest, working_day(route, 0)))
        needed = max(needed, type->rest.earliest - sets_out(route));
    return min(max(needed, 0), longest);
}

/* A later start may make a drone or its truck wait longer for the other. */
static bool does_harm(const Route *route, double delay, double least)
{
    if (delay == least || !route->type->carried || !(route->type->weighs_waits || route->type->pays_energy))
        return false;
    TdScore more = fee_minus(score_of_delay(route, delay), score_of_delay(route, least));
    return more.violation != 0 ? more.violation > 0 : more.cost > 0;
}

/* A later start shortens the day, but may also change which break is due. */
static double own_delay(const Route *route)
{
    const VehicleType *type = route->type;
    double longest = longest_delay(route), least = least_delay(route, longest);
    bool pays = (type->pays_time || type->rules.route_hook) && !does_harm(route, longest, least);
    double wanted = pays ? longest : least;
    if (isinf(type->rest.after) || break_violation(route, wanted) == 0)
        return wanted;
    double other = pays ? least : longest;
    return break_violation(route, other) == 0 ? other : wanted;
}

double start_delay(const Fleet *fleet, const Route *route)
{
    if (!route->type->counts_waits)
        return 0;
    const Job *call = call_for(fleet, route);
    double called = call ? call->end + passed_on(call, own_delay(call->route)) : 0;
    return max(own_delay(route), called - sets_out(route));
}

double start_for_later_windows(const Route *route)
{
    const VehicleType *type = route->type;
    if (!(type->counts_waits && type->rules.free_order && (type->pays_time || isfinite(type->shift))) ||
        type->is_under_way)
        return 0;
    double begins = route->finish.end;
    for (const Job *job = route->finish.previous; job->kind != SET_OUT; job = job->previous) {
        begins -= job->next->drive + job->duration;
        begins = job->kind == SERVE ? min(last_open(type, job->site, begins),
                                          max(type->handlings[job->site].due, job->end - job->duration))
                                    : min(begins, job->end - job->duration + window_margin(job));
    }
    begins -= route->set_out.next->drive + route->set_out.duration;
    return begins > sets_out(route) + longest_delay(route) + 1e-9 * type->rules.horizon ? begins : 0;
}

/* What a roaming drone has on board as a trip begins. */
static double weight_at_start(const Trip *trip)
{
    const VehicleType *type = trip->end->route->type;
    const Job *start = trip->start;
    double weight = type->aboard[WEIGHT];
    bool is_unloaded = false;
    for (const Job *job = start; job->kind != SET_OUT; job = job->previous) {
        const Site *site = &type->sites[job->site];
        is_unloaded |= loads_at(type, job);
        const Handling *handling = &type->handlings[job->site];
        if (job->kind == SERVE)
            weight += (handling->partner || !is_unloaded) * site->pickup -
                      (handling->partner || handling->carrier) * site->drop;
    }
    for (const Job *job = start->next; job && !loads_at(type, job); job = job->next)
        weight += job->kind == SERVE ? type->sites[job->site].load.weight : 0;
    return weight;
}

static double hovering_energy(const Trip *trip, double hold)
{
    const VehicleType *type = trip->end->route->type;
    Meter meter = {&type->power, type->roams ? weight_at_start(trip) : trip->load.weight, 0};
    for (const Job *job = trip->start->next; job != trip->end; job = job->next) {
        if (job->kind != SERVE)
            continue;
        meter.energy +=
            !is_aground(type, job) * max(0, job->wait - hold) * draw_with(meter.power, meter.weight, 0).hovering;
        hold = max(0, hold - job->wait);
        meter_serve(&meter, &type->sites[job->site]);
    }
    return meter.energy;
}

/* How much later a stop could be, if the trips before its own were not. */
static inline double margin_in_trip(const VehicleType *type, const Job *stop)
{
    Ride ride = has_ride_limit(type, stop->site) ? ride_to(stop, stop->site) : (Ride){0};
    bool is_from_before = ride.source && ride.source->rank < stop->trip->start->rank;
    return max(0, is_from_before ? min(stop->margin, ride_margin(stop, ride)) : stop->margin);
}

TripWait trip_wait(const Trip *trip)
{
    const VehicleType *type = trip->end->route->type;
    double waited = 0, aground = 0, room = type->rules.free_order && !trip->end->route->driven.is_frozen ? INFINITY : 0;
    if (type->roams && trip->start->kind == RELOAD && type->rules.clocked)
        room = min(room, max(0, trip->start->margin));
    bool has_left = !type->roams;
    for (const Job *job = trip->start->next; job != trip->end; job = job->next) {
        has_left = has_left || !stays_for(type, job);
        if (job->kind != SERVE)
            continue;
        if (has_left && type->roams && is_aground(type, job))
            room = min(room, waited + margin_in_trip(type, job));
        else
            room = min(room, (waited += job->wait) + margin_in_trip(type, job));
        aground = has_left ? aground : waited;
    }
    bool draws = waited > room && is_metered(&type->power);
    return (TripWait){min(waited, room), max(0, waited - max(room, aground)), draws ? hovering_energy(trip, room) : 0};
}

double trip_margin(const Trip *trip)
{
    const VehicleType *type = trip->end->route->type;
    TripWait wait = trip_wait(trip);
    double margin = type->endurance - (trip->effort.travel + trip->effort.service + wait.hovering);
    double most_weight = type->roams ? weight_at_start(trip) : trip->load.weight;
    for (const Job *job = trip->start->next; job != trip->end; job = job->next)
        most_weight += job->kind == SERVE ? type->sites[job->site].pickup : 0;
    double energy = type->power.battery - trip_energy(type, trip->effort) - wait.energy;
    return isinf(energy) ? margin : min(margin, energy / (draw_with(&type->power, most_weight, 0).hovering + 1e-100));
}

static void put_off(Fleet *fleet, Route *route)
{
    route_save(fleet, route);
    route->opens = sets_out(route) + start_delay(fleet, route);
    for (Job *job = &route->set_out; job; job = job->next) {
        if (!ends_trip(job))
            continue;
        Job *start = job->trip->start;
        SAVE(fleet, job->trip);
        job->trip->opens = route->type->flies ? start->end - start->duration + trip_wait(job->trip).hold : 0;
        job_mark_stale(fleet, start);
    }
}

void put_off_as_needed(Fleet *fleet)
{
    for (int number = 0; number < fleet->routes.count; number++)
        if (fleet->routes.items[number]->type->counts_waits && !route_is_idle(fleet->routes.items[number]))
            put_off(fleet, fleet->routes.items[number]);
    fleet_settle(fleet);
}
