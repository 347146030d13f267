/* What a place would cost. These are estimates, from each job's labels: exact for a truck alone, and for one drone
 * without windows or waits that count, and close otherwise. The route is timed after each insertion, so scores are
 * always exact. */
#pragma once

#include "rules/battery.h"
#include "rules/energy_cost.h"
#include "rules/fees.h"
#include "rules/places.h"
#include "rules/range.h"
#include "rules/rendezvous.h"
#include "insert.h"
#include "route/late_start.h"
#include "rules/shift.h"
#include "route/slack.h"
#include "route/trip.h"
#include "rules/windows.h"

/* The search for one site's place. */
typedef struct {
    Pricing pricing;
    Fleet *fleet;
    int customer;
    const Site *site;
    Load load;
    Access allowed;
    double work;
    double objective;     /* of the plan as it stands */
    double job_time;      /* a drone that is away during a job is lacking there, even if the job takes no time */
    double least_service; /* as a share of its own: none, where it may share the time to stop */
    bool has_refunds;     /* a leg may pay a fee or break a rule, which ends if it is parted */
    Place best, overlooked;
    const Job *other_end; /* the service of its partner, if that has its place already */
    uint64_t tick;        /* marks the stops after which a new one has been tried */

    /* The trip that is being looked at */
    const Trip *trip;
    const Route *route;
    const VehicleType *type;
    int ways;         /* in which its vehicle may serve the site */
    double entry;     /* what using it costs, wherever the site goes, */
    double overload;  /* and the violation that is part of that */
    double postponed; /* by how much the parcel's release puts it off */
} Insertion;

/* The vehicle comes to a job later than it does now. */
typedef struct {
    Job *job;
    double time;
} Delay;

/* What a change does to a route. */
typedef struct {
    double cost, violation;
    double fee;     /* under a user's local rules; what it breaks of them is in `violation` */
    double time;    /* of a truck or drone that it takes up, or under cost the worth of that */
    double waiting; /* for the site's window, which a later start could save */
    double margin;  /* how much later the vehicle could arrive there */
    double ends;    /* in a clocked problem: the site's own part in the makespan or the last delivery */
    Delay delays[2];
} Effect;

/* Whether all that a stop takes is added to its route's span: no wait takes any of it up. */
static inline bool adds_up(const VehicleType *type) { return !type->rules.clocked && !type->carried; }

/* So many routes in a row, from a random one if there are more. */
typedef struct {
    const Fleet *fleet;
    int number, left;
} RouteSample;

static inline RouteSample sample_routes(const Insertion *insertion, int count)
{
    int routes = insertion->fleet->routes.count;
    return (RouteSample){insertion->fleet, count < routes ? rng_below(insertion->pricing.rng, routes) : 0,
                         min_int(count, routes)};
}

/* The next of them that is busy and makes trips of several stops; or NULL. */
static inline Route *next_sampled(RouteSample *sample)
{
    while (sample->left > 0) {
        Route *route = sample->fleet->routes.items[sample->number];
        sample->number = sample->number + 1 < sample->fleet->routes.count ? sample->number + 1 : 0;
        sample->left--;
        if (!route_is_idle(route) && route->type->capacity.parcels > 1)
            return route;
    }
    return NULL;
}

static inline bool is_too_dear(const Insertion *insertion, double cost)
{
    return insertion->entry + cost >= insertion->best.price;
}

static inline void add_fee(Effect *effect, TdScore fee)
{
    effect->fee += fee.cost;
    effect->violation += fee.violation;
}

/* Under cost, a drone's time has a price only where its day is limited. */
static inline double price_of_flying(const Insertion *insertion, double time)
{
    const VehicleType *type = insertion->type;
    bool is_scarce = type->flies && isfinite(min(type->latest, type->shift));
    return is_scarce ? insertion->pricing.drone_rate * insertion->pricing.search->cost_rate * time : 0;
}

/* When a job of the trip would end, once that has waited for the parcel. */
static inline double end_of(const Insertion *insertion, const Job *job)
{
    return insertion->postponed > 0 ? job->end + passed_on(job, insertion->trip->start->waited + insertion->postponed)
                                    : job->end;
}

/* Meets the site's window, and returns when its service begins. */
static inline double arrive(const Insertion *insertion, Effect *effect, double arrives)
{
    double begins = arrives;
    effect->violation += meet_window(insertion->type, insertion->site, &begins);
    effect->waiting = max(0, begins - arrives);
    effect->margin = max(0, window_at(insertion->type, insertion->site, arrives).latest - arrives);
    effect->fee += lateness_cost(insertion->type, insertion->customer, begins);
    return begins;
}

