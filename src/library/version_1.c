#include "version_1.h"

#include <stdio.h>

#include "core/travel_file.h"
#include "variants.h"

static void mark_customers(Problem *problem, const int *is_one)
{
    for (int site = 0; site < problem->size; site++)
        problem->sites[site].kind = is_one[site] ? TD_CUSTOMER : TD_DEPOT;
}

/* ---- Tandem ---- */

static void read_tandem_sites(DroneFile *file, Problem *problem, const int *access)
{
    int size = problem->size;
    const int *launch_site = file_ints(file, "launch_site", size, 0, 1);
    const double *weight = file_amounts(file, "weight", size), *earliest = file_amounts(file, "earliest", size);
    const double *latest = file_numbers(file, "latest", size);
    mark_customers(problem, access);
    for (int number = 0; number < size; number++) {
        Site *site = &problem->sites[number];
        site->kind = launch_site[number] ? TD_LAUNCH : site->kind;
        site->load.weight = weight[number];
        site->earliest = earliest[number];
        site->latest = latest[number];
    }
}

Problem *version_1_tandem(DroneFile *file)
{
    Problem *problem = problem_new(file, 1, 1);
    int size = problem->size;
    bool by_cost = problem->rules.by_cost;
    read_sortie_rules(file, &problem->rules);
    problem->homes->capacity = INFINITY;
    VehicleType *type = problem->types;
    *type = plain_type(problem->homes, file_int(file, "trucks", 1, MOST_SITES));
    type->access = file_ints(file, "access", size, NOBODY, BY_EITHER);
    read_tandem_sites(file, problem, type->access);
    type->time = travel_load(file, "truck_time", size);
    type->cost = by_cost ? travel_load(file, "truck_cost", size) : type->time;
    type->service = file_amounts(file, "truck_service", size);
    type->capacity.weight = file_number(file, "capacity");
    type->fixed_cost = file_number(file, "fixed_cost");
    type->shift = file_number(file, "shift");

    DroneType *drone = type->drones;
    type->drone_types = 1;
    drone->count = file_int(file, "CAPACITY", 0, MOST_SITES);
    drone->drops = file_int(file, "drops", 1, MOST_DROPS);
    drone->time = travel_load(file, "drone_time", size);
    drone->cost = by_cost ? travel_load(file, "drone_cost", size) : drone->time;
    drone->service = file_amounts(file, "drone_service", size);
    drone->capacity.weight = file_number(file, "payload");
    drone->endurance = file_number(file, "endurance");
    drone->launch_time = file_number(file, "launch_time");
    drone->depot_launch_time = file_number(file, "depot_launch_time");
    drone->recovery_time = file_number(file, "recovery_time");
    problem_finish(file, problem);
    return problem;
}

/* ---- Stations ---- */

/* Each has a row for each station, and in it a number for each site. */
typedef struct {
    Cursor trip, final, out, cost;
} RoundTrips;

static void read_station_drones(Arena *arena, RoundTrips *rows, int size, VehicleType *type)
{
    int *access = TAKE(arena, int, size);
    double *out = TAKE(arena, double, size), *back = TAKE(arena, double, size), *cost = TAKE(arena, double, size);
    double *saving = TAKE(arena, double, size);
    for (int site = 0; site < size; site++) {
        double trip = next_limit(&rows->trip), final = next_limit(&rows->final);
        double way_out = next_limit(&rows->out), price = next_limit(&rows->cost);
        if (isinf(trip + final + way_out + price))
            continue;
        access[site] = BY_STOP;
        out[site] = way_out;
        back[site] = max(0, trip - way_out - type->service[site]);
        cost[site] = price;
        saving[site] = max(0, way_out + type->service[site] - final);
    }
    type->flies = type->reloads = true;
    type->capacity.parcels = 1;
    type->access = access;
    type->time = travel_from_home(size, out, back);
    type->cost = travel_from_home(size, cost, TAKE(arena, double, size));
    type->last_saving = saving;
}

Problem *version_1_stations(DroneFile *file)
{
    int size = file_int(file, "sites", 1, MOST_SITES), count = file_int(file, "stations", 0, size);
    Problem *problem = problem_new(file, count + 1, count + 1);
    problem->most_stations = file_int(file, "most_open", 0, size);
    problem->softness = file_number(file, "softness");
    problem->rules.free_order = true;
    mark_customers(problem, file_ints(file, "customer", size, 0, 1));
    const int *station_sites = file_ints(file, "station_sites", count, 0, size - 1);

    VehicleType *truck = problem->types;
    problem->homes->capacity = INFINITY;
    *truck = plain_type(problem->homes, file_int(file, "trucks", 1, size));
    truck->access = file_ints(file, "drivable", size, NOBODY, BY_STOP);
    truck->service = file_amounts(file, "service", size);
    truck->time = travel_load(file, "truck_time", size);
    truck->cost = problem->rules.by_cost ? travel_load(file, "truck_cost", size) : truck->time;

    RoundTrips rows = {file_section(file, "trip"), file_section(file, "final_trip"), file_section(file, "trip_out"),
                       file_section(file, "trip_cost")};
    problem->home_count = 1;
    for (int station = 0; station < count; station++) {
        if (station_sites[station])
            problem->homes[problem->home_count++] = (Home){station_sites[station], 0, INFINITY, .needs_call = true};
        VehicleType *drones = &problem->types[station + 1];
        *drones =
            plain_type(&problem->homes[problem->home_count - 1], file_int(file, "drones", 1, min_int(size, 1000)));
        drones->service = truck->service;
        read_station_drones(file->arena, &rows, size, drones);
    }
    problem_finish(file, problem);
    return problem;
}

