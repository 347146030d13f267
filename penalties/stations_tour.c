/* The stations penalty. A tour holds the depot, the customers, the stations, copies of the depot between trucks, and
 * one more node, the ramp. What follows the ramp, up to the next depot, is off the road: a station there is shut, and
 * a customer there is flown to, in the tour's order, by the drone that does it cheapest or finishes soonest.
 *
 * So moving a single node opens or shuts a station, and its customers follow of their own accord. */
#include <string.h>

#include "stations.h"

typedef struct {
    const Stations *stations;
    const Graph *graph;
    const int *site_of; /* by node; the ramp is the last */
    Dispatch dispatch;
    int *off_road;
} Reader;

static int best_drone(const Stations *stations, const Dispatch *dispatch, int customer)
{
    int best = NO_DRONE;
    double least = INFINITY;
    for (int station = 0; station < stations->count; station++) {
        if (dispatch->opens[station] == INFINITY || !reaches(stations, station, customer))
            continue;
        int drone = readiest_drone(stations, dispatch, station, customer), pair = station * stations->size + customer;
        double price = stations->goal == LEAST_COST
                           ? stations->cost[pair]
                           : dispatch->opens[station] + shift_with(stations, dispatch, drone, pair);
        if (price < least)
            least = price, best = drone;
    }
    return best;
}

static Score score(void *state, const int *tour)
{
    Reader *reader = state;
    const Stations *stations = reader->stations;
    Dispatch *dispatch = &reader->dispatch;
    int ramp = reader->graph->dimension - 1, flown = 0, stranded = 0;
    bool on_road = true;
    dispatch->length = 0;
    for (int i = 0; i < reader->graph->size; i++) {
        int site = tour[i] < ramp ? reader->site_of[tour[i]] : HOME;
        on_road = tour[i] != ramp && (on_road || site == HOME);
        if (on_road)
            dispatch->road[dispatch->length++] = site;
        else if (stations->customer[site])
            reader->off_road[flown++] = site;
    }
    dispatch->road[dispatch->length++] = HOME;

    memset(dispatch->drone_of, NO_DRONE, (size_t)stations->size * sizeof(int));
    dispatch_load(stations, dispatch);
    dispatch_drive(stations, dispatch);
    for (int i = 0; i < flown; i++) {
        int drone = best_drone(stations, dispatch, reader->off_road[i]);
        if (drone == NO_DRONE)
            stranded++;
        else
            dispatch_fly(stations, dispatch, reader->off_road[i], drone);
    }
    Score total = dispatch_score(stations, dispatch);
    total.violation += stranded;
    return total;
}

static void spell(void *state, const int *tour, Plan *plan)
{
    Reader *reader = state;
    score(reader, tour);
    dispatch_spell(reader->stations, &reader->dispatch, plan);
}

Penalty stations_tour(DroneFile *file, const Graph *graph)
{
    const Stations *stations = stations_load(file);
    int *site_of = TAKE(file->arena, int, stations->size), nodes = 1;
    for (int site = 1; site < stations->size; site++)
        if (stations->customer[site] || stations->station_at[site] >= 0)
            site_of[nodes++] = site;
    if (graph->dimension != nodes + 1 || graph->size - graph->dimension + 1 != stations->trucks)
        file_fail(file, "DIMENSION", "must count the depot, customers, stations and the ramp; VEHICLES the trucks");
    Reader *reader = TAKE(file->arena, Reader, 1);
    *reader = (Reader){stations, graph, site_of, dispatch_new(file->arena, stations), TAKE(file->arena, int, nodes)};
    return (Penalty){reader, stations, score, spell, NULL, NULL};
}
