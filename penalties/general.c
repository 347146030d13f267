/* Any fleet, under all rules at once.
 *
 * A tour is read as in stations.c, and a customer off the road whom no drone can take is left out, at the price of its
 * prize. Beyond that, a truck that makes one trip gives way to one of another type, or from another depot, if any is
 * left that does better (splits/vehicle_choice.h).
 *
 * A pair goes with the vehicle that has its collection, and reloads are then placed for it (rules/reloads.h).
 *
 * A tour is infeasible where its routes break any rule of rules/. */
#include "variants.h"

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

static Score score(void *state, const int *tour)
{
    Reader *reader = state;
    Driver *drones = reader->drivers + reader->node_drivers;
    begin_tour(reader);
    hand_out_tasks(reader, tour);
    choose_trucks(reader, reader->drivers, drones);
    build_routes(reader, reader->drivers, drones);
    fly_to_the_rest(reader);
    return end_tour(reader);
}

Penalty general_tour(Arena *arena, const Problem *problem, const TourNode *nodes, int size)
{
    return with_stationed_drones(drivers_penalty(arena, problem, nodes, size, score));
}

Penalty general_penalty(DroneFile *file, const Graph *graph, const Problem *problem)
{
    return general_tour(file->arena, problem, read_nodes(file, graph, problem, true), graph->size);
}
