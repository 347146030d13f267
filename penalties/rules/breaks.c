#include "breaks.h"

#include "route/score.h"

typedef struct {
    Gap gap;                          /* without a stop for setting out late */
    double lateness, overtime, price; /* in the order in which they count */
    bool by_hours;
    double opens;
} Offer;

void break_remove(Fleet *fleet, Route *route)
{
    if (route->rest.route)
        job_remove(fleet, &route->rest);
    if (route->opens > 0) {
        route_save(fleet, route);
        route->opens = 0;
        job_mark_stale(fleet, &route->set_out);
    }
}

static bool may_rest(const Route *route, Gap gap)
{
    const Job *next = gap.after->next;
    if (route->type->flies) {
        /* A plan that lists its trips as sorties can say only when each takes off. */
        bool rests_first = route->fixed_order && !route->type->as_sorties && gap.stop->kind == SET_OUT;
        return rests_first || (next->kind == RELOAD && gap.stop == next);
    }
    return !route->fixed_order || (gap.after->stop == gap.stop && (next->stop != gap.stop || next->kind == FINISH));
}

/* The drones that are aloft must last through it. */
static double strain(const Job *next, double delay)
{
    const VehicleType *type = next->route->type;
    double over = 0;
    for (const Job *job = next; job->previous->aloft > 0 && type->limits_waiting; job = job->next) {
        delay -= job->wait;
        if (job->kind == RECOVER)
            over = max(over, delay - job->margin);
        if (!job->next)
            break;
    }
    return over;
}

static double beyond_shift(const Route *route, double longer)
{
    return max(0, route->total.time - sets_out(route) + longer - route->type->shift);
}

/* By the hours, a break is put off only where it would leave too much after it, and the wait comes to nothing. */
static double opens_by_hours(const Route *route, const Job *next, double free_at)
{
    const VehicleType *type = route->type;
    double ends = route->total.time - type->rest.after;
    return type->rules.free_order && ends - free_at <= next->wait + next->slack ? max(ends - type->rest.length, 0) : 0;
}

/* What the hours worked say of an offer, under which the route could set out later by so much. Of places that are
 * equally cheap, a driver gets the one nearest to the middle of the day. */
static void weigh_hours(const Route *route, Offer *offer, WorkingDay day, double waited, double later_start)
{
    const Break *rest = &route->type->rest;
    WorkingDay late = {day.leaves + later_start, day.rests + max(0, later_start - waited), day.home};
    if (offer->by_hours || !is_due_by_times(rest, day))
        offer->lateness += min(mistiming(rest, day), mistiming(rest, late));
    offer->price += 1e-2 * overwork(rest, late) + 1e-5 * fabs(late.leaves + late.home - 2 * late.rests - rest->length);
}

static Offer offer_at(const Route *route, Gap gap, bool by_hours)
{
    const Break *rest = &route->type->rest;
    const Job *next = gap.after->next;
    double free_at = gap.after->end + (gap.after->stop == gap.stop ? 0 : next->drive);
    double opens = by_hours ? opens_by_hours(route, next, free_at) : rest->earliest;
    double closes = by_hours ? INFINITY : rest->latest, begins = max(free_at, opens);
    double delay = begins - free_at + rest->length;
    double lateness = max(0, free_at - closes) + max(0, delay - next->wait - next->leeway) + strain(next, delay);
    /* Of places that bring the route home equally early, one that leaves it more room to set out late. */
    double longer = max(0, delay - next->wait - next->slack), room = gap.after->waited + closes - free_at;
    bool day_counts = route->type->hourly_cost > 0 || beyond_shift(route, delay) > 0;
    double latest_start = min(min(room, route->finish.room), route->finish.waited + longer - rest->length);
    double more = longer - (day_counts ? latest_start : 0);
    Offer offer = {gap, lateness, beyond_shift(route, more), more + 1e-3 * delay, by_hours, opens};
    if (isfinite(rest->after))
        weigh_hours(route, &offer, (WorkingDay){sets_out(route), begins, route->total.time + longer},
                    gap.after->waited + begins - free_at, route->type->rules.free_order ? max(latest_start, 0) : 0);
    return offer;
}

