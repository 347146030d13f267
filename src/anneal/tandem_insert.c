/* Prices here are estimates: exact for one drone without windows, and close otherwise. The route is run in full
 * after each insertion, so scores are always exact. */
#include "tandem_insert.h"

enum { LONGEST_SORTIE = 24 }; /* in stops; longer ones are tried only for customers who have no other way */

static inline Outlook earlier_by(Outlook outlook, double time)
{
    return (Outlook){outlook.remaining + time, outlook.latest - time};
}

static inline Outlook stricter(Outlook a, Outlook b)
{
    return (Outlook){max(a.remaining, b.remaining), min(a.latest, b.latest)};
}

static void survey_patience(const Tandem *tandem, Truck *truck)
{
    const Route *route = &truck->route;
    for (const Sortie *sortie = route->sorties; sortie < route->sorties + route->sortie_count; sortie++) {
        double by_truck = route->stops[sortie->recover].arrives + tandem->recovery_time - sortie->starts;
        double used = endurance_used(tandem, launch_duration(tandem, sortie->launch == 0), 0, 0, by_truck, false);
        if (tandem->depot_wait_free && sortie->recover == route->stop_count - 1)
            continue;
        for (int position = sortie->launch; position < sortie->recover; position++)
            truck->ahead[position].patience = min(truck->ahead[position].patience, max(0, tandem->endurance - used));
    }
}

/* Works backwards from the route's end, along the truck's way and each drone's. */
static void survey(const Tandem *tandem, Arena *arena, Truck *truck)
{
    const Route *route = &truck->route;
    Ahead *ahead = truck->ahead =
        arena_reserve(arena, truck->ahead, &truck->ahead_room, route->stop_count, sizeof(Ahead));
    const Sortie *sortie = route->sorties + route->sortie_count;
    for (int position = route->stop_count - 1; position >= 0; position--) {
        const Stop *stop = &route->stops[position];
        const Site *site = &tandem->sites[stop->site];
        Outlook outlook = {0, tandem->shift};
        if (position < route->stop_count - 1)
            outlook = earlier_by(ahead[position + 1].arrives, stop[1].arrives - stop->leaves);
        ahead[position].leaves = outlook;
        outlook = stricter(earlier_by(outlook, site->truck_service), (Outlook){0, site->latest});
        outlook = earlier_by(outlook, stop->launched - stop->looped);
        for (; sortie > route->sorties && sortie[-1].launch == position; sortie--) {
            const Sortie *flight = sortie - 1;
            if (flight->recover == position)
                continue;
            Outlook by_air = earlier_by(ahead[flight->recover].recovered, flight->flying + tandem->recovery_time);
            double outbound = leg(&tandem->drone_time, stop->site, flight->parcels[0]);
            by_air.latest = min(by_air.latest, tandem->sites[flight->parcels[0]].latest - outbound);
            outlook = stricter(outlook, earlier_by(by_air, flight->starts - stop->looped));
        }
        ahead[position].looped = outlook;
        ahead[position].recovered = outlook = earlier_by(outlook, stop->looped - stop->recovered);
        ahead[position].arrives = earlier_by(outlook, stop->landings * tandem->recovery_time);
        ahead[position].patience = INFINITY;
    }
    if (tandem->endurance_kind != FLIGHT && isfinite(tandem->endurance))
        survey_patience(tandem, truck);
    truck->surveyed = true;
}

/* What a change does to a route. */
typedef struct {
    double cost, end, violation;
    double use; /* the time of a truck or drone that it takes up, or for cost the worth of that */
} Effect;

/* A moment of the route that was at `was` is now at `time`. */
static inline void delay(const Tandem *tandem, Effect *effect, Outlook outlook, double was, double time)
{
    effect->end = max(effect->end, time + outlook.remaining);
    double late = time - max(outlook.latest, was);
    if (late > 0)
        effect->violation += late / (tandem->windows ? tandem->horizon : tandem->shift + 1e-100);
}

static inline void keep_waiting(const Tandem *tandem, Effect *effect, const Ahead *ahead, double time)
{
    if (time > ahead->patience)
        effect->violation += (time - ahead->patience) / (tandem->endurance + 1e-100);
}

/* A quest on one truck. */
typedef struct {
    Quest *quest;
    const Tandem *tandem;
    const Route *route;
    const Ahead *ahead;
    const Site *site;
    int number;
    double entry; /* what using this truck costs, wherever the customer goes */
} Visit;

static inline void weigh(const Visit *visit, Effect effect, PlaceKind kind, int first, int second)
{
    Quest *quest = visit->quest;
    double price = visit->entry + quest->weight * effect.violation + quest->thrift * effect.use;
    if (visit->tandem->by_cost)
        price += effect.cost;
    else if (visit->tandem->trucks == 1)
        price += effect.end - quest->makespan;
    else
        price += max(0, effect.end - quest->makespan) + 0.5 * (effect.end - visit->route->tally.time);
    if (price < quest->best.price && (quest->best.kind == NOWHERE || !rng_chance(quest->rng, quest->blink)))
        quest->best = (Place){kind, price - quest->noise, visit->number, first, second};
}

