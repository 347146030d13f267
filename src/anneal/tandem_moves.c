/* Ruin and recreate on tandem plans: remove some nearby customers and the sorties that hang on their stops, then put
 * each back in its cheapest place. Only the routes that a step touches are copied, run again or restored. */
#include <string.h>

#include "anneal.h"
#include "ruin.h"
#include "tandem_insert.h"

typedef struct {
    const Tandem *tandem;
    Arena *arena;
    Timekeeper keeper;
    Truck *trucks;
    int used;             /* trucks beyond this number have always been idle */
    Route *before, *best; /* by truck: the route before this step, and in the remembered plan */
    int *touched, touched_count;
    bool *is_touched;
    int *truck_of; /* by customer */
    int *customers, customer_count;
    bool any_launch_site;
    Removed removed;
    double *keys[3]; /* by site, for the order of insertion: weight, remoteness and nearness */
    int *renumbered, renumbered_room;
} Fleet;

static Route *touch(Fleet *fleet, int truck)
{
    Route *route = &fleet->trucks[truck].route;
    if (!fleet->is_touched[truck]) {
        fleet->is_touched[truck] = true;
        fleet->touched[fleet->touched_count++] = truck;
        route_copy(fleet->arena, &fleet->before[truck], route);
    }
    fleet->used = more(fleet->used, truck + 1);
    return route;
}

static void run(Fleet *fleet, int truck)
{
    route_run(&fleet->keeper, &fleet->trucks[truck].route);
    fleet->trucks[truck].surveyed = false;
}

static void claim_customers(Fleet *fleet, int truck)
{
    const Route *route = &fleet->trucks[truck].route;
    for (int position = 0; position < route->stop_count; position++)
        fleet->truck_of[route->stops[position].site] = truck;
    for (const Sortie *sortie = route->sorties; sortie < route->sorties + route->sortie_count; sortie++)
        for (int drop = 0; drop < sortie->drops; drop++)
            fleet->truck_of[sortie->parcels[drop]] = truck;
    fleet->trucks[truck].surveyed = false;
}

static Score score(const Fleet *fleet)
{
    Score total = {0};
    for (int truck = 0; truck < fleet->used; truck++)
        if (!route_is_idle(&fleet->trucks[truck].route))
            add_route(fleet->tandem, &total, fleet->trucks[truck].route.tally);
    return total;
}

/* ---- Ruin ---- */

static inline bool is_customer(const Fleet *fleet, int site) { return fleet->tandem->sites[site].access != NOBODY; }

/* Takes a site off its route, and with it the parcels of the sorties that begin or end there. */
static void condemn(Fleet *fleet, const Route *route, int site)
{
    if (!is_customer(fleet, site))
        return;
    removed_add(&fleet->removed, site);
    for (const Sortie *sortie = route->sorties; sortie < route->sorties + route->sortie_count; sortie++)
        if (route->stops[sortie->launch].site == site || route->stops[sortie->recover].site == site)
            for (int drop = 0; drop < sortie->drops; drop++)
                removed_add(&fleet->removed, sortie->parcels[drop]);
}

static void condemn_string(Fleet *fleet, Dice *dice, const Route *route, int site, int length)
{
    int position = 1;
    while (position < route->stop_count - 1 && route->stops[position].site != site)
        position++;
    int first = more(1, position - roll(dice, length));
    for (int i = first; position < route->stop_count - 1 && i < fewer(first + length, route->stop_count - 1); i++)
        condemn(fleet, route, route->stops[i].site);
    condemn(fleet, route, site);
}

/* Closes the gaps that are left by stops whose site has been set to -1. Sorties at such a stop move to the one before.
 */
