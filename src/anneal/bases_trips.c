#include "bases_trips.h"

#include <string.h>

#include "makespan.h"

/* Time that goes past the present makespan counts this many times over. */
static const double URGENCY = 3;

Roster roster_new(Arena *arena, const Bases *bases)
{
    return (Roster){
        .trips = TAKE(arena, Trip, 2 * bases->size),
        .next = TAKE(arena, int, bases->size),
        .trip_of = TAKE(arena, int, bases->size),
        .vehicles = TAKE(arena, Workload, bases->vehicle_count),
        .setups = TAKE(arena, Workload, bases->setup_count),
        .room = TAKE(arena, double, bases->vehicle_count),
    };
}

void roster_copy(const Bases *bases, Roster *to, const Roster *from)
{
    memcpy(to->trips, from->trips, (size_t)from->trip_count * sizeof(Trip));
    memcpy(to->next, from->next, (size_t)bases->size * sizeof(int));
    memcpy(to->trip_of, from->trip_of, (size_t)bases->size * sizeof(int));
    memcpy(to->vehicles, from->vehicles, (size_t)bases->vehicle_count * sizeof(Workload));
    memcpy(to->setups, from->setups, (size_t)bases->setup_count * sizeof(Workload));
    to->trip_count = from->trip_count;
    to->score = from->score;
}

static inline void charge(const Bases *bases, Roster *roster, int vehicle, Effort effort, int trips, int sign)
{
    Workload *loads[] = {&roster->vehicles[vehicle], &roster->setups[bases->vehicles[vehicle].setup]};
    for (int i = 0; i < 2; i++)
        *loads[i] = (Workload){effort_plus(loads[i]->effort, effort, sign), loads[i]->trips + sign * trips};
}

int roster_add_trip(const Bases *bases, Roster *roster, int vehicle)
{
    Effort effort = {.price = bases->vehicles[vehicle].type->trip_cost};
    roster->trips[roster->trip_count] = (Trip){vehicle, NONE, 0, effort};
    charge(bases, roster, vehicle, effort, 1, 1);
    return roster->trip_count++;
}

void roster_insert(const Bases *bases, Roster *roster, int number, int after, int customer)
{
    Trip *trip = &roster->trips[number];
    const Vehicle *vehicle = &bases->vehicles[trip->vehicle];
    int *link = after == NONE ? &trip->first : &roster->next[after];
    Effort added = effort_of_stop(bases, vehicle->type, after == NONE ? vehicle->base : after, customer,
                                  *link == NONE ? vehicle->base : *link);
    roster->next[customer] = *link;
    roster->trip_of[ *link = customer] = number;
    trip->effort = effort_plus(trip->effort, added, 1);
    trip->misplaced += !vehicle->may_serve[customer];
    charge(bases, roster, trip->vehicle, added, 0, 1);
}

/* The effort of a trip's customers for a vehicle, from `start` on and round to the one before it. */
static Effort effort_from(const Bases *bases, const Roster *roster, const Trip *trip, const Vehicle *vehicle, int start)
{
    const VehicleType *type = vehicle->type;
    Effort effort = {.price = type->trip_cost};
    double travel = 0;
    int last = vehicle->base, site = start;
    do {
        travel += leg(&type->time, last, site);
        Effort stop = {leg(&type->price, last, site) + type->stop_price[site], bases->service[site],
                       bases->demand[site], bases->energy[site]};
        effort = effort_plus(effort, stop, 1);
        last = site;
        site = roster->next[site] == NONE ? trip->first : roster->next[site];
    } while (site != start);
    travel += leg(&type->time, last, vehicle->base);
    return effort_plus(effort, (Effort){leg(&type->price, last, vehicle->base), travel, 0, type->drain * travel}, 1);
}

void roster_sweep_trip(const Bases *bases, Roster *roster, int number, const bool *marked)
{
    Trip *trip = &roster->trips[number];
    const Vehicle *vehicle = &bases->vehicles[trip->vehicle];
    if (trip->first == NONE)
        return;
    charge(bases, roster, trip->vehicle, trip->effort, 1, -1);
    trip->misplaced = 0;
    for (int *link = &trip->first; *link != NONE;) {
        if (marked[*link]) {
            *link = roster->next[*link];
        } else {
            trip->misplaced += !vehicle->may_serve[*link];
            link = &roster->next[*link];
        }
    }
    if (trip->first != NONE)
        charge(bases, roster, trip->vehicle, trip->effort = effort_from(bases, roster, trip, vehicle, trip->first), 1,
               1);
}

