#include "breaks.h"

#include "late_start.h"
#include "score.h"

typedef struct {
    Gap gap;                          /* without a stop for setting out late */
    double lateness, overtime, price; /* in the order in which they count */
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

static Offer offer_at(const Route *route, Gap gap)
{
    const Break *rest = &route->type->rest;
    const Job *next = gap.after->next;
    double free_at = gap.after->end + (gap.after->stop == gap.stop ? 0 : next->drive);
    double delay = max(free_at, rest->earliest) - free_at + rest->length;
    double lateness = max(0, free_at - rest->latest) + max(0, delay - next->wait - next->leeway) + strain(next, delay);
    /* Of places that bring the route home equally early, one that leaves it more room to set out late. */
    double longer = max(0, delay - next->wait - next->slack), room = gap.after->waited + rest->latest - free_at;
    bool day_counts = route->type->hourly_cost > 0 || beyond_shift(route, delay) > 0;
    double later_start =
        day_counts ? min(min(room, route->finish.room), route->finish.waited + longer - rest->length) : 0;
    return (Offer){gap, lateness, beyond_shift(route, longer - later_start), longer - later_start + 1e-3 * delay};
}

static Offer offer_late_start(const Route *route)
{
    const VehicleType *type = route->type;
    double delay = type->rest.earliest - sets_out(route), longer = max(0, delay - route->set_out.slack);
    double lateness = type->rules.free_order ? max(0, delay - route->set_out.leeway) : INFINITY;
    double price = type->hourly_cost > 0 ? longer - delay : longer + 1e-3 * delay;
    return (Offer){{0}, lateness, beyond_shift(route, longer - delay), price};
}

static void consider(Offer *best, Offer offer, Rng *rng)
{
    bool better = offer.lateness != best->lateness   ? offer.lateness < best->lateness
                  : offer.overtime != best->overtime ? offer.overtime < best->overtime
                                                     : offer.price < best->price;
    if (better && !(rng && isfinite(best->lateness) && rng_chance(rng, 0.1)))
        *best = offer;
}

static void place(Fleet *fleet, Route *route, Rng *rng)
{
    Offer best = offer_late_start(route);
    if (rng && isfinite(best.lateness) && rng_chance(rng, 0.1))
        best.overtime = INFINITY;
    for (Job *after = &route->set_out; after->next; after = after->next) {
        Gap here = {after, after->stop}, there = {after, after->next->stop};
        if (may_rest(route, here))
            consider(&best, offer_at(route, here), rng);
        if (there.stop != here.stop && may_rest(route, there))
            consider(&best, offer_at(route, there), rng);
        if (after->end > route->type->rest.latest)
            break;
    }
    if (best.gap.stop) {
        job_insert(fleet, &route->rest, best.gap.after, best.gap.stop);
    } else if (isfinite(best.lateness)) {
        route_save(fleet, route);
        route->opens = route->type->rest.earliest;
        job_mark_stale(fleet, &route->set_out);
    }
    fleet_settle(fleet);
}

void break_mend(Fleet *fleet, Route *route, Rng *rng)
{
    if (route->type->rest.length == 0)
        return;
    const Job *rest = &route->rest;
    bool is_amiss = route->score.violation > 0 || (rest->route && (rest->wait > 0 || !is_break_due(route, 0)));
    if ((rest->route || route->opens > 0) && (is_amiss || route_is_idle(route))) {
        break_remove(fleet, route);
        fleet_settle(fleet);
    }
    if (!rest->route && !route_is_idle(route) && is_break_due(route, longest_delay(route)))
        place(fleet, route, rng);
}
