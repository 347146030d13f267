/* Where a route's breaks go. No search places them: each gap makes an offer, from the labels of its jobs. The break
 * between the two times comes first, and then one after another for each spell of work that is too long. */
#include "breaks.h"

#include "route/score.h"
#include "ways.h"

enum { MOST_BREAKS = 100 };

/* The search for one break's place. */
typedef struct {
    Route *route;
    const Break *rule;
    Rng *rng;
    Job *start, *end; /* of the spell that it is to part */
    bool by_hours;
} Need;

typedef struct {
    Gap gap;                          /* without a stop for setting out late */
    double lateness, overtime, price; /* in the order in which they count */
    bool by_hours;
    double opens, on_the_way;
} Offer;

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

/* The fewest that so much work needs. */
static double breaks_for(const Break *rule, double work) { return max(0, ceil(work / rule->after - 1e-9) - 1); }

/* The work that may be left after a break, if the spell is to get no more of them than it must. */
static double most_left(const Need *need)
{
    Spell spell = spell_after(need->start, longest_delay(need->route));
    return max(1, breaks_for(need->rule, spell.ends - spell.begins)) * need->rule->after;
}

/* A break is put off for the hours only where it would leave too much after it, and the wait comes to nothing. */
static double opens_by_hours(const Need *need, const Job *next, double free_at)
{
    double ends = spell_after(need->start, 0).ends - most_left(need);
    bool is_free = need->route->type->rules.free_order && ends - free_at <= next->wait + next->slack;
    return is_free && ends - need->rule->length > free_at ? ends - need->rule->length : 0;
}

/* A break in a spell of work, and the day that has it. */
typedef struct {
    Spell day, spell;
    double rests;
} Parting;

/* By how long it misses the time at which it is due. Too much work before it is worse than after, which another break
 * can mend. */
static double lateness_of(const Need *need, Parting parting)
{
    const Break *rule = need->rule;
    bool is_first = need->start->kind == SET_OUT && need->end->kind == FINISH;
    double late = is_first && is_due_by_times(rule, parting.day) ? mistiming(rule, parting.rests) : 0;
    if (!hours_count(rule, parting.day) || (!need->by_hours && is_due_by_times(rule, parting.day)))
        return late;
    return late * !rule->is_strict + 1e3 * excess(parting.rests - parting.spell.begins, rule->after) +
           excess(parting.spell.ends - parting.rests - rule->length, most_left(need));
}

/* What the hours worked say of an offer, if the route sets out at once or as late as it then could. Of places that are
 * equally cheap, a driver gets the one nearest to the middle of the spell. */
static void weigh_hours(const Need *need, Offer *offer, Parting early, Parting late)
{
    const Break *rule = need->rule;
    double before = late.rests - late.spell.begins, after = late.spell.ends - late.rests - rule->length;
    if (need->by_hours || !is_due_by_times(rule, early.day))
        offer->lateness += min(lateness_of(need, early), lateness_of(need, late));
    if (rule->is_strict && !need->by_hours)
        offer->price += rule->length * (breaks_for(rule, before) + breaks_for(rule, after));
    offer->price += 1e-2 * (excess(before, rule->after) + excess(after, rule->after)) + 1e-5 * fabs(after - before);
}

/* Of a break that begins at a time, after so much waiting in all, and makes the day `longer`. */
static Parting parting_at(const Need *need, double rests, double waited, double longer, double later_start)
{
    Spell spell = spell_after(need->start, 0), day = working_day(need->route, 0);
    spell.begins += passed_on(need->start, later_start);
    spell.ends += longer + (need->end->kind == BREAK ? passed_on(need->end, later_start) : 0);
    return (Parting){{day.begins + later_start, day.ends + longer}, spell, rests + max(0, later_start - waited)};
}

