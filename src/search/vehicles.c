#include "vehicles.h"

#include "insert.h"
#include "rules/energy_cost.h"
#include "rules/shift.h"
#include "stretch.h"
#include "route/trip.h"
#include "visits.h"

static void lift_trip(Search *search, int list, Trip *trip)
{
    Job *start = trip->start, *call = call_for(search->fleet, start->route);
    if (call)
        note_loose(search, call);
    if (start->route->type->carried) {
        strip_stop(search, start);
        strip_stop(search, trip->end);
    }
    lift(search, list, first_stop_of(trip), trip->end);
    join_empty_trip(search, start);
}

/* Removes those whom the trip's new vehicle may not serve, and a string of others if it is overloaded. */
static void shed(Search *search, Rng *rng, int list)
{
    int count = search->lifted[list].count, first = rng_below(rng, count);
    for (int i = 0; i < count; i++) {
        const Job *stop = search->lifted[list].items[(first + i) % count];
        if (!stop->route)
            continue;
        const VehicleType *type = stop->route->type;
        if (!(type->access[stop->site] & BY_STOP) || load_violation(type->capacity, stop->trip->load, 0) > 0)
            remove_site(search, stop->site);
    }
}

static bool has_one_trip(const Route *route) { return route->last_trip.start == &route->set_out; }

/* For a trip of `own`, whose truck may stay at home then. */
static bool has_spare_for(const Fleet *fleet, const VehicleType *type, const Route *own)
{
    bool frees_a_truck = is_truck(own->type) && has_one_trip(own);
    return has_spare(fleet, type) || (frees_a_truck && has_one_left(fleet, type));
}

static Route *random_busy_route(const Fleet *fleet, Rng *rng, const VehicleType *type)
{
    Route *chosen = NULL;
    int count = 0;
    for (Route *route = fleet->pools[type->number].first; route; route = route->sibling)
        if (!route_is_idle(route) && rng_below(rng, ++count) == 0)
            chosen = route;
    return chosen;
}

void change_vehicle(Search *search, Rng *rng, Trip *trip)
{
    Fleet *fleet = search->fleet;
    Route *own = trip->end->route;
    const VehicleType *type = &search->problem->types[rng_below(rng, search->problem->type_count)];
    if (type == own->type || !type->count || price_of_home(search, type->home) > 0)
        return;
    bool is_spare = has_spare_for(fleet, type, own);
    Route *other = is_spare && rng_chance(rng, 0.8) ? NULL : random_busy_route(fleet, rng, type);
    if (!may_give_stops(own) || (other ? !may_give_stops(other) : !is_spare))
        return;
    bool exchanges = other && !(type->reloads && rng_chance(rng, 0.5));
    other = other ? other : fleet_idle_route(fleet, type);
    lift_trip(search, 0, trip);
    if (exchanges) {
        lift_trip(search, 1, &other->last_trip);
        lay_as_trip(search, 1, own, 0);
        shed(search, rng, 1);
    }
    lay_as_trip(search, 0, other, 0);
    shed(search, rng, 0);
}

/* ---- The cheapest vehicle ---- */

/* A trip's stops as a circuit from some home. */
typedef struct {
    double price, time, violation; /* the first in the objective's terms */
    int first;                     /* the stop to begin with */
} Circuit;

static Circuit circuit_for(const Trip *trip, const VehicleType *type)
{
    const Travel *price = priced_legs(type);
    const Job *first = trip->start->next, *last = trip->end->previous, *begins = first, *ends = last;
    Circuit circuit = {.price = type->trip_cost};
    Effort effort = {0};
    double least = INFINITY;
    int position = 0;
    for (const Job *stop = first, *before = last; stop != trip->end; before = stop, stop = stop->next, position++) {
        if (!(type->access[stop->site] & BY_STOP))
            return (Circuit){.violation = INFINITY};
        double direct = leg(price, before->site, stop->site);
        double way_home = leg(price, before->site, type->depot) + leg(price, type->depot, stop->site) - direct;
        if (way_home < least && (position == 0 || !type->rules.windows)) {
            least = way_home;
            circuit.first = position;
            begins = stop;
            ends = before;
        }
        circuit.price += direct + type->service_cost * type->service[stop->site];
        effort = (Effort){effort.travel + drive_time(type, before->site, stop->site),
                          effort.service + type->service[stop->site], effort.energy + type->energy[stop->site]};
    }
    effort.travel += drive_time(type, ends->site, type->depot) + drive_time(type, type->depot, begins->site) -
                     drive_time(type, ends->site, begins->site);
    if (type->meters_trips) /* in its present order */
        effort.energy = metered_energy(type, trip, NULL, 0);
    circuit.time = effort.travel + effort.service;
    circuit.price += least + type->hourly_cost * circuit.time;
    if (type->pays_energy)
        circuit.price += trip_energy_price(type) * trip_energy(type, effort);
    circuit.violation = trip_violation(type, trip->load, trip->peak, effort);
    return circuit;
}

