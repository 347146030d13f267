/* Reading what orders add to a .drone file (docs/solver-files.md). Each section may be left out. */
#include <stdio.h>

#include "core/travel_file.h"
#include "problem.h"

enum { MOST_PAUSES = 1000 };

static void read_ends(DroneFile *file, Problem *problem)
{
    const int *partners = file_ints(file, "partner", problem->size, 0, problem->size - 1);
    const int *collects = file_ints(file, "collects", problem->size, 0, 1);
    for (int site = 0; site < problem->size; site++) {
        int other = partners[site];
        if (other &&
            (partners[other] != site || collects[other] == collects[site] || !is_customer(&problem->sites[site])))
            file_fail(file, "partner", "must pair each collection with one delivery");
        problem->handlings[site].partner = other;
        problem->handlings[site].collects = collects[site];
        problem->rules.pairs |= other > 0;
    }
}

/* For each site their number, and then when each begins and ends. */
static void read_pauses(DroneFile *file, Problem *problem)
{
    Cursor cursor = file_section(file, "pauses");
    for (Handling *handling = problem->handlings; handling < problem->handlings + problem->size; handling++) {
        int times = 2 * next_int(&cursor, 0, MOST_PAUSES);
        double *pauses = TAKE(file->arena, double, times + 1);
        for (int time = 0; time < times; time++)
            pauses[time] = next_number(&cursor);
        pauses[times] = INFINITY;
        handling->pauses = pauses;
    }
}

static void read_loads(DroneFile *file, Problem *problem)
{
    int count = problem->load_count += file_has(file, "loads") ? file_int(file, "loads", 0, MOST_LOADS) : 0;
    Cursor further = count > FURTHER ? file_section(file, "further_loads") : (Cursor){0};
    Cursor returns = file_has(file, "further_returns") ? file_section(file, "further_returns") : (Cursor){0};
    for (int number = 0; number < problem->size; number++) {
        Handling *handling = &problem->handlings[number];
        const Site *site = &problem->sites[number];
        double *off = TAKE(file->arena, double, 2 * count), *on = off + count, *own = handling->collects ? on : off;
        off[WEIGHT] = site->load.weight;
        on[WEIGHT] = site->pickup;
        own[VOLUME] = site->load.volume;
        own[PARCELS] = is_customer(site);
        for (int load = FURTHER; load < count; load++)
            own[load] = next_amount(&further);
        for (int load = FURTHER; returns.file && load < count; load++)
            on[load] += next_amount(&returns);
        handling->off = off;
        handling->on = on;
    }
}

static void read_carriers(DroneFile *file, Problem *problem)
{
    const int *carriers = file_ints(file, "carrier", problem->size, 0, problem->type_count);
    const int *marks = file_ints(file, "mark", problem->size, 0, LANDING + MOST_DRONE_TYPES - 1);
    for (int site = 0; site < problem->size; site++) {
        problem->handlings[site].carrier = carriers[site];
        problem->handlings[site].mark = marks[site];
    }
}

void read_handlings(DroneFile *file, Problem *problem)
{
    Rules *rules = &problem->rules;
    const int *places = read_places(file, problem->size);
    for (int site = 0; places && site < problem->size; site++)
        problem->handlings[site].place = places[site];
    rules->places = places != NULL;
    READ_COLUMN(file, "worth", problem->handlings, worth, problem->size, next_amount);
    READ_COLUMN(file, "setup", problem->handlings, setup, problem->size, next_amount);
    for (int site = 0; site < problem->size; site++)
        rules->setups |= is_customer(&problem->sites[site]) && problem->handlings[site].setup > 0;
    rules->late_costs = READ_COLUMN(file, "due", problem->handlings, due, problem->size, next_number) &&
                        READ_COLUMN(file, "late_cost", problem->handlings, late_cost, problem->size, next_amount);
    if ((rules->pauses = file_has(file, "pauses")))
        read_pauses(file, problem);
    if (!(rules->cargo = flag_if_any(file, "cargo")))
        return;
    rules->rides = READ_COLUMN(file, "max_ride", problem->handlings, longest_ride, problem->size, next_limit);
    rules->stepwise = flag_if_any(file, "stepwise");
    read_ends(file, problem);
    read_loads(file, problem);
    if (file_has(file, "carrier"))
        read_carriers(file, problem);
}

