/* The fleet encoding, which spells plans of any problem. A vehicle's node is followed by what that vehicle does, in
 * order. The penalty splits that into trips (trip_split.h), chooses who is flown to, from where to where
 * (sortie_split.h), and takes a truck of another type where one is left that does better (vehicle_choice.h).
 * A station's node is a call there.
 *
 * Where times matter too much to leave all to the splits, a customer has several nodes. The first of them in the tour
 * then says how it is served: at a stop, by one type of drone, or after a reload.
 *
 * What follows the ramp, up to the next vehicle, is off the road. A station there is shut. A customer there goes to the
 * drone that does it best, of those that have no node of their own, or else is left out. So moving a single node opens
 * or shuts a station, and its customers follow of their own accord.
 *
 * The routes are built and scored as all others are; those that have not changed are kept. */
#include "fleet_tour.h"

#include "rules/breaks.h"
#include "rules/fees.h"
#include "plan_order.h"
#include "route/route_plan.h"
#include "route/score.h"
#include "sortie_split.h"
#include "trip_split.h"
#include "vehicle_choice.h"

/* A vehicle, and its routes: one, or where vehicles are to be had for nothing, one for each trip. */
typedef struct {
    const VehicleType *type, *own, *built_as; /* that it takes, that its node has, and that its routes have */
    Choices choices;                          /* for the tasks that are built */
    LIST(Task) tasks, built;
    LIST(Route *) routes;
    double busy, saving; /* of a drone without a node: its trips' time, and how much of the last does not count */
} Driver;

typedef struct {
    Fleet *fleet;
    const TourNode *nodes;
    int size;
    Driver *drivers; /* those that have a node, and then the drones that have none */
    int node_drivers, driver_count;
    int *driver_of;    /* by node */
    int *trucks_taken; /* by type */
    uint64_t *taken;   /* by site: the tick of the last tour that decided on it */
    LIST(int) off_road;
    bool *is_open; /* by site: whether the split may choose how it is served */
    TripLabel *labels;
    LIST(Task) route; /* the tasks of one, with its reloads */
    SortieSplitter *splitter;
    Plan plan;
    PlanOrder *order;
} Reader;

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
        plan_add_stop(plan, type->depot);
        for (int i = 0; i < reader->route.count; i++)
            plan_add_stop(plan, reader->route.items[i].site);
        plan_add_stop(plan, type->depot);
    }
    Route *route = fleet_idle_route(reader->fleet, type);
    route_read(reader->fleet, route, plan->items, plan->items + plan->count);
    LIST_ADD(reader->fleet->arena, driver->routes, route);
    reader->route.count = 0;
}

static void build(Reader *reader, Driver *driver)
{
    const VehicleType *type = driver->type;
    Arena *arena = reader->fleet->arena;
    int count = driver->tasks.count;
    if (type->reloads || is_pooled(type))
        split_into_trips(type, driver->tasks.items, count, reader->labels);
    else
        reader->labels[0].from = count;
    for (int first = 0, end; first < count; first = end) {
        end = reader->labels[first].from;
        for (int i = first; i < end; i++)
            LIST_ADD(arena, reader->route, driver->tasks.items[i]);
        if (is_pooled(type) || end == count)
            end_route(reader, driver);
        else
            LIST_ADD(arena, reader->route, ((Task){type->depot, STOP_NODE, 0, false}));
    }
}

static bool has_same_tasks(const Driver *driver)
{
    size_t bytes = (size_t)driver->tasks.count * sizeof(Task);
    return driver->tasks.count == driver->built.count &&
           (!bytes || !memcmp(driver->tasks.items, driver->built.items, bytes));
}

static bool is_built(const Driver *driver) { return driver->type == driver->built_as && has_same_tasks(driver); }

/* Each in turn takes the best truck that neither a node nor an earlier one has taken. */
static void choose_trucks(Reader *reader, Driver *first, const Driver *end)
{
    const Problem *problem = reader->fleet->problem;
    int *taken = memset(reader->trucks_taken, 0, (size_t)problem->type_count * sizeof(int));
    for (const Driver *driver = first; driver < end; driver++)
        taken[driver->own->number] += driver->tasks.count > 0;
    for (Driver *driver = first; driver < end; driver++) {
        if (!has_same_tasks(driver) || !driver->tasks.count)
            driver->choices = better_trucks(problem, driver->own, driver->tasks.items, driver->tasks.count);
        driver->type = driver->own;
        for (int i = driver->choices.count - 1; i >= 0; i--)
            if (taken[driver->choices.types[i]->number] < driver->choices.types[i]->count)
                driver->type = driver->choices.types[i];
        taken[driver->own->number]--;
        taken[driver->type->number]++;
    }
}

