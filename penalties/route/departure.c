/* A route's duration is piecewise linear in its departure, so the best lies where a piece ends: where a drive begins
 * or ends at a change of speed, or a wait is used up. The pieces are walked one by one, on a chain that stands for the
 * route. That is exact for a vehicle alone. A wait for a drone is taken to stay as it is. */
#include "departure.h"

#include "rules/breaks.h"
#include "rules/margin.h"
#include "rules/ways.h"
#include "route_score.h"
#include "timing.h"

enum { MOST_PIECES = 500 };

/* The drive to a job, and the job. Its work goes with the pace, and the rest of its time does not. */
typedef struct Link {
    const RoadClass *road;
    double usual, opens, closes, work, rest;
} Link;

typedef struct {
    const Link *first, *end;
    double noise;
} Chain;

static Link link_for(const Job *job)
{
    const VehicleType *type = job->route->type;
    Way way = type->flies ? (Way){0} : way_before(job);
    Link link = {way.road, way.usual, opening_of(job), begin_of(job) + window_margin(job),
                 .rest = type->flies * job->drive};
    link.usual -= is_on_the_way(job) ? as_rest(job)->terms.way_left : 0;
    *(job->kind == BREAK ? &link.rest : &link.work) += job->duration;
    if (job->held)
        link.opens = begin_of(job);
    if (job->kind == RECOVER) {
        link.opens = begin_of(job) - job->drone_wait - flight_earliness(job->sortie);
        link.closes = job->sortie->type->latest - job->duration;
    }
    bool waits_for_time = link.opens >= begin_of(job) - 1e-9 * type->rules.horizon;
    link.rest += waits_for_time || job->kind == SET_OUT ? 0 : job->wait;
    return link;
}

static Chain chain_for(Fleet *fleet, const Route *route)
{
    fleet->chain.count = 0;
    for (const Job *job = &route->set_out; job; job = job->next)
        LIST_ADD(fleet->arena, fleet->chain, link_for(job));
    const Break *rule = &route->type->rest;
    Link *last = &fleet->chain.items[fleet->chain.count - 1];
    if (rule->length > 0 && !has_break(route) && route->finish.end <= rule->latest)
        last->closes = min(last->closes, rule->latest);
    return (Chain){fleet->chain.items, last + 1, 1e-9 * route->type->rules.horizon};
}

/* That makes no job late, at the slowest pace. */
static double latest_departure(Chain chain)
{
    double clock = INFINITY;
    for (const Link *link = chain.end; link-- > chain.first;) {
        clock = min(clock - link->work - link->rest, link->closes);
        clock -= link->road && isfinite(clock) ? drive_until(link->road, clock, link->usual) : link->usual;
    }
    return clock;
}

/* When the vehicle is home, by how much that moves with the departure, and for how much later a departure it does. */
typedef struct {
    double home, slope, length;
} Line;

static inline void end_by(Line *line, double time)
{
    if (time - line->home < line->length * line->slope)
        line->length = (time - line->home) / line->slope;
}

static Line line_at(Chain chain, double leaves, double pace)
{
    Line line = {leaves, 1, INFINITY};
    for (const Link *link = chain.first; link < chain.end; link++) {
        if (link->road) {
            const Period *first = period_at(link->road, line.home), *last = first;
            end_by(&line, first->until);
            line.home += drive_through(&last, line.home, pace * link->usual);
            line.slope *= last == first ? 1 : last->factor / first->factor;
            end_by(&line, last->until);
        } else {
            line.home += pace * link->usual;
        }
        if (line.home < link->opens - chain.noise) {
            end_by(&line, link->opens);
            line.slope = 0;
        }
        line.home = max(line.home, link->opens) + pace * link->work + link->rest;
    }
    return line;
}

/* The first departure with which the day is no longer than `enough`, or else is shortest. */
static double best_departure(Chain chain, Spell range, double pace, double enough)
{
    double best = range.begins, least = INFINITY, leaves = range.begins;
    for (int pieces = 0; pieces < MOST_PIECES; pieces++) {
        Line line = line_at(chain, leaves, pace);
        double away = line.home - leaves, length = min(max(line.length, chain.noise), range.ends - leaves);
        if (away <= enough || (line.slope < 1 && away - (1 - line.slope) * length <= enough))
            return away <= enough ? leaves : leaves + (away - enough) / (1 - line.slope);
        if (away < least - 10 * chain.noise) {
            best = leaves;
            least = away;
        }
        if (length <= 0 || isinf(length))
            break;
        leaves = min(leaves + length, range.ends);
    }
    return best;
}

static void add(Departures *departures, double time)
{
    for (int i = 0; i < departures->count; i++)
        if (departures->times[i] == time)
            return;
    departures->times[departures->count++] = time;
}

Departures departures_for(Fleet *fleet, const Route *route)
{
    const VehicleType *type = route->type;
    double soonest = sets_out(route), by_labels = soonest + start_delay(fleet, route);
    bool pays = type->pays_time || type->rules.route_hook;
    double fee;
    bool may_differ = pays ? type->rules.times_again
                           : type->traffic && (by_labels > soonest || route_score(fleet, route, &fee).violation > 0);
    if (!may_differ || !type->counts_waits || !type->rules.free_order || type->is_under_way)
        return (Departures){{by_labels}, 1};
    Chain chain = chain_for(fleet, route);
    Spell range = {soonest, max(soonest, latest_departure(chain))};
    Departures departures = {0};
    if (pays)
        add(&departures, best_departure(chain, range, usual_pace(&type->rules), -INFINITY));
    else if (isfinite(type->shift))
        add(&departures, best_departure(chain, range, 1, type->shift));
    add(&departures, min(by_labels, range.ends));
    add(&departures, pays || departures.count > 1 ? soonest : best_departure(chain, range, 1, -INFINITY));
    return departures;
}
