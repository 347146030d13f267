/* The compact encoding, which fstsp.c and vrpd.c share: one node a customer, with copies of the depot between routes.
 * The plan of the last tour is kept as marks, so that a move is priced by splitting only around its cuts. */
#pragma once

#include "route/route.h"
#include "split.h"
#include "tasks.h"

/* A position of the tour, under the present plan. */
typedef struct {
    int site;
    bool meets; /* truck and drone are together here */
    bool is_flown;
    Tally sum; /* of the route up to here, or for a depot of the route that it ends; valid where they meet */
} Mark;

typedef struct {
    const Problem *problem;
    const VehicleType *type;
    VehicleType guessed; /* the same, with the endurance that a user's rule is likely to leave its drone */
    Splitter splitter;
    int size;
    int dimension, *node_of; /* the nodes that are no copies of the depot; by site */
    int *site_of;            /* by node */
    Mark *marks, *spare;     /* by position, with the depot once more at the end; and room for the next plan's */
    int *next, *previous;    /* by position: the depot after it, and the depot at or before it */
    int *position_of;        /* by site */
    int *stretch;
    TdScore *route_fees; /* by site: of the route that it is the first on */
    int *customers;      /* room to list a route's, twice */
    Arena *arena;
    LIST(Task) tasks;
    Route *route;
    Fleet *fleet; /* with `route` and `plan`, room to time one route in; only where a late start matters */
    Plan plan;
    unsigned scorings;
    bool several_routes;
    bool whole;             /* every route was split whole, none patched together */
    bool reversible, quick; /* a plan is about as good backwards as forwards; quick_split may be used */
    bool mirrored;          /* exactly as good */
} Compact;

static inline void add_route(const VehicleType *type, Sum *sum, Tally route, TdScore fee)
{
    route.time += type->loading;
    add_to_sum(type, sum, route_violation(type, route) + fee.violation, type->fixed_cost + route.cost + fee.cost,
               route.time);
}

static inline bool has_route_hook(const VehicleType *type)
{
    return type->hooks && type->hooks->route && !type->counts_waits;
}

/* The positions from one depot to the next, in a tour that is made of pieces of the present one. */
typedef struct {
    const Compact *compact;
    const Piece *pieces;
    int count, start, end;
} Span;

/* ---- compact.c: whole tours ---- */

Compact *compact_load(DroneFile *file, const Graph *graph, const Problem *problem);
/* Splits the route `path[0 .. last]`, leaves its steps in the splitter, and returns their number. */
int split_route(Compact *compact, const int *path, int last);
void spell_route(const int *path, const Operation *steps, int count, Plan *plan);
/* Between these two, a new tour's steps are entered in the `spare` marks, which then become the present ones. */
void begin_marking(Compact *compact);
void end_marking(Compact *compact);
int compact_order(void *state, const Plan *plan, int *tour);

TdScore own_fee(Span span, Tally route);
/* Enters the steps that the splitter has just found for `path`, on a route that adds up to `before` at its start. */
void mark_steps(const Compact *compact, Mark *marks, const int *path, int count, Tally before);
/* Notes where the routes lie between two depots. */
void index_routes(Compact *compact, int from, int to);
/* The routes from one depot to another have changed. */
Score marked_score(Compact *compact, int from, int to);
/* The type, with the endurance that a user's rule is likely to allow. `spell` tries every sortie, and `score` now and
 * then, to learn of longer ones that a user's rule allows. */
const VehicleType *likely_type(Compact *compact);
/* The split sets out when the depot opens. If that makes the shift too long, or may change a fee, timing finds how late
 * it may set out. */
int split_with_windows(Compact *compact, const int *path, int last);

/* ---- compact_moves.c: moves ---- */

Score compact_estimate(void *state, const Piece *pieces, int count, Bar bar);
Score compact_patch(void *state, const Piece *pieces, int count);
