/* The TSP-mD: trucks from one depot that carry several drones each, or a drone that takes several parcels. It is also
 * for one drone, where a plan needs launch sites or an order of jobs that fstsp.c cannot spell.
 *
 * On few customers the tour says it all, in the flat encoding of Xu and Carlsson. Each customer has a colour, and
 * points of that colour on its own site and on sites near it. Along the tour, a customer's first usable point says how
 * it is served. On its own site, by truck. Elsewhere, by a drone that is launched there and recovered at the customer's
 * next usable point; if that is the own site, the drone returns to where it was launched. All other points are passed
 * over at no cost. docs/solver-files.md has the details. So the points that are used are the route's jobs, in their
 * order, and every tour is a plan.
 *
 * On more customers there would be too many points. The tour is then only an order of the customers, and the beam
 * search of splits/sortie_split.c chooses the sorties.
 *
 * Either way no more drones are aloft than the truck has. A tour is infeasible where a sortie overruns its endurance or
 * battery, often by waiting for the truck or for another's recovery (route/timing.c); where a load, a shift or a
 * window is overrun; or where a customer is left with no usable point. */
#include "route/route_plan.h"
#include "route/route_score.h"
#include "route/score.h"
#include "splits/tally.h"
#include "variants.h"

typedef enum { WAITING, AIRBORNE_NOW, FLOWN, DRIVEN } Fate;

typedef struct {
    Fate fate;
    int on_route; /* the number of the last route that stopped here */
} Record;

typedef struct {
    const VehicleType *type;
    const Graph *graph;
    int *colour, *site; /* by node; a colour is its customer's site */
    Record *records;    /* by site */
    Fleet *fleet;
    Route *route;
    int route_number, aloft;
    Job *stop, *done; /* where the truck is, and its last job there; the service may still be to come */
    Job **home_jobs;  /* those at the final depot, which wait for the route to end */
    int home_job_count;
} Flat;

static inline bool can_stop_at(const Flat *flat, int site)
{
    const Record *record = &flat->records[site];
    if (site == flat->stop->site)
        return true;
    if (record->on_route == flat->route_number)
        return flat->type->rules.revisit;
    return flat->type->sites[site].kind == TD_LAUNCH ||
           (record->fate == WAITING && is_customer(&flat->type->sites[site]) && (flat->type->access[site] & BY_STOP));
}

/* Stopping at a customer serves it, whichever colour the point has: at its own point, or else before leaving. */
static inline void stop_at(Flat *flat, int site)
{
    if (site == flat->stop->site)
        return;
    Record *record = &flat->records[site];
    bool serves = record->fate == WAITING && is_customer(&flat->type->sites[site]);
    flat->stop = serves ? &flat->fleet->services[site] : visit_new(flat->fleet, site);
    flat->done = flat->route->finish.previous;
    job_insert(flat->fleet, flat->stop, flat->done, flat->stop);
    *record = (Record){DRIVEN, flat->route_number};
}

static inline void do_here(Flat *flat, Job *job)
{
    job_insert(flat->fleet, job, flat->done, flat->stop);
    flat->done = job;
}

static inline void do_at_home(Flat *flat, Job *job) { flat->home_jobs[flat->home_job_count++] = job; }

static inline Sortie *sortie_of(const Flat *flat, int customer) { return flat->fleet->services[customer].sortie; }

/* A point on the last customer of a sortie that is under way adds a parcel to that sortie. */
static inline bool join_sortie(Flat *flat, int customer, int leader)
{
    if (flat->records[leader].fate != AIRBORNE_NOW)
        return false;
    Sortie *sortie = sortie_of(flat, leader);
    if (sortie->drops < flat->type->drones->drops) {
        sortie_add_parcel(flat->fleet, sortie, sortie->drops, customer);
        flat->records[customer].fate = AIRBORNE_NOW;
        flat->records[leader].fate = FLOWN;
    }
    return true;
}

static inline void try_launch(Flat *flat, int customer, int site)
{
    if (join_sortie(flat, customer, site))
        return;
    if (can_stop_at(flat, site)) {
        if (flat->aloft >= flat->type->drones->count)
            return;
        stop_at(flat, site);
        do_here(flat, &sortie_new(flat->fleet, flat->type->drones, customer)->launch);
        flat->records[customer].fate = AIRBORNE_NOW;
        flat->aloft++;
    } else if (site == DEPOT && flat->type->rules.loops) {
        Sortie *loop = sortie_new(flat->fleet, flat->type->drones, customer);
        do_at_home(flat, &loop->launch);
        if (flat->route->fixed_order)
            do_at_home(flat, &loop->recovery);
        flat->records[customer].fate = flat->route->fixed_order ? FLOWN : AIRBORNE_NOW;
    }
}

static inline void try_recover(Flat *flat, int customer, int site)
{
    const VehicleType *type = flat->type;
    Sortie *sortie = sortie_of(flat, customer);
    const Job *origin = sortie->launch.route ? sortie->launch.stop : &flat->route->finish;
    if (site == customer)
        site = origin->site;
    if (origin->kind != FINISH && can_stop_at(flat, site)) {
        if (origin == flat->stop && site == origin->site && !type->rules.loops)
            return;
        stop_at(flat, site);
        do_here(flat, &sortie->recovery);
        flat->aloft--;
    } else if (site == DEPOT && (origin->kind != SET_OUT || type->rules.depot_to_depot)) {
        do_at_home(flat, &sortie->recovery);
    } else {
        return;
    }
    flat->records[customer].fate = FLOWN;
}