static void take_apart(Reader *reader, Driver *driver)
{
    while (driver->routes.count)
        route_clear(reader->fleet, driver->routes.items[--driver->routes.count]);
    driver->built.count = 0;
}

static void rebuild(Reader *reader, Driver *first, const Driver *end)
{
    for (Driver *driver = first; driver < end; driver++)
        if (!is_built(driver))
            take_apart(reader, driver);
    fleet_settle(reader->fleet);
    for (Driver *driver = first; driver < end; driver++) {
        if (is_built(driver))
            continue;
        build(reader, driver);
        driver->built_as = driver->type;
        for (int i = 0; i < driver->tasks.count; i++)
            LIST_ADD(reader->fleet->arena, driver->built, driver->tasks.items[i]);
    }
}

/* ---- Off the road ---- */

/* The part of a round trip that does not count if it is the drone's last. */
static double saving_of(const VehicleType *type, int customer)
{
    if (type->rules.objective != LAST_DELIVERY)
        return 0;
    return drive_time(type, customer, type->depot) + (type->last_saving ? type->last_saving[customer] : 0);
}

/* Of a round trip. A ban counts as more than any plan is worth. */
static double fee_of(const Problem *problem, const VehicleType *type, int customer)
{
    TdScore fee = round_trip_fee(type, customer, 0);
    return fee.cost + price_of_violation(problem) * fee.violation;
}

static void fly_or_leave_out(Reader *reader, int customer)
{
    Driver *best = NULL;
    double least = INFINITY, soonest = INFINITY;
    for (Driver *drone = reader->drivers + reader->node_drivers; drone < reader->drivers + reader->driver_count;
         drone++) {
        const VehicleType *type = drone->type;
        const Job *call = &reader->fleet->services[type->depot];
        if (!type->access[customer] || (type->home->needs_call && !call->route))
            continue;
        double ends = drone->busy + round_trip(type, customer) - max(drone->saving, saving_of(type, customer));
        double price = type->rules.by_cost ? type->trip_cost + leg(&type->cost, type->depot, customer) +
                                                 leg(&type->cost, customer, type->depot)
                                           : ends + (type->home->needs_call ? call->end : 0);
        price += type->hooks ? fee_of(reader->fleet->problem, type, customer) : 0;
        if (price < least || (price == least && best->type == type && ends < soonest)) {
            best = drone;
            least = price;
            soonest = ends;
        }
    }
    set_left_out(reader->fleet, customer, !best);
    if (!best)
        return;
    Task task = {customer, STOP_NODE, 0, false};
    LIST_ADD(reader->fleet->arena, best->tasks, task);
    Task *last = &best->tasks.items[best->tasks.count - 1];
    if (saving_of(best->type, customer) < best->saving) {
        last[0] = last[-1];
        last[-1] = task;
    }
    best->busy += round_trip(best->type, customer);
    best->saving = max(best->saving, saving_of(best->type, customer));
}

/* ---- A tour ---- */

static void hand_out_tasks(Reader *reader, const int *tour)
{
    Fleet *fleet = reader->fleet;
    uint64_t tick = ++fleet->tick;
    Driver *driver = NULL;
    reader->off_road.count = 0;
    for (int position = 0; position < reader->size; position++) {
        TourNode node = reader->nodes[tour[position]];
        if (node.role == VEHICLE_NODE || node.role == OFF_ROAD_NODE) {
            driver = node.role == VEHICLE_NODE ? &reader->drivers[reader->driver_of[tour[position]]] : NULL;
            continue;
        }
        bool is_station = fleet->services[node.which].kind == CALL;
        if (reader->taken[node.which] == tick || (is_station && !(driver && is_truck(driver->own))))
            continue;
        reader->taken[node.which] = tick;
        if (!driver) {
            LIST_ADD(fleet->arena, reader->off_road, node.which);
            continue;
        }
        Task task = {node.which, node.role, node.drone_type, node.role == RELOAD_NODE};
        if (task.reloads)
            task.role = reader->is_open[node.which] ? OPEN_NODE : STOP_NODE;
        LIST_ADD(fleet->arena, driver->tasks, task);
        set_left_out(fleet, node.which, false);
    }
}

