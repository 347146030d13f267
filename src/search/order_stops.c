/* Each gap is tried for the first stop. Where that is not too dear already, its delay is carried along the route, and
 * each later gap is tried for the second. Most gaps are turned down by their times, without looking a leg up. */
#include "order_stops.h"

#include "break_room.h"
#include "rules/cargo.h"
#include "rules/reloads.h"
#include "rules/rides.h"

/* An order on a route. All from `jobs` to `least` is worked out only once a gap looks promising. */
typedef struct {
    Insertion *insertion;
    const VehicleType *type;
    const Job **jobs;
    int count;
    double *bringing; /* by job: the overload of the leg after it, with what is put down at the first stop; */
    double *taking;   /* with what is taken on there; */
    double *least;    /* and the price of the second stop by itself, in its best gap from there on */
    int first, second;
    int position; /* of the job before the first stop */
} Scan;

static void add_overload(double *overload, Course course, double amount, double limit)
{
    for (int at = 0; amount > 0 && at < course.count; at++)
        if (course.on_board[at] + amount > limit)
            overload[at] += overrun(course.on_board[at] + amount, limit) - overrun(course.on_board[at], limit);
}

static void weigh_order(Scan *scan, Course course)
{
    const VehicleType *type = scan->type;
    const Handling *handling = &type->handlings[scan->first];
    memset(scan->bringing, 0, 2 * (size_t)course.count * sizeof(double));
    for (int load = 0; load < scan->insertion->fleet->problem->load_count; load++) {
        double off = !handling->carrier * handling->off[load], on = handling->on[load], limit = type->limits[load];
        if (off + on == 0 || isinf(limit))
            continue;
        weigh_course(course, load);
        add_overload(scan->bringing, course, off, limit);
        add_overload(scan->taking, course, on, limit);
    }
}

static inline double overload_after(const Scan *scan, const double *overload, int at, int next)
{
    return is_weighed(scan->type, scan->jobs[at]->site, next) ? overload[at] : 0;
}

/* What the rides suffer that are under way when a job is delayed. */
static double longer_rides(const Job *delayed, double delay)
{
    const VehicleType *type = delayed->route->type;
    double violation = 0;
    for (const Job *job = delayed; job && (delay -= job->wait) > 0; job = job->next) {
        Ride ride = job->kind == SERVE && has_ride_limit(type, job->site) ? ride_to(job, job->site) : (Ride){0};
        if (ride.source && ride.source->rank < delayed->rank)
            violation +=
                max(0, delay - max(0, ride_margin(job, ride))) / (type->handlings[job->site].longest_ride + 1e-9);
    }
    return violation;
}

/* A stop that has been put after a job. */
typedef struct {
    Effect effect;
    Job *after;
    int position; /* of that job */
    int site;
    double leaves; /* on the clock; or without one, from the end of that job */
} Stop;

/* Goes on to a site, from one where the vehicle is free at a time. Returns when its service begins. */
static inline double call_at(const Scan *scan, Effect *effect, int from, double clock, int site)
{
    const VehicleType *type = scan->type;
    double time = in_traffic(type, from, site, clock, leg_to(&type->time, from, site)), begins = clock + time;
    effect->cost += type->costs_its_time ? time : leg_to(&type->cost, from, site);
    effect->violation += time >= type->time.no_way;
    if (!type->rules.clocked)
        return begins;
    effect->violation += meet_window(type, &type->sites[site], &begins);
    effect->waiting = max(0, begins - clock - time);
    effect->margin = margin_at(type, &type->sites[site], begins) + effect->waiting;
    effect->fee += lateness_cost(type, site, begins);
    return begins;
}

static inline double end_of_job(const Scan *scan, const Job *job) { return scan->type->rules.clocked ? job->end : 0; }

