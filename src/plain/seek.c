#include "seek.h"

#include "changes.h"

/* Neighbours to try for a customer; for one on a route that breaks a rule; and for the other one of an exchange. */
enum { NEAR_STOPS = 20, NEAR_STOPS_AT_FAULT = 24, NEAR_STOPS_IN_RETURN = 12 };
enum { DEPOT_ROUTES = 16 };

static __attribute__((noinline)) void offer(Best *best, const Change *change)
{
    double price = price_of_change(best->plain, change, best->price);
    if (price < best->price) {
        best->price = price;
        best->change = *change;
    }
}

/* Only a change that wins by a quick estimate has its drafts written down, and gets its true price. */
#define OFFER(best, estimate, ...)                                                                                     \
    do {                                                                                                               \
        if ((estimate) < (best)->price)                                                                                \
            offer(best, &(Change){{__VA_ARGS__}});                                                                     \
    } while (0)

/* ---- Within a route. The estimates hope that so much `relief` from lateness comes of it. ---- */

static ALWAYS_INLINE void try_turning(Best *best, const Stop *first, const Stop *last, double relief)
{
    const Plain *plain = best->plain;
    double legs = cost_of(plain, first[-1].site, last->site) + cost_of(plain, first->site, last[1].site);
    double inner = plain->cost.symmetric ? 0 : last->back - first->back - (last->cost - first->cost);
    OFFER(best, legs + inner - first->leg - last[1].leg - relief,
          {first->route, {up_to(first - 1), backwards(onward(first, last)), from(last + 1)}});
}

static inline bool is_at(const Stop *before, const Stop *stop) { return before == stop || before + 1 == stop; }

static ALWAYS_INLINE void try_shifting(Best *best, const Stop *stop, const Stop *before, double relief)
{
    if (!is_at(before, stop))
        OFFER(best, spot_after(best->plain, false, before, stop->site).price - stop->saving - relief,
              with_other_stop(stop, before, stop));
}

static void try_within(Best *best, const Stop *stop, const Stop *near, double relief)
{
    const Stop *first = stop < near ? stop : near, *last = stop < near ? near : stop;
    if (first + 1 < last) {
        try_turning(best, first + 1, last, relief);
        try_turning(best, first, last - 1, relief);
    }
    try_shifting(best, stop, near, relief);
    try_shifting(best, stop, near - 1, relief);
    try_shifting(best, near, stop, relief);
    try_shifting(best, near, stop - 1, relief);
}

/* ---- Between two routes ---- */

/* Of the changes that put a customer next to one on another route. */
typedef struct {
    Spot there, here;      /* for the customer, and for the other one */
    double goes, comes;    /* the customer moves there; the other one here */
    double leads, follows; /* the routes exchange their tails, and the customer comes first of the two; or second */
    double heads, tails;   /* one route gets both heads and one both tails; the two meet in the former; or the latter */
} Estimates;

/* It has no branch that is hard to predict, and looks legs up from the three stops at the customer. */
static ALWAYS_INLINE Estimates estimate(const Plain *plain, bool is_timed, const Stop *stop, const Stop *near)
{
    const PlainRoute *own = stop->route, *other = near->route;
    const Travel *cost = &plain->cost;
    int before = stop[-1].site, site = stop->site, after = stop[1].site;
    double there = leg(cost, site, near->site), back = leg_to(cost, near->site, site);
    double first = price_of_way(plain, is_timed, stop - 1, near->site, stop, leg(cost, before, near->site), back);
    double second = price_of_way(plain, is_timed, stop, near->site, stop + 1, there, leg_to(cost, near->site, after));
    Estimates price = {spot_beside(plain, is_timed, near, site),
                       cheaper_side((Spot){stop - 1, first - stop->leg}, (Spot){stop, second - stop[1].leg}),
                       .heads = INFINITY, .tails = INFINITY};

    double tail = own->load - stop->load, with_tail = own->load - stop[-1].load;
    price.goes =
        price.there.price + price_without(plain, is_timed, stop) + price_of_giving(plain, own, other, with_tail - tail);
    price.comes = price.here.price + price_without(plain, is_timed, near) +
                  price_of_giving(plain, own, other, near[-1].load - near->load);
    price.leads = price_of_link(plain, is_timed, stop, near, there) +
                  price_of_link(plain, is_timed, near - 1, stop + 1, leg_to(cost, near[-1].site, after)) +
                  price_of_giving(plain, own, other, tail - (other->load - near[-1].load));
    price.follows = price_of_link(plain, is_timed, near, stop, back) +
                    price_of_link(plain, is_timed, stop - 1, near + 1, leg(cost, before, near[1].site)) +
                    price_of_giving(plain, own, other, with_tail - (other->load - near->load));
    if (is_timed && plain->has_windows)
        return price;
    price.heads = there + leg(cost, after, near[1].site) - stop[1].leg - near[1].leg +
                  price_of_giving(plain, own, other, tail - near->load);
    price.tails = there + leg(cost, before, near[-1].site) - stop->leg - near->leg +
                  price_of_giving(plain, own, other, with_tail - near[-1].load);
    return price;
}