/* The vehicle has `ahead` still to drive to the gap's stop. */
static Offer offer_at(const Need *need, Gap gap, double ahead)
{
    const Route *route = need->route;
    const Break *rule = need->rule;
    const Job *next = gap.after->next;
    double free_at = gap.after->end + (gap.after->stop == gap.stop && ahead == 0 ? 0 : next->drive - ahead);
    double opens = need->by_hours || rule->is_strict ? opens_by_hours(need, next, free_at) : 0;
    double closes = need->by_hours ? INFINITY : rule->latest;
    opens = need->by_hours ? opens : min(max(opens, rule->earliest), closes);
    double begins = max(free_at, opens), delay = begins - free_at + rule->length;
    double lateness = max(0, free_at - closes) + max(0, delay - next->wait - next->leeway) + strain(next, delay);
    /* Of places that bring the route home equally early, one that leaves it more room to set out late. */
    double longer = max(0, delay - next->wait - next->slack), room = gap.after->waited + closes - free_at;
    bool day_counts = route->type->pays_time || beyond_shift(route, delay) > 0;
    double latest_start = min(min(room, route->finish.room), route->finish.waited + longer - rule->length);
    double more = longer - (day_counts ? latest_start : 0);
    Offer offer = {gap, lateness, beyond_shift(route, more), more + 1e-3 * delay, need->by_hours, opens, INFINITY};
    if (isfinite(rule->after)) {
        double waited = gap.after->waited + begins - free_at;
        double later = route->type->rules.free_order ? max(latest_start, 0) : 0;
        weigh_hours(need, &offer, parting_at(need, begins, waited, longer, 0),
                    parting_at(need, begins, waited, longer, later));
    }
    if (need->by_hours && need->start->kind == BREAK && begins <= need->start->end) /* it would part nothing */
        offer.lateness = INFINITY;
    return offer;
}

/* On the drive to a job, in the middle of the time that suits. A stop is the better place, if it costs little more. */
static Offer offer_on_the_way(const Need *need, Job *next)
{
    const Break *rule = need->rule;
    Spell spell = spell_after(need->start, longest_delay(need->route));
    double later = passed_on(next->previous, longest_delay(need->route)), leaves = next->previous->end;
    Window suits = {spell.ends - most_left(need) - later, spell.begins + rule->after - later};
    Window due = need->by_hours ? (Window){-INFINITY, INFINITY} : (Window){rule->earliest, rule->latest - later};
    double first = max(leaves, due.earliest), last = min(leaves + next->drive, due.latest);
    if ((need->by_hours || rule->is_strict) && max(first, suits.earliest) <= min(last, suits.latest)) {
        first = max(first, suits.earliest);
        last = min(last, suits.latest);
    } else if (need->by_hours) {
        return (Offer){.lateness = INFINITY};
    }
    double driven = (first + last) / 2 - leaves;
    if (!(first <= last && driven > 0 && driven < next->drive && next->drive < need->route->type->time.no_way))
        return (Offer){.lateness = INFINITY};
    Offer offer = offer_at(need, (Gap){next->previous, next->stop}, next->drive - driven);
    offer.on_the_way = way_before(next).driven + driven;
    offer.price += 0.1 * rule->length;
    return offer;
}

