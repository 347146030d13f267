/* The fleet encoding, which spells plans of any problem. A vehicle's node is followed by what that vehicle does.
 *
 * A customer has several nodes, and the first of them in the tour says how it is served: at a stop; at a stop after
 * a reload; or by a sortie of one type of drone, from the last stop to the next. A station's node is a call there.
 * Where a vehicle may reload, the customers between two reloads are split into the cheapest trips that keep their
 * order:
 *
 *     V[j] = min over i < j of  V[i] + trip(i + 1 .. j),  for trips within the limits.
 *
 * What follows the ramp, up to the next vehicle, is off the road. A station there is shut. A customer there goes to the
 * drone that does it best, of those that have no node of their own, or else is left out. So moving a single node opens
 * or shuts a station, and its customers follow of their own accord.
 *
 * The routes are built and scored as all others are; those that have not changed are kept. */
#include "fleet_tour.h"

#include "battery.h"
#include "breaks.h"
#include "route_plan.h"
#include "score.h"
#include "trip.h"

/* What a vehicle has to do for one site. */
typedef struct {
    int site;
    Role role;
    int drone_type;
} Task;

/* A vehicle, and its routes: one, or where vehicles are to be had for nothing, one for each trip. */
typedef struct {
    const VehicleType *type;
    LIST(Task) tasks, built;
    LIST(Route *) routes;
    double busy, saving; /* of a drone without a node: its trips' time, and how much of the last does not count */
} Driver;

typedef struct {
    double violation, price;
    int from;
} Label;

typedef struct {
    Fleet *fleet;
    const TourNode *nodes;
    int size;
    Driver *drivers; /* by node, and then the drones that have none */
    int driver_count;
    uint64_t *taken; /* by site: the tick of the last tour that decided on it */
    LIST(int) off_road;
    Label *labels;
    Plan stops, sorties;
} Reader;

/* ---- Trips ---- */

static double energy_of(const VehicleType *type, const Task *tasks, int count, double weight)
{
    Meter meter = {&type->power, weight, 0};
    for (int i = 0; i <= count; i++)
        meter_visit(&meter, type, i ? tasks[i - 1].site : type->depot, i < count ? tasks[i].site : type->depot);
    return meter.energy;
}

static void extend_labels(const Reader *reader, const VehicleType *type, const Task *tasks, int first, int count)
{
    const Travel *price = type->rules.by_cost ? &type->cost : &type->time;
    Label *labels = reader->labels;
    Load load = {0};
    Effort effort = {0};
    double paid = type->rules.by_cost ? type->trip_cost : type->reload;
    for (int last = first, here = type->depot; last < count; last++) {
        if (last > first && tasks[last].role == RELOAD_NODE)
            return;
        int site = tasks[last].site;
        load = load_plus(load, type->sites[site].load, 1);
        if (tasks[last].role != SORTIE_NODE) {
            paid += leg(price, here, site);
            effort = (Effort){effort.travel + drive_time(type, here, site), effort.service + type->service[site],
                              effort.energy + type->energy[site]};
            here = site;
        }
        Effort whole = {effort.travel + drive_time(type, here, type->depot), effort.service, effort.energy};
        if (type->meters_trips)
            whole.energy = energy_of(type, tasks + first, last + 1 - first, load.weight);
        double broken = trip_violation(type, load, 0, whole);
        if (broken > 0 && last > first)
            return;
        Label label = {labels[first].violation + broken + (here == type->depot),
                       labels[first].price + paid + leg(price, here, type->depot), first};
        Label *known = &labels[last + 1];
        if (label.violation < known->violation || (label.violation == known->violation && label.price < known->price))
            *known = label;
    }
}

/* Leaves in each label `from` the end of the trip that begins there. */
static void split_into_trips(const Reader *reader, const VehicleType *type, const Task *tasks, int count)
{
    Label *labels = reader->labels;
    labels[0] = (Label){0};
    for (int last = 1; last <= count; last++)
        labels[last] = (Label){INFINITY, INFINITY, last - 1};
    for (int first = 0; first < count; first++)
        extend_labels(reader, type, tasks, first, count);
    for (int end = count, start = labels[count].from; end > 0;) {
        int earlier = labels[start].from;
        labels[start].from = end;
        end = start;
        start = earlier;
    }
}

/* ---- Routes ---- */

