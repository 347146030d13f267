#include "problem.h"

#include <stdio.h>

#include "endurance.h"

static const Load NO_LIMIT = {INFINITY, INFINITY, INFINITY};

Problem *problem_new(DroneFile *file, int home_count, int type_count)
{
    static const char *const OBJECTIVES[] = {"cost", "makespan", "last-delivery", NULL};
    Arena *arena = file->arena;
    Problem *problem = TAKE(arena, Problem, 1);
    int size = file_int(file, "sites", 1, MOST_SITES);
    *problem = (Problem){
        .rules = {.objective = (Objective)file_choice(file, "objective", OBJECTIVES), .horizon = 1},
        .size = size,
        .home_count = home_count,
        .type_count = type_count,
        .sites = TAKE(arena, Site, size),
        .homes = TAKE(arena, Home, home_count),
        .types = TAKE(arena, VehicleType, type_count),
        .most_trucks = MOST_SITES,
        .most_stations = MOST_SITES,
        .typical_objective = 1e10 / file_number(file, "penalty_scale"),
        .softness = 0.02,
    };
    problem->rules.by_cost = problem->rules.objective == COST;
    for (int site = 0; site < size; site++)
        problem->sites[site] = (Site){.kind = TD_DEPOT, .latest = INFINITY, .prize = INFINITY};
    return problem;
}

VehicleType plain_type(const Home *home, int count)
{
    return (VehicleType){
        .home = home,
        .count = count,
        .capacity = NO_LIMIT,
        .endurance = INFINITY,
        .battery = INFINITY,
        .latest = INFINITY,
        .shift = INFINITY,
        .drone = {.drops = 1, .capacity = NO_LIMIT, .endurance = INFINITY, .latest = INFINITY},
    };
}

/* ---- What follows from the rest ---- */

static void link_homes(DroneFile *file, Problem *problem)
{
    for (int number = problem->type_count - 1; number >= 0; number--) {
        Home *home = &problem->homes[problem->types[number].home - problem->homes];
        home->first_type = number;
        home->type_count++;
    }
    for (const Home *home = problem->homes; home < problem->homes + problem->home_count; home++) {
        Site *site = &problem->sites[home->site];
        if (is_customer(site) || (home->needs_call && site->station))
            file_fail(file, "sites", "has a home on a customer, or two stations on one site");
        if (home->needs_call)
            site->station = home;
        problem->stations += home->needs_call;
    }
}

/* Returns whether anything can make a vehicle wait, other than a drone. */
static bool derive_rules(const DroneFile *file, Problem *problem)
{
    Rules *rules = &problem->rules;
    bool waits = false, deadlines = false;
    for (Site *site = problem->sites; site < problem->sites + problem->size; site++) {
        site->load.parcels = is_customer(site);
        waits |= site->earliest > 0;
        deadlines |= isfinite(site->latest);
        rules->pickups |= site->pickup > 0;
        rules->releases |= site->release > 0;
    }
    /* A user's rule may ask for any time. */
    bool calls_matter = !rules->by_cost || file_has(file, "user_kinds");
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        waits |= type->rest.length > 0 || type->drone.earliest > 0;
        deadlines |= isfinite(type->drone.latest);
        rules->clocked |= type->home->needs_call && (calls_matter || isfinite(type->latest));
    }
    rules->windows = waits || deadlines || rules->releases;
    rules->clocked |= rules->windows || rules->objective == LAST_DELIVERY;
    return waits || rules->releases;
}

static bool is_limited(Load capacity) { return isfinite(min(capacity.weight, min(capacity.volume, capacity.parcels))); }