static inline void read_point(Flat *flat, int customer, int site)
{
    Fate fate = flat->records[customer].fate;
    if (fate == AIRBORNE_NOW) {
        try_recover(flat, customer, site);
    } else if (site != customer) {
        if (fate == WAITING)
            try_launch(flat, customer, site);
    } else {
        if (fate == WAITING && (flat->type->access[site] & BY_STOP))
            stop_at(flat, site);
        if (flat->stop == &flat->fleet->services[site])
            flat->done = flat->stop;
    }
}

/* Drones that found no point to land at are recovered at the end, in the order of their launches. */
static void land_the_rest(Flat *flat, const Job *first)
{
    Job *finish = &flat->route->finish;
    for (const Job *job = first; job != finish; job = job->next) {
        if (job->kind != LAUNCH)
            continue;
        Record *record = &flat->records[job->sortie->parcels[job->sortie->drops - 1]];
        if (record->fate == AIRBORNE_NOW)
            job_insert(flat->fleet, &job->sortie->recovery, finish->previous, finish);
        record->fate = FLOWN;
    }
}

static void end_route(Flat *flat, Sum *total, Plan *plan)
{
    Fleet *fleet = flat->fleet;
    Route *route = flat->route;
    if (flat->stop->kind == VISIT && flat->stop->site == DEPOT)
        stop_merge(fleet, flat->stop, &route->finish);
    for (int i = 0; i < flat->home_job_count; i++)
        job_insert(fleet, flat->home_jobs[i], route->finish.previous, &route->finish);
    land_the_rest(flat, &route->set_out);
    retime_all(fleet);
    if (!route_is_idle(route)) {
        double fee;
        Score own = route_score(fleet, route, &fee);
        add_to_sum(flat->type, total, own.violation, fee + (flat->type->rules.by_cost ? own.objective : 0),
                   own.objective);
        if (plan)
            route_write(fleet, route, plan);
    }
}

static void begin_route(Flat *flat)
{
    route_clear(flat->fleet, flat->route);
    flat->stop = flat->done = &flat->route->set_out;
    flat->aloft = flat->home_job_count = 0;
    flat->records[DEPOT].on_route = ++flat->route_number;
}

static Score read_tour(Flat *flat, const int *tour, Plan *plan)
{
    const VehicleType *type = flat->type;
    Sum total = {0};
    memset(flat->records, 0, (size_t)type->size * sizeof(Record));
    flat->route_number = 0;
    begin_route(flat);
    for (int i = 1; i < flat->graph->size; i++) {
        if (tour[i] < flat->graph->dimension) {
            read_point(flat, flat->colour[tour[i]], flat->site[tour[i]]);
        } else {
            end_route(flat, &total, plan);
            begin_route(flat);
        }
    }
    end_route(flat, &total, plan);
    for (int site = 0; site < type->size; site++)
        total.violation += is_customer(&type->sites[site]) && flat->records[site].fate == WAITING;
    return score_of_sum(total);
}

static Score score(void *state, const int *tour) { return read_tour(state, tour, NULL); }

static void spell(void *state, const int *tour, Plan *plan) { read_tour(state, tour, plan); }

static void load_points(DroneFile *file, Flat *flat)
{
    int dimension = flat->graph->dimension, sites = flat->type->size;
    Cursor draft = file_section(file, "DRAFT_LIMIT_SECTION"), sets = file_section(file, "CTSP_SET_SECTION");
    for (int node = 0; node < dimension; node++) {
        next_int(&draft, node + 1, node + 1);
        flat->site[node] = next_int(&draft, 0, sites - 1);
    }
    for (int coloured = 1; coloured < dimension;) {
        int customer = next_int(&sets, 1, sites - 1);
        for (int node; (node = next_int(&sets, -1, dimension) - 1) != -2; coloured++) {
            if (node < 1 || flat->colour[node] || !is_customer(&flat->type->sites[customer]))
                file_fail(file, sets.key, "must give each point but the first to one customer");
            flat->colour[node] = customer;
        }
    }
}

static Penalty by_points(DroneFile *file, const Graph *graph, const Problem *problem)
{
    Arena *arena = file->arena;
    const VehicleType *type = only_type(file, problem);
    Flat *flat = TAKE(arena, Flat, 1);
    *flat = (Flat){
        .type = type,
        .graph = graph,
        .colour = TAKE(arena, int, graph->dimension),
        .site = TAKE(arena, int, graph->dimension),
        .records = TAKE(arena, Record, type->size),
        .fleet = fleet_new(arena, problem),
        .home_jobs = TAKE(arena, Job *, 2 * type->size),
    };
    flat->route = fleet_idle_route(flat->fleet, type);
    load_points(file, flat);
    return (Penalty){flat, .score = score, .spell = spell};
}

Penalty tspmd_penalty(DroneFile *file, const Graph *graph, const Problem *problem)
{
    if (file_has(file, "CTSP_SET_SECTION"))
        return by_points(file, graph, problem);
    return drivers_penalty(file->arena, problem, read_nodes(file, graph, problem, false), graph->size,
                           score_on_the_road);
}
