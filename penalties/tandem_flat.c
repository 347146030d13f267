/* The flat encoding: each customer has a colour, and points of that colour on its own site and on sites near it.
 *
 * Along the tour, a customer's first usable point says how it is served. On its own site, by truck. Elsewhere, by a
 * drone that is launched there and recovered at the customer's next usable point; if that is the own site, the drone
 * returns to where it was launched. All other points are passed over at no cost. docs/solver-files.md has the details.
 *
 * So every tour is a plan. What can still be wrong with it (endurance, windows, loads, a drone-only customer with no
 * usable point) is graded by `route_run`. */
#include <string.h>

#include "tandem_route.h"

enum { AT_END = 1 << 20 }; /* stands for the route's last position until that is known */

typedef enum { WAITING, AIRBORNE_NOW, FLOWN, DRIVEN } Fate;

typedef struct {
    Fate fate;
    int sortie;   /* while airborne */
    int on_route; /* the number of the last route that stopped here */
} Record;

typedef struct {
    const Tandem *tandem;
    const Graph *graph;
    Timekeeper keeper;
    int *colour, *site; /* by node; a colour is its customer's site */
    Record *records;    /* by site */
    Route route;
    int route_number, aloft;
    int *last_loops, last_loop_count; /* the customers of loops at the final depot */
} Flat;

static inline int here(const Flat *flat) { return flat->route.stop_count - 2; }
static inline int site_at(const Flat *flat, int position) { return flat->route.stops[position].site; }

static inline bool can_stop_at(const Flat *flat, int site)
{
    const Record *record = &flat->records[site];
    const Site *facts = &flat->tandem->sites[site];
    if (site == site_at(flat, here(flat)))
        return true;
    if (record->on_route == flat->route_number)
        return flat->tandem->revisit;
    return facts->launch_site || (record->fate == WAITING && (facts->access & BY_TRUCK));
}

/* Stopping at a customer serves it, whichever colour the point has. */
static inline void stop_at(Flat *flat, int site)
{
    Route *route = &flat->route;
    if (site == site_at(flat, here(flat)))
        return;
    route->stops[route->stop_count - 1].site = site;
    route->stops[route->stop_count++].site = DEPOT;
    flat->records[site].fate = DRIVEN;
    flat->records[site].on_route = flat->route_number;
}

static inline void recover_at(Flat *flat, Record *record, int position)
{
    flat->route.sorties[record->sortie].recover = position;
    flat->aloft -= position != AT_END;
    record->fate = FLOWN;
}

/* A point on the last customer of a sortie that is under way adds a parcel to that sortie. */
static inline bool join_sortie(Flat *flat, int customer, int site)
{
    Record *leader = &flat->records[site];
    if (leader->fate != AIRBORNE_NOW)
        return false;
    Sortie *sortie = &flat->route.sorties[leader->sortie];
    if (sortie->drops < flat->tandem->drops) {
        sortie->parcels[sortie->drops++] = (int16_t)customer;
        flat->records[customer] = (Record){AIRBORNE_NOW, leader->sortie, 0};
        leader->fate = FLOWN;
    }
    return true;
}

static inline void try_launch(Flat *flat, int customer, int site)
{
    const Tandem *tandem = flat->tandem;
    Route *route = &flat->route;
    if (join_sortie(flat, customer, site))
        return;
    if (!can_stop_at(flat, site)) {
        if (site == DEPOT && tandem->loops) {
            flat->last_loops[flat->last_loop_count++] = customer;
            flat->records[customer].fate = FLOWN;
        }
    } else if (flat->aloft < tandem->drones) {
        stop_at(flat, site);
        flat->records[customer] = (Record){AIRBORNE_NOW, route->sortie_count, 0};
        route->sorties[route->sortie_count++] =
            (Sortie){.launch = here(flat), .recover = AT_END, .drops = 1, .parcels = {(int16_t)customer}};
        flat->aloft++;
    }
}

static inline void try_recover(Flat *flat, int customer, int site)
{
    const Tandem *tandem = flat->tandem;
    Record *record = &flat->records[customer];
    int launch = flat->route.sorties[record->sortie].launch;
    if (site == customer)
        site = site_at(flat, launch);
    if (site == site_at(flat, launch) && launch == here(flat)) {
        if (tandem->loops)
            recover_at(flat, record, launch);
    } else if (can_stop_at(flat, site)) {
        stop_at(flat, site);
        recover_at(flat, record, here(flat));
    } else if (site == DEPOT && (launch > 0 || tandem->depot_to_depot)) {
        recover_at(flat, record, AT_END);
    }
}

