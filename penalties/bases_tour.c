/* The bases penalty. A tour holds a node for each vehicle, and then one for each customer. A vehicle serves the
 * customers that follow it, in the cheapest trips that keep their order:
 *
 *     V[j] = min over i < j of  V[i] + trip(i + 1 .. j),  for trips within capacity and battery.
 *
 * A customer alone is always a trip; if that breaks a rule it counts as a violation. */
#include "bases.h"

typedef struct {
    const Bases *bases;
    int size;
    int *site_of; /* by node */
    /* By vehicle: its workload and violation, which are kept until its customers change. */
    Workload *workloads, *setups;
    double *violations, *room;
    int *next; /* by node, in the tour scored last */
    /* By position among one vehicle's customers: V with the violation that comes before it, and the i that gave it. */
    struct Label {
        double violation;
        Workload work;
        int from;
    } *labels;
} Reader;

static void split_into_trips(Reader *reader, const Vehicle *vehicle, const int *nodes, int count)
{
    const VehicleType *type = vehicle->type;
    struct Label *labels = reader->labels;
    for (int j = 1; j <= count; j++)
        labels[j].violation = INFINITY;
    for (int i = 0; i < count; i++) {
        Effort trip = {.price = type->trip_cost};
        for (int j = i + 1, last = vehicle->base; j <= count; j++) {
            int site = reader->site_of[nodes[j - 1]];
            trip = effort_plus(trip, effort_of_stop(reader->bases, type, last, site, vehicle->base), 1);
            double broken = trip_violation(type, trip);
            if (broken > 0 && j > i + 1)
                break;
            struct Label label = {labels[i].violation + broken,
                                  {effort_plus(labels[i].work.effort, trip, 1), labels[i].work.trips + 1},
                                  i};
            if (labels[j].violation == INFINITY || label.violation < labels[j].violation ||
                (label.violation == labels[j].violation && label.work.effort.price < labels[j].work.effort.price))
                labels[j] = label;
            last = site;
        }
    }
}

/* The number of customers that follow the vehicle at `position`. */
static int count_customers(const Reader *reader, const int *tour, int position)
{
    int count = 0;
    while (position + count + 1 < reader->size && tour[position + count + 1] >= reader->bases->vehicle_count)
        count++;
    return count;
}

static Score score(void *state, const int *tour)
{
    Reader *reader = state;
    const Bases *bases = reader->bases;
    double violation = 0;
    for (int position = 0, count; position < reader->size; position += count + 1) {
        const int *nodes = tour + position;
        int number = nodes[0];
        bool changed = false;
        count = count_customers(reader, tour, position);
        for (int i = 0; i <= count; i++) {
            int next = i < count ? nodes[i + 1] : 0;
            changed |= reader->next[nodes[i]] != next;
            reader->next[nodes[i]] = next;
        }
        if (changed) {
            split_into_trips(reader, &bases->vehicles[number], nodes + 1, count);
            reader->workloads[number] = reader->labels[count].work;
            reader->violations[number] = reader->labels[count].violation;
            for (int i = 1; i <= count; i++)
                reader->violations[number] += !bases->vehicles[number].may_serve[reader->site_of[nodes[i]]];
        }
        violation += reader->violations[number];
    }
    Score total = bases_score(bases, reader->workloads, reader->setups, reader->room);
    total.violation += violation;
    return total;
}

static void spell_trips(const Reader *reader, const int *nodes, int last, int base, Plan *plan)
{
    if (last > 0) {
        int from = reader->labels[last].from;
        spell_trips(reader, nodes, from, base, plan);
        for (int i = from; i < last; i++)
            plan_add_stop(plan, reader->site_of[nodes[i]]);
    }
    plan_add_stop(plan, base);
}

static void spell(void *state, const int *tour, Plan *plan)
{
    Reader *reader = state;
    for (int position = 0, count; position < reader->size; position += count + 1) {
        const Vehicle *vehicle = &reader->bases->vehicles[tour[position]];
        if ((count = count_customers(reader, tour, position)) == 0)
            continue;
        split_into_trips(reader, vehicle, tour + position + 1, count);
        plan_add_route(plan, tour[position]);
        spell_trips(reader, tour + position + 1, count, vehicle->base, plan);
    }
}

Penalty bases_tour(DroneFile *file, const Graph *graph)
{
    Arena *arena = file->arena;
    const Bases *bases = bases_load(file);
    int vehicles = bases->vehicle_count, nodes = vehicles;
    Reader *reader = TAKE(arena, Reader, 1);
    *reader = (Reader){
        .bases = bases,
        .size = graph->size,
        .site_of = TAKE(arena, int, vehicles + bases->size),
        .workloads = TAKE(arena, Workload, vehicles),
        .setups = TAKE(arena, Workload, bases->setup_count),
        .violations = TAKE(arena, double, vehicles),
        .room = TAKE(arena, double, vehicles),
        .next = TAKE(arena, int, graph->size),
        .labels = TAKE(arena, struct Label, graph->size),
    };
    for (int site = 0; site < bases->size; site++)
        if (bases->customer[site])
            reader->site_of[nodes++] = site;
    if (nodes != graph->size)
        file_fail(file, "DIMENSION", "must count the vehicles and the customers");
    return (Penalty){reader, bases, score, spell, NULL, NULL};
}