/* Goes on from a stop to the job that came next. Returns how much later the vehicle is there. */
static inline double rejoin(const Scan *scan, Stop *stop)
{
    const VehicleType *type = scan->type;
    const Job *next = stop->after->next;
    double time = in_traffic(type, stop->site, next->site, stop->leaves, leg(&type->time, stop->site, next->site));
    double drive = type->flies && next->drive > 0 ? leg(&type->time, stop->after->site, next->site) : next->drive;
    stop->effect.cost += (type->costs_its_time ? time : leg(&type->cost, stop->site, next->site)) - next->drive_cost;
    if (isfinite(type->time.no_way))
        stop->effect.violation += (time >= type->time.no_way) - (drive >= type->time.no_way);
    return stop->leaves + time - (end_of_job(scan, stop->after) + drive);
}

/* Of an effect so far. */
static inline double price_of(const Scan *scan, const Effect *effect, double more_violation)
{
    return (scan->type->rules.by_cost ? effect->cost : 0) +
           scan->insertion->pricing.weight * (effect->violation + more_violation);
}

static inline bool is_hopeless(const Scan *scan, const Effect *effect, double more_violation)
{
    return is_too_dear(scan->insertion, price_of(scan, effect, more_violation));
}

static inline double lateness(const Scan *scan, const Job *next, double delay)
{
    return scan->type->rules.clocked ? max(0, delay - next->wait - next->leeway) / scan->type->rules.horizon : 0;
}

/* At the least, of a stop after a job that ends at a time: at its own site, and for the jobs that follow. */
static inline double least_lateness(const Scan *scan, const Job *after, double clock, int site)
{
    const VehicleType *type = scan->type;
    if (!type->rules.clocked)
        return 0;
    double service = type->service[site] - (type->rules.setups ? type->setup[site] : 0);
    double delay = max(clock, type->sites[site].earliest) + service - (after->end + after->next->drive);
    return lateness(scan, after->next, delay) + max(0, clock - type->sites[site].latest) / type->rules.horizon;
}

static inline void work_at(const Scan *scan, Stop *stop, double begins)
{
    double service = service_between(scan->type, stop->after, stop->site);
    stop->effect.cost += scan->type->service_cost * service;
    stop->leaves = begins + service;
}

/* Puts a stop after a job. Returns when its service begins. */
static inline double stop_after_job(const Scan *scan, Stop *stop, double clock)
{
    double begins = call_at(scan, &stop->effect, stop->after->site, clock, stop->site);
    work_at(scan, stop, begins);
    return begins;
}

/* From a gap on. */
static void price_second_stops(Scan *scan, int from)
{
    double least = scan->least[scan->count - 1] = INFINITY;
    for (int at = scan->count - 2; at >= from; scan->least[at--] = least) {
        Job *after = (Job *)scan->jobs[at];
        Stop stop = {{.margin = INFINITY}, after, at, scan->second, 0};
        double clock = end_of_job(scan, after);
        if (after->next->stop == after->stop ||
            is_hopeless(scan, &stop.effect, least_lateness(scan, after, clock, stop.site)))
            continue;
        stop_after_job(scan, &stop, clock);
        double delay = rejoin(scan, &stop);
        least = min(least, price_of(scan, &stop.effect, lateness(scan, after->next, delay)));
    }
}

static void look_closer(Scan *scan, int from)
{
    Insertion *insertion = scan->insertion;
    if (scan->jobs)
        return;
    Course course = course_of(insertion->fleet, insertion->route, NULL, NULL, NULL);
    scan->jobs = course.jobs;
    scan->count = course.count;
    scan->bringing = LIST_RESERVE(insertion->fleet->arena, insertion->pricing.search->overloads, 3 * course.count);
    scan->taking = scan->bringing + course.count;
    scan->least = scan->taking + course.count;
    if (scan->second)
        price_second_stops(scan, from);
    if (!scan->second || !is_too_dear(insertion, scan->least[from]))
        weigh_order(scan, course);
}