static Score score(void *state, const int *tour)
{
    Reader *reader = state;
    Fleet *fleet = reader->fleet;
    Driver *drones = reader->drivers + reader->node_drivers, *end = reader->drivers + reader->driver_count;
    for (Driver *driver = reader->drivers; driver < end; driver++) {
        driver->tasks.count = 0;
        driver->busy = driver->saving = 0;
    }
    hand_out_tasks(reader, tour);
    for (Driver *drone = drones; drone < end; drone++)
        take_apart(reader, drone);
    for (int number = 0; number < fleet->routes.count; number++)
        break_remove(fleet, fleet->routes.items[number]);
    choose_trucks(reader, reader->drivers, drones);
    rebuild(reader, reader->drivers, drones);
    for (int i = 0; i < reader->off_road.count; i++)
        fly_or_leave_out(reader, reader->off_road.items[i]);
    rebuild(reader, drones, end);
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
    score(reader, tour);
    for (const Driver *driver = reader->drivers; driver < reader->drivers + reader->driver_count; driver++)
        for (int i = 0; i < driver->routes.count; i++)
            if (!route_is_idle(driver->routes.items[i]))
                route_write(reader->fleet, driver->routes.items[i], plan);
}

static int order(void *state, const Plan *plan, int *tour) { return plan_order(((Reader *)state)->order, plan, tour); }

/* ---- Loading ---- */

static void add_drones_without_nodes(Reader *reader, Arena *arena, const Problem *problem)
{
    bool *has_node = TAKE(arena, bool, problem->type_count), has_off_road = false;
    for (const TourNode *node = reader->nodes; node < reader->nodes + reader->size; node++) {
        has_off_road |= node->role == OFF_ROAD_NODE;
        if (node->role == VEHICLE_NODE)
            has_node[node->which] = true;
    }
    int room = reader->size;
    for (const VehicleType *type = problem->types; has_off_road && type < problem->types + problem->type_count;
         type++) {
        for (int i = 0; type->flies && !has_node[type->number] && i < min_int(type->count, problem->size); i++) {
            reader->drivers = arena_reserve(arena, reader->drivers, &room, reader->driver_count + 1, sizeof(Driver));
            reader->drivers[reader->driver_count++].type = type;
        }
    }
}

Penalty fleet_tour_of(Arena *arena, const Problem *problem, const TourNode *nodes, int size)
{
    Reader *reader = TAKE(arena, Reader, 1);
    *reader = (Reader){
        .fleet = fleet_new(arena, problem),
        .nodes = nodes,
        .size = size,
        .drivers = TAKE(arena, Driver, size),
        .driver_of = TAKE(arena, int, size),
        .trucks_taken = TAKE(arena, int, problem->type_count),
        .taken = TAKE(arena, uint64_t, problem->size),
        .is_open = TAKE(arena, bool, problem->size),
        .labels = TAKE(arena, TripLabel, problem->size + 1),
        .splitter = sortie_splitter_new(arena, problem),
        .plan.arena = arena,
        .order = plan_order_new(arena, problem, nodes, size),
    };
    for (int node = 0; node < size; node++) {
        if (nodes[node].role == VEHICLE_NODE) {
            reader->driver_of[node] = reader->node_drivers++;
            reader->drivers[reader->driver_count++].own = &problem->types[nodes[node].which];
        }
        if (nodes[node].role == OPEN_NODE)
            reader->is_open[nodes[node].which] = true;
    }
    for (int site = 0; site < problem->size; site++)
        set_left_out(reader->fleet, site, is_customer(&problem->sites[site]));
    add_drones_without_nodes(reader, arena, problem);
    return (Penalty){reader, score, spell, .order = order};
}

Penalty fleet_tour(DroneFile *file, const Graph *graph, const Problem *problem)
{
    TourNode *nodes = TAKE(file->arena, TourNode, graph->size);
    Cursor rows = file_section(file, "nodes");
    for (int number = 0; number < graph->size; number++) {
        TourNode *node = &nodes[number];
        int role = next_int(&rows, VEHICLE_NODE, number ? OPEN_NODE + MOST_DRONE_TYPES - 1 : VEHICLE_NODE);
        node->role = role > OPEN_NODE ? SORTIE_NODE : (Role)role;
        node->drone_type = max_int(0, role - OPEN_NODE);
        node->which = next_int(&rows, 0, (node->role == VEHICLE_NODE ? problem->type_count : problem->size) - 1);
        const Site *site =
            node->role == VEHICLE_NODE || node->role == OFF_ROAD_NODE ? NULL : &problem->sites[node->which];
        if (site && !is_customer(site) && !(site->station && node->role == STOP_NODE))
            file_fail(file, rows.key, "has a node for a site that is neither a customer nor a station");
    }
    return fleet_tour_of(file->arena, problem, nodes, graph->size);
}
