/* Reading a problem from a .drone file of the present version (docs/solver-files.md). */
#include <stdio.h>

#include "core/basics.h"
#include "problem.h"

/* Sections of the form `NAME_N`, which several types may share. */
typedef struct {
    DroneFile *file;
    int size, room;
    Travel *legs;
    double **times;
    int **access;
} Shared;

/* Reads the number of a type's section, and spells that section's key. */
static int shared_key(const Shared *shared, Cursor *row, const char *name, char key[static 32])
{
    int number = next_int(row, 0, shared->room - 1);
    snprintf(key, 32, "%s_%d", name, number);
    return number;
}

static Travel next_legs_by(Shared *shared, Cursor *row, Travel (*load)(DroneFile *, const char *, int))
{
    char key[32];
    Travel *legs = &shared->legs[shared_key(shared, row, "legs", key)];
    return legs->size ? *legs : (*legs = load(shared->file, key, shared->size));
}

static Travel next_legs(Shared *shared, Cursor *row) { return next_legs_by(shared, row, travel_load); }

static const double *next_times(Shared *shared, Cursor *row)
{
    char key[32];
    double **times = &shared->times[shared_key(shared, row, "times", key)];
    return *times ? *times : (*times = file_amounts(shared->file, key, shared->size));
}

static const int *next_access(Shared *shared, Cursor *row)
{
    char key[32];
    int **access = &shared->access[shared_key(shared, row, "access", key)];
    return *access ? *access : (*access = file_ints(shared->file, key, shared->size, NOBODY, BY_EITHER));
}

static Load next_load(Cursor *row)
{
    Load load = {.weight = next_limit(row)};
    load.volume = next_limit(row);
    load.parcels = next_limit(row);
    return load;
}

/* Each section has a row for each type. */
typedef struct {
    Cursor vehicles, trips, days, costs, drones;
} Rows;

static void read_speeds(Shared *shared, Cursor *row, DroneType *drone)
{
    drone->speed_count = next_int(row, 1, MOST_SPEEDS);
    drone->leg_speeds = next_int(row, 0, 1);
    Speed *speeds = TAKE(shared->file->arena, Speed, drone->speed_count);
    speeds[0] = (Speed){next_amount(row), drone->time, 1, 0};
    for (Speed *speed = speeds + 1; speed < speeds + drone->speed_count; speed++) {
        speed->airspeed = next_amount(row);
        speed->time = next_legs_by(shared, row, travel_read);
        speed->stretch = next_amount(row);
        speed->offset = -next_amount(row);
    }
    drone->speeds = speeds;
}

static void read_drone(Shared *shared, Cursor *row, DroneType *drone)
{
    drone->count = next_int(row, 1, 1000);
    drone->time = next_legs(shared, row);
    drone->cost = next_legs(shared, row);
    drone->access = next_access(shared, row);
    drone->service = next_times(shared, row);
    drone->capacity = next_load(row);
    drone->drops = (int)min(max(drone->capacity.parcels, 1), MOST_DROPS);
    drone->endurance = next_limit(row);
    drone->launch_time = next_amount(row);
    drone->depot_launch_time = next_amount(row);
    drone->recovery_time = next_amount(row);
    drone->swap_time = next_amount(row);
    drone->earliest = next_amount(row);
    drone->latest = next_number(row);
    drone->fixed_cost = next_amount(row);
    drone->hourly_cost = next_amount(row);
    drone->power = next_power(row);
    read_speeds(shared, row, drone);
}

static void read_type(Shared *shared, Rows *rows, const Problem *problem, VehicleType *type)
{
    int first_home = type == problem->types ? 0 : (int)(type[-1].home - problem->homes);
    const Home *home = &problem->homes[next_int(&rows->vehicles, first_home, problem->home_count - 1)];
    *type = plain_type(home, next_int(&rows->vehicles, 0, MOST_SITES));
    int flying = next_int(&rows->vehicles, 0, 2);
    type->flies = flying > 0;
    type->as_sorties = flying > 1;
    type->time = next_legs(shared, &rows->vehicles);
    type->cost = next_legs(shared, &rows->vehicles);
    type->access = next_access(shared, &rows->vehicles);
    type->service = next_times(shared, &rows->vehicles);
    if (next_int(&rows->vehicles, 0, 1))
        type->last_saving = next_times(shared, &rows->vehicles);

    type->capacity = next_load(&rows->trips);
    type->endurance = next_limit(&rows->trips);
    type->launch_time = next_amount(&rows->trips);
    type->recovery_time = next_amount(&rows->trips);
    type->reloads = next_int(&rows->trips, 0, 1);
    type->reload = next_amount(&rows->trips);
    type->power = next_power(&rows->trips);
    if (isfinite(type->power.battery)) {
        type->airspeed = next_amount(&rows->trips);
        type->energy = next_times(shared, &rows->trips);
    }

    type->loading = next_amount(&rows->days);
    type->earliest = next_amount(&rows->days);
    type->latest = next_number(&rows->days);
    type->shift = next_limit(&rows->days);
    type->rest.length = next_amount(&rows->days);
    type->rest.earliest = next_number(&rows->days);
    type->rest.latest = next_number(&rows->days);

    type->fixed_cost = next_amount(&rows->costs);
    type->trip_cost = next_amount(&rows->costs);
    type->hourly_cost = next_amount(&rows->costs);
    type->service_cost = next_amount(&rows->costs);
    type->drones->time = type->drones->cost = type->time;
    type->drones->service = type->service;
    type->drone_types = next_int(&rows->drones, 0, MOST_DRONE_TYPES);
    for (int number = 0; number < type->drone_types; number++)
        read_drone(shared, &rows->drones, &type->drones[number]);
}