/* What the drones that are aloft suffer, when the truck is delayed on its way to them. */
static inline TdScore strain(const Insertion *insertion, Delay delay)
{
    uint64_t tick = ++insertion->fleet->tick;
    TdScore sum = {0};
    int aloft = delay.job->previous->aloft;
    for (const Job *job = delay.job; aloft > 0 && delay.time > job->wait; job = job->next) {
        delay.time -= job->wait;
        if (job->kind == LAUNCH)
            job->sortie->tick = tick;
        if (job->kind != RECOVER || job->sortie->tick == tick)
            continue;
        aloft--;
        const Job *launch = &job->sortie->launch;
        double hold = insertion->pricing.trusts_holds ? min(launch->slack, launch->leeway) : 0;
        const DroneType *drone = job->sortie->type;
        if (hovering_counts(drone, job->sortie->ends_route))
            sum.violation += max(0, delay.time - max(job->margin, 0) - hold) / (drone->longest + 1e-100);
        if (drone->hooks && drone->hooks->sortie)
            sum = fee_plus(sum, fee_minus(fee_of_sortie(job->sortie, (SortieChange){.longer = delay.time}),
                                          fee_of_sortie(job->sortie, (SortieChange){0})));
    }
    return sum;
}

/* What changes at the recoveries of the drones that are aloft, when the truck is delayed on its way to them. */
static inline TdScore more_waiting(const Insertion *insertion, Delay delay)
{
    const Rules *rules = &insertion->type->rules;
    uint64_t tick = ++insertion->fleet->tick;
    TdScore sum = {0};
    int aloft = delay.job->previous->aloft;
    for (const Job *job = delay.job; job && aloft > 0 && delay.time > 0; delay.time -= job->wait, job = job->next) {
        if (job->kind == LAUNCH)
            job->sortie->tick = tick;
        if (job->kind != RECOVER || job->sortie->tick == tick)
            continue;
        aloft--;
        double lead = truck_lead(job, 0);
        bool at_end = job->sortie->ends_route;
        sum = fee_plus(sum, fee_minus(rendezvous_score(rules, lead - delay.time, 0, at_end),
                                      rendezvous_score(rules, lead, 0, at_end)));
    }
    return sum;
}

/* How much longer the vehicle would be away, if it set out as late as it then could; see late_start.h. */
static inline double longer_away(const Insertion *insertion, const Effect *effect, double longer)
{
    const Route *route = insertion->route;
    if (!route->type->counts_waits || !route->type->rules.free_order)
        return longer;
    const Job *before = effect->delays[0].job->previous;
    double room = min(before->room, before->waited + effect->margin), work = 0, later = 0;
    for (const Delay *delay = effect->delays; delay < effect->delays + 2 && delay->job; delay++) {
        const Job *job = delay->job;
        double waited = job->previous->waited;
        room = min(room, waited + effect->waiting + job->wait + job->leeway - delay->time);
        work = max(work, delay->time - effect->waiting);
        later = max(later, delay->time - (route->finish.waited - waited));
    }
    return later + longest_delay(route) - max(0, min(room, route->finish.waited + later - work));
}

/* The price of the longer day, and its violation. */
static inline double overtime(const Insertion *insertion, const Effect *effect, double longer, double *violation)
{
    const VehicleType *type = insertion->type;
    const Route *route = insertion->route;
    if (!type->rules.clocked) /* otherwise the leeway has told */
        *violation += return_violation(type, route->total.time + longer) - return_violation(type, route->total.time);
    if (isinf(type->shift) && !type->pays_time)
        return 0;
    double away = time_away(route);
    double more = longer_away(insertion, effect, longer);
    *violation += shift_violation(type, away + more) - shift_violation(type, away);
    double price = type->hourly_cost * more, balance = type->flies ? 0 : insertion->fleet->problem->balance;
    if (type->overtime_cost > 0)
        price = wages(type, away + more) - wages(type, away);
    return price + balance * max(0, route->away + more - insertion->fleet->totals.longest);
}

/* What the route's own rule would say more. */
static inline TdScore more_route_fee(const Insertion *insertion, const Effect *effect, double longer)
{
    const Route *route = insertion->route;
    if (!is_customer(insertion->site))
        return (TdScore){0};
    double away = time_away(route) + longer_away(insertion, effect, longer);
    TdScore more = fee_minus(route_fee(insertion->fleet, route, insertion->customer, away), route->own_fee);
    return (TdScore){max(more.violation, 0), max(more.cost, 0)};
}

/* What a service after a job adds to the route. It may spare the next one the time to stop. */
static inline double service_between(const VehicleType *type, const Job *after, int site)
{
    if (!type->rules.setups)
        return type->service[site];
    const Job *next = after->next;
    bool joins = next->kind == SERVE && place_of(type, next->site) == place_of(type, site);
    double saved = setup_saved(type, after, site);
    return type->service[site] - (joins && saved == 0 ? type->setup[next->site] : saved);
}

