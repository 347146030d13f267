#include "plain_moves.h"

#include "local_search.h"

enum { BATCH = 4 };

/* A change writes its routes anew, which from this many customers on costs more than the descent gains. */
enum { LONGEST_ROUTES = 200 };

static Score score_of(const PlainSearch *search) { return (Score){.objective = search->plain->total}; }

static void refresh(PlainSearch *search)
{
    Plain *plain = search->plain;
    double legs = 0, fixed = 0, load = 0, time = 0, inner_cost = 0;
    FOR_BUSY_ROUTES(route, plain) {
        const Stop *start = start_of(route), *finish = finish_of(route);
        legs += finish->cost;
        fixed += route->trucks->fixed_cost;
        load += route->load;
        inner_cost += finish[-1].cost - start[1].cost;
        for (const Stop *stop = start; stop < finish; stop++)
            time += leg(&plain->time, stop->site, stop[1].site);
    }
    legs = max(legs, 1e-3 * fixed + 1e-100);
    search->mean_leg =
        inner_cost > 0 ? inner_cost / (search->customer_count - plain->out) : legs / max_int(search->customer_count, 1);
    search->load_cost = load > 0 ? (legs + fixed) / load : 1;
    search->time_cost = time > 0 ? legs / time : 1;
    plain->least_gain = 1e-6 * search->mean_leg;
    search->until_refresh = 200 + search->customer_count;
}

static Score propose(void *state, Rng *rng, double weight, double limit)
{
    (void)weight;
    PlainSearch *search = state;
    return search->customer_count && kick(search, rng, limit) ? score_of(search) : (Score){.objective = INFINITY};
}

static Score accept(void *state, Score proposed)
{
    PlainSearch *search = state;
    keep_changes(search->plain);
    if (--search->until_refresh == 0)
        refresh(search);
    return proposed;
}

static void reject(void *state) { undo_changes(((PlainSearch *)state)->plain); }

static void remember(void *state) { remember_routes(((PlainSearch *)state)->plain); }

static Score recall(void *state)
{
    recall_routes(((PlainSearch *)state)->plain);
    return score_of(state);
}

static void spell(void *state, Plan *plan)
{
    FOR_BUSY_ROUTES(route, ((PlainSearch *)state)->plain) {
        plan_add_route(plan, route->trucks->type->number);
        for (const Stop *stop = start_of(route); stop <= finish_of(route); stop++)
            plan_add_stop(plan, stop->site);
    }
}

static double at_stake(void *state)
{
    const PlainSearch *search = state;
    return search->mean_leg * search->customer_count;
}

static Moves moves_of(PlainSearch *search)
{
    return (Moves){
        .state = search,
        .size = max_int(search->customer_count, 1),
        .batch = BATCH,
        .propose = propose,
        .accept = accept,
        .reject = reject,
        .remember = remember,
        .recall = recall,
        .spell = spell,
        .at_stake = at_stake,
    };
}

void add_route(PlainSearch *search, int type, const int *sites, int count)
{
    Plain *plain = search->plain;
    set_route(plain, idle_route(plain, &plain->trucks[type]), sites, count);
    for (int number = 0; number < count; number++)
        search->customers[search->customer_count++] = sites[number];
}

void clear_routes(PlainSearch *search)
{
    FOR_BUSY_ROUTES(route, search->plain)
        set_route(search->plain, route, NULL, 0);
    while (search->customer_count)
        search->plain->stop_of[search->customers[--search->customer_count]] = NULL;
}

/* False if a truck stops anywhere but once at each customer. */
static bool read_plan(PlainSearch *search, const Plan *plan)
{
    const Plain *plain = search->plain;
    for (const PlanItem *item = plan->items, *end = item + plan->count; item < end;) {
        RouteItems parts = route_items(item, end);
        int *sites = search->customers + search->customer_count, count = 0;
        for (const PlanItem *stop = parts.stops + 1; stop < parts.sorties - 1; stop++) {
            int site = stop->which;
            if (!is_customer(&plain->problem->sites[site]) || search->removed.contains[site])
                return false;
            removed_add(&search->removed, sites[count++] = site);
            search->loads[site] = plain->tasks[site].load;
            search->remoteness[site] = cost_of(plain, parts.stops->which, site);
            search->nearness[site] = -search->remoteness[site];
        }
        add_route(search, item->which, sites, count);
        item = parts.end;
    }
    return true;
}

static bool has_long_routes(const PlainSearch *search)
{
    double squares = 0;
    FOR_BUSY_ROUTES(route, search->plain)
        squares += (double)length_of(route) * length_of(route);
    return squares > (double)LONGEST_ROUTES * search->customer_count;
}

bool plain_moves(Arena *arena, const Search *other, const Plan *plan, Rng *rng, Moves *moves)
{
    int sites = other->problem->size;
    PlainSearch *search = TAKE(arena, PlainSearch, 1);
    *search = (PlainSearch){
        .plain = plain_new(arena, other->problem, other->neighbours),
        .customers = TAKE(arena, int, sites),
        .removed = removed_new(arena, sites),
        .loads = TAKE(arena, double, sites),
        .remoteness = TAKE(arena, double, sites),
        .nearness = TAKE(arena, double, sites),
    };
    if (!read_plan(search, plan) || search->customer_count < other->customer_count || has_long_routes(search))
        return false;
    refresh(search);
    search->plain->load_price = 100 * search->load_cost;
    search->plain->time_price = 100 * search->time_cost;
    if (!descend_to_feasible(search->plain, rng, INFINITY))
        return false;
    keep_changes(search->plain);
    remember_routes(search->plain);
    *moves = moves_of(search);
    return true;
}

Moves plain_worker_moves(const PlainSearch *search, Arena *arena)
{
    int sites = search->plain->problem->size;
    PlainSearch *worker = TAKE(arena, PlainSearch, 1);
    *worker = *search;
    worker->plain = plain_like(arena, search->plain);
    worker->customers = TAKE(arena, int, sites);
    worker->customer_count = 0;
    worker->removed = removed_new(arena, sites);
    return moves_of(worker);
}