void roster_settle(const Bases *bases, Roster *roster)
{
    double violation = 0;
    memset(roster->vehicles, 0, (size_t)bases->vehicle_count * sizeof(Workload));
    for (int number = roster->trip_count - 1; number >= 0; number--) {
        Trip *trip = &roster->trips[number];
        if (trip->first != NONE) {
            Workload *work = &roster->vehicles[trip->vehicle];
            *work = (Workload){effort_plus(work->effort, trip->effort, 1), work->trips + 1};
            violation += trip->misplaced + trip_violation(bases->vehicles[trip->vehicle].type, trip->effort);
            continue;
        }
        *trip = roster->trips[--roster->trip_count];
        for (int site = trip->first; site != NONE; site = roster->next[site])
            roster->trip_of[site] = number;
    }
    roster->score = bases_score(bases, roster->vehicles, roster->setups, roster->room);
    roster->score.violation += violation;
}

void roster_spell(const Bases *bases, const Roster *roster, Plan *plan)
{
    for (int vehicle = 0; vehicle < bases->vehicle_count; vehicle++) {
        if (!roster->vehicles[vehicle].trips)
            continue;
        plan_add_route(plan, vehicle);
        plan_add_stop(plan, bases->vehicles[vehicle].base);
        for (const Trip *trip = roster->trips; trip < roster->trips + roster->trip_count; trip++) {
            if (trip->vehicle != vehicle)
                continue;
            for (int site = trip->first; site != NONE; site = roster->next[site])
                plan_add_stop(plan, site);
            plan_add_stop(plan, bases->vehicles[vehicle].base);
        }
    }
}

/* ---- Finding places ---- */

/* What more work for a vehicle adds to the penalised cost. */
static inline double price_of(const Bases *bases, const Roster *roster, const Outlook *outlook, int vehicle,
                              Effort added)
{
    int number = bases->vehicles[vehicle].setup;
    const Setup *setup = &bases->setups[number];
    double time = roster->vehicles[vehicle].effort.time, load = roster->setups[number].effort.load;
    double broken = overrun(time + added.time, setup->day) - overrun(time, setup->day) +
                    overrun(load + added.load, setup->capacity) - overrun(load, setup->capacity);
    return added.price + outlook->weight * broken +
           (bases->by_cost ? 0 : URGENCY * overshoot(time, added.time, outlook->objective));
}

/* What it takes to have a setup at all. */
static double price_of_setup(const Bases *bases, const Roster *roster, const Outlook *outlook, int number)
{
    const Setup *setup = &bases->setups[number];
    if (roster->setups[number].trips || number == outlook->favoured)
        return 0;
    bool taken = setup->base == outlook->banned ||
                 (outlook->favoured != NONE && bases->setups[outlook->favoured].base == setup->base);
    for (int other = number - 1; other >= 0 && bases->setups[other].base == setup->base; other--)
        taken |= roster->setups[other].trips > 0;
    for (int other = number + 1; other < bases->setup_count && bases->setups[other].base == setup->base; other++)
        taken |= roster->setups[other].trips > 0;
    return taken ? INFINITY : setup->cost;
}

typedef struct {
    double price;
    int vehicle, trip, after;
} Place;

static inline void consider(Place *best, const Outlook *outlook, Place place)
{
    if (place.price < best->price && (best->price == INFINITY || !rng_chance(outlook->rng, outlook->blink)))
        *best = (Place){place.price - NOISE * outlook->objective, place.vehicle, place.trip, place.after};
}

static void seek_on_trip(const Bases *bases, const Roster *roster, const Outlook *outlook, int number, int customer,
                         Place *best)
{
    const Trip *trip = &roster->trips[number];
    const Vehicle *vehicle = &bases->vehicles[trip->vehicle];
    const VehicleType *type = vehicle->type;
    Effort least = {type->stop_price[customer], 0, bases->demand[customer], bases->energy[customer]};
    if (trip->first == NONE || excess(trip->effort.load + least.load, type->capacity) > 0 ||
        excess(trip->effort.energy + least.energy, type->battery) > 0 || !vehicle->may_serve[customer])
        return;
    double floor = price_of(bases, roster, outlook, trip->vehicle, least);
    const Travel *price = &type->price;
    for (int after = NONE, from = vehicle->base, next = trip->first; floor < best->price;
         next = roster->next[from = after = next]) {
        int to = next == NONE ? vehicle->base : next;
        double there = price->symmetric ? leg(price, customer, from) : leg(price, from, customer);
        if (floor + there + leg(price, customer, to) - leg(price, from, to) < best->price) {
            Effort added = effort_of_stop(bases, type, from, customer, to);
            if (excess(trip->effort.energy + added.energy, type->battery) == 0)
                consider(best, outlook,
                         (Place){price_of(bases, roster, outlook, trip->vehicle, added), trip->vehicle, number, after});
        }
        if (next == NONE)
            break;
    }
}