static inline bool is_too_dear(const Visit *visit, double cost)
{
    return visit->entry + cost >= visit->quest->best.price;
}

static inline double detour(const Travel *travel, int from, int via, int to)
{
    return leg(travel, via, to) + (travel->symmetric ? leg(travel, via, from) : leg(travel, from, via)) -
           leg(travel, from, to);
}

static void try_stops(const Visit *visit)
{
    const Tandem *tandem = visit->tandem;
    int customer = visit->quest->site;
    for (int position = 0; position < visit->route->stop_count - 1; position++) {
        const Stop *stop = &visit->route->stops[position];
        Effect effect = {.end = visit->route->tally.time};
        if (tandem->by_cost &&
            is_too_dear(visit, effect.cost = detour(&tandem->truck_cost, stop->site, customer, stop[1].site)))
            continue;
        if (stop->site == customer || stop[1].site == customer)
            continue;
        double clock = stop->leaves + leg(&tandem->truck_time, stop->site, customer);
        if (tandem->windows)
            effect.violation = meet_window(tandem, visit->site, &clock);
        clock += visit->site->truck_service + leg(&tandem->truck_time, customer, stop[1].site);
        delay(tandem, &effect, visit->ahead[position + 1].arrives, stop[1].arrives, clock);
        keep_waiting(tandem, &effect, &visit->ahead[position], clock - stop[1].arrives);
        effect.use = tandem->by_cost ? 0 : clock - stop[1].arrives;
        weigh(visit, effect, NEW_STOP, position + 1, 0);
    }
}

/* A drone that was launched at `starts` comes to position `recover` at `arrives`; the truck is ready for it at
 * `ready`. */
static inline void land(const Visit *visit, Effect *effect, int launch, int recover, double starts, double flying,
                        double arrives, double ready)
{
    const Tandem *tandem = visit->tandem;
    const Stop *stop = &visit->route->stops[recover];
    double recovered = max(arrives, ready) + tandem->recovery_time;
    double used = endurance_used(tandem, launch_duration(tandem, launch == 0), flying, arrives - starts,
                                 recovered - starts, recover == visit->route->stop_count - 1);
    effect->violation += overrun(used, tandem->endurance);
    delay(tandem, effect, visit->ahead[recover].recovered, stop->recovered, recovered);
}

static void try_sorties_from(const Visit *visit, int launch)
{
    const Tandem *tandem = visit->tandem;
    const Route *route = visit->route;
    const Stop *stops = route->stops, *base = &stops[launch];
    int customer = visit->quest->site, last = route->stop_count - 1;
    double outbound = leg(&tandem->drone_time, base->site, customer), handling = launch_duration(tandem, launch == 0);
    double starts = base->launched + handling, served = starts + outbound;
    Effect start = {.end = route->tally.time, .violation = meet_window(tandem, visit->site, &served)};
    served += visit->site->drone_service;
    start.cost = tandem->by_cost ? leg(&tandem->drone_cost, base->site, customer) : 0;
    delay(tandem, &start, visit->ahead[launch].leaves, base->leaves, base->leaves + handling);
    keep_waiting(tandem, &start, &visit->ahead[launch], handling);

    int reach = visit->site->access == BY_DRONE ? last : min_int(last, launch + LONGEST_SORTIE);
    for (int recover = launch + 1; recover <= reach && stops[recover - 1].aloft < tandem->drones; recover++) {
        const Stop *stop = &stops[recover];
        if (launch == 0 && recover == last && !tandem->depot_to_depot)
            break;
        Effect effect = start;
        if (tandem->by_cost && is_too_dear(visit, effect.cost += leg(&tandem->drone_cost, customer, stop->site)))
            continue;
        double back = leg(&tandem->drone_time, customer, stop->site), arrives = served + back;
        if (!tandem->by_cost &&
            is_too_dear(visit, arrives + visit->ahead[recover].recovered.remaining - visit->quest->makespan))
            continue;
        double ready = max(stop->arrives + handling, tandem->recovery_time > 0 ? stop->recovered : 0);
        land(visit, &effect, launch, recover, starts, outbound + visit->site->drone_service + back, arrives, ready);
        if (stop[-1].aloft > 0)
            keep_waiting(tandem, &effect, &visit->ahead[recover - 1], arrives - stop->arrives);
        effect.use = (max(arrives, ready) - starts) / tandem->drones;
        if (tandem->by_cost)
            effect.use *= 0.1 * route->tally.cost / (route->tally.time + 1e-100);
        weigh(visit, effect, NEW_SORTIE, launch, recover);
        if (!tandem->by_cost && ready >= arrives && effect.violation == 0)
            break;
    }
}

