#include "plan_order.h"

#include <stdlib.h>
#include <string.h>

enum { NONE = -1 };

/* A task that is off the road, and when its drone would be free for it. */
typedef struct {
    double begins;
    int site;
} OffRoad;

struct PlanOrder {
    Arena *arena;
    const Problem *problem;
    const TourNode *nodes;
    int size, off_road;
    int *first_of_site, *first_of_type, *next_alike; /* chains of nodes */
    bool *is_placed;                                 /* by node */
    LIST(Task) tasks;
    LIST(OffRoad) flown;
    LIST(int) links;
    int *end; /* of the tour so far */
};

PlanOrder *plan_order_new(Arena *arena, const Problem *problem, const TourNode *nodes, int size)
{
    PlanOrder *order = TAKE(arena, PlanOrder, 1);
    *order = (PlanOrder){arena,
                         problem,
                         nodes,
                         size,
                         NONE,
                         TAKE(arena, int, problem->size),
                         TAKE(arena, int, problem->type_count),
                         TAKE(arena, int, size),
                         .is_placed = TAKE(arena, bool, size)};
    memset(order->first_of_site, NONE, (size_t)problem->size * sizeof(int));
    memset(order->first_of_type, NONE, (size_t)problem->type_count * sizeof(int));
    for (int node = size - 1; node >= 0; node--) {
        if (nodes[node].role == OFF_ROAD_NODE) {
            order->off_road = node;
            continue;
        }
        int *first =
            (nodes[node].role == VEHICLE_NODE ? order->first_of_type : order->first_of_site) + nodes[node].which;
        order->next_alike[node] = *first;
        *first = node;
    }
    return order;
}

static void place(PlanOrder *order, int node)
{
    if (!order->is_placed[node])
        *order->end++ = node;
    order->is_placed[node] = true;
}

static int likeness(TourNode node, Task task)
{
    if (node.role == RELOAD_NODE)
        return task.reloads ? 3 : 0;
    return node.role == task.role && node.drone_type == task.drone_type ? 2 : 1;
}

/* The node that says most nearly how it is done, and then the site's other nodes. */
static void place_task(PlanOrder *order, Task task)
{
    int best = order->first_of_site[task.site];
    if (best == NONE || order->is_placed[best])
        return;
    for (int node = best; node != NONE; node = order->next_alike[node])
        best = likeness(order->nodes[node], task) > likeness(order->nodes[best], task) ? node : best;
    place(order, best);
    for (int node = order->first_of_site[task.site]; node != NONE; node = order->next_alike[node])
        place(order, node);
}

static int read_tasks(PlanOrder *order, const PlanItem **item, const Plan *plan)
{
    LIST_RESERVE(order->arena, order->tasks, plan->count);
    return list_tasks(order->problem, item, plan->items + plan->count, order->tasks.items);
}

/* The last vehicle takes the routes that are left over, which is right where each trip has a vehicle of its own. */
static void place_type(PlanOrder *order, const Plan *plan, const int *routes, const int *next_route, int type)
{
    int vehicle = order->first_of_type[type];
    for (int route = routes[type]; route != NONE; route = next_route[route]) {
        if (vehicle != NONE) {
            place(order, vehicle);
            vehicle = order->next_alike[vehicle];
        }
        const PlanItem *item = &plan->items[route];
        int count = read_tasks(order, &item, plan);
        for (int i = 0; i < count; i++) {
            order->tasks.items[i].reloads |= i == 0 && route != routes[type] && is_pooled(&order->problem->types[type]);
            place_task(order, order->tasks.items[i]);
        }
    }
    for (; vehicle != NONE; vehicle = order->next_alike[vehicle])
        place(order, vehicle);
}

static int by_beginning(const void *one, const void *other)
{
    const OffRoad *a = one, *b = other;
    return a->begins != b->begins ? (a->begins < b->begins ? -1 : 1) : a->site - b->site;
}

/* Handing trips out in the order of their beginnings makes none begin later. */
static void note_off_road(PlanOrder *order, const Plan *plan, const PlanItem *item)
{
    const VehicleType *type = &order->problem->types[item->which];
    double clock = 0;
    for (int i = 0, count = read_tasks(order, &item, plan); i < count; i++) {
        int site = order->tasks.items[i].site;
        LIST_ADD(order->arena, order->flown, ((OffRoad){clock, site}));
        clock += round_trip(type, site);
    }
}

int plan_order(PlanOrder *order, const Plan *plan, int *tour)
{
    const Problem *problem = order->problem;
    memset(order->is_placed, 0, (size_t)order->size * sizeof *order->is_placed);
    order->end = tour;
    order->flown.count = 0;

    /* Each type's routes as a chain of their places in the plan. */
    LIST_RESERVE(order->arena, order->links, problem->type_count + plan->count);
    int *routes = order->links.items, *next_route = routes + problem->type_count;
    memset(routes, NONE, (size_t)problem->type_count * sizeof *routes);
    for (int place = plan->count - 1; place >= 0; place--) {
        const PlanItem *item = &plan->items[place];
        if (item->kind != ROUTE)
            continue;
        if (order->first_of_type[item->which] == NONE)
            note_off_road(order, plan, item);
        next_route[place] = routes[item->which];
        routes[item->which] = place;
    }

    place(order, 0);
    for (int turn = 0; turn < problem->type_count; turn++) {
        int type = (order->nodes->which + turn) % problem->type_count;
        if (order->first_of_type[type] != NONE)
            place_type(order, plan, routes, next_route, type);
    }
    int on_road = (int)(order->end - tour);
    if (order->off_road != NONE)
        place(order, order->off_road);
    if (order->flown.count)
        qsort(order->flown.items, (size_t)order->flown.count, sizeof(OffRoad), by_beginning);
    for (int i = 0; i < order->flown.count; i++)
        place_task(order, (Task){order->flown.items[i].site, STOP_NODE, 0, false});
    for (int node = 0; node < order->size; node++)
        place(order, node);
    return on_road;
}