/* The sorties that wait for the next stop. */
typedef struct {
    ByType count;
    int drops; /* of the last one, or 0 */
} Aloft;

static void add_stop(Reader *reader, Aloft *aloft, int site)
{
    plan_add_stop(&reader->stops, site);
    *aloft = (Aloft){0};
}

static void add_sortie(Reader *reader, Aloft *aloft, const DroneType *drone)
{
    int launch = reader->stops.count - 2, number = aloft->count.of[drone->number] - 1;
    plan_add(&reader->sorties, (PlanItem){SORTIE, number, launch, launch + 1, .type = drone->number});
    aloft->drops = 0;
}

/* False if no drone of its type is free and none has room. */
static bool add_parcel(Reader *reader, const VehicleType *type, Aloft *aloft, Task task)
{
    const DroneType *drone = &type->drones[task.drone_type < type->drone_types ? task.drone_type : 0];
    PlanItem *last = aloft->drops ? &reader->sorties.items[reader->sorties.count - 1 - aloft->drops] : NULL;
    if (aloft->count.of[drone->number] < drone->count) {
        aloft->count.of[drone->number]++;
        add_sortie(reader, aloft, drone);
    } else if (!last || last->type != drone->number || (aloft->drops == drone->drops && !type->rules.loops)) {
        return false;
    } else if (aloft->drops == drone->drops) { /* the last sortie becomes a loop, and its drone flies again */
        last->recover = last->launch;
        add_sortie(reader, aloft, drone);
    }
    plan_add_parcel(&reader->sorties, task.site);
    aloft->drops++;
    return true;
}

static void begin_route(Reader *reader, const VehicleType *type)
{
    reader->stops.count = reader->sorties.count = 0;
    plan_add_route(&reader->stops, type->number);
    plan_add_stop(&reader->stops, type->depot);
}

static void end_route(Reader *reader, Driver *driver)
{
    Plan *plan = &reader->stops;
    for (int i = 0; i < reader->sorties.count; i++)
        plan_add(plan, reader->sorties.items[i]);
    Route *route = fleet_idle_route(reader->fleet, driver->type);
    route_read(reader->fleet, route, plan->items, plan->items + plan->count);
    LIST_ADD(reader->fleet->arena, driver->routes, route);
}

static void build(Reader *reader, Driver *driver)
{
    const VehicleType *type = driver->type;
    const Task *tasks = driver->tasks.items;
    int count = driver->tasks.count;
    bool is_pooled = !type->reloads && type->weighs_trips && type->count >= type->size;
    if (type->reloads || is_pooled)
        split_into_trips(reader, type, tasks, count);
    else
        reader->labels[0].from = count;
    for (int first = 0; first < count; first = reader->labels[first].from) {
        if (first == 0 || is_pooled)
            begin_route(reader, type);
        Aloft aloft = {0};
        const Task *end = tasks + reader->labels[first].from;
        int stops = reader->stops.count;
        for (const Task *task = tasks + first; task < end; task++) {
            bool needs_a_stop = task + 1 == end && reader->stops.count == stops && end - tasks - first < count;
            if (task->role != SORTIE_NODE || needs_a_stop || !add_parcel(reader, type, &aloft, *task))
                add_stop(reader, &aloft, task->site);
        }
        plan_add_stop(&reader->stops, type->depot);
        if (is_pooled || reader->labels[first].from == count)
            end_route(reader, driver);
    }
}

