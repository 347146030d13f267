/* Trucks beside drones that fly round trips: from stations, once a truck has called there (tspds, mtspds), or from the
 * depot (pdstsp, pdsvrp).
 *
 * A truck's node is followed by its stops, and a station's node among them is a call there. One more node leads off the
 * road, up to the next vehicle. A station there is shut. A customer there goes to the drone that does it best, of those
 * whose station is open. So moving a single node opens or shuts a station, and its customers follow of their own
 * accord. Drones whose trips are limited, as by a shift, have nodes as the trucks do.
 *
 * A tour is infeasible where a customer is off the road and no drone can go there, where a truck stops for one whom it
 * may not serve, where too many stations are open (rules/homes.h), or where a vehicle overruns its load, its shift or
 * a window. A drone's radius, endurance and battery are in its `access`, so no flight overruns them. */
#include "variants.h"

#include "route/score.h"
#include "rules/fees.h"

void hand_out_tasks(Reader *reader, const int *tour)
{
    Driver *driver = NULL;
    reader->off_road.count = 0;
    for (int position = 0; position < reader->size; position++) {
        TourNode node = reader->nodes[tour[position]];
        if (node.role == VEHICLE_NODE || node.role == OFF_ROAD_NODE) {
            driver = node.role == VEHICLE_NODE ? driver_at(reader, tour[position]) : NULL;
            continue;
        }
        bool is_station = reader->fleet->services[node.which].kind == CALL;
        if ((is_station && !(driver && is_truck(driver->own))) || !take_site(reader, node.which))
            continue;
        if (driver)
            give_task(reader, driver, node);
        else
            LIST_ADD(reader->fleet->arena, reader->off_road, node.which);
    }
}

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
    set_order_left_out(reader, customer, !best);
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

void fly_to_the_rest(Reader *reader)
{
    for (int i = 0; i < reader->off_road.count; i++)
        fly_or_leave_out(reader, reader->off_road.items[i]);
    build_routes(reader, reader->drivers + reader->node_drivers, reader->drivers + reader->driver_count);
}

static Score score(void *state, const int *tour)
{
    Reader *reader = state;
    begin_tour(reader);
    hand_out_tasks(reader, tour);
    build_routes(reader, reader->drivers, reader->drivers + reader->node_drivers);
    fly_to_the_rest(reader);
    return end_tour(reader);
}

Penalty with_stationed_drones(Penalty penalty)
{
    Reader *reader = penalty.state;
    Arena *arena = reader->fleet->arena;
    const Problem *problem = reader->fleet->problem;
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
    return penalty;
}

Penalty stations_penalty(DroneFile *file, const Graph *graph, const Problem *problem)
{
    const TourNode *nodes = read_nodes(file, graph, problem, true);
    return with_stationed_drones(drivers_penalty(file->arena, problem, nodes, graph->size, score));
}