static void close_gaps(Fleet *fleet, Route *route)
{
    int *renumbered = fleet->renumbered =
        arena_reserve(fleet->arena, fleet->renumbered, &fleet->renumbered_room, route->stop_count, sizeof(int));
    int stops = 0;
    for (int position = 0; position < route->stop_count; position++) {
        if (route->stops[position].site >= 0)
            route->stops[stops++].site = route->stops[position].site;
        renumbered[position] = stops - 1;
    }
    route->stop_count = stops;
    for (Sortie *sortie = route->sorties; sortie < route->sorties + route->sortie_count; sortie++) {
        sortie->launch = renumbered[sortie->launch];
        sortie->recover = renumbered[sortie->recover];
    }
}

static void sweep(Fleet *fleet, Route *route)
{
    const bool *removed = fleet->removed.holds;
    int sorties = 0;
    for (Sortie *sortie = route->sorties; sortie < route->sorties + route->sortie_count; sortie++) {
        int drops = 0;
        for (int drop = 0; drop < sortie->drops; drop++)
            if (!removed[sortie->parcels[drop]])
                sortie->parcels[drops++] = sortie->parcels[drop];
        if ((sortie->drops = drops) > 0)
            route->sorties[sorties++] = *sortie;
    }
    route->sortie_count = sorties;
    for (Stop *stop = route->stops; stop < route->stops + route->stop_count; stop++)
        if (removed[stop->site])
            stop->site = -1;
    close_gaps(fleet, route);
}

static void ruin(Fleet *fleet, Dice *dice)
{
    Removed *removed = &fleet->removed;
    int seed = fleet->customers[roll(dice, fleet->customer_count)], wanted = ruin_size(dice, fleet->customer_count);
    int longest = chance(dice, 0.5) ? 1 : 1 + roll(dice, wanted);
    bool scattered = chance(dice, 0.05);
    for (int rank = 0; rank < nearby_count(removed) && removed->count < wanted; rank++) {
        int site = scattered ? roll(dice, removed->size) : nearby(removed, seed, rank);
        if (!is_customer(fleet, site) || removed->holds[site])
            continue;
        /* Strings are for exchanging parts of routes, so they are taken from different ones where there are several. */
        if (longest > 1 && fleet->used > 1 && fleet->is_touched[fleet->truck_of[site]] && chance(dice, 0.9))
            continue;
        condemn_string(fleet, dice, touch(fleet, fleet->truck_of[site]), site, 1 + roll(dice, longest));
    }
    for (int i = 0; i < fleet->touched_count; i++) {
        sweep(fleet, &fleet->trucks[fleet->touched[i]].route);
        run(fleet, fleet->touched[i]);
    }
}

/* ---- Recreate ---- */

static void seek_everywhere(Fleet *fleet, Quest *quest)
{
    bool tried_idle = false;
    for (int truck = 0; truck < fewer(fleet->used + 1, fleet->tandem->trucks); truck++) {
        bool idle = route_is_idle(&fleet->trucks[truck].route);
        if (!(idle && tried_idle))
            seek_place(quest, fleet->arena, &fleet->trucks[truck], truck);
        tried_idle |= idle;
    }
}

static void settle(Fleet *fleet, Quest *quest)
{
    Place place = quest->best;
    Route *route = touch(fleet, place.truck);
    if (place.kind == NEW_STOP) {
        route_insert_stop(fleet->arena, route, place.first, quest->site);
    } else if (place.kind == NEW_SORTIE) {
        route_insert_sortie(fleet->arena, route, place.first, place.second, quest->site, chance(quest->dice, 0.25));
    } else {
        Sortie *sortie = &route->sorties[place.first];
        for (int slot = sortie->drops++; slot > place.second; slot--)
            sortie->parcels[slot] = sortie->parcels[slot - 1];
        sortie->parcels[place.second] = (int16_t)quest->site;
    }
    fleet->truck_of[quest->site] = place.truck;
    run(fleet, place.truck);
}

static void aim(const Fleet *fleet, Quest *quest, int site, Access ways)
{
    quest->site = site;
    quest->ways = ways;
    quest->best = (Place){.price = INFINITY};
    quest->makespan = fleet->tandem->by_cost ? 0 : score(fleet).objective;
}