static void read_types(DroneFile *file, Problem *problem)
{
    int room = 8 * problem->type_count + 16 * MOST_SPEEDS;
    Shared shared = {file,
                     problem->size,
                     room,
                     TAKE(file->arena, Travel, room),
                     TAKE(file->arena, double *, room),
                     TAKE(file->arena, int *, room)};
    Rows rows = {file_section(file, "type_vehicles"), file_section(file, "type_trips"), file_section(file, "type_days"),
                 file_section(file, "type_costs"), file_section(file, "type_drones")};
    for (VehicleType *type = problem->types; type < problem->types + problem->type_count; type++)
        read_type(&shared, &rows, problem, type);
    if (!file_has(file, "type_break_after"))
        return;
    Cursor stretches = file_section(file, "type_break_after");
    for (VehicleType *type = problem->types; type < problem->types + problem->type_count; type++)
        type->rest.after = next_limit(&stretches);
}

static void read_homes(DroneFile *file, Problem *problem)
{
    Cursor rows = file_section(file, "home_rows");
    for (Home *home = problem->homes; home < problem->homes + problem->home_count; home++) {
        home->site = next_int(&rows, home == problem->homes ? 0 : home[-1].site, problem->size - 1);
        home->needs_call = next_int(&rows, 0, 1);
        home->cost = next_amount(&rows);
        home->capacity = next_limit(&rows);
    }
}

/* A column that says nothing special is left out of the file. */
static void read_column(DroneFile *file, Problem *problem, const char *key, size_t member, double (*next)(Cursor *))
{
    if (!file_has(file, key))
        return;
    Cursor cursor = file_section(file, key);
    for (int site = 0; site < problem->size; site++)
        *(double *)((char *)&problem->sites[site] + member) = next(&cursor);
}

static void read_sites(DroneFile *file, Problem *problem)
{
    const int *kinds = file_ints(file, "kind", problem->size, TD_DEPOT, TD_LAUNCH);
    for (int site = 0; site < problem->size; site++)
        problem->sites[site].kind = (TdKind)kinds[site];
    read_column(file, problem, "earliest", offsetof(Site, earliest), next_amount);
    read_column(file, problem, "latest", offsetof(Site, latest), next_number);
    read_column(file, problem, "weight", offsetof(Site, load.weight), next_amount);
    read_column(file, problem, "volume", offsetof(Site, load.volume), next_amount);
    read_column(file, problem, "pickup", offsetof(Site, pickup), next_amount);
    read_column(file, problem, "release", offsetof(Site, release), next_amount);
    read_column(file, problem, "prize", offsetof(Site, prize), next_limit);
}

void read_sortie_rules(DroneFile *file, Rules *rules)
{
    static const char *const ENDURANCE_KINDS[] = {"flight", "airborne", "sortie", NULL};
    rules->loops = file_flag(file, "loops");
    rules->revisit = file_flag(file, "revisit");
    rules->depot_to_depot = file_flag(file, "depot_to_depot");
    rules->depot_wait_free = file_flag(file, "depot_wait_free");
    rules->endurance_kind = (EnduranceKind)file_choice(file, "endurance_kind", ENDURANCE_KINDS);
    rules->horizon = file_number(file, "horizon");
}

Problem *problem_load(DroneFile *file)
{
    static const char *const ORDERS[] = {"fixed", "free", NULL};
    int homes = file_int(file, "homes", 1, MOST_TYPES);
    Problem *problem = problem_new(file, homes, file_int(file, "types", 1, MOST_TYPES));
    read_sortie_rules(file, &problem->rules);
    problem->rules.free_order = file_choice(file, "job_order", ORDERS);
    problem->most_trucks = file_int(file, "most_trucks", 0, MOST_SITES);
    problem->most_stations = file_int(file, "most_stations", 0, MOST_SITES);
    problem->allow_unserved = file_flag(file, "allow_unserved");
    problem->rules.best_attempt = file_has(file, "best_attempt");
    problem->softness = file_number(file, "softness");
    read_sites(file, problem);
    read_homes(file, problem);
    read_types(file, problem);
    problem_finish(file, problem);
    return problem;
}
