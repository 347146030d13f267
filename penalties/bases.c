#include "bases.h"

#include <stdio.h>

#include "makespan.h"

static VehicleType *load_types(DroneFile *file, const Bases *bases, int count)
{
    VehicleType *types = TAKE(file->arena, VehicleType, count);
    Cursor rows = file_section(file, "vehicle_types");
    for (int i = 0; i < count; i++) {
        VehicleType *type = &types[i];
        char key[32];
        type->capacity = next_number(&rows);
        type->battery = next_number(&rows);
        type->drain = next_number(&rows);
        type->trip_cost = next_number(&rows);
        type->flies = next_int(&rows, 0, 1);
        double service_rate = next_number(&rows), *stop_price = TAKE(file->arena, double, bases->size);
        for (int site = 0; site < bases->size; site++)
            stop_price[site] = service_rate * bases->service[site];
        type->stop_price = stop_price;
        snprintf(key, sizeof key, "time_%d", i);
        type->price = type->time = travel_load(file, key, bases->size);
        snprintf(key, sizeof key, "cost_%d", i);
        if (bases->by_cost)
            type->price = travel_load(file, key, bases->size);
    }
    return types;
}

static void load_setups(DroneFile *file, Bases *bases)
{
    Cursor rows = file_section(file, "setups");
    bases->setups = TAKE(file->arena, Setup, bases->setup_count);
    for (int i = 0; i < bases->setup_count; i++) {
        Setup *setup = &bases->setups[i];
        setup->base = next_int(&rows, i ? setup[-1].base : 0, bases->size - 1);
        setup->cost = next_number(&rows);
        setup->capacity = next_number(&rows);
        setup->day = next_number(&rows);
        setup->first = bases->vehicle_count;
        bases->vehicle_count += setup->count = next_int(&rows, 1, MOST_SITES - bases->vehicle_count);
        if (bases->customer[setup->base])
            file_fail(file, rows.key, "puts a base on a customer");
    }
}

Bases *bases_load(DroneFile *file)
{
    static const char *const OBJECTIVES[] = {"makespan", "cost", NULL};
    Bases *bases = TAKE(file->arena, Bases, 1);
    int size = bases->size = file_int(file, "sites", 1, MOST_SITES), type_count = file_int(file, "type_count", 1, 100);
    bases->by_cost = file_choice(file, "objective", OBJECTIVES);
    bases->pooled = file_flag(file, "pooled");
    bases->softness = file_number(file, "softness");
    bases->customer = file_ints(file, "customer", size, 0, 1);
    bases->demand = file_numbers(file, "demand", size);
    bases->service = file_numbers(file, "service", size);
    bases->energy = file_numbers(file, "energy", size);
    bases->setup_count = file_int(file, "setup_count", 1, MOST_SITES);
    const VehicleType *types = load_types(file, bases, type_count);
    load_setups(file, bases);

    bases->vehicles = TAKE(file->arena, Vehicle, bases->vehicle_count);
    Cursor rows = file_section(file, "vehicles");
    for (int i = 0; i < bases->setup_count; i++)
        for (int number = 0; number < bases->setups[i].count; number++) {
            const VehicleType *type = &types[next_int(&rows, 0, type_count - 1)];
            bool *may_serve = TAKE(file->arena, bool, size);
            for (int count = next_int(&rows, 0, size); count > 0; count--)
                may_serve[next_int(&rows, 0, size - 1)] = true;
            bases->vehicles[bases->setups[i].first + number] = (Vehicle){type, i, bases->setups[i].base, may_serve};
        }
    return bases;
}

Score bases_score(const Bases *bases, const Workload *vehicles, Workload *setups, double *room)
{
    double cost = 0, violation = 0;
    for (int i = 0, last_open = -1; i < bases->setup_count; i++) {
        const Setup *setup = &bases->setups[i];
        setups[i] = (Workload){0};
        for (int vehicle = setup->first; vehicle < setup->first + setup->count; vehicle++) {
            setups[i].effort = effort_plus(setups[i].effort, vehicles[vehicle].effort, 1);
            setups[i].trips += vehicles[vehicle].trips;
            violation += overrun(room[vehicle] = vehicles[vehicle].effort.time, setup->day);
        }
        if (setups[i].trips) {
            cost += setup->cost + setups[i].effort.price;
            violation += overrun(setups[i].effort.load, setup->capacity) + (setup->base == last_open);
            last_open = setup->base;
        }
    }
    Score score =
        bases->by_cost ? (Score){.objective = cost} : makespan_score(room, bases->vehicle_count, bases->softness);
    score.violation = violation;
    return score;
}