static void try_loop(const Visit *visit, int position, int on_board)
{
    const Tandem *tandem = visit->tandem;
    const Stop *stop = &visit->route->stops[position];
    int customer = visit->quest->site;
    double outbound = leg(&tandem->drone_time, stop->site, customer),
           back = leg(&tandem->drone_time, customer, stop->site);
    double handling = launch_duration(tandem, position == 0);
    double starts = stop->looped + handling - (stop->loops % on_board ? stop->last_round : 0),
           served = starts + outbound;
    Effect effect = {.end = visit->route->tally.time, .violation = meet_window(tandem, visit->site, &served)};
    double arrives = served + visit->site->drone_service + back, flying = outbound + visit->site->drone_service + back;
    double done = max(arrives, stop->looped + handling) + tandem->recovery_time;
    double used =
        endurance_used(tandem, handling, flying, arrives - starts, arrives + tandem->recovery_time - starts, false);
    effect.violation += overrun(used, tandem->endurance);
    delay(tandem, &effect, visit->ahead[position].looped, stop->looped, done);
    if (on_board < tandem->drones)
        keep_waiting(tandem, &effect, &visit->ahead[position], done - stop->looped);
    if (tandem->by_cost)
        effect.cost = leg(&tandem->drone_cost, stop->site, customer) + leg(&tandem->drone_cost, customer, stop->site);
    else
        effect.use = done - stop->looped + flying / tandem->drones;
    weigh(visit, effect, NEW_SORTIE, position, position);
}

static void try_sorties(const Visit *visit)
{
    const Tandem *tandem = visit->tandem;
    const Route *route = visit->route;
    int customer = visit->quest->site;
    for (int position = 0; position < route->stop_count; position++) {
        const Stop *stop = &route->stops[position];
        int on_board =
            tandem->drones - (tandem->loops ? (position ? stop[-1].aloft : 0) - stop->landings : stop->aloft);
        if (on_board <= 0 || (tandem->by_cost && is_too_dear(visit, leg(&tandem->drone_cost, stop->site, customer))))
            continue;
        if (visit->site->access != BY_DRONE && leg(&tandem->drone_time, stop->site, customer) > tandem->endurance)
            continue;
        if (tandem->loops)
            try_loop(visit, position, on_board);
        if (stop->aloft < tandem->drones)
            try_sorties_from(visit, position);
    }
}

static void try_extra_drops(const Visit *visit)
{
    const Tandem *tandem = visit->tandem;
    const Route *route = visit->route;
    int customer = visit->quest->site;
    for (int i = 0; i < route->sortie_count; i++) {
        const Sortie *sortie = &route->sorties[i];
        if (sortie->drops == tandem->drops || excess(sortie->weight + visit->site->weight, tandem->payload) > 0)
            continue;
        double clock = sortie->starts;
        for (int slot = 0; slot <= sortie->drops; slot++) {
            int from = slot ? sortie->parcels[slot - 1] : route->stops[sortie->launch].site;
            int to = slot < sortie->drops ? sortie->parcels[slot] : route->stops[sortie->recover].site;
            double reached = clock + leg(&tandem->drone_time, from, customer), served = reached;
            Effect effect = {.end = route->tally.time, .violation = meet_window(tandem, visit->site, &served)};
            double extra = detour(&tandem->drone_time, from, customer, to) + visit->site->drone_service;
            double longer = extra + served - reached;
            const Stop *stop = &route->stops[sortie->recover];
            if (sortie->launch < sortie->recover) {
                land(visit, &effect, sortie->launch, sortie->recover, sortie->starts, sortie->flying + extra,
                     sortie->arrives + longer, stop->arrives);
            } else {
                effect.violation += overrun(sortie->flying + extra, tandem->endurance);
                delay(tandem, &effect, visit->ahead[sortie->launch].looped, stop->looped, stop->looped + longer);
            }
            effect.cost = tandem->by_cost ? detour(&tandem->drone_cost, from, customer, to) : 0;
            effect.use = tandem->by_cost ? 0 : extra / tandem->drones;
            weigh(visit, effect, EXTRA_DROP, i, slot);
            clock = max(clock + leg(&tandem->drone_time, from, to), tandem->sites[to].earliest) +
                    tandem->sites[to].drone_service;
        }
    }
}

void seek_place(Quest *quest, Arena *arena, Truck *truck, int number)
{
    const Tandem *tandem = quest->tandem;
    const Route *route = &truck->route;
    const Site *site = &tandem->sites[quest->site];
    double load = route->tally.load;
    double entry = quest->weight * (overrun(load + site->weight, tandem->capacity) - overrun(load, tandem->capacity));
    if (tandem->by_cost && route_is_idle(route))
        entry += tandem->fixed_cost;
    if (entry >= quest->best.price)
        return;
    if (!truck->surveyed)
        survey(tandem, arena, truck);
    Visit visit = {quest, tandem, route, truck->ahead, site, number, entry};
    if (quest->ways & BY_TRUCK)
        try_stops(&visit);
    if (quest->ways & BY_DRONE)
        try_sorties(&visit);
    if ((quest->ways & BY_DRONE) && tandem->drops > 1)
        try_extra_drops(&visit);
}