/* What the trip adds to the penalised cost on a route, which has `time` without it. */
static double price_on(const Pricing *pricing, const Trip *trip, Circuit circuit, const Route *route, double time)
{
    const VehicleType *type = route->type;
    const Route *own = trip->end->route;
    double load = home_use(pricing->search->fleet, type->home)->load.weight;
    load -= type->home == own->type->home ? trip->load.weight : 0;
    double violation = circuit.violation + return_violation(type, time + circuit.time) - return_violation(type, time) +
                       overrun(load + trip->load.weight, type->home->capacity) - overrun(load, type->home->capacity);
    bool is_only_trip = route_is_idle(route) || (route == own && has_one_trip(own));
    double price = type->rules.by_cost ? circuit.price + is_only_trip * type->fixed_cost
                                       : price_of_time(pricing, type, time, circuit.time);
    return price + pricing->weight * violation;
}

static double time_of(const Trip *trip)
{
    double time = 0;
    for (const Job *job = trip->start->next; job != trip->end->next; job = job->next)
        time += job->share.time;
    return time;
}

/* Nor any other job at its two ends. */
static bool has_only_services(const Trip *trip)
{
    for (const Job *job = trip->start->next; job != trip->end; job = job->next)
        if (job->kind != SERVE)
            return false;
    return trip->start->next != trip->end && last_job_at(trip->end) == trip->end &&
           first_job_at(trip->start) == trip->start;
}

void refit(const Pricing *pricing, Trip *trip, bool forced)
{
    Search *search = pricing->search;
    Fleet *fleet = search->fleet;
    Route *own = trip->end->route, *best = NULL;
    if (search->rules.cargo || !has_only_services(trip) || !may_give_stops(own))
        return;
    double least = INFINITY, own_time = time_of(trip);
    int first = 0;
    for (const VehicleType *type = search->problem->types; type < search->problem->types + search->problem->type_count;
         type++) {
        if (price_of_home(search, type->home) > 0 ||
            (type != own->type && load_violation(type->capacity, trip->load, 0) > 0))
            continue;
        Circuit circuit = circuit_for(trip, type);
        Route *idle =
            has_spare_for(fleet, type, own) && isfinite(circuit.violation) ? fleet_idle_route(fleet, type) : NULL;
        for (Route *route = fleet->pools[type->number].first; route && isfinite(circuit.violation);
             route = route->sibling) {
            bool may = route == own ? !forced : route_is_idle(route) ? route == idle : type->reloads;
            if (!may)
                continue;
            double price = price_on(pricing, trip, circuit, route, route->total.time - (route == own) * own_time);
            price -= route == own ? 1e3 * NOISE * fabs(price) : 0;
            if (price < least) {
                least = price;
                best = route;
                first = circuit.first;
            }
        }
    }
    if (best && (best != own || first > 0)) {
        lift_trip(search, 0, trip);
        lay_as_trip(search, 0, best, first);
        fleet_settle(fleet);
    }
}

/* ---- Evening out ---- */

void even_out(Search *search, const VehicleType *type)
{
    enum { MOST_TRIPS = 48 };
    Route *busy = NULL, *idle = NULL;
    for (Route *route = search->fleet->pools[type->number].first; route; route = route->sibling) {
        if (route_is_idle(route))
            continue;
        busy = !busy || route->total.time > busy->total.time ? route : busy;
        idle = !idle || route->total.time < idle->total.time ? route : idle;
    }
    if (busy == idle)
        return;
    Trip *theirs[MOST_TRIPS] = {NULL}, *give = NULL, *take = NULL;
    double times[MOST_TRIPS] = {0}, gap = busy->total.time - idle->total.time, least = gap * (1 - 1e-9);
    int count = 1, tried = 0;
    for (Trip *trip = &idle->last_trip; trip && count < MOST_TRIPS; trip = trip_before(trip), count++)
        times[count] = time_of(theirs[count] = trip);
    for (Trip *trip = &busy->last_trip; trip && tried < MOST_TRIPS; trip = trip_before(trip), tried++) {
        double time = time_of(trip);
        for (int i = 0; i < count; i++) {
            double left = fabs(gap - 2 * (time - times[i]));
            if (left < least) {
                least = left;
                give = trip;
                take = theirs[i];
            }
        }
    }
    if (!give)
        return;
    lift_trip(search, 0, give);
    if (take) {
        lift_trip(search, 1, take);
        lay_as_trip(search, 1, busy, 0);
    }
    lay_as_trip(search, 0, idle, 0);
    fleet_settle(search->fleet);
}