Penalty version_1_stations_tour(DroneFile *file, const Graph *graph, const Problem *problem)
{
    TourNode *nodes = TAKE(file->arena, TourNode, graph->size + problem->size + 1);
    int count = 1;
    for (int site = 1; site < problem->size; site++)
        if (is_customer(&problem->sites[site]) || problem->sites[site].station)
            nodes[count++] = (TourNode){STOP_NODE, site, 0};
    nodes[count++].role = OFF_ROAD_NODE;
    if (graph->dimension != count || graph->size - count + 1 != problem->types->count)
        file_fail(file, "DIMENSION", "must count the depot, customers, stations and one more; VEHICLES the trucks");
    return general_tour(file->arena, problem, nodes, graph->size);
}

/* ---- Bases: each vehicle becomes a type of its own ---- */

static const VehicleType *read_kinds(DroneFile *file, const Problem *problem, int count)
{
    VehicleType *kinds = TAKE(file->arena, VehicleType, count);
    const double *service = file_amounts(file, "service", problem->size);
    const double *energy = file_amounts(file, "energy", problem->size);
    Cursor rows = file_section(file, "vehicle_types");
    for (VehicleType *type = kinds; type < kinds + count; type++) {
        *type = plain_type(NULL, 1);
        type->capacity.weight = next_limit(&rows);
        type->power.battery = next_limit(&rows);
        type->power.empty.cruising = next_amount(&rows);
        type->trip_cost = next_amount(&rows);
        type->flies = next_int(&rows, 0, 1);
        type->service_cost = next_amount(&rows);
        type->service = service;
        type->energy = energy;
        type->reloads = !file_flag(file, "pooled");
        if (!type->reloads) {
            type->count = MOST_SITES;
            type->capacity.parcels = MOST_SITES;
        }
        char key[32];
        snprintf(key, sizeof key, "time_%d", (int)(type - kinds));
        type->cost = type->time = travel_load(file, key, problem->size);
        snprintf(key, sizeof key, "cost_%d", (int)(type - kinds));
        if (problem->rules.by_cost)
            type->cost = travel_load(file, key, problem->size);
    }
    return kinds;
}

static const int *read_access(Arena *arena, Cursor *row, int size)
{
    int *access = TAKE(arena, int, size);
    for (int count = next_int(row, 0, size); count > 0; count--)
        access[next_int(row, 0, size - 1)] = BY_STOP;
    return access;
}

Problem *version_1_bases(DroneFile *file)
{
    enum { MOST_VEHICLES = 3000 };
    Problem *problem = problem_new(file, file_int(file, "setup_count", 1, MOST_VEHICLES), MOST_VEHICLES);
    int size = problem->size, kind_count = file_int(file, "type_count", 1, 100);
    problem->softness = file_number(file, "softness");
    problem->rules.free_order = true;
    mark_customers(problem, file_ints(file, "customer", size, 0, 1));
    const double *demand = file_amounts(file, "demand", size);
    for (int site = 0; site < size; site++)
        problem->sites[site].load.weight = demand[site];

    const VehicleType *kinds = read_kinds(file, problem, kind_count);
    Cursor setups = file_section(file, "setups"), vehicles = file_section(file, "vehicles");
    problem->type_count = 0;
    for (Home *home = problem->homes; home < problem->homes + problem->home_count; home++) {
        home->site = next_int(&setups, home > problem->homes ? home[-1].site : 0, size - 1);
        home->cost = next_amount(&setups);
        home->capacity = next_limit(&setups);
        double day = next_limit(&setups);
        for (int count = next_int(&setups, 1, MOST_VEHICLES - problem->type_count); count > 0; count--) {
            VehicleType *type = &problem->types[problem->type_count++];
            *type = kinds[next_int(&vehicles, 0, kind_count - 1)];
            type->home = home;
            type->shift = day;
            type->access = read_access(file->arena, &vehicles, size);
        }
    }
    problem_finish(file, problem);
    return problem;
}

Penalty version_1_bases_tour(DroneFile *file, const Graph *graph, const Problem *problem)
{
    TourNode *nodes = TAKE(file->arena, TourNode, problem->type_count + problem->size);
    int count = 0;
    for (; count < problem->type_count; count++)
        nodes[count] = (TourNode){VEHICLE_NODE, count, 0};
    for (int site = 0; site < problem->size; site++)
        if (is_customer(&problem->sites[site]))
            nodes[count++] = (TourNode){STOP_NODE, site, 0};
    if (count != graph->size)
        file_fail(file, "DIMENSION", "must count the vehicles and the customers");
    return general_tour(file->arena, problem, nodes, count);
}