static const double *next_limits(Arena *arena, Cursor *further, Load capacity, int count)
{
    double *limits = TAKE(arena, double, count);
    limits[WEIGHT] = capacity.weight;
    limits[VOLUME] = capacity.volume;
    limits[PARCELS] = capacity.parcels;
    for (int load = FURTHER; load < count; load++)
        limits[load] = next_limit(further);
    return limits;
}

/* For each type, the N of a section `distance_N`. */
static void read_distances(DroneFile *file, Problem *problem)
{
    const int *numbers = file_ints(file, "distances", problem->type_count, 0, problem->type_count - 1);
    Travel *known = TAKE(file->arena, Travel, problem->type_count);
    for (int type = 0; type < problem->type_count; type++) {
        char key[32];
        snprintf(key, sizeof key, "distance_%d", numbers[type]);
        if (!known[numbers[type]].size)
            known[numbers[type]] = travel_load(file, key, problem->size);
        problem->types[type].distance = known[numbers[type]];
    }
}

static ListedBreak next_listed_break(Arena *arena, Cursor *cursor, int load_count)
{
    ListedBreak rest = {.length = next_amount(cursor)};
    rest.window_count = next_int(cursor, 1, MOST_PAUSES);
    rest.windows = next_numbers(cursor, 2 * (size_t)rest.window_count);
    if (next_int(cursor, 0, 1))
        rest.limits = next_limits(arena, cursor, (Load){next_limit(cursor), INFINITY, INFINITY}, load_count);
    return rest;
}

/* For each type their number. For each break its length, its windows after their number, and 1 if limits follow. */
static void read_listed_breaks(DroneFile *file, Problem *problem)
{
    Cursor cursor = file_section(file, "listed_breaks");
    for (VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        bool may_have = problem->rules.cargo && type->is_preloaded && !type->reloads && type->rest.length == 0;
        for (int left = next_int(&cursor, 0, may_have * MOST_LISTED_BREAKS); left > 0; left--) {
            ListedBreak rest = next_listed_break(file->arena, &cursor, problem->load_count);
            LIST_ADD(file->arena, type->listed_breaks, rest);
        }
    }
}

static bool shares_a_depot(const Problem *problem, const VehicleType *type)
{
    for (const Home *home = problem->homes; home < problem->homes + problem->home_count; home++)
        if (home != type->home && (type->bases[home->site] & LOADS) && (home->cost > 0 || isfinite(home->capacity)))
            return true;
    return false;
}

static void check_ends(DroneFile *file, const Problem *problem, const VehicleType *type)
{
    bool stands_on_customer = is_customer(&problem->sites[max_int(type->start, 0)]) && type->start >= 0;
    stands_on_customer |= is_customer(&problem->sites[max_int(type->end, 0)]) && type->end >= 0;
    for (int site = 0; problem->rules.cargo && site < problem->size; site++)
        stands_on_customer |= type->bases[site] && is_customer(&problem->sites[site]);
    if (stands_on_customer)
        file_fail(file, "vehicles", "lets a day or a trip begin or end on a customer");
}

void read_type_sections(DroneFile *file, Problem *problem)
{
    int count = problem->load_count;
    Cursor further = count > FURTHER ? file_section(file, "further_capacities") : (Cursor){0};
    for (VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        if (isfinite(type->max_distance) && !file_has(file, "distances"))
            file_fail(file, "distances", "is missing");
        check_ends(file, problem, type);
        if (!problem->rules.cargo)
            continue;
        problem->shares_depots |= shares_a_depot(problem, type);
        type->limits = next_limits(file->arena, &further, type->capacity, count);
        for (DroneType *drone = type->drones; drone < type->drones + type->drone_types; drone++) {
            drone->limits = next_limits(file->arena, &further, drone->capacity, count);
            drone->drops = MOST_DROPS; /* what it has handed over makes room for more */
        }
    }
    if (file_has(file, "distances"))
        read_distances(file, problem);
    if (file_has(file, "listed_breaks"))
        read_listed_breaks(file, problem);
}