static inline Draft joined(const Stop *head, const Stop *tail)
{
    return (Draft){head->route, {up_to(head), from(tail)}};
}

static inline Draft heads_of(const Stop *one, const Stop *other)
{
    return (Draft){one->route, {up_to(one), backwards(up_to(other))}};
}

static inline Draft tails_of(const Stop *one, const Stop *other)
{
    return (Draft){other->route, {backwards(from(one)), from(other)}};
}

static ALWAYS_INLINE void try_between(Best *best, bool is_timed, const Stop *stop, const Stop *near)
{
    Plain *plain = best->plain;
    PlainRoute *other = near->route;
    Estimates price = estimate(plain, is_timed, stop, near);
    bool is_cheaper = (other->turn != plain->turn) | (price.there.price < other->spot.price);
    other->spot = is_cheaper ? price.there : other->spot;
    other->turn = plain->turn;
    double least =
        min(min(min(price.goes, price.comes), min(price.leads, price.follows)), min(price.heads, price.tails));
    if (least >= best->price)
        return;
    OFFER(best, price.goes, without_stop(stop), with_stop(price.there.before, stop));
    OFFER(best, price.comes, without_stop(near), with_stop(price.here.before, near));
    OFFER(best, price.leads, joined(stop, near), joined(near - 1, stop + 1));
    OFFER(best, price.follows, joined(near, stop), joined(stop - 1, near + 1));
    OFFER(best, price.heads, heads_of(stop, near), tails_of(stop + 1, near + 1));
    OFFER(best, price.tails, heads_of(stop - 1, near - 1), tails_of(stop, near));
}

/* Its price is that of taking the stop out too. */
static ALWAYS_INLINE Spot spot_instead(const Plain *plain, bool is_timed, const Stop *gone, int site)
{
    return (Spot){gone, spot_between(plain, is_timed, gone - 1, gone + 1, site).price - gone->leg};
}

/* The same, or that spot elsewhere on the route if it is cheaper. */
static ALWAYS_INLINE Spot or_elsewhere(Spot best, Spot spot, const Stop *gone, double without)
{
    return spot.price + without < best.price && !is_at(spot.before, gone) ? (Spot){spot.before, spot.price + without}
                                                                          : best;
}

/* Two customers exchange their routes, each for its best spot there: Vidal's SWAP*. */
static ALWAYS_INLINE void try_exchange(Best *best, bool is_timed, const Stop *stop, const Stop *near)
{
    const Plain *plain = best->plain;
    double load = price_of_giving(plain, stop->route, near->route, load_at(stop) - load_at(near));
    double without = price_without(plain, is_timed, stop), without_near = price_without(plain, is_timed, near);
    if (load + without + without_near >= best->price)
        return;
    Spot there = or_elsewhere(spot_instead(plain, is_timed, near, stop->site), near->route->spot, near, without_near);
    if (load + without + there.price >= best->price)
        return;
    Spot here = spot_instead(plain, is_timed, stop, near->site);
    for (int rank = 1; rank < min_int(NEAR_STOPS_IN_RETURN + 1, plain->neighbours.count); rank++) {
        const Stop *beside = plain->stop_of[nearby(&plain->neighbours, near->site, rank)];
        if (!beside || beside->route != stop->route || beside == stop)
            continue;
        here = or_elsewhere(here, spot_after(plain, is_timed, beside - 1, near->site), stop, without);
        here = or_elsewhere(here, spot_after(plain, is_timed, beside, near->site), stop, without);
    }
    OFFER(best, load + there.price + here.price, with_other_stop(stop, here.before, near),
          with_other_stop(near, there.before, stop));
}

