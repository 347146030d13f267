/* Putting removed customers back into a tandem plan, with the few other changes that no insertion would make. */
#include "tandem_fleet.h"

static void seek_everywhere(Fleet *fleet, Quest *quest)
{
    bool tried_idle = false;
    for (int truck = 0; truck < min_int(fleet->used + 1, fleet->tandem->trucks); truck++) {
        bool idle = route_is_idle(&fleet->trucks[truck].route);
        if (!(idle && tried_idle))
            seek_place(quest, fleet->arena, &fleet->trucks[truck], truck);
        tried_idle |= idle;
    }
}

static void settle(Fleet *fleet, Quest *quest)
{
    Place place = quest->best;
    Route *route = fleet_touch(fleet, place.truck);
    if (place.kind == NEW_STOP) {
        route_insert_stop(fleet->arena, route, place.first, quest->site);
    } else if (place.kind == NEW_SORTIE) {
        route_insert_sortie(fleet->arena, route, place.first, place.second, quest->site, rng_chance(quest->rng, 0.25));
    } else {
        Sortie *sortie = &route->sorties[place.first];
        for (int slot = sortie->drops++; slot > place.second; slot--)
            sortie->parcels[slot] = sortie->parcels[slot - 1];
        sortie->parcels[place.second] = (int16_t)quest->site;
    }
    fleet->truck_of[quest->site] = place.truck;
    fleet_run(fleet, place.truck);
}

static void aim(const Fleet *fleet, Quest *quest, int site, Access ways)
{
    quest->site = site;
    quest->ways = ways;
    quest->best = (Place){.price = INFINITY};
    quest->makespan = fleet->tandem->by_cost ? 0 : fleet_score(fleet).objective;
}

void fleet_insert(Fleet *fleet, Quest *quest, int customer, bool grounded)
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
    int site = nearby(&fleet->removed, near,
                      rng_below(quest.rng, min_int(nearby_count(&fleet->removed), 2 + rng_below(quest.rng, 16))));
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
    int legs = route->stop_count - 1, position = rng_below(quest.rng, legs);
    for (int tries = 0; tries < legs && stops[position].aloft >= fleet->tandem->drones; tries++)
        position = rng_below(quest.rng, legs);
    int from = stops[position].site, to = stops[position + 1].site;
    quest.best = (Place){NEW_STOP, INFINITY, truck, position + 1, 0};
    for (int tries = 0; tries < 1 + legs / 2; tries++) {
        int site = stops[rng_below(quest.rng, legs)].site;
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
static int take_over_stop(Fleet *fleet, Rng *rng, int customer)
{
    const Tandem *tandem = fleet->tandem;
    int other = nearby(&fleet->removed, customer, rng_below(rng, min_int(nearby_count(&fleet->removed), 8)));
    if (!(tandem->sites[customer].access & BY_TRUCK) || !is_customer(fleet, other) || fleet->removed.holds[other])
        return customer;
    int truck = fleet->truck_of[other];
    if (!visits(&fleet->trucks[truck].route, other))
        return customer;
    Route *route = fleet_touch(fleet, truck);
    for (Stop *stop = route->stops; stop < route->stops + route->stop_count; stop++)
        stop->site = stop->site == other ? customer : stop->site;
    fleet->truck_of[customer] = truck;
    fleet->removed.holds[customer] = false;
    fleet->removed.holds[other] = true;
    fleet_run(fleet, truck);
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
        fleet_close_gaps(fleet, route);
        route_sort_sorties(route);
        fleet_run(fleet, truck);
        position = max_int(0, position - 2);
    }
}

bool fleet_recreate(Fleet *fleet, Rng *rng, double weight, double limit)
{
    const Tandem *tandem = fleet->tandem;
    Removed *removed = &fleet->removed;
    int order = rng_below(rng, 10), next = 0;
    removed_order(removed, rng, order < 5 ? NULL : fleet->keys[order < 7 ? 0 : order < 9 ? 1 : 2]);
    Quest quest = {.tandem = tandem, .rng = rng, .weight = weight};
    quest.noise = NOISE * fleet_score(fleet).objective;
    quest.blink = rng_chance(rng, 0.15) ? 0.3 : 0.02;
    quest.thrift = 0.4 * rng_uniform(rng);
    if (tandem->drones && rng_chance(rng, 0.1))
        removed->sites[0] = take_over_stop(fleet, rng, removed->sites[0]);
    else if (rng_chance(rng, 0.04))
        next = start_truck(fleet, &quest, removed->sites[0]);

    /* Sorties need stops to fly between, which the greedy choice would seldom make. */
    double grounding = 0.25 * rng_uniform(rng) * rng_below(rng, 2);
    int launch_site_turn = fleet->any_launch_site && rng_chance(rng, 0.6) ? rng_below(rng, removed->count) : -1;
    int revisit_turn =
        tandem->revisit && rng_chance(rng, 0.3) ? min_int(rng_below(rng, removed->count), rng_below(rng, 3)) : -1;
    for (; next < removed->count; next++) {
        int customer = removed->sites[next];
        if ((next == launch_site_turn && add_launch_site(fleet, quest, customer)) ||
            (next == revisit_turn && add_revisit(fleet, quest, fleet->touched[rng_below(rng, fleet->touched_count)])))
            limit = INFINITY; /* the stop may go again */
        fleet_insert(fleet, &quest, customer, next < revisit_turn ? rng_chance(rng, 0.7) : rng_chance(rng, grounding));
        if (penalised_cost(fleet_score(fleet), weight) > limit)
            return false;
    }
    for (int i = 0; (tandem->revisit || fleet->any_launch_site) && i < fleet->touched_count; i++)
        drop_needless_stops(fleet, fleet->touched[i]);
    return true;
}
