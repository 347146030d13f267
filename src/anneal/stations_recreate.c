/* Putting removed stations and customers back, on the road or with a drone. */
#include <string.h>

#include "makespan.h"
#include "stations_planner.h"

typedef struct {
    double price;
    int position, drone;
} Offer;

/* `work` is how long the site keeps drones busy after the truck's call. */
static void seek_on_road(const Planner *planner, Rng *rng, int site, double work, Offer *best)
{
    const Stations *stations = planner->stations;
    const Dispatch *plan = &planner->trial;
    const Travel *travel = &stations->price;
    for (int position = 1; position < plan->length; position++) {
        int from = plan->road[position - 1], to = plan->road[position];
        double there = travel->symmetric ? leg(travel, site, from) : leg(travel, from, site);
        double price = there + leg(travel, site, to) - leg(travel, from, to);
        if (stations->goal != LEAST_COST) {
            double delay = price += stations->service[site];
            if (stations->goal == LAST_DELIVERY && plan->horizon[position] == 0)
                price = there + stations->service[site], delay = 0;
            if (price >= best->price)
                continue;
            double finish = plan->leaves[position - 1] + there + stations->service[site] + work;
            price += planner->urgency * max(overshoot(plan->horizon[position], delay, planner->makespan),
                                            finish - max(plan->horizon[position], planner->makespan));
        }
        if (price < best->price && (best->price == INFINITY || !rng_chance(rng, planner->blink)))
            *best = (Offer){price - NOISE * planner->makespan, position, NO_DRONE};
    }
}

static void seek_in_air(const Planner *planner, Rng *rng, int customer, Offer *best)
{
    const Stations *stations = planner->stations;
    const Dispatch *plan = &planner->trial;
    for (int station = 0; station < stations->count; station++) {
        if (plan->opens[station] == INFINITY || !reaches(stations, station, customer))
            continue;
        int pair = station * stations->size + customer, drone = readiest_drone(stations, plan, station, customer);
        if (rng_chance(rng, planner->blink))
            drone = station * stations->drones + rng_below(rng, stations->drones);
        double before = plan->load[drone] - plan->spare[drone],
               longer = shift_with(stations, plan, drone, pair) - before;
        double price = stations->goal == LEAST_COST
                           ? planner->drone_rate * stations->cost[pair]
                           : planner->drone_rate * longer +
                                 planner->urgency * overshoot(plan->opens[station] + before, longer, planner->makespan);
        if (price < best->price && (best->price == INFINITY || !rng_chance(rng, planner->blink)))
            *best = (Offer){price - NOISE * planner->makespan, 0, drone};
    }
}

static void put_on_road(Planner *planner, int site, int position)
{
    Dispatch *plan = &planner->trial;
    memmove(plan->road + position + 1, plan->road + position, (size_t)(plan->length++ - position) * sizeof(int));
    plan->road[position] = site;
}

/* A shortcut for `dispatch_drive`, when a customer has been put on the one route there is, and it has no station. */
static void delay_route(Planner *planner, int position)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    const int *road = plan->road + position;
    double *leaves = plan->leaves + position, *horizon = plan->horizon + position;
    double there = leg(&stations->time, road[-1], road[0]) + stations->service[road[0]];
    double delay = there + leg(&stations->time, road[0], road[1]) - leg(&stations->time, road[-1], road[1]);
    double end = horizon[0] + delay;
    for (int i = plan->length - position - 2; i > 0; i--)
        leaves[i] = leaves[i - 1] + delay;
    leaves[0] = leaves[-1] + there;
    for (int i = 1; i < plan->length; i++)
        plan->horizon[i] = end;
}

static void call_at(Planner *planner, Rng *rng, int station)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    double work = 0;
    for (int drone = station * stations->drones; drone < (station + 1) * stations->drones; drone++)
        work = max(work, plan->load[drone] - plan->spare[drone]);
    /* A new station is worth more the sooner it opens, by an amount that only trying will show. */
    if (work == 0)
        work = planner->makespan * rng_uniform(rng);
    Offer offer = {INFINITY, 1, NO_DRONE};
    seek_on_road(planner, rng, stations->site[station], work, &offer);
    put_on_road(planner, stations->site[station], offer.position);
    dispatch_drive(stations, plan);
}

