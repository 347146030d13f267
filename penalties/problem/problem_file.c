/* Reading a problem from a .drone file of the present version (docs/solver-files.md). */
#include <stdio.h>

#include "core/basics.h"
#include "core/travel_file.h"
#include "problem.h"

/* The tables of vehicles, and the sections of the form `NAME_N` that their cells refer to by N. */
typedef struct {
    DroneFile *file;
    Table vehicles, drones, speeds;
    int size, room;
    Travel *legs;
    double **times;
    int **access;
} Tables;

/* Reads a cell's N, and spells the key of its section. */
static int section_in(const Tables *tables, Table *row, const char *column, const char *name, char key[static 32])
{
    int number = int_in(row, column, 0, tables->room - 1);
    snprintf(key, 32, "%s_%d", name, number);
    return number;
}

static Travel legs_in(Tables *tables, Table *row, const char *column)
{
    char key[32];
    Travel *legs = &tables->legs[section_in(tables, row, column, "legs", key)];
    if (!legs->size)
        *legs = travel_read(tables->file, key, tables->size);
    bool is_scanned = row == &tables->vehicles && !int_in(row, "drone_types", 0, MOST_DRONE_TYPES);
    bool needs_no_table = row == &tables->speeds || (is_scanned && travel_scans_without_table(legs));
    if (!(needs_no_table || legs->table || legs->metric == RADIAL))
        *legs = travel_from_points(tables->file->arena, *legs);
    return *legs;
}

static const double *times_in(Tables *tables, Table *row, const char *column)
{
    char key[32];
    double **times = &tables->times[section_in(tables, row, column, "times", key)];
    return *times ? *times : (*times = file_amounts(tables->file, key, tables->size));
}

/* NULL unless another column says that there are any. */
static const double *times_if(Tables *tables, Table *row, const char *flag, const char *column)
{
    const double *times = times_in(tables, row, column);
    return int_in(row, flag, 0, 1) ? times : NULL;
}

static const int *access_in(Tables *tables, Table *row, const char *column)
{
    char key[32];
    int **access = &tables->access[section_in(tables, row, column, "access", key)];
    return *access ? *access : (*access = file_ints(tables->file, key, tables->size, NOBODY, BY_EITHER));
}

static Load capacity_in(Table *row)
{
    return (Load){limit_in(row, "capacity"), limit_in(row, "volume"), limit_in(row, "drops")};
}

static void read_speeds(Tables *tables, DroneType *drone)
{
    drone->speed_count = int_in(&tables->drones, "speeds", 1, MOST_SPEEDS);
    drone->leg_speeds = int_in(&tables->drones, "leg_speeds", 0, 1);
    Speed *speeds = TAKE(tables->file->arena, Speed, drone->speed_count);
    speeds[0] = (Speed){amount_in(&tables->drones, "airspeed"), drone->time, 1, 0};
    for (Speed *speed = speeds + 1; speed < speeds + drone->speed_count; speed++) {
        Table *row = &tables->speeds;
        next_row(row);
        speed->airspeed = amount_in(row, "airspeed");
        speed->time = legs_in(tables, row, "time");
        speed->stretch = amount_in(row, "stretch");
        speed->offset = -amount_in(row, "less");
    }
    drone->speeds = speeds;
}

static void read_drone(Tables *tables, DroneType *drone)
{
    Table *row = &tables->drones;
    next_row(row);
    drone->count = int_in(row, "count", 1, 1000);
    drone->time = legs_in(tables, row, "time");
    drone->cost = legs_in(tables, row, "cost");
    drone->access = access_in(tables, row, "access");
    drone->service = times_in(tables, row, "service");
    drone->setup = times_if(tables, row, "has_setup", "setup");
    drone->capacity = capacity_in(row);
    drone->drops = (int)min(max(drone->capacity.parcels, 1), MOST_DROPS);
    drone->endurance = limit_in(row, "endurance");
    drone->launch_time = amount_in(row, "launch_time");
    drone->depot_launch_time = amount_in(row, "depot_launch_time");
    drone->recovery_time = amount_in(row, "recovery_time");
    drone->swap_time = amount_in(row, "swap_time");
    drone->earliest = amount_in(row, "earliest");
    drone->latest = number_in(row, "latest", INFINITY);
    drone->fixed_cost = amount_in(row, "fixed_cost");
    drone->hourly_cost = amount_in(row, "hourly_cost");
    drone->power = power_in(row);
    read_speeds(tables, drone);
}