/* `last` is the order's last stop, and `first` the job before its first. */
static inline void offer(const Scan *scan, Job *first, Stop last, Range range)
{
    Insertion *insertion = scan->insertion;
    const VehicleType *type = scan->type;
    Job *next = last.after->next;
    double delay = rejoin(scan, &last);
    Effect *effect = &last.effect;
    if (is_hopeless(scan, effect, lateness(scan, next, delay)))
        return;
    if (type->rules.rides)
        effect->violation += longer_rides(next, delay);
    if (type->has_range) {
        int from = first == last.after && scan->second ? scan->first : last.after->site;
        range = range_by_way_of(insertion->route, range, from, last.site, next->site);
        effect->violation += range_violation(type, range) - range_violation(type, insertion->route->range);
    }
    if (type->listed_breaks.count && !is_hopeless(scan, effect, 0)) {
        Addition stops[] = {{first, scan->position, scan->first}, {last.after, last.position, scan->second}};
        double late = lateness_with_breaks(insertion->fleet, first->route, stops, scan->second ? 2 : 1);
        effect->violation = max(effect->violation, late - first->route->score.violation);
    }
    effect->delays[0] = (Delay){next, delay};
    effect->ends = type->rules.objective == LAST_DELIVERY ? last.leaves : 0;
    effect->time = type->rules.by_cost || type->flies ? 0 : delay;
    effect->cost += price_of_flying(insertion, delay);
    weigh(insertion, effect, &(Place){.kind = NEW_STOP, .first = {first, NULL}, .second = {last.after, NULL}});
}

/* The waiting on the way can be done before the collection instead, as far as that may be put off. */
static inline double ride_violation(const Scan *scan, int site, double ride, double waiting, double margin)
{
    double held = scan->type->rules.free_order ? min(waiting, margin) : 0;
    return has_ride_limit(scan->type, site) ? overrun(ride - held, scan->type->handlings[site].longest_ride) : 0;
}

static void try_deliveries(Scan *scan, int at, Stop collection)
{
    const VehicleType *type = scan->type;
    const Route *route = scan->insertion->route;
    int site = scan->second;
    Job *first = collection.after;
    double closes = type->sites[site].latest, margin = collection.effect.margin - collection.effect.waiting;
    Stop rejoined = collection;
    double delay = rejoin(scan, &rejoined), waiting = 0, clock = 0;
    if (is_hopeless(scan, &rejoined.effect, lateness(scan, first->next, delay)))
        return;
    look_closer(scan, at);
    if (is_too_dear(scan->insertion, scan->least[at]))
        return;
    double overload = scan->taking[at];
    Range range = type->has_range ? range_by_way_of(route, route->range, first->site, scan->first, first->next->site)
                                  : route->range;

    Stop delivery = {collection.effect, first, at, site, 0};
    double begins = call_at(scan, &delivery.effect, scan->first, collection.leaves, site);
    work_at(scan, &delivery, begins);
    delivery.effect.violation +=
        overload + ride_violation(scan, site, begins - collection.leaves, delivery.effect.waiting, margin);
    offer(scan, first, delivery, range);

    Effect before = rejoined.effect;
    before.violation += lateness(scan, first->next, delay);
    if (type->rules.rides && !is_hopeless(scan, &before, 0))
        before.violation += longer_rides(first->next, delay);
    overload = is_weighed(type, scan->first, first->next->site) ? overload : 0;
    for (Job *job = first->next; job->next; job = job->next) {
        /* Lateness may be the same on both counts. */
        double least = scan->least[++at];
        if (is_hopeless(scan, &before, overload) ||
            is_too_dear(scan->insertion, type->rules.by_cost * before.cost + least))
            return;
        waiting += max(0, job->wait - max(delay, 0));
        delay = type->rules.clocked || type->carried ? max(min(delay, 0), delay - job->wait) : delay;
        clock = end_of_job(scan, job) + delay;
        double on_the_way = max(overload, overload_after(scan, scan->taking, at, site));
        overload = max(overload, overload_after(scan, scan->taking, at, job->next->site));
        if (job->next->stop == job->stop)
            continue;
        double late = type->rules.clocked ? max(0, clock - closes) / type->rules.horizon : 0;
        if (is_hopeless(scan, &before, late + ride_violation(scan, site, clock - collection.leaves, waiting, margin)))
            return;
        if (is_hopeless(scan, &(Effect){.cost = before.cost}, least_lateness(scan, job, clock, site)))
            continue;
        delivery = (Stop){before, job, at, site, 0};
        begins = stop_after_job(scan, &delivery, clock);
        delivery.effect.violation += on_the_way + ride_violation(scan, site, begins - collection.leaves,
                                                                 waiting + delivery.effect.waiting, margin);
        offer(scan, first, delivery, range);
    }
}