static void insert(Planner *planner, Rng *rng, int customer)
{
    const Stations *stations = planner->stations;
    Offer offer = {INFINITY, 1, NO_DRONE};
    seek_in_air(planner, rng, customer, &offer);
    if (stations->drivable[customer])
        seek_on_road(planner, rng, customer, 0, &offer);
    for (int tries = 0, start = offer.price == INFINITY ? rng_below(rng, stations->count + 1) : 0;
         offer.price == INFINITY && tries < stations->count; tries++) {
        int station = (start + tries) % stations->count;
        if (reaches(stations, station, customer) && planner->trial.opens[station] == INFINITY) {
            call_at(planner, rng, station);
            seek_in_air(planner, rng, customer, &offer);
        }
    }
    if (offer.drone == NO_DRONE)
        put_on_road(planner, customer, offer.position);
    else
        dispatch_fly(stations, &planner->trial, customer, offer.drone);
    /* Drones at the depot wait on no truck, and costs do not depend on times. */
    if (stations->goal == LEAST_COST || (offer.drone != NO_DRONE && planner->trial.open == 0))
        return;
    if (stations->goal == LAST_RETURN && stations->trucks == 1 && planner->trial.open == 0)
        delay_route(planner, offer.position);
    else
        dispatch_drive(stations, &planner->trial);
}

/* Evens out the busiest and the idlest drone of a station, by the best move or exchange of one customer. */
static void even_out(Planner *planner, int station)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    const double *trip = stations->trip + station * stations->size;
    int busy = station * stations->drones, idle = busy, mine = 0, theirs = 0, give = -1, take = -1;
    for (int drone = busy + 1; drone < (station + 1) * stations->drones; drone++) {
        busy = plan->load[drone] > plan->load[busy] ? drone : busy;
        idle = plan->load[drone] < plan->load[idle] ? drone : idle;
    }
    double gap = plan->load[busy] - plan->load[idle], least = gap * (1 - 1e-9);
    for (int site = 0; gap > 0 && site < stations->size; site++) {
        if (plan->drone_of[site] == busy)
            planner->mine[mine++] = site;
        else if (plan->drone_of[site] == idle)
            planner->theirs[theirs++] = site;
    }
    for (int i = 0; i < mine; i++)
        for (int j = -1; j < theirs; j++) {
            double left = fabs(gap - 2 * (trip[planner->mine[i]] - (j < 0 ? 0 : trip[planner->theirs[j]])));
            if (left < least)
                least = left, give = planner->mine[i], take = j < 0 ? -1 : planner->theirs[j];
        }
    if (give < 0)
        return;
    plan->drone_of[give] = idle;
    if (take >= 0)
        plan->drone_of[take] = busy;
    dispatch_load(stations, plan);
}

static void pass_idle_stations(Planner *planner)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    int length = 0;
    for (int position = 0; position < plan->length; position++) {
        int station = stations->station_at[plan->road[position]];
        bool needed = station < 0;
        for (int site = 0; !needed && site < stations->size; site++)
            needed = (unsigned)(plan->drone_of[site] - station * stations->drones) < (unsigned)stations->drones;
        if (needed)
            plan->road[length++] = plan->road[position];
    }
    plan->length = length;
}

Score planner_recreate(Planner *planner, Rng *rng, int shut)
{
    const Stations *stations = planner->stations;
    Removed *removed = &planner->removed;
    removed_order(removed, rng, rng_chance(rng, 0.3) ? planner->remoteness : NULL);
    dispatch_drive(stations, &planner->trial);
    for (int i = 0; i < removed->count; i++) {
        int station = stations->station_at[removed->sites[i]];
        if (station >= 0 && station != shut)
            call_at(planner, rng, station);
    }
    for (int i = 0; i < removed->count; i++)
        if (stations->customer[removed->sites[i]])
            insert(planner, rng, removed->sites[i]);
    removed_clear(removed);
    for (int station = 0; station < stations->count && stations->drones > 1 && stations->goal == LAST_RETURN; station++)
        even_out(planner, station);
    pass_idle_stations(planner);
    dispatch_drive(stations, &planner->trial);
    return dispatch_score(stations, &planner->trial);
}
