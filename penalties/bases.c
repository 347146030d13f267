/* Vehicles that make many trips from bases, which may have to be chosen (lrp, lrphsd, mixed-fleet).
 *
 * Each vehicle of each base has a node, and is followed in the tour by its customers. The tour says nothing of trips:
 * splits/trip_split.c cuts each vehicle's customers into the cheapest that keep their order. Nor does it say which
 * bases are open. One is as soon as a vehicle there has a customer, so moving the last customer away shuts it.
 *
 * A tour is infeasible where a base sends out more than its capacity, or two ways to equip one site are both in use
 * (rules/homes.h); where a vehicle works for longer than its day (rules/shift.h); or where a customer is too heavy,
 * too far or barred even for a trip of its own. */
#include "variants.h"

Score score_on_the_road(void *state, const int *tour)
{
    Reader *reader = state;
    Driver *vehicle = NULL;
    begin_tour(reader);
    for (int position = 0; position < reader->size; position++) {
        TourNode node = reader->nodes[tour[position]];
        if (node.role == VEHICLE_NODE)
            vehicle = driver_at(reader, tour[position]);
        else if (take_site(reader, node.which))
            give_task(reader, vehicle, node);
    }
    build_routes(reader, reader->drivers, reader->drivers + reader->driver_count);
    return end_tour(reader);
}

Penalty bases_penalty(DroneFile *file, const Graph *graph, const Problem *problem)
{
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++)
        if (type->carried)
            file_fail(file, "penalty", "is for vehicles that carry no drones");
    return drivers_penalty(file->arena, problem, read_nodes(file, graph, problem, false), graph->size,
                           score_on_the_road);
}