/* It spares only a short day its break. */
static Offer offer_late_start(const Route *route)
{
    const VehicleType *type = route->type;
    double delay = type->rest.earliest - sets_out(route), longer = max(0, delay - route->set_out.slack);
    double lateness = type->rules.free_order ? max(0, delay - route->set_out.leeway) : INFINITY;
    double price = type->pays_time ? longer - delay : longer + 1e-3 * delay;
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

static void consider_gaps(Offer *best, Need need)
{
    Route *route = need.route;
    double last =
        need.by_hours ? spell_after(need.start, longest_delay(route)).begins + need.rule->after : need.rule->latest;
    for (Job *after = need.start; after != need.end; after = after->next) {
        Gap here = {after, after->stop}, there = {after, after->next->stop};
        if (!is_on_the_way(after) && may_rest(route, here))
            consider(best, offer_at(&need, here, 0), need.rng);
        if (there.stop != here.stop && !is_on_the_way(after->next) && may_rest(route, there))
            consider(best, offer_at(&need, there, 0), need.rng);
        bool is_last_chance = after->next->end - after->next->duration + passed_on(after, longest_delay(route)) > last;
        if (!route->type->flies && after->next->drive > 0 && is_last_chance)
            consider(best, offer_on_the_way(&need, after->next), need.rng);
        if (after->end > last)
            break;
    }
}

/* Returns the new break, if it is one. */
static Job *take(Fleet *fleet, Route *route, Offer offer)
{
    Job *job = offer.gap.stop ? break_new(fleet, route, !offer.by_hours, offer.opens, offer.on_the_way) : NULL;
    route_save(fleet, route);
    if (job) {
        job_insert(fleet, job, offer.gap.after, offer.gap.stop);
    } else if (isfinite(offer.lateness)) {
        route->opens = route->type->rest.earliest;
        job_mark_stale(fleet, &route->set_out);
    }
    fleet_settle(fleet);
    return job;
}

/* For a route that has none. */
static void place_first(Fleet *fleet, Route *route, Rng *rng)
{
    const Break *rule = &route->type->rest;
    Need need = {route, rule, rng, &route->set_out, &route->finish, .by_hours = false};
    Spell day = working_day(route, longest_delay(route));
    bool by_times = is_due_by_times(rule, day);
    Offer best = by_times && !route->type->is_under_way ? offer_late_start(route) : (Offer){.lateness = INFINITY};
    if (rng && isfinite(best.lateness) && rng_chance(rng, 0.1))
        best.overtime = INFINITY;
    if (sets_out(route) < rule->earliest)
        consider_gaps(&best, need);
    /* Breaks by the hours may keep it away until one is due by the times. */
    day.ends += breaks_for(rule, day.ends - day.begins) * rule->length * rule->is_strict;
    need.by_hours = true;
    if (!is_due_by_times(rule, day))
        consider_gaps(&best, need);
    take(fleet, route, best);
}

/* A break by the hours may have pushed the one by the times past them. The nearest to them then counts instead. */
static void release_if_late(Fleet *fleet, Route *route)
{
    FOR_BREAKS(rest, route)
        if (rest->terms.by_times && rest->job.share.violation > 0) {
            SAVE(fleet, &rest->terms);
            rest->terms.by_times = false;
            job_mark_stale(fleet, &rest->job);
            fleet_settle(fleet);
        }
}

static void place_further(Fleet *fleet, Route *route, Rng *rng)
{
    const Break *rule = &route->type->rest;
    Job *start = &route->set_out;
    for (int spells = 0; start->kind != FINISH && spells < MOST_BREAKS; spells++) {
        Need need = {route, rule, rng, start, end_of_spell(start), .by_hours = true};
        Spell spell = spell_after(start, longest_delay(route));
        Offer best = {.lateness = INFINITY};
        if (excess(spell.ends - spell.begins, rule->after) > 0)
            consider_gaps(&best, need);
        start = isfinite(best.lateness) ? take(fleet, route, best) : need.end;
        if (start != need.end)
            release_if_late(fleet, route);
    }
}

/* Whether other places for its breaks, or fewer, may be better. */
static bool could_do_better(const Route *route)
{
    const Break *rule = &route->type->rest;
    double count = 0, by_hours = 0;
    FOR_BREAKS(rest, route) {
        if (rest->job.wait > 0 || (rest->terms.by_times && !is_due_by_times(rule, working_day(route, 0))))
            return true;
        by_hours += !rest->terms.by_times;
        count++;
    }
    return count > 0 &&
           ((by_hours > 0 && count > breaks_for(rule, route->type->worked + time_away(route) - count * rule->length)) ||
            overwork(route, longest_delay(route)) > 0);
}

static bool lacks_break(const Route *route)
{
    return !has_break(route) && !route_is_idle(route) && break_violation(route, longest_delay(route)) > 0;
}

void break_mend(Fleet *fleet, Route *route, Rng *rng)
{
    const Break *rule = &route->type->rest;
    if (rule->length == 0)
        return;
    bool is_amiss = route->score.violation > 0 || could_do_better(route);
    if ((has_break(route) || route->opens > 0) && (is_amiss || route_is_idle(route))) {
        break_remove(fleet, route);
        fleet_settle(fleet);
    }
    if (lacks_break(route))
        place_first(fleet, route, rng);
    if (route->opens > 0 && lacks_break(route)) /* the late start has left a long day */
        place_first(fleet, route, rng);
    if (has_break(route) && hours_count(rule, working_day(route, longest_delay(route))))
        place_further(fleet, route, rng);
    if (route->type->rules.margin > 0 && has_break(route)) /* one and the same must keep the times at every pace */
        bind_break(fleet, route);
}