static void read_type(Tables *tables, const Problem *problem, VehicleType *type)
{
    Table *row = &tables->vehicles;
    next_row(row);
    int first_home = type == problem->types ? 0 : (int)(type[-1].home - problem->homes);
    const Home *home = &problem->homes[int_in(row, "home", first_home, problem->home_count - 1)];
    *type = plain_type(home, int_in(row, "count", 0, MOST_SITES));
    int flies = int_in(row, "flies", 0, 2);
    type->flies = flies > 0;
    type->as_sorties = flies > 1;
    type->time = legs_in(tables, row, "time");
    type->cost = legs_in(tables, row, "cost");
    type->access = access_in(tables, row, "access");
    type->service = times_in(tables, row, "service");
    type->setup = times_if(tables, row, "has_setup", "setup");
    type->last_saving = times_if(tables, row, "saves_last", "last_saving");
    const double *energy = times_in(tables, row, "energy");

    type->capacity = capacity_in(row);
    type->endurance = limit_in(row, "endurance");
    type->launch_time = amount_in(row, "launch_time");
    type->recovery_time = amount_in(row, "recovery_time");
    type->reloads = int_in(row, "reloads", 0, 1);
    type->reload = amount_in(row, "reload");
    type->power = power_in(row);
    type->airspeed = amount_in(row, "airspeed");
    type->energy = is_metered(&type->power) ? energy : type->energy;

    type->loading = amount_in(row, "loading");
    type->earliest = amount_in(row, "earliest");
    type->latest = number_in(row, "latest", INFINITY);
    type->shift = limit_in(row, "shift");
    type->rest =
        (Break){amount_in(row, "break_time"), number_in(row, "break_earliest", 0), number_in(row, "break_latest", 0),
                limit_in(row, "break_after"), int_in(row, "break_is_strict", 0, 1)};

    type->start = int_in(row, "start", 0, tables->size) - 1;
    type->end = int_in(row, "end", 0, tables->size) - 1;
    type->bases = access_in(tables, row, "bases");
    type->max_distance = limit_in(row, "max_distance");
    type->max_driving = limit_in(row, "max_driving");
    type->max_tasks = limit_in(row, "max_tasks");
    type->is_preloaded = int_in(row, "is_preloaded", 0, !type->flies);

    type->fixed_cost = amount_in(row, "fixed_cost");
    type->trip_cost = amount_in(row, "trip_cost");
    type->hourly_cost = amount_in(row, "hourly_cost");
    type->service_cost = amount_in(row, "service_cost");
    type->overtime_after = amount_in(row, "overtime_after");
    type->overtime_cost = amount_in(row, "overtime_cost");
    type->change_costs = times_if(tables, row, "pays_changes", "change_costs");
    type->is_under_way = int_in(row, "is_under_way", 0, problem->rules.cargo);
    type->has_left = int_in(row, "has_left", 0, type->is_under_way);
    type->is_loaded = int_in(row, "is_loaded", 0, type->is_under_way);
    type->worked = amount_in(row, "worked");
    type->drones->time = type->drones->cost = type->time;
    type->drones->service = type->service;
    type->drone_types = int_in(row, "drone_types", 0, MOST_DRONE_TYPES);
    for (int number = 0; number < type->drone_types; number++)
        read_drone(tables, &type->drones[number]);
}

