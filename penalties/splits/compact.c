#include "compact.h"

#include <stdlib.h>
#include <string.h>

#include "route/late_start.h"
#include "route/route_plan.h"
#include "rules/range.h"

/* See `likely_type`. */
enum { THOROUGH = 16 };

/* Whether a later start may change a route's fees. They are then all in its tally. */
static inline bool has_late_fees(const VehicleType *type)
{
    return type->hooks && type->counts_waits && (type->rules.sortie_hook || type->rules.route_hook);
}

/* Lists its customers, or only the truck's. Returns the end of that list. */
static int *list_sites(const Span *span, bool with_flown, int *customer)
{
    const Compact *compact = span->compact;
    int position = 0;
    for (const Piece *piece = span->pieces; piece < span->pieces + span->count; piece++) {
        int way = piece->first <= piece->last ? 1 : -1, length = abs(piece->last - piece->first) + 1;
        for (int i = max_int(0, span->start + 1 - position); i < min_int(length, span->end - position); i++)
            if (with_flown || !compact->marks[piece->first + way * i].is_flown)
                *customer++ = compact->marks[piece->first + way * i].site;
        position += length;
    }
    return customer;
}

static const int *list_customers(const TdRoute *route)
{
    const Span *span = route->context;
    list_sites(span, true, span->compact->customers);
    return span->compact->customers;
}

/* Within an estimate, those who flew before the move are taken to fly after it. */
static double measure_route(const TdRoute *route)
{
    const Span *span = route->context;
    const Compact *compact = span->compact;
    int *first = compact->customers + compact->size + 1, *end = list_sites(span, false, first), here = DEPOT;
    double distance = 0;
    for (const int *site = first; site < end; here = *site++)
        distance += distance_of(compact->type, here, *site);
    return distance + distance_of(compact->type, here, DEPOT);
}

TdScore own_fee(Span span, Tally route)
{
    const VehicleType *type = span.compact->type;
    TdRoute shown = {type->hooks->vehicle,
                     DEPOT,
                     span.end - span.start - 1,
                     route.load,
                     type->loading + route.time,
                     list_customers,
                     &span,
                     measure_route};
    return type->hooks->route(type->hooks->state, &shown);
}

void mark_steps(const Compact *compact, Mark *marks, const int *path, int count, Tally before)
{
    for (const Operation *step = compact->splitter.steps + count; step-- > compact->splitter.steps;) {
        for (int i = step->from + 1; i <= step->to; i++) {
            marks[i].site = path[i];
            marks[i].meets = i == step->to;
            marks[i].is_flown = i <= step->looped || i == step->flown;
            before.load += compact->type->sites[path[i]].load.weight;
        }
        marks[step->to].sum = tally_plus(before, step->sum, (Tally){0});
    }
}

void index_routes(Compact *compact, int from, int to)
{
    const Mark *marks = compact->marks;
    for (int i = from + 1, start = from; i <= to; i++) {
        compact->position_of[marks[i].site] = i;
        for (; marks[i].site == DEPOT && start < i; start++)
            compact->next[start] = i;
        compact->previous[i] = start;
    }
}

Score marked_score(Compact *compact, int from, int to)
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

const VehicleType *likely_type(Compact *compact)
{
    const DroneType *drone = compact->type->drones;
    if (!drone->hooks || isfinite(drone->longest))
        return compact->type;
    compact->guessed.drones->endurance = likely_longest(drone->hooks);
    return &compact->guessed;
}

void spell_route(const int *path, const Operation *steps, int count, Plan *plan)
{
    plan_add_route(plan, 0);
    plan_add_stop(plan, DEPOT);
    for (const Operation *step = steps + count; step-- > steps;)
        for (int i = step->looped + 1; i <= step->to; i++)
            if (i != step->flown)
                plan_add_stop(plan, path[i]);
    int launch = 0;
    for (const Operation *step = steps + count; step-- > steps;) {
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

int split_with_windows(Compact *compact, const int *path, int last)
{
    const VehicleType *type = compact->type;
    Operation *steps = compact->splitter.steps;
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

int split_route(Compact *compact, const int *path, int last)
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

void begin_marking(Compact *compact)
{
    bool is_thorough = ++compact->scorings < THOROUGH || compact->scorings % THOROUGH == 0;
    compact->splitter.type = is_thorough ? compact->type : likely_type(compact);
}

void end_marking(Compact *compact)
{
    compact->splitter.type = compact->type;
    Mark *marks = compact->spare;
    compact->spare = compact->marks, compact->marks = marks;
    compact->whole = true;
    index_routes(compact, 0, compact->size);
}

/* The last truck takes the routes that are left over, and the last route those whom the plan leaves out. */
int compact_order(void *state, const Plan *plan, int *tour)
{
    Compact *compact = state;
    int *is_placed = memset(compact->customers, 0, (size_t)compact->dimension * sizeof(int));
    int length = 1, depot = compact->dimension;
    LIST_RESERVE(compact->arena, compact->tasks, plan->count);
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

Compact *compact_load(DroneFile *file, const Graph *graph, const Problem *problem)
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
        .customers = TAKE(arena, int, 2 * positions),
        .several_routes = graph->size > graph->dimension,
        .reversible = type->time.symmetric && !type->rules.clocked && !type->drones->is_metered &&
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
    return compact;
}