static void derive_type(const Problem *problem, VehicleType *type, bool waits)
{
    const Rules *rules = &problem->rules;
    type->rules = *rules;
    type->sites = problem->sites;
    type->size = problem->size;
    type->number = (int)(type - problem->types);
    type->depot = type->home->site;
    type->holds = rules->free_order && (waits || type->drone.count > 1) && endurance_counts_waiting(type);
    type->times_trips = isfinite(min(type->endurance, type->battery));
    type->weighs_trips = is_limited(type->capacity) || isfinite(type->home->capacity) || type->home->needs_call ||
                         type->times_trips || type->reloads || rules->releases;

    /* Where all set out at one time, the shift is only another time to be home by. */
    bool called = rules->clocked && type->home->needs_call;
    if (!(called || rules->releases || (waits && rules->free_order))) {
        type->latest = min(type->latest, type->earliest + type->shift);
        type->shift = INFINITY;
    }
    bool start_matters = isfinite(type->shift) || type->hourly_cost > 0 || type->drone.hourly_cost > 0 ||
                         type->rest.length > 0 || type->flies || rules->releases;
    type->counts_waits = called || (waits && start_matters);
}

void problem_finish(DroneFile *file, Problem *problem)
{
    link_homes(file, problem);
    bool waits = derive_rules(file, problem);
    int trucks = 0;
    for (VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        for (int site = 0; site < problem->size; site++)
            if ((type->access[site] & BY_SORTIE) && !is_customer(&problem->sites[site]))
                file_fail(file, "access", "lets a drone fly to a site that is no customer");
        derive_type(problem, type, waits);
        int *sum = type->flies || type->home->needs_call ? &problem->vehicles : &trucks;
        *sum = min_int(*sum + type->count, MOST_SITES);
    }
    problem->vehicles = max_int(1, problem->vehicles + min_int(trucks, problem->most_trucks));
}

/* ---- Reading (docs/solver-files.md) ---- */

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

static Travel next_legs(Shared *shared, Cursor *row)
{
    char key[32];
    Travel *legs = &shared->legs[shared_key(shared, row, "legs", key)];
    return legs->size ? *legs : (*legs = travel_load(shared->file, key, shared->size));
}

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

static void read_drones(Shared *shared, Cursor *row, DroneType *drone)
{
    if ((drone->count = next_int(row, 0, 1000)) == 0)
        return;
    drone->time = next_legs(shared, row);
    drone->cost = next_legs(shared, row);
    drone->service = next_times(shared, row);
    drone->capacity = next_load(row);
    drone->drops = (int)min(max(drone->capacity.parcels, 1), MOST_DROPS);
    drone->endurance = next_limit(row);
    drone->launch_time = next_amount(row);
    drone->depot_launch_time = next_amount(row);
    drone->recovery_time = next_amount(row);
    drone->earliest = next_amount(row);
    drone->latest = next_number(row);
    drone->fixed_cost = next_amount(row);
    drone->hourly_cost = next_amount(row);
}

static void read_type(Shared *shared, Rows *rows, const Problem *problem, VehicleType *type)
{
    int first_home = type == problem->types ? 0 : (int)(type[-1].home - problem->homes);
    const Home *home = &problem->homes[next_int(&rows->vehicles, first_home, problem->home_count - 1)];
    *type = plain_type(home, next_int(&rows->vehicles, 0, MOST_SITES));
    type->flies = next_int(&rows->vehicles, 0, 1);
    type->time = next_legs(shared, &rows->vehicles);
    type->cost = next_legs(shared, &rows->vehicles);
    type->access = next_access(shared, &rows->vehicles);
    type->service = next_times(shared, &rows->vehicles);
    if (next_int(&rows->vehicles, 0, 1))
        type->last_saving = next_times(shared, &rows->vehicles);

    type->capacity = next_load(&rows->trips);
    type->endurance = next_limit(&rows->trips);
    type->battery = next_limit(&rows->trips);
    type->drain = next_amount(&rows->trips);
    type->launch_time = next_amount(&rows->trips);
    type->recovery_time = next_amount(&rows->trips);
    type->reloads = next_int(&rows->trips, 0, 1);
    type->reload = next_amount(&rows->trips);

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
    type->drone.time = type->drone.cost = type->time;
    type->drone.service = type->service;
    read_drones(shared, &rows->drones, &type->drone);
}

static void read_types(DroneFile *file, Problem *problem)
{
    int room = 4 * problem->type_count;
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
    read_column(file, problem, "energy", offsetof(Site, energy), next_amount);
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
    problem->softness = file_number(file, "softness");
    read_sites(file, problem);
    read_homes(file, problem);
    read_types(file, problem);
    problem_finish(file, problem);
    return problem;
}