static inline void read_point(Flat *flat, int customer, int site)
{
    Fate fate = flat->records[customer].fate;
    if (fate == AIRBORNE_NOW)
        try_recover(flat, customer, site);
    else if (fate == WAITING && site != customer)
        try_launch(flat, customer, site);
    else if (fate == WAITING && (flat->tandem->sites[site].access & BY_TRUCK))
        stop_at(flat, site);
}

static void end_route(Flat *flat, Score *total, Plan *plan)
{
    Route *route = &flat->route;
    if (here(flat) > 0 && site_at(flat, here(flat)) == DEPOT)
        route->stop_count--;
    int last = route->stop_count - 1;
    for (Sortie *sortie = route->sorties; sortie < route->sorties + route->sortie_count; sortie++) {
        flat->records[sortie->parcels[sortie->drops - 1]].fate = FLOWN;
        sortie->recover = min_int(sortie->recover, last);
    }
    route_sort_sorties(route);
    for (int i = 0; i < flat->last_loop_count; i++)
        route_insert_sortie(flat->keeper.arena, route, last, last, flat->last_loops[i], false);

    if (!route_is_idle(route)) {
        route_run(&flat->keeper, route);
        add_route(flat->tandem, total, route->tally);
        if (plan)
            route_spell(&flat->keeper, route, plan);
    }
    route_clear(flat->keeper.arena, route);
    flat->aloft = flat->last_loop_count = 0;
    flat->records[DEPOT].on_route = ++flat->route_number;
}

static Score read_tour(Flat *flat, const int *tour, Plan *plan)
{
    const Tandem *tandem = flat->tandem;
    Score total = {0};
    memset(flat->records, 0, (size_t)tandem->size * sizeof(Record));
    flat->records[DEPOT].on_route = flat->route_number = 1;
    for (int i = 1; i < flat->graph->size; i++) {
        if (tour[i] < flat->graph->dimension)
            read_point(flat, flat->colour[tour[i]], flat->site[tour[i]]);
        else
            end_route(flat, &total, plan);
    }
    end_route(flat, &total, plan);
    for (int site = 0; site < tandem->size; site++)
        total.violation += tandem->sites[site].access != NOBODY && flat->records[site].fate == WAITING;
    return total;
}

static Score score(void *state, const int *tour) { return read_tour(state, tour, NULL); }

static void spell(void *state, const int *tour, Plan *plan) { read_tour(state, tour, plan); }

static void load_points(DroneFile *file, Flat *flat)
{
    int dimension = flat->graph->dimension, sites = flat->tandem->size;
    Cursor draft = file_section(file, "DRAFT_LIMIT_SECTION"), sets = file_section(file, "CTSP_SET_SECTION");
    for (int node = 0; node < dimension; node++) {
        next_int(&draft, node + 1, node + 1);
        flat->site[node] = next_int(&draft, 0, sites - 1);
    }
    for (int coloured = 1; coloured < dimension;) {
        int customer = next_int(&sets, 1, sites - 1);
        for (int node; (node = next_int(&sets, -1, dimension) - 1) != -2; coloured++) {
            if (node < 1 || flat->colour[node] || flat->tandem->sites[customer].access == NOBODY)
                file_fail(file, sets.key, "must give each point but the first to one customer");
            flat->colour[node] = customer;
        }
    }
}

Penalty tandem_flat(DroneFile *file, const Graph *graph)
{
    Arena *arena = file->arena;
    const Tandem *tandem = tandem_load(file);
    int most_stops = graph->dimension + 2;
    Flat *flat = TAKE(arena, Flat, 1);
    *flat = (Flat){
        .tandem = tandem,
        .graph = graph,
        .keeper = timekeeper_new(arena, tandem),
        .colour = TAKE(arena, int, graph->dimension),
        .site = TAKE(arena, int, graph->dimension),
        .records = TAKE(arena, Record, tandem->size),
        .last_loops = TAKE(arena, int, tandem->size),
        .route = {TAKE(arena, Stop, most_stops),
                  TAKE(arena, Sortie, tandem->size + 2),
                  0,
                  0,
                  most_stops,
                  tandem->size + 2,
                  {0}},
    };
    route_clear(arena, &flat->route);
    load_points(file, flat);
    return (Penalty){flat, tandem, score, spell, NULL, NULL};
}