/* The fullest leg on which the order would be, from the loading before a gap, or up to the one after. */
static double overload_around(const Scan *scan, int at)
{
    const VehicleType *type = scan->type;
    const Handling *handling = &type->handlings[scan->first];
    double overload = max(scan->bringing[at], scan->taking[at]);
    for (int back = at; !handling->collects && back > 0 && !loads_at(type, scan->jobs[back]); back--)
        overload = max(overload, overload_after(scan, scan->bringing, back - 1, scan->jobs[back]->site));
    bool takes_on = handling->collects || handling->on[WEIGHT] > 0 || type->rules.stepwise;
    for (int on = at + 1; takes_on && on + 1 < scan->count && !loads_at(type, scan->jobs[on]); on++)
        overload = max(overload, overload_after(scan, scan->taking, on, scan->jobs[on + 1]->site));
    return overload;
}

/* For an order from or to the depot. Where a further reload could mend what it breaks, that is priced instead. */
static void try_alone(Scan *scan, int at, Stop stop, double begins)
{
    const VehicleType *type = scan->type;
    const Site *site = &type->sites[stop.site];
    if (is_hopeless(scan, &(Effect){.violation = stop.effect.violation}, 0))
        return;
    look_closer(scan, at);
    const Job *loading = loading_for(stop.after->next);
    double violation = overload_around(scan, at), waiting = stop.effect.waiting;
    for (const Job *job = stop.after; type->rules.rides && job != loading; job = job->previous)
        waiting += job->wait;
    violation += ride_violation(scan, stop.site, begins - loading->end, waiting, loading->leeway);
    violation += max(0, site->release - (loading->end - loading->duration) - loading->leeway) * (site->release > 0) /
                 type->rules.horizon;
    bool is_unloaded = type->is_loaded && loading->kind == SET_OUT && site->load.parcels > 0;
    int base = (violation > 0 || is_unloaded) && type->reloads
                   ? base_between(type, stop.after->site, stop.site, LOADS | RELOADS)
                   : -1;
    if (base >= 0)
        stop.effect.cost += max(0, detour(&type->cost, stop.after->site, base, stop.site) -
                                       leg(&type->cost, stop.after->site, stop.site));
    stop.effect.violation += base < 0 ? violation : 0;
    offer(scan, stop.after, stop, scan->insertion->route->range);
}

void try_order_stops(Insertion *insertion, Route *route)
{
    const VehicleType *type = route->type;
    Search *search = insertion->pricing.search;
    int site = insertion->customer, partner = partner_of(search->problem, site);
    if (!(type->access[site] & BY_STOP) || (partner && !(type->access[partner] & BY_STOP)))
        return;
    look_at_route(insertion, route);
    insertion->entry += insertion->pricing.weight * insertion->overload;
    if (is_too_dear(insertion, 0))
        return;
    Scan scan = {insertion, type, .first = site, .second = partner};
    double closes = type->sites[site].latest;
    int at = 0;
    for (Job *after = &route->set_out; after->next; after = after->next, at++) {
        if (after->next->stop == after->stop)
            continue;
        Stop stop = {{.margin = INFINITY}, after, scan.position = at, site, 0};
        if (type->rules.clocked && is_hopeless(&scan, &stop.effect, max(0, after->end - closes) / type->rules.horizon))
            return;
        if (partner && is_hopeless(&scan, &stop.effect, least_lateness(&scan, after, after->end, site)))
            continue;
        double begins = stop_after_job(&scan, &stop, end_of_job(&scan, after));
        if (partner)
            try_deliveries(&scan, at, stop);
        else
            try_alone(&scan, at, stop, begins);
        if (partner && scan.jobs && is_too_dear(insertion, scan.least[at]))
            return;
    }
}
