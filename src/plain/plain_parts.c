#include "plain_parts.h"

#include "plain_moves.h"

typedef struct {
    PlainSearch *whole;
    int count, odd_one; /* of the parts; which of them is first to get an idle truck that is left over */
    PlainRoutes routes; /* the busy ones that no part has yet */
    LIST(double) keys;
    int *sites;
} PlainParts;

static Moves worker(void *state, Arena *arena) { return plain_worker_moves(((PlainParts *)state)->whole, arena); }

static void choose(void *state, int count, Rng *rng)
{
    PlainParts *parts = state;
    parts->count = count;
    parts->odd_one = rng_below(rng, count);
    parts->routes.count = 0;
    FOR_BUSY_ROUTES(route, parts->whole->plain)
        LIST_ADD(parts->whole->plain->arena, parts->routes, route);
}

static void copy_route(PlainParts *parts, const PlainRoute *route, PlainSearch *to)
{
    for (int number = 0; number < length_of(route); number++)
        parts->sites[number] = start_of(route)[1 + number].site;
    add_route(to, route->trucks->type->number, parts->sites, length_of(route));
}

static double mean_cost_to(const Plain *plain, const PlainRoute *route, int pole)
{
    double sum = 0;
    for (const Stop *stop = start_of(route) + 1; stop < finish_of(route); stop++)
        sum += cost_of(plain, pole, stop->site);
    return sum / length_of(route);
}

/* Of those that are left, the routes nearest to a random customer, until they have so many. */
static void take_routes(PlainParts *parts, PlainSearch *worker, int wanted, Rng *rng)
{
    const Plain *plain = parts->whole->plain;
    PlainRoute **routes = parts->routes.items;
    int pole = parts->whole->customers[rng_below(rng, parts->whole->customer_count)];
    double *keys = LIST_RESERVE(plain->arena, parts->keys, parts->routes.count);
    for (int number = 0; number < parts->routes.count; number++)
        keys[number] = mean_cost_to(plain, routes[number], pole);
    while (parts->routes.count && worker->customer_count < wanted) {
        int nearest = 0, last = --parts->routes.count;
        for (int number = 1; number <= last; number++)
            nearest = keys[number] < keys[nearest] ? number : nearest;
        copy_route(parts, routes[nearest], worker);
        routes[nearest] = routes[last];
        keys[nearest] = keys[last];
    }
}

static Score copy(void *state, int part, const Moves *moves, Rng *rng)
{
    PlainParts *parts = state;
    PlainSearch *worker = moves->state;
    const Plain *whole = parts->whole->plain;
    Plain *own = worker->plain;
    int left = 0, turn = part + parts->odd_one;
    for (int number = 0; number < parts->routes.count; number++)
        left += length_of(parts->routes.items[number]);
    clear_routes(worker);
    take_routes(parts, worker, left / (parts->count - part), rng);
    keep_changes(own);
    for (int type = 0; type < whole->problem->type_count; type++) {
        int spare = whole->trucks[type].most - whole->trucks[type].out;
        own->trucks[type].most = own->trucks[type].out + share_of_spare(spare, turn, parts->count);
    }
    own->most_out = own->out + share_of_spare(whole->most_out - whole->out, turn, parts->count);
    return (Score){.objective = own->total};
}

static Score join(void *state, const Moves *workers, Rng *rng)
{
    (void)rng;
    PlainParts *parts = state;
    clear_routes(parts->whole);
    for (const Moves *moves = workers; moves < workers + parts->count; moves++)
        FOR_BUSY_ROUTES(route, ((PlainSearch *)moves->state)->plain)
            copy_route(parts, route, parts->whole);
    return (Score){.objective = parts->whole->plain->total};
}

Sharing plain_sharing(const Moves *moves, Arena *arena, int smallest)
{
    PlainParts *parts = TAKE(arena, PlainParts, 1);
    PlainSearch *whole = parts->whole = moves->state;
    const Plain *plain = whole->plain;
    parts->sites = TAKE(arena, int, plain->problem->size);
    bool adds_up = !plain->has_full_depots;
    for (int home = 0; home < plain->problem->home_count; home++)
        adds_up &= plain->depots[home].cost == 0;
    int most = min_int(whole->customer_count / max_int(smallest, 1), plain->out / fewest_routes(smallest));
    return (Sharing){parts, adds_up ? most : 1, worker, choose, copy, join};
}
