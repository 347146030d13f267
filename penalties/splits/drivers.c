#include "drivers.h"

#include "route/route_plan.h"
#include "route/score.h"
#include "rules/breaks.h"
#include "rules/reloads.h"

/* ---- Routes ---- */

static void end_route(Reader *reader, Driver *driver)
{
    const VehicleType *type = driver->type;
    Plan *plan = &reader->plan;
    plan->count = 0;
    if (type->carried) {
        split_into_sorties(reader->splitter, type, reader->route.items, reader->route.count, plan);
    } else {
        plan_add_route(plan, type->number);
        plan_add_stop(plan, type->start);
        for (int i = 0; i < reader->route.count; i++)
            plan_add_stop(plan, reader->route.items[i].site);
        plan_add_stop(plan, type->end);
    }
    Route *route = fleet_idle_route(reader->fleet, type);
    route_read(reader->fleet, route, plan->items, plan->items + plan->count);
    reloads_mend(reader->fleet, route, NULL);
    LIST_ADD(reader->fleet->arena, driver->routes, route);
    reader->route.count = 0;
}

/* A pair goes with the vehicle that has its collection. Where the delivery does not come later, it comes next. */
static void pair_up(Reader *reader, const Driver *driver)
{
    Fleet *fleet = reader->fleet;
    const Handling *handlings = fleet->problem->handlings;
    uint64_t is_ahead = ++fleet->tick, is_due = ++fleet->tick, *state = reader->ends;
    for (const Task *task = driver->tasks.items; task < driver->tasks.items + driver->tasks.count; task++)
        state[task->site] = is_ahead;
    reader->paired.count = 0;
    for (const Task *task = driver->tasks.items; task < driver->tasks.items + driver->tasks.count; task++) {
        const Handling *handling = &handlings[task->site];
        int partner = handling->partner;
        if (!partner || handling->collects || state[task->site] == is_due)
            LIST_ADD(fleet->arena, reader->paired, *task);
        state[task->site] = 0;
        if (partner && handling->collects && state[partner] == is_ahead)
            state[partner] = is_due;
        else if (partner && handling->collects)
            LIST_ADD(fleet->arena, reader->paired, ((Task){partner, task->role, task->drone_type, false}));
    }
}

/* Under rules/cargo.h there is no split into trips. A reload that the tour asks for is only a first guess. */
static void build_with_cargo(Reader *reader, Driver *driver)
{
    const VehicleType *type = driver->type;
    Arena *arena = reader->fleet->arena;
    pair_up(reader, driver);
    bool is_loaded = type->bases[type->start] & LOADS;
    for (const Task *task = reader->paired.items; task < reader->paired.items + reader->paired.count; task++) {
        int here = reader->route.count ? reader->route.items[reader->route.count - 1].site : type->start, base = -1;
        if (!is_loaded && type->sites[task->site].load.parcels > 0)
            base = base_between(type, here, task->site, LOADS);
        else if (task->reloads && type->reloads)
            base = base_between(type, here, task->site, RELOADS);
        if (base >= 0 && base != here)
            LIST_ADD(arena, reader->route, ((Task){base, STOP_NODE, 0, false}));
        is_loaded |= base >= 0 && (type->bases[base] & LOADS);
        LIST_ADD(arena, reader->route, *task);
    }
    if (reader->route.count)
        end_route(reader, driver);
}

static void build(Reader *reader, Driver *driver)
{
    const VehicleType *type = driver->type;
    Arena *arena = reader->fleet->arena;
    int count = driver->tasks.count;
    if (type->reloads || is_pooled(type))
        split_into_trips(type, driver->tasks.items, count, reader->labels);
    else
        reader->labels[0].end = count;
    for (int first = 0, end; first < count; first = end) {
        end = reader->labels[first].end;
        for (int i = first; i < end; i++)
            LIST_ADD(arena, reader->route, driver->tasks.items[i]);
        if (is_pooled(type) || end == count)
            end_route(reader, driver);
        else
            LIST_ADD(arena, reader->route, ((Task){type->depot, STOP_NODE, 0, false}));
    }
}

bool has_same_tasks(const Driver *driver)
{
    size_t bytes = (size_t)driver->tasks.count * sizeof(Task);
    return driver->tasks.count == driver->built.count &&
           (!bytes || !memcmp(driver->tasks.items, driver->built.items, bytes));
}

static bool is_built(const Driver *driver) { return driver->type == driver->built_as && has_same_tasks(driver); }

static void take_apart(Reader *reader, Driver *driver)
{
    while (driver->routes.count)
        route_clear(reader->fleet, driver->routes.items[--driver->routes.count]);
    driver->built.count = 0;
}

void build_routes(Reader *reader, Driver *first, const Driver *end)
{
    for (Driver *driver = first; driver < end; driver++)
        if (!is_built(driver))
            take_apart(reader, driver);
    fleet_settle(reader->fleet);
    for (Driver *driver = first; driver < end; driver++) {
        if (is_built(driver))
            continue;
        (driver->type->rules.cargo ? build_with_cargo : build)(reader, driver);
        driver->built_as = driver->type;
        for (int i = 0; i < driver->tasks.count; i++)
            LIST_ADD(reader->fleet->arena, driver->built, driver->tasks.items[i]);
    }
}