static void insert(Fleet *fleet, Quest *quest, int customer, bool grounded)
{
    Access access = fleet->tandem->sites[customer].access;
    aim(fleet, quest, customer, grounded && (access & BY_TRUCK) ? BY_TRUCK : access);
    seek_everywhere(fleet, quest);
    /* With no drone free, a drone-only customer goes by truck, and counts as a violation. */
    if (quest->best.kind == NOWHERE)
        quest->best = (Place){NEW_STOP, 0, 0, 1, 0};
    settle(fleet, quest);
}

/* A second truck brings more drones, but its first customer alone never pays for it. */
static bool start_truck(Fleet *fleet, Quest *quest, int customer)
{
    int truck = 0;
    while (truck < fleet->used && !route_is_idle(&fleet->trucks[truck].route))
        truck++;
    if (truck == fleet->tandem->trucks || !(fleet->tandem->sites[customer].access & BY_TRUCK))
        return false;
    quest->site = customer;
    quest->best = (Place){NEW_STOP, 0, truck, 1, 0};
    settle(fleet, quest);
    return true;
}

static int visits(const Route *route, int site)
{
    int count = 0;
    for (int position = 0; position < route->stop_count; position++)
        count += route->stops[position].site == site;
    return count;
}

/* A stop that serves nobody never pays at the moment of its insertion, so these two put one in on the chance that
 * sorties will use it. */
static bool add_launch_site(Fleet *fleet, Quest quest, int near)
{
    int site =
        nearby(&fleet->removed, near, roll(quest.dice, fewer(nearby_count(&fleet->removed), 2 + roll(quest.dice, 16))));
    if (!fleet->tandem->sites[site].launch_site)
        return false;
    quest.blink = 0.3;
    aim(fleet, &quest, site, BY_TRUCK);
    seek_everywhere(fleet, &quest);
    if (quest.best.kind == NOWHERE || (!fleet->tandem->revisit && visits(&fleet->trucks[quest.best.truck].route, site)))
        return false;
    settle(fleet, &quest);
    return true;
}

/* On a leg with a drone to spare, by way of a site that is on the route already and not far off. */
static bool add_revisit(Fleet *fleet, Quest quest, int truck)
{
    const Travel *time = &fleet->tandem->truck_time;
    const Route *route = &fleet->trucks[truck].route;
    const Stop *stops = route->stops;
    int legs = route->stop_count - 1, position = roll(quest.dice, legs);
    for (int tries = 0; tries < legs && stops[position].aloft >= fleet->tandem->drones; tries++)
        position = roll(quest.dice, legs);
    int from = stops[position].site, to = stops[position + 1].site;
    quest.best = (Place){NEW_STOP, INFINITY, truck, position + 1, 0};
    for (int tries = 0; tries < 1 + legs / 2; tries++) {
        int site = stops[roll(quest.dice, legs)].site;
        double length = leg(time, from, site) + leg(time, site, to);
        if (site != from && site != to && length < quest.best.price)
            quest.best.price = length, quest.site = site;
    }
    if (isfinite(quest.best.price))
        settle(fleet, &quest);
    return isfinite(quest.best.price);
}

/* Has the truck serve a removed customer in place of a stop near it, whose sorties stay as they are. The customer of
 * that stop is returned, to be inserted instead. */
static int take_over_stop(Fleet *fleet, Dice *dice, int customer)
{
    const Tandem *tandem = fleet->tandem;
    int other = nearby(&fleet->removed, customer, roll(dice, fewer(nearby_count(&fleet->removed), 8)));
    if (!(tandem->sites[customer].access & BY_TRUCK) || !is_customer(fleet, other) || fleet->removed.holds[other])
        return customer;
    int truck = fleet->truck_of[other];
    if (!visits(&fleet->trucks[truck].route, other))
        return customer;
    Route *route = touch(fleet, truck);
    for (Stop *stop = route->stops; stop < route->stops + route->stop_count; stop++)
        stop->site = stop->site == other ? customer : stop->site;
    fleet->truck_of[customer] = truck;
    fleet->removed.holds[customer] = false;
    fleet->removed.holds[other] = true;
    run(fleet, truck);
    return other;
}

