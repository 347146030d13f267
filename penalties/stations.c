#include "stations.h"

#include <string.h>

#include "makespan.h"

static const double *load_pairs(DroneFile *file, const char *key, const Stations *stations)
{
    Cursor cursor = file_section(file, key);
    return next_numbers(&cursor, (size_t)stations->count * (size_t)stations->size);
}

Stations *stations_load(DroneFile *file)
{
    static const char *const GOALS[] = {"cost", "makespan", "last-delivery", NULL};
    Stations *stations = TAKE(file->arena, Stations, 1);
    int size = stations->size = file_int(file, "sites", 1, MOST_SITES);
    stations->count = file_int(file, "stations", 0, size);
    stations->goal = (Goal)file_choice(file, "objective", GOALS);
    stations->trucks = file_int(file, "trucks", 1, size);
    stations->drones = file_int(file, "drones", 1, min_int(size, 1000));
    stations->most_open = file_int(file, "most_open", 0, size);
    stations->softness = file_number(file, "softness");
    stations->site = file_ints(file, "station_sites", stations->count, 0, size - 1);
    stations->customer = file_ints(file, "customer", size, 0, 1);
    stations->drivable = file_ints(file, "drivable", size, 0, 1);
    stations->service = file_numbers(file, "service", size);
    stations->time = travel_load(file, "truck_time", size);
    stations->price = stations->goal == LEAST_COST ? travel_load(file, "truck_cost", size) : stations->time;
    stations->trip = load_pairs(file, "trip", stations);
    stations->final = load_pairs(file, "final_trip", stations);
    stations->outbound = load_pairs(file, "trip_out", stations);
    stations->cost = load_pairs(file, "trip_cost", stations);

    stations->station_at = memset(TAKE(file->arena, int, size), -1, (size_t)size * sizeof(int));
    for (int station = 0; station < stations->count; station++) {
        int site = stations->site[station];
        if (stations->customer[HOME] || stations->customer[site] || stations->station_at[site] >= 0)
            file_fail(file, "station_sites", "must name different sites, and no customer");
        stations->station_at[site] = site == HOME ? -1 : station;
    }
    return stations;
}

Dispatch dispatch_new(Arena *arena, const Stations *stations)
{
    int positions = stations->size + stations->trucks + 1, drones = stations->count * stations->drones;
    return (Dispatch){
        .road = TAKE(arena, int, positions),
        .drone_of = memset(TAKE(arena, int, stations->size), NO_DRONE, (size_t)stations->size * sizeof(int)),
        .load = TAKE(arena, double, drones),
        .spare = TAKE(arena, double, drones),
        .opens = TAKE(arena, double, stations->count),
        .leaves = TAKE(arena, double, positions),
        .horizon = TAKE(arena, double, positions),
        .order = TAKE(arena, int, stations->size),
        .finishes = TAKE(arena, double, stations->trucks + drones),
    };
}

/* Only the plan is copied, not its times. */
void dispatch_copy(const Stations *stations, Dispatch *to, const Dispatch *from)
{
    to->length = from->length;
    memcpy(to->road, from->road, (size_t)from->length * sizeof(int));
    memcpy(to->drone_of, from->drone_of, (size_t)stations->size * sizeof(int));
}

void dispatch_fly(const Stations *stations, Dispatch *dispatch, int customer, int drone)
{
    int pair = drone / stations->drones * stations->size + customer;
    dispatch->drone_of[customer] = drone;
    dispatch->load[drone] += stations->trip[pair];
    dispatch->spare[drone] = max(dispatch->spare[drone], stations->trip[pair] - stations->final[pair]);
}

void dispatch_load(const Stations *stations, Dispatch *dispatch)
{
    for (int drone = 0; drone < stations->count * stations->drones; drone++)
        dispatch->load[drone] = dispatch->spare[drone] = 0;
    for (int site = 0; site < stations->size; site++)
        if (dispatch->drone_of[site] != NO_DRONE)
            dispatch_fly(stations, dispatch, site, dispatch->drone_of[site]);
}

/* A drone that never flies has no finish. */
static inline double drone_finish(const Stations *stations, const Dispatch *dispatch, int drone)
{
    double shift = dispatch->load[drone] - dispatch->spare[drone];
    return dispatch->load[drone] > 0 ? dispatch->opens[drone / stations->drones] + shift : 0;
}

