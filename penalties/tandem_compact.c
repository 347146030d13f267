/* The compact encoding: one node a customer, with copies of the depot between routes. Each route is split into the
 * best plan for a truck and one drone that keeps its order.
 *
 * A move cuts the tour in a few places. Its estimate keeps the old plan inside each piece, and splits again only the
 * stretches around the cuts, from one point where truck and drone meet to another. Under a user's local rules
 * an estimate takes short cuts, and looks closer only at moves that are then under the bar. */
#include <stdlib.h>
#include <string.h>

#include "late_start.h"
#include "route_plan.h"
#include "tandem_split.h"
#include "tasks.h"

/* A stretch reaches at least this many positions to either side of its cut. */
enum { MARGIN = 2 };

/* See `likely_type`. */
enum { THOROUGH = 16 };

/* A position of the tour, under the present plan. */
typedef struct {
    int site;
    bool meets; /* truck and drone are together here */
    Tally sum;  /* of the route up to here, or for a depot of the route that it ends; valid where they meet */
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
    int *customers;      /* room to list a route's */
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

/* Whether a later start may change a route's fees. They are then all in its tally. */
static inline bool has_late_fees(const VehicleType *type)
{
    return type->hooks && type->counts_waits && (type->rules.sortie_hook || type->rules.route_hook);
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

static const int *list_customers(const TdRoute *route)
{
    const Span *span = route->context;
    const Compact *compact = span->compact;
    int *customer = compact->customers, position = 0;
    for (const Piece *piece = span->pieces; piece < span->pieces + span->count; piece++) {
        int way = piece->first <= piece->last ? 1 : -1, length = abs(piece->last - piece->first) + 1;
        for (int i = max_int(0, span->start + 1 - position); i < min_int(length, span->end - position); i++)
            *customer++ = compact->marks[piece->first + way * i].site;
        position += length;
    }
    return compact->customers;
}

static TdScore own_fee(Span span, Tally route)
{
    const VehicleType *type = span.compact->type;
    TdRoute shown = {type->hooks->vehicle, DEPOT, span.end - span.start - 1, route.load, type->loading + route.time,
                     list_customers,       &span};
    return type->hooks->route(type->hooks->state, &shown);
}

/* Enters the steps that the splitter has just found for `path`, on a route that adds up to `before` at its start. */
static void mark_steps(const Compact *compact, Mark *marks, const int *path, int count, Tally before)
{
    for (const Step *step = compact->splitter.steps + count; step-- > compact->splitter.steps;) {
        for (int i = step->from + 1; i <= step->to; i++) {
            marks[i].site = path[i];
            marks[i].meets = i == step->to;
            before.load += compact->type->sites[path[i]].load.weight;
        }
        marks[step->to].sum = tally_plus(before, step->sum, (Tally){0});
    }
}

/* Notes where the routes lie between two depots. */
static void index_routes(Compact *compact, int from, int to)
{
    const Mark *marks = compact->marks;
    for (int i = from + 1, start = from; i <= to; i++) {
        compact->position_of[marks[i].site] = i;
        for (; marks[i].site == DEPOT && start < i; start++)
            compact->next[start] = i;
        compact->previous[i] = start;
    }
}

/* The routes from one depot to another have changed. */
static Score marked_score(Compact *compact, int from, int to)
{
    Sum total = {0};
    Piece whole = {0, compact->size - 1};
    for (int start = 0, end; start < compact->size; start = end) {
        if ((end = compact->next[start]) == start + 1)
            continue;
        TdScore *fee = &compact->route_fees[compact->marks[start + 1].site];
        if (has_route_hook(compact->type) && start >= from && start < to)
            *fee = own_fee((Span){compact, &whole, 1, start, end}, compact->marks[end].sum);
        add_route(compact->type, &total, compact->marks[end].sum, *fee);
    }
    return score_of_sum(total);
}

/* ---- In full ---- */

/* `spell` tries every sortie, and `score` now and then, to learn of longer ones that a user's rule allows. */
static const VehicleType *likely_type(Compact *compact)
{
    const DroneType *drone = compact->type->drones;
    if (!drone->hooks || isfinite(drone->longest))
        return compact->type;
    compact->guessed.drones->endurance = likely_longest(drone->hooks);
    return &compact->guessed;
}

static void spell_route(const int *path, const Step *steps, int count, Plan *plan)
{
    plan_add_route(plan, 0);
    plan_add_stop(plan, DEPOT);
    for (const Step *step = steps + count; step-- > steps;)
        for (int i = step->looped + 1; i <= step->to; i++)
            if (i != step->flown)
                plan_add_stop(plan, path[i]);
    int launch = 0;
    for (const Step *step = steps + count; step-- > steps;) {
        int recover = launch + step->to - step->looped - (step->flown > 0);
        for (int i = step->from + 1; i <= step->looped; i++) {
            plan_add_sortie(plan, 0, launch, launch);
            plan_add_parcel(plan, path[i]);
        }
        if (step->flown) {
            plan_add_sortie(plan, 0, launch, recover);
            plan_add_parcel(plan, path[step->flown]);
        }
        launch = recover;
    }
}

/* The split sets out when the depot opens. If that makes the shift too long, or may change a fee, timing finds how late
 * it may set out. */
static int split_with_windows(Compact *compact, const int *path, int last)
{
    const VehicleType *type = compact->type;
    Step *steps = compact->splitter.steps;
    int count = timed_split(&compact->splitter, path, last);
    if (last == 1 || (shift_violation(type, type->loading + steps[0].sum.time) == 0 && !has_late_fees(type)))
        return count;
    Plan *plan = &compact->plan;
    Route *route = compact->route;
    plan->count = 0;
    spell_route(path, steps, count, plan);
    route_clear(compact->fleet, route);
    route_read(compact->fleet, route, plan->items, plan->items + plan->count);
    if (has_late_fees(type)) {
        steps[0].sum.violation = route->score.violation;
        steps[0].sum.cost = route->total.cost + route->fee;
    } else {
        steps[0].sum.violation += shift_violation(type, route->total.time - longest_delay(route));
    }
    return count;
}

static int split_route(Compact *compact, const int *path, int last)
{
    const VehicleType *type = compact->type;
    Splitter *splitter = &compact->splitter;
    if (type->rules.clocked)
        return split_with_windows(compact, path, last);
    int count = split(splitter, path, last);
    /* The cheapest split of an order may overrun the shift where a dearer one does not. Only short routes are worth
     * the slower split for that. */
    double home = type->loading + splitter->steps[0].sum.time;
    bool overruns = type->rules.by_cost && type->drones->count && return_violation(type, home) > 0;
    return overruns && last <= 20 ? timed_split(splitter, path, last) : count;
}

/* Copies the route that begins at `start` into `stretch`, and returns its last position there. */
static int take_route(Compact *compact, const int *tour, int start)
{
    int last = 0;
    compact->stretch[0] = DEPOT;
    do {
        last++;
        compact->stretch[last] = start + last < compact->size ? compact->site_of[tour[start + last]] : DEPOT;
    } while (compact->stretch[last] != DEPOT);
    return last;
}

/* The present marks of a route, if it is unchanged. */
static const Mark *find_route(const Compact *compact, const int *path, int last)
{
    if (!compact->whole || last == 1)
        return NULL;
    const Mark *marks = compact->marks + compact->position_of[path[1]] - 1;
    for (int i = 0; i <= last; i++)
        if (marks[i].site != path[i])
            return NULL;
    return marks;
}

static Score score(void *state, const int *tour)
{
    Compact *compact = state;
    bool is_thorough = ++compact->scorings < THOROUGH || compact->scorings % THOROUGH == 0;
    compact->splitter.type = is_thorough ? compact->type : likely_type(compact);
    for (int start = 0, last; start < compact->size; start += last) {
        last = take_route(compact, tour, start);
        const Mark *known = find_route(compact, compact->stretch, last);
        if (known)
            memcpy(compact->spare + start + 1, known + 1, (size_t)last * sizeof(Mark));
        else
            mark_steps(compact, compact->spare + start, compact->stretch, split_route(compact, compact->stretch, last),
                       (Tally){0});
    }
    compact->splitter.type = compact->type;
    Mark *marks = compact->spare;
    compact->spare = compact->marks, compact->marks = marks;
    compact->whole = true;
    index_routes(compact, 0, compact->size);
    return marked_score(compact, 0, compact->size);
}

static void spell(void *state, const int *tour, Plan *plan)
{
    Compact *compact = state;
    for (int start = 0, last; start < compact->size; start += last)
        if ((last = take_route(compact, tour, start)) > 1)
            spell_route(compact->stretch, compact->splitter.steps, split_route(compact, compact->stretch, last), plan);
}

/* The last truck takes the routes that are left over, and the last route those whom the plan leaves out. */
static int order(void *state, const Plan *plan, int *tour)
{
    Compact *compact = state;
    int *is_placed = memset(compact->customers, 0, (size_t)compact->dimension * sizeof(int));
    int length = 1, depot = compact->dimension;
    compact->tasks.items =
        arena_reserve(compact->arena, compact->tasks.items, &compact->tasks.room, plan->count, sizeof(Task));
    tour[0] = 0;
    is_placed[0] = true;
    for (const PlanItem *item = plan->items, *end = item + plan->count; item < end;) {
        if (length > 1 && depot < compact->size)
            tour[length++] = depot++;
        for (int i = 0, count = list_tasks(compact->problem, &item, end, compact->tasks.items); i < count; i++) {
            int node = compact->node_of[compact->tasks.items[i].site];
            if (!is_placed[node]++)
                tour[length++] = node;
        }
    }
    for (int node = 0; node < compact->size; node++)
        if (node < compact->dimension ? !is_placed[node] : node >= depot)
            tour[length++] = node;
    return length;
}

/* ---- In pieces ---- */

typedef struct {
    Sum total;
    Tally route;
    Span span;   /* of the route, so far */
    bool turns;  /* a piece that is walked backwards keeps its old plan */
    int length;  /* of the stretch that waits to be split */
    Mark *marks; /* where the stretch begins among the new marks; NULL for a mere estimate */
} Draft;

static void split_stretch(Compact *compact, Draft *draft)
{
    const VehicleType *type = compact->type;
    int *path = compact->stretch, last = draft->length - 1;
    if (last == 0)
        return;
    Tally added = {0};
    if (compact->quick && !draft->marks && !compact->splitter.pays_fees && last <= QUICK_SPLIT_LONGEST &&
        path[0] != path[last]) {
        added.time = quick_split(compact->splitter.type, path, last);
    } else {
        int count =
            type->rules.clocked ? split_with_windows(compact, path, last) : split(&compact->splitter, path, last);
        added = compact->splitter.steps[0].sum;
        if (draft->marks) {
            mark_steps(compact, draft->marks, path, count, draft->route);
            draft->marks += last;
        }
    }
    for (int i = 1; i <= last; i++)
        added.load += type->sites[path[i]].load.weight;
    draft->route = tally_plus(draft->route, added, (Tally){0});
    path[0] = path[last];
    draft->length = 1;
}

/* `first` is the route's first mark, if it is an old one as it was. */
static inline void end_route(Compact *compact, Draft *draft, const Mark *first)
{
    if (!draft->marks && draft->span.end > draft->span.start + 1) {
        TdScore fee = {0};
        if (has_route_hook(compact->type))
            fee = first ? compact->route_fees[first->site] : own_fee(draft->span, draft->route);
        add_route(compact->type, &draft->total, draft->route, fee);
    }
    draft->route = (Tally){0};
    draft->span.start = draft->span.end;
}

static inline void extend(Compact *compact, Draft *draft, int site)
{
    compact->stretch[draft->length++] = site;
    draft->span.end += draft->length > 1;
    if (site == DEPOT && draft->length > 1) {
        split_stretch(compact, draft);
        end_route(compact, draft, NULL);
    }
}

/* `route` with the old plan from one meeting point to another of the same route, forwards or backwards. */
static inline Tally with_old_plan(const Compact *compact, Tally route, const Mark *from, const Mark *to)
{
    const Mark *low = from < to ? from : to, *high = from < to ? to : from;
    if (to < from)
        route.load += compact->type->sites[to->site].load.weight - compact->type->sites[from->site].load.weight;
    return tally_plus(route, high->sum, low->site == DEPOT ? (Tally){0} : low->sum);
}

static void keep_old_plan(Compact *compact, Draft *draft, const Mark *from, const Mark *to)
{
    split_stretch(compact, draft);
    for (const Mark *mark = from; draft->marks && mark != to;) {
        mark += from < to ? 1 : -1;
        *++draft->marks = (Mark){mark->site, mark->meets, with_old_plan(compact, draft->route, from, mark)};
    }
    draft->route = with_old_plan(compact, draft->route, from, to);
    draft->span.end += (int)labs(to - from);
    compact->stretch[0] = to->site;
    if (to->site == DEPOT)
        end_route(compact, draft, from->site != DEPOT ? NULL : from < to ? from + 1 : to + 1);
}

/* With time windows, what happens later on a route depends on all that came before. */
static inline bool can_join_at(const Compact *compact, int position, int from_cut)
{
    const Mark *mark = &compact->marks[position];
    return mark->site == DEPOT || (from_cut >= MARGIN && mark->meets && !compact->type->rules.clocked);
}

static void add_piece(Compact *compact, Draft *draft, Piece piece)
{
    int way = piece.first <= piece.last ? 1 : -1, limit = piece.last;
    if (way < 0 && !draft->turns)
        limit = piece.first;
    while (limit != piece.first && !can_join_at(compact, limit, (piece.last - limit) * way))
        limit -= way;
    for (int at = piece.first; (piece.last - at) * way >= 0; at += way) {
        extend(compact, draft, compact->marks[at].site);
        while ((limit - at) * way > 0 && can_join_at(compact, at, (at - piece.first) * way)) {
            int to = way > 0 ? min_int(limit, compact->next[at]) : max_int(limit, compact->previous[at - 1]);
            keep_old_plan(compact, draft, compact->marks + at, compact->marks + to);
            at = to;
        }
    }
}

/* Adds the pieces as far as positions `from` and `to` of the new tour, outside which it must be the old one. */
static void add_pieces(Compact *compact, Draft *draft, const Piece *pieces, int count, int from, int to)
{
    /* A tour that still ends as it did has no cut before the depot. */
    bool uncut = pieces[count - 1].last == compact->size - 1;
    for (int i = 0; i < count; i++)
        add_piece(compact, draft, (Piece){i ? pieces[i].first : from, uncut && i == count - 1 ? to : pieces[i].last});
    if (!uncut)
        extend(compact, draft, DEPOT);
}

static Score guess(Compact *compact, const Piece *pieces, int count, bool turns)
{
    Draft draft = {.span = {compact, pieces, count, 0, 0}, .turns = turns};
    add_pieces(compact, &draft, pieces, count, 0, compact->size);
    return score_of_sum(draft.total);
}

static inline bool turns_any(const Piece *pieces, int count)
{
    for (const Piece *piece = pieces; piece < pieces + count; piece++)
        if (piece->first > piece->last + 2 * MARGIN)
            return true;
    return false;
}

/* The quick split knows no fees, and a plan that is turned round may have others. */
static Score guess_with_fees(Compact *compact, const Piece *pieces, int count, Bar bar)
{
    Splitter *splitter = &compact->splitter;
    if (compact->quick) {
        splitter->pays_fees = false;
        Score score = guess(compact, pieces, count, compact->reversible);
        splitter->pays_fees = true;
        if (is_over(score, bar))
            return score;
    }
    Score score = guess(compact, pieces, count, compact->reversible);
    if (is_over(score, bar) || !compact->reversible || !*splitter->is_lopsided || !turns_any(pieces, count))
        return score;
    return guess(compact, pieces, count, false);
}

static Score estimate(void *state, const Piece *pieces, int count, Bar bar)
{
    Compact *compact = state;
    Splitter *splitter = &compact->splitter;
    if (!splitter->pays_fees)
        return guess(compact, pieces, count, compact->reversible);
    splitter->type = likely_type(compact);
    splitter->watches_symmetry = false;
    Score score = guess_with_fees(compact, pieces, count, bar);
    splitter->watches_symmetry = compact->reversible && !*splitter->is_lopsided;
    splitter->type = compact->type;
    return score;
}

/* Marks change only from the meeting before the first cut to that after the last; later sums merely shift. */
static Score patch(void *state, const Piece *pieces, int count)
{
    Compact *compact = state;
    Mark *marks = compact->marks;
    Piece head = pieces[0], tail = pieces[count - 1];
    int from = head.last, to = tail.last == compact->size - 1 ? tail.first : compact->size;
    if (count == 1)
        return marked_score(compact, 0, 0);
    while (!can_join_at(compact, from, head.last - from))
        from--;
    while (!can_join_at(compact, to, to - tail.first))
        to++;
    Draft draft = {.marks = compact->spare + from,
                   .turns = compact->mirrored && !*compact->splitter.is_lopsided,
                   .route = marks[from].site == DEPOT ? (Tally){0} : marks[from].sum};
    compact->splitter.type = likely_type(compact);
    add_pieces(compact, &draft, pieces, count, from, to);
    split_stretch(compact, &draft);
    compact->splitter.type = compact->type;

    int end = marks[to].site == DEPOT ? to : compact->next[to];
    Tally shift = tally_plus((Tally){0}, compact->spare[to].sum, marks[to].sum);
    memcpy(marks + from + 1, compact->spare + from + 1, (size_t)(to - from) * sizeof *marks);
    for (int i = to + 1; i <= end; i++)
        marks[i].sum = tally_plus(marks[i].sum, shift, (Tally){0});
    int start = compact->previous[from];
    if (compact->several_routes)
        index_routes(compact, start, end);
    compact->whole = compact->several_routes && compact->type->rules.clocked && !compact->type->rules.sortie_hook;
    return marked_score(compact, start, end);
}

/* ---- Loading ---- */

static int *load_nodes(DroneFile *file, const Graph *graph, const VehicleType *type)
{
    int *site_of = TAKE(file->arena, int, graph->size + type->size), count = 1;
    for (int site = 0; site < type->size; site++)
        if (is_customer(&type->sites[site]))
            site_of[count++] = site;
    if (count != graph->dimension)
        file_fail(file, "DIMENSION", "must count the depot and the customers");
    return site_of;
}

Penalty tandem_compact(DroneFile *file, const Graph *graph, const Problem *problem)
{
    Arena *arena = file->arena;
    const VehicleType *type = only_type(file, problem);
    int positions = graph->size + 1;
    Compact *compact = TAKE(arena, Compact, 1);
    *compact = (Compact){
        .problem = problem,
        .type = type,
        .arena = arena,
        .dimension = graph->dimension,
        .node_of = TAKE(arena, int, type->size),
        .splitter = splitter_load(file, type),
        .size = graph->size,
        .site_of = load_nodes(file, graph, type),
        .marks = TAKE(arena, Mark, positions),
        .spare = TAKE(arena, Mark, positions),
        .next = TAKE(arena, int, positions),
        .previous = TAKE(arena, int, positions),
        .position_of = TAKE(arena, int, type->size),
        .stretch = TAKE(arena, int, positions),
        .route_fees = TAKE(arena, TdScore, type->size),
        .customers = TAKE(arena, int, positions),
        .several_routes = graph->size > graph->dimension,
        .reversible = type->time.symmetric && !type->rules.clocked && !type->drones->has_battery &&
                      (!type->rules.by_cost || (type->cost.symmetric && type->drones->cost.symmetric)),
    };
    for (int node = 0; node < graph->dimension; node++)
        compact->node_of[compact->site_of[node]] = node;
    if (isfinite(type->shift) || has_late_fees(type)) {
        compact->fleet = fleet_new(arena, problem);
        compact->plan.arena = arena;
        compact->route = fleet_idle_route(compact->fleet, type);
    }
    compact->splitter.watches_symmetry = compact->reversible;
    compact->guessed = *type;
    compact->guessed.drones->endurance_kind = compact->guessed.rules.endurance_kind = AIRBORNE;
    compact->quick = quick_split_suits(&compact->splitter);
    /* Loops follow their stop in the tour, and a truck serves after it launches: neither is the same backwards. */
    compact->mirrored = compact->reversible && type->drones->time.symmetric && !compact->splitter.loop_span &&
                        !type->rules.depot_wait_free && !compact->splitter.any_drone_only &&
                        type->drones->launch_time == type->drones->depot_launch_time;
    for (int site = 0; site < type->size; site++)
        compact->mirrored &= type->service[site] == 0;
    /* A stop's fee is in the sum up to there, as its load is, but the ends of a piece do not trade theirs. */
    compact->mirrored &= !(type->hooks && type->hooks->services);
    return (Penalty){compact, score, spell, estimate, patch, order};
}