/* Whether the truck can do without a stop: it repeats the one before, or nothing happens there and it is no shortcut.
 */
static bool is_needless(const Fleet *fleet, const Route *route, int position)
{
    const Tandem *tandem = fleet->tandem;
    const Stop *stop = &route->stops[position];
    if (stop->site == stop[-1].site)
        return route->stop_count > 2;
    if (position == route->stop_count - 1 || stop->landings || stop->loops || stop->aloft > stop[-1].aloft)
        return false;
    if (is_customer(fleet, stop->site) && (!tandem->revisit || visits(route, stop->site) == 1))
        return false;
    const Travel *price = tandem->by_cost ? &tandem->truck_cost : &tandem->truck_time;
    return leg(price, stop[-1].site, stop[1].site) <=
           leg(price, stop[-1].site, stop->site) + leg(price, stop->site, stop[1].site);
}

static void drop_needless_stops(Fleet *fleet, int truck)
{
    Route *route = &fleet->trucks[truck].route;
    for (int position = 1; position < route->stop_count; position++) {
        if (!is_needless(fleet, route, position))
            continue;
        route->stops[position].site = -1;
        close_gaps(fleet, route);
        route_sort_sorties(route);
        run(fleet, truck);
        position = more(0, position - 2);
    }
}

/* False if it gave up because the energy was over `limit`. */
static bool recreate(Fleet *fleet, Dice *dice, double weight, double limit)
{
    const Tandem *tandem = fleet->tandem;
    Removed *removed = &fleet->removed;
    int order = roll(dice, 10), next = 0;
    removed_order(removed, dice, order < 5 ? NULL : fleet->keys[order < 7 ? 0 : order < 9 ? 1 : 2]);
    Quest quest = {.tandem = tandem, .dice = dice, .weight = weight};
    quest.noise = NOISE * score(fleet).objective;
    quest.blink = chance(dice, 0.15) ? 0.3 : 0.02;
    quest.thrift = 0.4 * roll_share(dice);
    if (tandem->drones && chance(dice, 0.1))
        removed->sites[0] = take_over_stop(fleet, dice, removed->sites[0]);
    else if (chance(dice, 0.04))
        next = start_truck(fleet, &quest, removed->sites[0]);

    /* Sorties need stops to fly between, which the greedy choice would seldom make. */
    double grounding = 0.25 * roll_share(dice) * roll(dice, 2);
    int launch_site_turn = fleet->any_launch_site && chance(dice, 0.6) ? roll(dice, removed->count) : -1;
    int revisit_turn = tandem->revisit && chance(dice, 0.3) ? fewer(roll(dice, removed->count), roll(dice, 3)) : -1;
    for (; next < removed->count; next++) {
        int customer = removed->sites[next];
        if ((next == launch_site_turn && add_launch_site(fleet, quest, customer)) ||
            (next == revisit_turn && add_revisit(fleet, quest, fleet->touched[roll(dice, fleet->touched_count)])))
            limit = INFINITY; /* the stop may go again */
        insert(fleet, &quest, customer, next < revisit_turn ? chance(dice, 0.7) : chance(dice, grounding));
        if (energy(score(fleet), weight) > limit)
            return false;
    }
    for (int i = 0; (tandem->revisit || fleet->any_launch_site) && i < fleet->touched_count; i++)
        drop_needless_stops(fleet, fleet->touched[i]);
    return true;
}

/* ---- The annealer's side ---- */

static Score propose(void *state, Dice *dice, double weight, double limit)
{
    Fleet *fleet = state;
    if (!fleet->customer_count)
        return score(fleet);
    removed_clear(&fleet->removed);
    ruin(fleet, dice);
    if (!fleet->removed.count || recreate(fleet, dice, weight, limit))
        return score(fleet);
    return (Score){.objective = INFINITY};
}

static Score accept(void *state, Score proposed)
{
    Fleet *fleet = state;
    while (fleet->touched_count)
        fleet->is_touched[fleet->touched[--fleet->touched_count]] = false;
    return proposed;
}

