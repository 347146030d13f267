#include "problem.h"

#include "core/basics.h"

static const Load NO_LIMIT = {INFINITY, INFINITY, INFINITY};
static const Speed ONE_SPEED = {.stretch = 1};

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
        .handlings = TAKE(arena, Handling, size),
        .load_count = FURTHER,
        .homes = TAKE(arena, Home, home_count),
        .types = TAKE(arena, VehicleType, type_count),
        .most_trucks = MOST_SITES,
        .most_stations = MOST_SITES,
        .typical_objective = 1e10 / file_number(file, "penalty_scale"),
        .softness = 0.02,
    };
    problem->rules.by_cost = problem->rules.objective == COST;
    for (int site = 0; site < size; site++) {
        problem->sites[site] = (Site){.kind = TD_DEPOT, .latest = INFINITY, .prize = INFINITY};
        problem->handlings[site] = (Handling){.place = site, .longest_ride = INFINITY, .due = INFINITY, .worth = 1};
    }
    return problem;
}

VehicleType plain_type(const Home *home, int count)
{
    return (VehicleType){
        .home = home,
        .count = count,
        .capacity = NO_LIMIT,
        .endurance = INFINITY,
        .power.battery = INFINITY,
        .latest = INFINITY,
        .shift = INFINITY,
        .rest.after = INFINITY,
        .overtime_after = INFINITY,
        .start = -1,
        .end = -1,
        .max_distance = INFINITY,
        .max_driving = INFINITY,
        .max_tasks = INFINITY,
        .drones = {{.drops = 1,
                    .capacity = NO_LIMIT,
                    .endurance = INFINITY,
                    .latest = INFINITY,
                    .power.battery = INFINITY,
                    .speeds = &ONE_SPEED,
                    .speed_count = 1}},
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

int file_hooks(DroneFile *file, const char *key)
{
    if (file_has(file, key))
        return file_int(file, key, 0, 2 * WHOLE_PENALTY - 1);
    return file_has(file, "user_kinds") ? PLAN_HOOK | WHOLE_PENALTY : 0;
}

/* Returns whether anything but a drone can make a vehicle wait, or a later start make its day shorter. */
static bool derive_rules(DroneFile *file, Problem *problem)
{
    Rules *rules = &problem->rules;
    int hooks = file_hooks(file, "user_heeded");
    rules->sortie_hook = hooks & (SORTIE_HOOK | TIMED_SORTIE_HOOK);
    rules->route_hook = hooks & ROUTE_HOOK;
    bool waits = false, deadlines = hooks & TIMED_SORTIE_HOOK;
    for (Site *site = problem->sites; site < problem->sites + problem->size; site++) {
        const Handling *handling = &problem->handlings[site - problem->sites];
        site->drop = site->load.weight;
        site->load.parcels = is_customer(site);
        if (handling->partner || handling->collects || handling->carrier)
            site->load = (Load){0};
        problem->whole_worth += is_customer(site) * handling->worth;
        waits |= site->earliest > 0;
        deadlines |= isfinite(site->latest);
        rules->pickups |= site->pickup > 0 && !rules->cargo;
        rules->releases |= site->release > 0;
    }
    waits |= rules->pauses;
    deadlines |= rules->rides || rules->late_costs;
    /* A rule on the whole plan may ask for any time. */
    bool calls_matter = !rules->by_cost || (hooks & PLAN_HOOK) || rules->route_hook;
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        waits |= type->rest.length > 0 || type->listed_breaks.count || type->traffic;
        rules->times_again |= type->traffic || rules->margin > 0;
        for (const DroneType *drone = type->drones; drone < type->drones + type->drone_types; drone++) {
            waits |= drone->earliest > 0;
            deadlines |= isfinite(drone->latest);
        }
        rules->clocked |= type->home->needs_call && (calls_matter || isfinite(type->latest));
    }
    rules->windows = waits || deadlines || rules->releases;
    rules->clocked |= rules->windows || rules->objective == LAST_DELIVERY || rules->times_again;
    return waits || rules->releases;
}

static bool is_limited(Load capacity) { return isfinite(min(capacity.weight, min(capacity.volume, capacity.parcels))); }

static void derive_battery(Arena *arena, const Problem *problem, DroneType *drone)
{
    Draw *loaded = TAKE(arena, Draw, problem->size), *unloaded = TAKE(arena, Draw, problem->size);
    for (int site = 0; site < problem->size; site++) {
        loaded[site] = draw_with(&drone->power, problem->sites[site].drop, drone->speeds->airspeed);
        unloaded[site] = draw_with(&drone->power, problem->sites[site].pickup, drone->speeds->airspeed);
    }
    drone->loaded = loaded;
    drone->unloaded = unloaded;
    double least = INFINITY;
    for (const Speed *speed = drone->speeds; speed < drone->speeds + drone->speed_count; speed++) {
        Draw empty = draw_with(&drone->power, 0, speed->airspeed);
        least = min(least, min(empty.cruising, empty.hovering));
    }
    drone->longest = min(drone->longest, drone->power.battery / (least + 1e-100));
}

/* Returns whether any of them is paid by the hour. */
static bool derive_drones(Arena *arena, const Problem *problem, VehicleType *type)
{
    bool hourly = false;
    for (DroneType *drone = type->drones; drone < type->drones + max_int(type->drone_types, 1); drone++) {
        drone->number = (int)(drone - type->drones);
        drone->setup = drone->setup ? drone->setup : type->setup;
        drone->access = drone->access ? drone->access : type->access;
        drone->endurance_kind = problem->rules.endurance_kind;
        drone->depot_wait_free = problem->rules.depot_wait_free;
        drone->longest = drone->endurance;
        if ((drone->is_metered = is_metered(&drone->power)))
            derive_battery(arena, problem, drone);
        type->carried += drone->count;
        type->longest_swap = max(type->longest_swap, drone->swap_time);
        type->limits_waiting |= drone->endurance_kind != FLIGHT && isfinite(drone->longest);
        type->pays_drones |= drone->fixed_cost > 0 || drone->hourly_cost > 0;
        type->pays_energy |= drone->power.cost > 0;
        hourly |= drone->hourly_cost > 0;
    }
    return hourly;
}

static void derive_roaming(Arena *arena, const Problem *problem, VehicleType *type)
{
    const Rules *rules = &problem->rules;
    type->handlings = problem->handlings;
    type->start = type->start < 0 ? type->depot : type->start;
    type->end = type->end < 0 ? type->depot : type->end;
    type->has_range = isfinite(min(min(type->max_distance, type->max_driving), type->max_tasks));
    bool is_away = !type->is_preloaded && (type->start != type->depot || type->end != type->depot);
    type->roams = rules->cargo && (type->reloads || is_away || type->is_under_way);
    type->times_whole = type->roams || (type->carried && (rules->places || rules->cargo)) || rules->setups ||
                        rules->rides || rules->pauses || rules->late_costs;
    for (int site = 0; rules->cargo && site < problem->size; site++)
        if (type->bases[site])
            LIST_ADD(arena, type->base_sites, site);
}

static void derive_under_way(Arena *arena, const Problem *problem, VehicleType *type)
{
    type->aboard = TAKE(arena, double, problem->load_count);
    for (int site = 0; type->is_under_way && site < problem->size; site++) {
        const Handling *handling = &problem->handlings[site];
        for (int load = 0; handling->carrier == type->number + 1 && load < problem->load_count; load++)
            type->aboard[load] += handling->off[load];
        if (handling->carrier == type->number + 1 && handling->mark >= LANDING)
            type->aloft[handling->mark - LANDING]++;
    }
}

static void derive_type(Arena *arena, const Problem *problem, VehicleType *type, bool waits)
{
    const Rules *rules = &problem->rules;
    type->rules = *rules;
    type->sites = problem->sites;
    type->size = problem->size;
    type->number = (int)(type - problem->types);
    type->depot = type->home->site;
    type->pays_time = derive_drones(arena, problem, type) || type->hourly_cost > 0 || type->overtime_cost > 0 ||
                      (problem->balance > 0 && !type->flies);
    const Waiting *waiting = &rules->waiting;
    type->weighs_waits = type->carried && (waiting->is_limited || waiting->truck_cost > 0 || waiting->drone_cost > 0);
    derive_roaming(arena, problem, type);
    derive_under_way(arena, problem, type);
    type->costs_its_time = !type->flies && !rules->times_again && travel_equals(&type->cost, &type->time);
    type->holds = rules->free_order && (waits || type->carried > 1) && type->limits_waiting;
    const Power *power = &type->power;
    type->pays_energy |= power->cost > 0;
    type->times_trips = isfinite(type->endurance) || is_metered(power);
    /* A trip's travel has its launch and recovery in it, which draw nothing. */
    bool drains_evenly = !power->is_multirotor && !power->per_weight && type->launch_time + type->recovery_time == 0;
    type->meters_trips = is_metered(power) && type->airspeed > 0 && !drains_evenly;
    type->drain = type->meters_trips ? 0 : power->empty.cruising;
    type->weighs_trips = is_limited(type->capacity) || isfinite(type->home->capacity) || type->home->needs_call ||
                         type->times_trips || type->reloads || rules->releases || rules->route_hook || rules->cargo ||
                         (type->flies && rules->sortie_hook);

    /* Where all set out at one time, the shift is only another time to be home by. */
    bool called = rules->clocked && type->home->needs_call;
    if (!(called || rules->releases || (waits && rules->free_order))) {
        type->latest = min(type->latest, type->earliest + type->shift);
        type->shift = INFINITY;
    }
    bool start_matters = isfinite(type->shift) || type->pays_time || type->rest.length > 0 || type->flies ||
                         rules->releases || rules->route_hook;
    type->counts_waits = called || (waits && start_matters && !type->listed_breaks.count);
}

void problem_finish(DroneFile *file, Problem *problem)
{
    link_homes(file, problem);
    bool waits = derive_rules(file, problem);
    const double *no_energy = TAKE(file->arena, double, problem->size);
    double *setup = TAKE(file->arena, double, problem->size);
    for (int site = 0; site < problem->size; site++)
        setup[site] = problem->handlings[site].setup;
    int trucks = 0;
    for (VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        for (int site = 0; site < problem->size; site++)
            if ((type->access[site] & BY_SORTIE) && !is_customer(&problem->sites[site]))
                file_fail(file, "access", "lets a drone fly to a site that is no customer");
        type->energy = type->energy ? type->energy : no_energy;
        type->setup = type->setup ? type->setup : setup;
        derive_type(file->arena, problem, type, waits);
        int *sum = type->flies || type->home->needs_call ? &problem->vehicles : &trucks;
        *sum = min_int(*sum + type->count, MOST_SITES);
    }
    problem->vehicles = max_int(1, problem->vehicles + min_int(trucks, problem->most_trucks));
}