/* ---- At the depots ---- */

/* These are long, and so pass customers who are near neither end. */
static ALWAYS_INLINE void try_depot_legs(Best *best, bool is_timed, const Stop *stop)
{
    const Plain *plain = best->plain;
    int count = plain->routes.count, number = rng_below(best->rng, count);
    double without = price_without(plain, is_timed, stop);
    for (int left = min_int(DEPOT_ROUTES, count); left > 0; left--, number = number + 1 < count ? number + 1 : 0) {
        const PlainRoute *route = plain->routes.items[number];
        double price = without + price_of_giving(plain, stop->route, route, load_at(stop));
        if (price >= best->price || route == stop->route || !length_of(route))
            continue;
        Spot spot = spot_at_depot(plain, is_timed, route, stop->site);
        OFFER(best, price + spot.price, without_stop(stop), with_stop(spot.before, stop));
    }
}

/* Another truck takes the customer, or the rest of its route, or all of it from there on and round. */
static void try_idle_trucks(Best *best, const Stop *stop)
{
    Plain *plain = best->plain;
    PlainRoute *route = stop->route;
    const Stop *first = start_of(route) + 1, *finish = finish_of(route), *last = is_first(stop) ? finish - 1 : stop - 1;
    double relief = price_of_faults(plain, route) - price_of_load(plain, route->trucks->depot->room, -route->load);
    double ring = is_first(stop) ? 0 : cost_of(plain, finish[-1].site, first->site) - stop->leg;
    ring -= first->leg + finish->leg + route->trucks->fixed_cost;
    for (Trucks *trucks = plain->trucks; trucks < plain->trucks + plain->problem->type_count; trucks++) {
        if (!has_spare_truck(plain, trucks))
            continue;
        int depot = trucks->type->depot;
        double out = leg_to(&plain->cost, depot, stop->site), price = out + trucks->fixed_cost - relief;
        if (relief > 0) {
            OFFER(best, price + out - stop->saving, without_stop(stop), {idle_route(plain, trucks), {lone(stop)}});
            OFFER(best, price + cost_of(plain, stop[-1].site, finish->site) - stop->leg, {route, {up_to(stop - 1)}},
                  {idle_route(plain, trucks), {from(stop)}});
        }
        if (trucks != route->trucks || !is_first(stop))
            OFFER(best, price + ring + cost_of(plain, last->site, depot), {.route = route},
                  {idle_route(plain, trucks), {from(stop), up_to(stop - 1)}});
    }
}

static ALWAYS_INLINE void seek(Best *best, bool is_timed, const Stop *stop)
{
    Plain *plain = best->plain;
    const Neighbour *nearest = neighbours_at(&plain->neighbours, stop->site);
    bool is_at_fault = is_faulty(plain, stop->route);
    int ranks = min_int((is_at_fault ? NEAR_STOPS_AT_FAULT : NEAR_STOPS) + 1, plain->neighbours.count), count = 0;
    double relief = -stop->saving - price_without(plain, is_timed, stop);
    double at_stake = max(stop->saving, max(stop->leg, stop[1].leg)) + relief;
    const Stop *others[MOST_NEARBY];
    plain->turn++;
    for (int rank = 1; rank < ranks; rank++) {
        const Stop *near = plain->stop_of[nearest[rank].site];
        if (near && near->route != stop->route)
            try_between(best, is_timed, stop, others[count++] = near);
        else if (near && nearest[rank].distance * plain->neighbours.rates->cost < at_stake)
            try_within(best, stop, near, relief);
    }
    for (int number = 0; number < count; number++)
        try_exchange(best, is_timed, stop, others[number]);
    if (is_at_fault || is_first(stop) || is_last(stop))
        try_depot_legs(best, is_timed, stop);
    try_idle_trucks(best, stop);
}

void seek_change(Best *best, const Stop *stop)
{
    if (best->plain->is_timed)
        seek(best, true, stop);
    else
        seek(best, false, stop);
}