double roster_place(const Bases *bases, Roster *roster, const Outlook *outlook, int customer)
{
    Place best = {INFINITY, 0, NONE, NONE};
    for (int trip = 0; trip < roster->trip_count; trip++)
        seek_on_trip(bases, roster, outlook, trip, customer, &best);
    for (int number = 0; number < bases->vehicle_count; number++) {
        const Vehicle *vehicle = &bases->vehicles[number];
        if (!vehicle->may_serve[customer] ||
            vehicle->type->trip_cost + leg(&vehicle->type->price, customer, vehicle->base) >= best.price)
            continue;
        Effort alone = effort_of_stop(bases, vehicle->type, vehicle->base, customer, vehicle->base);
        alone.price += vehicle->type->trip_cost;
        double price =
            price_of_setup(bases, roster, outlook, vehicle->setup) + price_of(bases, roster, outlook, number, alone);
        consider(&best, outlook, (Place){price, number, NONE, NONE});
    }
    /* Where nobody is to be had who may serve it, the customer goes to a vehicle in use, and counts as a violation. */
    for (int trip = 0; best.price == INFINITY && trip < roster->trip_count; trip++)
        if (roster->trips[trip].first != NONE)
            best.vehicle = roster->trips[trip].vehicle;
    roster_insert(bases, roster, best.trip == NONE ? roster_add_trip(bases, roster, best.vehicle) : best.trip,
                  best.after, customer);
    return best.price;
}

/* The customer of a trip at which a round from `base` should start; NONE if the vehicle may not serve them all. */
static int best_start(const Roster *roster, const Trip *trip, const Vehicle *vehicle)
{
    const Travel *price = &vehicle->type->price;
    int best = NONE;
    double least = INFINITY;
    for (int site = trip->first; site != NONE; site = roster->next[site]) {
        int next = roster->next[site] == NONE ? trip->first : roster->next[site];
        double detour = leg(price, site, vehicle->base) + leg(price, vehicle->base, next) - leg(price, site, next);
        if (!vehicle->may_serve[site])
            return NONE;
        if (detour < least)
            least = detour, best = next;
    }
    return best;
}

static void start_at(Roster *roster, Trip *trip, int start)
{
    int site = trip->first;
    do {
        int next = roster->next[site] == NONE ? trip->first : roster->next[site];
        roster->next[site] = next == start ? NONE : next;
        site = next;
    } while (site != trip->first);
    trip->first = start;
}

bool roster_rebase(const Bases *bases, Roster *roster, const Outlook *outlook, int number, bool forced)
{
    Trip *trip = &roster->trips[number];
    Place best = {INFINITY, trip->vehicle, number, trip->first};
    charge(bases, roster, trip->vehicle, trip->effort, 0, -1);
    for (int i = 0; i < bases->vehicle_count; i++) {
        const Vehicle *vehicle = &bases->vehicles[i];
        const Setup *own = &bases->setups[bases->vehicles[trip->vehicle].setup];
        bool replaced = outlook->favoured != NONE && vehicle->setup != outlook->favoured &&
                        vehicle->base == bases->setups[outlook->favoured].base;
        if (replaced || vehicle->base == outlook->banned || (forced && &bases->setups[vehicle->setup] == own) ||
            price_of_setup(bases, roster, outlook, vehicle->setup) > 0)
            continue;
        int start = best_start(roster, trip, vehicle);
        if (start == NONE)
            continue;
        Effort effort = effort_from(bases, roster, trip, vehicle, start);
        if (trip_violation(vehicle->type, effort) == 0)
            consider(&best, outlook, (Place){price_of(bases, roster, outlook, i, effort), i, number, start});
    }
    charge(bases, roster, trip->vehicle, (Effort){0}, 1, -1);
    start_at(roster, trip, best.after);
    trip->vehicle = best.vehicle;
    trip->effort = effort_from(bases, roster, trip, &bases->vehicles[best.vehicle], trip->first);
    trip->misplaced = best.price < INFINITY ? 0 : trip->misplaced;
    charge(bases, roster, trip->vehicle, trip->effort, 1, 1);
    return best.price < INFINITY;
}
