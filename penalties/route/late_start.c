#include "late_start.h"

#include "rules/battery.h"
#include "rules/breaks.h"
#include "score.h"

static double least_delay(const Route *route, double longest)
{
    const VehicleType *type = route->type;
    double needed = route->total.time - sets_out(route) - type->shift;
    if (!route->rest.route && is_due_by_times(&type->rest, working_day(route, 0)))
        needed = max(needed, type->rest.earliest - sets_out(route));
    return min(max(needed, 0), longest);
}

/* A later start shortens the day, but may also change which break is due. */
static double own_delay(const Route *route)
{
    const VehicleType *type = route->type;
    double longest = longest_delay(route);
    bool pays = type->pays_time || type->rules.route_hook;
    double wanted = pays ? longest : least_delay(route, longest);
    if (isinf(type->rest.after) || break_violation(route, wanted) == 0)
        return wanted;
    double other = pays ? least_delay(route, longest) : longest;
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

static double hovering_energy(const Trip *trip, double hold)
{
    const VehicleType *type = trip->end->route->type;
    Meter meter = {&type->power, trip->load.weight, 0};
    for (const Job *job = trip->start->next; job != trip->end; job = job->next) {
        if (job->kind != SERVE)
            continue;
        meter.energy += max(0, job->wait - hold) * draw_with(meter.power, meter.weight, 0).hovering;
        hold = max(0, hold - job->wait);
        meter_serve(&meter, &type->sites[job->site]);
    }
    return meter.energy;
}

TripWait trip_wait(const Trip *trip)
{
    double waited = 0, room = trip->end->route->type->rules.free_order ? INFINITY : 0;
    for (const Job *job = trip->start->next; job != trip->end; job = job->next) {
        if (job->kind == SERVE) {
            waited += job->wait;
            room = min(room, waited + max(job->margin, 0));
        }
    }
    bool draws = waited > room && isfinite(trip->end->route->type->power.battery);
    return (TripWait){min(waited, room), max(0, waited - room), draws ? hovering_energy(trip, room) : 0};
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
