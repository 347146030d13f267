/* The fleet encoding, which tspmd.c, stations.c, bases.c and general.c share. A vehicle's node is followed by what that
 * vehicle does, in order. A variant hands those tasks out to drivers. Here they are split into trips (trip_split.h) and
 * sorties (sortie_split.h), and become routes that are timed and scored as all others are. Unchanged ones are kept.
 *
 * Where times matter too much to leave all to the splits, a customer has several nodes. The first of them in the tour
 * then says how it is served: at a stop, by one type of drone, or after a reload. */
#pragma once

#include "plan_order.h"
#include "route/route.h"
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

typedef Score TourScore(void *reader, const int *tour);

typedef struct {
    TourScore *score;
    Fleet *fleet;
    const TourNode *nodes;
    int size;
    Driver *drivers; /* those that have a node, and then the drones that have none */
    int node_drivers, driver_count;
    int *driver_of;        /* by node */
    int *trucks_taken;     /* by type */
    uint64_t tick, *taken; /* of this tour; and by site, of the last that decided on it */
    LIST(int) off_road;
    bool *is_open; /* by site: whether the split may choose how it is served */
    TripLabel *labels;
    LIST(Task) route;  /* the tasks of one, with its reloads */
    LIST(Task) paired; /* those of a driver, with both ends of each pair in their order */
    uint64_t *ends;    /* by site: notes for that */
    SortieSplitter *splitter;
    Plan plan;
    PlanOrder *order;
} Reader;

const TourNode *read_nodes(DroneFile *file, const Graph *graph, const Problem *problem, bool with_stations);
/* Its state is a Reader. `nodes` has an entry for each node of a tour, and begins with a vehicle. */
Penalty drivers_penalty(Arena *arena, const Problem *problem, const TourNode *nodes, int size, TourScore *score);

/* A variant's `score` calls these, in this order. */
void begin_tour(Reader *reader);
void give_task(Reader *reader, Driver *driver, TourNode node);
void build_routes(Reader *reader, Driver *first, const Driver *end);
Score end_tour(Reader *reader);

/* Of a pair, the collection decides for both. */
void set_order_left_out(Reader *reader, int site, bool left_out);

/* As those that its routes were built from. */
bool has_same_tasks(const Driver *driver);

static inline Driver *driver_at(const Reader *reader, int node) { return &reader->drivers[reader->driver_of[node]]; }

/* True for the first of a site's nodes in a tour. */
static inline bool take_site(Reader *reader, int site)
{
    bool is_first = reader->taken[site] != reader->tick;
    reader->taken[site] = reader->tick;
    return is_first;
}