/* What a stop between two sites adds to the violation of the route's range. */
static inline double more_range(const Insertion *insertion, int from, int to)
{
    const Route *route = insertion->route;
    return range_violation(route->type, range_by_way_of(route, route->range, from, insertion->customer, to)) -
           range_violation(route->type, route->range);
}

/* orders.c: whether a place is on the right side of the other end. */
bool is_in_order(const Insertion *insertion, const Place *place);

/* Takes the place if it is the best so far, and not overlooked. Returns whether it seems to break no rule. */
static inline bool weigh(Insertion *insertion, const Effect *effect, const Place *place)
{
    const VehicleType *type = insertion->type;
    const Pricing *pricing = &insertion->pricing;
    double longer = 0, violation = effect->violation, span = insertion->route->span;
    for (const Delay *delay = effect->delays; delay < effect->delays + 2 && delay->job; delay++) {
        double passed = delay->time - delay->job->wait;
        longer = max(longer, passed - delay->job->slack);
        if (type->rules.clocked)
            violation += max(0, passed - delay->job->leeway) / type->rules.horizon;
    }
    double price = insertion->entry + pricing->time_price * effect->time + effect->fee;
    if (type->rules.by_cost)
        price += effect->cost;
    else if (type->rules.clocked && route_is_idle(insertion->route))
        price += price_of_time(pricing, type, sets_out(insertion->route),
                               max(longer + type->loading, effect->ends - sets_out(insertion->route)));
    else
        price += price_of_time(pricing, type, span, max(longer, effect->ends - span));
    if (type->weighs_waits) { /* which may be less than before */
        TdScore waiting = more_waiting(insertion, effect->delays[0]);
        price += waiting.cost;
        violation += waiting.violation;
    }
    if (price + pricing->weight * violation >= insertion->best.price)
        return violation <= 0;
    if (insertion->other_end && !is_in_order(insertion, place))
        return false;

    price += overtime(insertion, effect, longer, &violation);
    TdScore more = type->hooks && type->hooks->route ? more_route_fee(insertion, effect, longer) : (TdScore){0};
    if (type->limits_waiting || type->rules.sortie_hook)
        for (const Delay *delay = effect->delays; delay < effect->delays + 2 && delay->job; delay++)
            more = fee_plus(more, strain(insertion, *delay));
    violation += more.violation;
    price += more.cost;
    price += pricing->weight * violation;
    if (price < insertion->best.price) {
        bool blinks = rng_chance(pricing->rng, pricing->blink);
        Place *taken = blinks ? &insertion->overlooked : &insertion->best;
        *taken = *place;
        taken->price = price - NOISE * insertion->objective; /* a later place must be cheaper by more than rounding */
        taken->feasible = violation <= 0 && insertion->overload <= 0;
    }
    return violation <= 0;
}

static inline double detour(const Travel *travel, int from, int via, int to)
{
    return leg(travel, via, to) + leg_to(travel, from, via);
}

/* What a pickup and a longer way add to the violation of the trip, beyond its `overload`. The parcel leaves the vehicle
 * after one job, and the pickup comes on board after another. */
static inline double more_overload(const Insertion *insertion, const Job *left, const Job *taken, Effort more)
{
    const VehicleType *type = insertion->type;
    const Trip *trip = insertion->trip;
    if (type->rules.cargo || (!type->rules.pickups && !type->times_trips))
        return 0;
    Load load = load_plus(trip->load, insertion->load, 1);
    double peak = trip->peak;
    if (type->rules.pickups) /* the labels are in single precision */
        peak = max(peak, (1 - 1e-7) * max(left->peak_before + insertion->load.weight,
                                          taken->peak_after + insertion->site->pickup));
    Effort effort = {trip->effort.travel + more.travel, trip->effort.service + more.service,
                     trip->effort.energy + more.energy};
    return trip_violation(type, load, peak, effort) - trip_violation(type, load, trip->peak, trip->effort);
}

/* insert.c */
Insertion insertion_of(const Pricing *pricing, int site, Access ways, double most);
/* Sets all that is the same on each of a route's trips. */
void look_at_route(Insertion *insertion, const Route *route);
/* Returns whether any place on the trip could be the best. */
bool look_at(Insertion *insertion, const Trip *trip);

/* stops.c: a new stop after a job, */
void try_new_stop(Insertion *insertion, Job *after);
/* on the legs at so many neighbours' stops (it returns the number of those whose vehicle could take the site too), */
int try_near_legs(Insertion *insertion, const Neighbour *near, int count);
/* and on the first and last legs of so many routes. */
void try_home_legs(Insertion *insertion, int count);

/* sorties.c: the sorties that could be launched at a stop. */
void try_sorties(Insertion *insertion, Job *stop);

/* drops.c: the places on one that flies already. */
void try_extra_drops(Insertion *insertion, Sortie *sortie);