void dispatch_drive(const Stations *stations, Dispatch *dispatch)
{
    const int *road = dispatch->road;
    double clock = 0, delivered = 0, driving = 0;
    dispatch->open = 0;
    for (int station = 0; station < stations->count; station++)
        dispatch->opens[station] = stations->site[station] == HOME ? 0 : INFINITY;
    for (int position = 1, truck = 0; position < dispatch->length; position++) {
        int site = road[position], station = stations->station_at[site];
        double finish = 0;
        clock += leg(&stations->time, road[position - 1], site) + stations->service[site];
        driving += leg(&stations->price, road[position - 1], site);
        if (station >= 0) {
            dispatch->opens[station] = clock;
            dispatch->open++;
            for (int drone = station * stations->drones; drone < (station + 1) * stations->drones; drone++)
                finish = max(finish, drone_finish(stations, dispatch, drone));
        } else if (site != HOME) {
            finish = delivered = clock;
        } else {
            finish = stations->goal == LAST_DELIVERY ? 0 : clock;
            dispatch->finishes[truck++] = max(finish, delivered);
            clock = delivered = 0;
        }
        dispatch->leaves[position] = clock;
        dispatch->horizon[position] = finish;
    }
    dispatch->driving = driving;
    for (int position = dispatch->length - 2; position > 0 && stations->goal != LEAST_COST; position--)
        if (road[position] != HOME)
            dispatch->horizon[position] = max(dispatch->horizon[position], dispatch->horizon[position + 1]);
}

Score dispatch_score(const Stations *stations, Dispatch *dispatch)
{
    Score score = {.objective = dispatch->driving};
    if (stations->goal == LEAST_COST) {
        for (int site = 0; site < stations->size; site++)
            if (dispatch->drone_of[site] != NO_DRONE)
                score.objective += stations->cost[dispatch->drone_of[site] / stations->drones * stations->size + site];
    } else {
        int drones = stations->count * stations->drones;
        for (int drone = 0; drone < drones; drone++)
            dispatch->finishes[stations->trucks + drone] = drone_finish(stations, dispatch, drone);
        score = makespan_score(dispatch->finishes, stations->trucks + drones, stations->softness);
    }
    score.violation = max_int(0, dispatch->open - stations->most_open);
    for (int position = 0; position < dispatch->length; position++)
        score.violation +=
            stations->customer[dispatch->road[position]] && !stations->drivable[dispatch->road[position]];
    return score;
}

/* Each drone flies the short trips first, and last the one whose way back saves the most by not counting. */
static bool flies_before(const Stations *stations, const Dispatch *dispatch, int station, int a, int b)
{
    const double *trip = stations->trip + station * stations->size, *final = stations->final + station * stations->size;
    if (dispatch->drone_of[a] != dispatch->drone_of[b])
        return dispatch->drone_of[a] < dispatch->drone_of[b];
    return trip[a] - final[a] != trip[b] - final[b] ? trip[a] - final[a] < trip[b] - final[b] : trip[a] < trip[b];
}

static void spell_sorties(const Stations *stations, const Dispatch *dispatch, int station, int position, Plan *plan)
{
    int *order = dispatch->order, count = 0;
    for (int site = 0; site < stations->size; site++) {
        if (dispatch->drone_of[site] == NO_DRONE || dispatch->drone_of[site] / stations->drones != station)
            continue;
        int slot = count++;
        for (; slot > 0 && flies_before(stations, dispatch, station, site, order[slot - 1]); slot--)
            order[slot] = order[slot - 1];
        order[slot] = site;
    }
    for (int i = 0; i < count; i++) {
        plan_add_sortie(plan, dispatch->drone_of[order[i]] % stations->drones, position, position);
        plan_add_parcel(plan, order[i]);
    }
}

void dispatch_spell(const Stations *stations, const Dispatch *dispatch, Plan *plan)
{
    const int *road = dispatch->road;
    for (int start = 0, end; start < dispatch->length - 1; start = end) {
        plan_add_route(plan, 0);
        plan_add_stop(plan, HOME);
        for (end = start + 1; road[end] != HOME; end++)
            plan_add_stop(plan, road[end]);
        plan_add_stop(plan, HOME);
        if (start == 0 && stations->count && stations->site[0] == HOME)
            spell_sorties(stations, dispatch, 0, 0, plan);
        for (int position = start + 1; position < end; position++)
            if (stations->station_at[road[position]] >= 0)
                spell_sorties(stations, dispatch, stations->station_at[road[position]], position - start, plan);
    }
}