/* It spares only a short day its break. */
static Offer offer_late_start(const Route *route)
{
    const VehicleType *type = route->type;
    double delay = type->rest.earliest - sets_out(route), longer = max(0, delay - route->set_out.slack);
    double lateness = type->rules.free_order ? max(0, delay - route->set_out.leeway) : INFINITY;
    double price = type->hourly_cost > 0 ? longer - delay : longer + 1e-3 * delay;
    if (min(time_away(route), route->total.time + longer - type->rest.earliest) > type->rest.after) {
        longer += type->rest.length;
        price += 1.01 * type->rest.length + 1e-3 * delay;
    }
    return (Offer){.lateness = lateness, .overtime = beyond_shift(route, longer - delay), .price = price};
}

static void consider(Offer *best, Offer offer, Rng *rng)
{
    bool better = offer.lateness != best->lateness   ? offer.lateness < best->lateness
                  : offer.overtime != best->overtime ? offer.overtime < best->overtime
                                                     : offer.price < best->price;
    if (better && !(rng && isfinite(best->lateness) && rng_chance(rng, 0.1)))
        *best = offer;
}

static void consider_gaps(Offer *best, Route *route, bool by_hours, Rng *rng)
{
    const Break *rest = &route->type->rest;
    double last = by_hours ? sets_out(route) + longest_delay(route) + rest->after : rest->latest;
    for (Job *after = &route->set_out; after->next; after = after->next) {
        Gap here = {after, after->stop}, there = {after, after->next->stop};
        if (may_rest(route, here))
            consider(best, offer_at(route, here, by_hours), rng);
        if (there.stop != here.stop && may_rest(route, there))
            consider(best, offer_at(route, there, by_hours), rng);
        if (after->end > last)
            break;
    }
}

static void place(Fleet *fleet, Route *route, Rng *rng)
{
    const Break *rest = &route->type->rest;
    bool by_times = is_due_by_times(rest, working_day(route, longest_delay(route)));
    Offer best = by_times ? offer_late_start(route) : (Offer){.lateness = INFINITY};
    if (rng && isfinite(best.lateness) && rng_chance(rng, 0.1))
        best.overtime = INFINITY;
    if (sets_out(route) < rest->earliest)
        consider_gaps(&best, route, false, rng);
    if (!by_times)
        consider_gaps(&best, route, true, rng);
    route_save(fleet, route);
    if (best.gap.stop) {
        route->rests_by_hours = best.by_hours;
        route->rest_opens = best.opens;
        job_insert(fleet, &route->rest, best.gap.after, best.gap.stop);
    } else if (isfinite(best.lateness)) {
        route->opens = rest->earliest;
        job_mark_stale(fleet, &route->set_out);
    }
    fleet_settle(fleet);
}

/* Whether another place for its break, or none, may be better. */
static bool could_do_better(const Route *route)
{
    const Break *rest = &route->type->rest;
    WorkingDay day = working_day(route, 0);
    bool may_be_needless =
        route->rests_by_hours ? time_away(route) - rest->length <= rest->after : !is_due_by_times(rest, day);
    return route->rest.wait > 0 || may_be_needless || overwork(rest, working_day(route, longest_delay(route))) > 0;
}

static bool lacks_break(const Route *route)
{
    return !route->rest.route && !route_is_idle(route) &&
           is_due(&route->type->rest, working_day(route, longest_delay(route)));
}

void break_mend(Fleet *fleet, Route *route, Rng *rng)
{
    if (route->type->rest.length == 0)
        return;
    bool is_amiss = route->score.violation > 0 || (route->rest.route && could_do_better(route));
    if ((route->rest.route || route->opens > 0) && (is_amiss || route_is_idle(route))) {
        break_remove(fleet, route);
        fleet_settle(fleet);
    }
    if (lacks_break(route))
        place(fleet, route, rng);
    if (route->opens > 0 && lacks_break(route)) /* the late start has left a long day */
        place(fleet, route, rng);
}
