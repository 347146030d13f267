/* Ruin for the stations family. Besides removing nearby customers, a step may open, shut, swap or move a station,
 * since one customer at a time never empties a busy one and never pays for a new one. */
#include "stations_planner.h"

static bool is_called(const Planner *planner, int station)
{
    return planner->trial.opens[station] < INFINITY && planner->stations->site[station] != HOME;
}

static int position_of(const Dispatch *plan, int site)
{
    int position = 0;
    while (position < plan->length && plan->road[position] != site)
        position++;
    return position;
}

static void remove_string(Planner *planner, Rng *rng, int site, int length)
{
    const Dispatch *plan = &planner->trial;
    int position = position_of(plan, site);
    for (int back = rng_below(rng, length); back > 0 && position < plan->length && plan->road[position - 1] != HOME;
         back--)
        position--;
    for (; length > 0 && position < plan->length && plan->road[position] != HOME; length--)
        removed_add(&planner->removed, plan->road[position++]);
}

static void remove_near(Planner *planner, Rng *rng, int centre, int count)
{
    const Stations *stations = planner->stations;
    Removed *removed = &planner->removed;
    int wanted = removed->count + count, longest = rng_chance(rng, 0.5) ? 1 : 1 + rng_below(rng, count);
    for (int rank = 0; rank < nearby_count(removed) && removed->count < wanted; rank++) {
        int site = nearby(removed, centre, rank);
        if (planner->trial.drone_of[site] != NO_DRONE || (longest == 1 && stations->customer[site]))
            removed_add(removed, site);
        else if (site != HOME && !removed->holds[site])
            remove_string(planner, rng, site, 1 + rng_below(rng, longest));
    }
}

void planner_sweep(Planner *planner, int shut)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    for (int site = 0; site < stations->size; site++) {
        if (shut >= 0 && plan->drone_of[site] != NO_DRONE && plan->drone_of[site] / stations->drones == shut)
            removed_add(&planner->removed, site);
        if (planner->removed.holds[site])
            plan->drone_of[site] = NO_DRONE;
    }
    int length = 0;
    for (int position = 0; position < plan->length; position++) {
        int site = plan->road[position];
        if (!planner->removed.holds[site] && (shut < 0 || site != stations->site[shut]))
            plan->road[length++] = site;
    }
    plan->length = length;
    dispatch_load(stations, plan);
}

/* Joins a stop to one near it by turning round what lies between. Insertions alone would hardly ever change the
 * shape of a long route. Returns a stop at the other new leg, or -1 if nothing was done. */
static int turn_round(Planner *planner, Rng *rng, int site)
{
    Dispatch *plan = &planner->trial;
    int other = nearby(&planner->removed, site,
                       rng_below(rng, min_int(nearby_count(&planner->removed), rng_below(rng, 2) ? 12 : 50)));
    int here = position_of(plan, site), there = position_of(plan, other), before = rng_below(rng, 2);
    int low = min_int(here, there) + 1 - before, high = max_int(here, there) - before;
    if (low < 1 || low >= high || max_int(here, there) == plan->length)
        return -1;
    int far = plan->road[before ? high : low];
    for (; low < high; low++, high--) {
        int moved = plan->road[low];
        plan->road[low] = plan->road[high], plan->road[high] = moved;
    }
    return far;
}

int planner_long_leg(const Planner *planner, Rng *rng)
{
    const Dispatch *plan = &planner->trial;
    const int *longest = plan->road;
    for (int tries = 0; tries < 6; tries++) {
        const int *drawn = plan->road + rng_below(rng, plan->length - 1);
        if (!tries ||
            leg(&planner->stations->time, drawn[0], drawn[1]) > leg(&planner->stations->time, longest[0], longest[1]))
            longest = drawn;
    }
    return longest[rng_below(rng, 2)];
}

static int random_station(const Planner *planner, Rng *rng, bool called)
{
    const Stations *stations = planner->stations;
    for (int tries = 0; tries < 2 * stations->count; tries++) {
        int station = rng_below(rng, stations->count);
        if (is_called(planner, station) == called && stations->site[station] != HOME)
            return station;
    }
    return -1;
}

bool planner_change_stations(Planner *planner, Rng *rng, int *shut)
{
    const Stations *stations = planner->stations;
    int kind = rng_below(rng, 3);
    dispatch_drive(stations, &planner->trial);
    int opened = kind > 0 ? random_station(planner, rng, false) : -1;
    *shut = kind < 2 || planner->trial.open >= stations->most_open ? random_station(planner, rng, true) : -1;
    if (opened >= 0) {
        removed_add(&planner->removed, stations->site[opened]);
        remove_near(planner, rng, stations->site[opened], ruin_size(rng, stations->size) + rng_below(rng, 10));
    }
    return opened >= 0 || *shut >= 0;
}

int planner_ruin(Planner *planner, Rng *rng)
{
    const Stations *stations = planner->stations;
    int count = ruin_size(rng, stations->size), shut = -1;
    if (stations->count > 0 && stations->site[0] != HOME && rng_chance(rng, 0.12) &&
        planner_change_stations(planner, rng, &shut))
        return shut;
    int centre = rng_chance(rng, 0.2) ? planner_long_leg(planner, rng) : rng_below(rng, stations->size), second = -1;
    if (rng_chance(rng, 0.3)) {
        second = turn_round(planner, rng, centre = rng_below(rng, 2) ? centre : planner_long_leg(planner, rng));
        /* A second turn, from where the first ended, makes a move of three legs. */
        if (second >= 0 && rng_chance(rng, 0.5))
            second = max_int(turn_round(planner, rng, second), 0);
    }
    /* Under makespan, what one place gives the drones another may have to take back. */
    if (second < 0 && stations->goal != LEAST_COST && rng_chance(rng, 0.5))
        second = rng_below(rng, stations->size);
    remove_near(planner, rng, centre, second < 0 ? count : (count + 1) / 2);
    if (second >= 0)
        remove_near(planner, rng, second, (count + 1) / 2);
    return -1;
}