/* A table that no row needs may be left out. */
static Table table_if_any(DroneFile *file, const char *key)
{
    return file_has(file, key) ? file_table(file, key) : (Table){.rest = {file, key, "", ""}};
}

static void read_types(DroneFile *file, Table vehicles, Problem *problem)
{
    int room = 8 * problem->type_count + 16 * MOST_SPEEDS;
    Tables tables = {file,
                     vehicles,
                     table_if_any(file, "drones"),
                     table_if_any(file, "speeds"),
                     problem->size,
                     room,
                     TAKE(file->arena, Travel, room),
                     TAKE(file->arena, double *, room),
                     TAKE(file->arena, int *, room)};
    const Traffic *traffic = read_traffic(file, problem->size);
    for (VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        read_type(&tables, problem, type);
        type->traffic = type->flies ? NULL : traffic;
    }
    end_table(&tables.vehicles);
    end_table(&tables.drones);
    end_table(&tables.speeds);
}

static void read_homes(Table *row, Problem *problem)
{
    for (Home *home = problem->homes; home < problem->homes + problem->home_count; home++) {
        next_row(row);
        home->site = int_in(row, "site", home == problem->homes ? 0 : home[-1].site, problem->size - 1);
        home->needs_call = int_in(row, "needs_call", 0, 1);
        home->cost = amount_in(row, "cost");
        home->capacity = limit_in(row, "capacity");
    }
    end_table(row);
}

static void read_sites(DroneFile *file, Problem *problem)
{
    const int *kinds = file_ints(file, "kind", problem->size, TD_DEPOT, TD_PLACE);
    for (int site = 0; site < problem->size; site++)
        problem->sites[site].kind = (TdKind)kinds[site];
    READ_COLUMN(file, "earliest", problem->sites, earliest, problem->size, next_amount);
    READ_COLUMN(file, "latest", problem->sites, latest, problem->size, next_number);
    READ_COLUMN(file, "weight", problem->sites, load.weight, problem->size, next_amount);
    READ_COLUMN(file, "volume", problem->sites, load.volume, problem->size, next_amount);
    READ_COLUMN(file, "pickup", problem->sites, pickup, problem->size, next_amount);
    READ_COLUMN(file, "release", problem->sites, release, problem->size, next_amount);
    READ_COLUMN(file, "prize", problem->sites, prize, problem->size, next_limit);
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

static void read_rendezvous(DroneFile *file, Rules *rules)
{
    rules->truck_stays = flag_if_any(file, "truck_stays");
    rules->waiting = (Waiting){amount_if_any(file, "truck_wait_cost"), amount_if_any(file, "drone_wait_cost"),
                               amount_if_any(file, "max_wait"), file_has(file, "max_wait")};
}

Problem *problem_load(DroneFile *file)
{
    static const char *const ORDERS[] = {"fixed", "free", NULL};
    Table homes = file_table(file, "homes"), vehicles = file_table(file, "vehicles");
    Problem *problem = problem_new(file, rows_left(&homes, 1, MOST_TYPES), rows_left(&vehicles, 1, MOST_TYPES));
    read_sortie_rules(file, &problem->rules);
    problem->rules.free_order = file_choice(file, "job_order", ORDERS);
    problem->most_trucks = file_int(file, "most_trucks", 0, MOST_SITES);
    problem->most_stations = file_int(file, "most_stations", 0, MOST_SITES);
    problem->allow_unserved = file_flag(file, "allow_unserved");
    problem->rules.best_attempt = flag_if_any(file, "best_attempt");
    problem->only_loads_bind = flag_if_any(file, "only_loads_bind");
    problem->softness = file_number(file, "softness");
    problem->rules.margin = amount_if_any(file, "margin");
    problem->balance = amount_if_any(file, "balance");
    read_rendezvous(file, &problem->rules);
    read_sites(file, problem);
    read_handlings(file, problem);
    read_homes(&homes, problem);
    read_types(file, vehicles, problem);
    read_type_sections(file, problem);
    problem_finish(file, problem);
    return problem;
}