static void reject(void *state)
{
    Fleet *fleet = state;
    while (fleet->touched_count) {
        int truck = fleet->touched[--fleet->touched_count];
        Route trial = fleet->trucks[truck].route;
        fleet->trucks[truck].route = fleet->before[truck];
        fleet->before[truck] = trial;
        fleet->is_touched[truck] = false;
        claim_customers(fleet, truck);
    }
}

static void remember(void *state)
{
    Fleet *fleet = state;
    for (int truck = 0; truck < fleet->used; truck++)
        route_copy(fleet->arena, &fleet->best[truck], &fleet->trucks[truck].route);
}

static Score recall(void *state)
{
    Fleet *fleet = state;
    for (int truck = 0; truck < fleet->used; truck++) {
        route_copy(fleet->arena, &fleet->trucks[truck].route, &fleet->best[truck]);
        claim_customers(fleet, truck);
    }
    return score(fleet);
}

static void spell(void *state, Sketch *plan)
{
    Fleet *fleet = state;
    for (int truck = 0; truck < fleet->used; truck++)
        if (!route_is_idle(&fleet->trucks[truck].route))
            route_spell(&fleet->keeper, &fleet->trucks[truck].route, plan);
}

/* A flat tour may leave a drone-only customer out. */
static void add_unserved(Fleet *fleet, Dice *dice)
{
    memset(fleet->truck_of, -1, (size_t)fleet->tandem->size * sizeof(int));
    for (int truck = 0; truck < fleet->used; truck++)
        claim_customers(fleet, truck);
    Quest quest = {.tandem = fleet->tandem, .dice = dice, .weight = 1};
    for (int i = 0; i < fleet->customer_count; i++)
        if (fleet->truck_of[fleet->customers[i]] < 0)
            insert(fleet, &quest, fleet->customers[i], false);
    accept(fleet, (Score){0});
}

Moves tandem_moves(const void *rules, Arena *arena, const Stroke *strokes, int count, Dice *dice)
{
    const Tandem *tandem = rules;
    int sites = tandem->size, trucks = tandem->trucks;
    Fleet *fleet = TAKE(arena, Fleet, 1);
    *fleet = (Fleet){
        .tandem = tandem,
        .arena = arena,
        .keeper = timekeeper_new(arena, tandem),
        .trucks = TAKE(arena, Truck, trucks),
        .before = TAKE(arena, Route, trucks),
        .best = TAKE(arena, Route, trucks),
        .touched = TAKE(arena, int, trucks),
        .is_touched = TAKE(arena, bool, trucks),
        .truck_of = TAKE(arena, int, sites),
        .customers = TAKE(arena, int, sites),
        .removed = removed_new(arena, &tandem->truck_time, dice),
        .keys = {TAKE(arena, double, sites), TAKE(arena, double, sites), TAKE(arena, double, sites)},
    };
    for (int site = 0; site < sites; site++) {
        const Site *facts = &tandem->sites[site];
        if (facts->access != NOBODY)
            fleet->customers[fleet->customer_count++] = site;
        fleet->any_launch_site |= facts->launch_site;
        fleet->keys[0][site] = facts->weight;
        fleet->keys[1][site] = leg(&tandem->truck_time, DEPOT, site);
        fleet->keys[2][site] = -fleet->keys[1][site];
    }
    for (int truck = 0; truck < trucks; truck++) {
        route_clear(arena, &fleet->trucks[truck].route);
        route_clear(arena, &fleet->best[truck]);
    }
    for (const Stroke *stroke = strokes; stroke < strokes + count; run(fleet, fleet->used++))
        stroke = route_read(arena, &fleet->trucks[fleet->used].route, stroke, strokes + count);
    add_unserved(fleet, dice);
    remember(fleet);
    return (Moves){fleet, more(fleet->customer_count, 1), 20, propose, accept, reject, remember, recall, spell, NULL,
                   NULL};
}