/* ---- A tour ---- */

void begin_tour(Reader *reader)
{
    Fleet *fleet = reader->fleet;
    reader->tick = ++fleet->tick;
    for (Driver *driver = reader->drivers; driver < reader->drivers + reader->driver_count; driver++) {
        driver->tasks.count = 0;
        driver->busy = driver->saving = 0;
    }
    for (int number = reader->node_drivers; number < reader->driver_count; number++)
        take_apart(reader, &reader->drivers[number]);
    for (int number = 0; number < fleet->routes.count; number++)
        break_remove(fleet, fleet->routes.items[number]);
}

void set_order_left_out(Reader *reader, int site, bool left_out)
{
    int partner = partner_of(reader->fleet->problem, site);
    if (partner && !reader->fleet->problem->handlings[site].collects)
        return;
    set_left_out(reader->fleet, site, left_out);
    if (partner)
        set_left_out(reader->fleet, partner, left_out);
}

void give_task(Reader *reader, Driver *driver, TourNode node)
{
    Task task = {node.which, node.role, node.drone_type, node.role == RELOAD_NODE};
    if (task.reloads)
        task.role = reader->is_open[node.which] ? OPEN_NODE : STOP_NODE;
    LIST_ADD(reader->fleet->arena, driver->tasks, task);
    set_order_left_out(reader, node.which, false);
}

Score end_tour(Reader *reader)
{
    Fleet *fleet = reader->fleet;
    /* A truck's break may put its stations' routes off. */
    for (int from_station = 0; from_station < 2; from_station++)
        for (int number = 0; number < fleet->routes.count; number++)
            if (fleet->routes.items[number]->type->home->needs_call == from_station)
                break_mend(fleet, fleet->routes.items[number], NULL);
    fleet_sum_up(fleet);
    return fleet_score(fleet);
}

static void spell(void *state, const int *tour, Plan *plan)
{
    Reader *reader = state;
    reader->score(reader, tour);
    for (const Driver *driver = reader->drivers; driver < reader->drivers + reader->driver_count; driver++)
        for (int i = 0; i < driver->routes.count; i++)
            if (!route_is_idle(driver->routes.items[i]))
                route_write(reader->fleet, driver->routes.items[i], plan);
}

static int order(void *state, const Plan *plan, int *tour) { return plan_order(((Reader *)state)->order, plan, tour); }

/* ---- Loading ---- */

Penalty drivers_penalty(Arena *arena, const Problem *problem, const TourNode *nodes, int size, TourScore *score)
{
    Reader *reader = TAKE(arena, Reader, 1);
    *reader = (Reader){
        .score = score,
        .fleet = fleet_new(arena, problem),
        .nodes = nodes,
        .size = size,
        .drivers = TAKE(arena, Driver, size),
        .driver_of = TAKE(arena, int, size),
        .trucks_taken = TAKE(arena, int, problem->type_count),
        .taken = TAKE(arena, uint64_t, problem->size),
        .ends = TAKE(arena, uint64_t, problem->size),
        .is_open = TAKE(arena, bool, problem->size),
        .labels = TAKE(arena, TripLabel, problem->size + 1),
        .splitter = sortie_splitter_new(arena, problem),
        .plan.arena = arena,
        .order = plan_order_new(arena, problem, nodes, size),
    };
    for (int node = 0; node < size; node++) {
        if (nodes[node].role == VEHICLE_NODE) {
            reader->driver_of[node] = reader->node_drivers++;
            const VehicleType *type = &problem->types[nodes[node].which];
            reader->drivers[reader->driver_count++] = (Driver){.type = type, .own = type};
        }
        if (nodes[node].role == OPEN_NODE)
            reader->is_open[nodes[node].which] = true;
    }
    for (int site = 0; site < problem->size; site++)
        set_left_out(reader->fleet, site, is_customer(&problem->sites[site]));
    return (Penalty){reader, score, spell, .order = order};
}

const TourNode *read_nodes(DroneFile *file, const Graph *graph, const Problem *problem, bool with_stations)
{
    TourNode *nodes = TAKE(file->arena, TourNode, graph->size);
    Table table = file_table(file, "nodes");
    for (TourNode *node = nodes; node < nodes + graph->size; node++) {
        next_row(&table);
        int role = int_in(&table, "role", VEHICLE_NODE, node > nodes ? OPEN_NODE + MOST_DRONE_TYPES - 1 : VEHICLE_NODE);
        node->role = role > OPEN_NODE ? SORTIE_NODE : (Role)role;
        node->drone_type = max_int(0, role - OPEN_NODE);
        node->which = int_in(&table, "which", 0, (role == VEHICLE_NODE ? problem->type_count : problem->size) - 1);
        const Site *site = role == VEHICLE_NODE || role == OFF_ROAD_NODE ? NULL : &problem->sites[node->which];
        if (site && !is_customer(site) && !(site->station && role == STOP_NODE))
            file_fail(file, "nodes", "has a node for a site that is neither a customer nor a station");
        if (!with_stations && (role == OFF_ROAD_NODE || problem->stations))
            file_fail(file, "penalty", "knows no stations, and nothing off the road");
    }
    end_table(&table);
    return nodes;
}
