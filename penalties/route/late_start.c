#include "late_start.h"

#include "rules/breaks.h"
#include "route_score.h"
#include "score.h"
#include "timing.h"
#include "trip_wait.h"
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
        begins = job->kind == SERVE
                     ? min(last_open(type, job->site, begins), max(type->handlings[job->site].due, begin_of(job)))
                     : min(begins, begin_of(job) + window_margin(job));
    }
    begins -= route->set_out.next->drive + route->set_out.duration;
    return begins > sets_out(route) + longest_delay(route) + 1e-9 * type->rules.horizon ? begins : 0;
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
        job->trip->opens = route->type->flies ? begin_of(start) + trip_wait(job->trip).hold : 0;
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