static bool is_built(const Driver *driver)
{
    size_t bytes = (size_t)driver->tasks.count * sizeof(Task);
    return driver->tasks.count == driver->built.count &&
           (!bytes || !memcmp(driver->tasks.items, driver->built.items, bytes));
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

static double round_trip(const VehicleType *type, int customer)
{
    return drive_time(type, type->depot, customer) + type->service[customer] + drive_time(type, customer, type->depot);
}

static void fly_or_leave_out(Reader *reader, int customer)
{
    Driver *best = NULL;
    double least = INFINITY, soonest = INFINITY;
    for (Driver *drone = reader->drivers + reader->size; drone < reader->drivers + reader->driver_count; drone++) {
        const VehicleType *type = drone->type;
        const Job *call = &reader->fleet->services[type->depot];
        if (!type->access[customer] || (type->home->needs_call && !call->route))
            continue;
        double ends = drone->busy + round_trip(type, customer) - max(drone->saving, saving_of(type, customer));
        double price = type->rules.by_cost ? type->trip_cost + leg(&type->cost, type->depot, customer) +
                                                 leg(&type->cost, customer, type->depot)
                                           : ends + (type->home->needs_call ? call->end : 0);
        if (price < least || (price == least && best->type == type && ends < soonest)) {
            best = drone;
            least = price;
            soonest = ends;
        }
    }
    set_left_out(reader->fleet, customer, !best);
    if (!best)
        return;
    Task task = {customer, STOP_NODE, 0};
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
        if (node.role == VEHICLE_NODE || node.role == RAMP_NODE) {
            driver = node.role == VEHICLE_NODE ? &reader->drivers[tour[position]] : NULL;
            continue;
        }
        bool is_station = fleet->services[node.which].kind == CALL;
        if (reader->taken[node.which] == tick || (is_station && !(driver && is_truck(driver->type))))
            continue;
        reader->taken[node.which] = tick;
        if (!driver) {
            LIST_ADD(fleet->arena, reader->off_road, node.which);
            continue;
        }
        LIST_ADD(fleet->arena, driver->tasks, ((Task){node.which, node.role, node.drone_type}));
        set_left_out(fleet, node.which, false);
    }
}

static Score score(void *state, const int *tour)
{
    Reader *reader = state;
    Fleet *fleet = reader->fleet;
    Driver *drones = reader->drivers + reader->size, *end = reader->drivers + reader->driver_count;
    for (Driver *driver = reader->drivers; driver < end; driver++) {
        driver->tasks.count = 0;
        driver->busy = driver->saving = 0;
    }
    hand_out_tasks(reader, tour);
    for (Driver *drone = drones; drone < end; drone++)
        take_apart(reader, drone);
    for (int number = 0; number < fleet->routes.count; number++)
        break_remove(fleet, fleet->routes.items[number]);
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

/* ---- Loading ---- */

static void add_drones_without_nodes(Reader *reader, Arena *arena, const Problem *problem)
{
    bool *has_node = TAKE(arena, bool, problem->type_count), has_ramp = false;
    for (const TourNode *node = reader->nodes; node < reader->nodes + reader->size; node++) {
        has_ramp |= node->role == RAMP_NODE;
        if (node->role == VEHICLE_NODE)
            has_node[node->which] = true;
    }
    int room = reader->size;
    for (const VehicleType *type = problem->types; has_ramp && type < problem->types + problem->type_count; type++) {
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
        .driver_count = size,
        .taken = TAKE(arena, uint64_t, problem->size),
        .labels = TAKE(arena, Label, problem->size + 1),
        .stops.arena = arena,
        .sorties.arena = arena,
    };
    for (int node = 0; node < size; node++)
        if (nodes[node].role == VEHICLE_NODE)
            reader->drivers[node].type = &problem->types[nodes[node].which];
    for (int site = 0; site < problem->size; site++)
        set_left_out(reader->fleet, site, is_customer(&problem->sites[site]));
    add_drones_without_nodes(reader, arena, problem);
    return (Penalty){reader, score, spell, NULL, NULL};
}

Penalty fleet_tour(DroneFile *file, const Graph *graph, const Problem *problem)
{
    TourNode *nodes = TAKE(file->arena, TourNode, graph->size);
    Cursor rows = file_section(file, "nodes");
    for (int number = 0; number < graph->size; number++) {
        TourNode *node = &nodes[number];
        int role = next_int(&rows, VEHICLE_NODE, number ? RAMP_NODE + MOST_DRONE_TYPES - 1 : VEHICLE_NODE);
        node->role = role > RAMP_NODE ? SORTIE_NODE : (Role)role;
        node->drone_type = max_int(0, role - RAMP_NODE);
        node->which = next_int(&rows, 0, (node->role == VEHICLE_NODE ? problem->type_count : problem->size) - 1);
        const Site *site = node->role == VEHICLE_NODE || node->role == RAMP_NODE ? NULL : &problem->sites[node->which];
        if (site && !is_customer(site) && !(site->station && node->role == STOP_NODE))
            file_fail(file, rows.key, "has a node for a site that is neither a customer nor a station");
    }
    return fleet_tour_of(file->arena, problem, nodes, graph->size);
}
