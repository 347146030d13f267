#include "replay.h"

#include "bases.h"
#include "stations.h"
#include "tandem_route.h"

/* Returns the time of arrival. */
static double add_leg(Replay *replay, int vehicle, bool flies, int from, int to, double departs, double duration)
{
    if (from != to) {
        replay->legs =
            arena_reserve(replay->arena, replay->legs, &replay->leg_room, replay->leg_count + 1, sizeof(TdLeg));
        double clock = replay->departure + departs;
        replay->legs[replay->leg_count++] = (TdLeg){vehicle, flies, from, to, clock, clock + duration};
    }
    return departs + duration;
}

static void add_service(Replay *replay, int site, bool flies, double begins)
{
    replay->served[site] = replay->departure + begins;
    replay->by_drone[site] = flies;
}

typedef struct {
    Timekeeper keeper;
    Route route;
} TandemScratch;

static void replay_sortie(Replay *replay, const Route *route, const Sortie *sortie, int drone)
{
    const Tandem *tandem = replay->rules;
    double clock = sortie->starts;
    int here = route->stops[sortie->launch].site, end = route->stops[sortie->recover].site;
    for (int drop = 0; drop < sortie->drops; drop++) {
        int site = sortie->parcels[drop];
        clock = add_leg(replay, drone, true, here, site, clock, leg(&tandem->drone_time, here, site));
        add_service(replay, site, true, clock = max(clock, tandem->sites[site].earliest));
        clock += tandem->sites[here = site].drone_service;
    }
    add_leg(replay, drone, true, here, end, clock, leg(&tandem->drone_time, here, end));
}

void replay_tandem(Replay *replay, const Plan *plan)
{
    const Tandem *tandem = replay->rules;
    TandemScratch *scratch = replay->scratch;
    if (!scratch) {
        scratch = replay->scratch = TAKE(replay->arena, TandemScratch, 1);
        scratch->keeper = timekeeper_new(replay->arena, tandem);
    }
    Route *route = &scratch->route;
    const PlanItem *item = plan->items, *end = item + plan->count;
    for (int truck = 0; item < end; truck += 1 + tandem->drones) {
        const PlanItem *launch = item;
        item = route_read(replay->arena, route, item, end);
        route_run(&scratch->keeper, route);
        /* Backwards, so that of several visits the first is left as the service. */
        for (const Stop *stop = route->stops + route->stop_count - 1; stop > route->stops; stop--)
            if (tandem->sites[stop->site].access != NOBODY)
                add_service(replay, stop->site, false, stop->leaves - tandem->sites[stop->site].truck_service);
        for (const Stop *stop = route->stops + 1; stop < route->stops + route->stop_count; stop++)
            add_leg(replay, truck, false, stop[-1].site, stop->site, stop[-1].leaves, stop->arrives - stop[-1].leaves);
        for (int i = 0; i < route->sortie_count; i++) {
            while ((++launch)->kind != SORTIE)
                continue;
            replay_sortie(replay, route, &route->sorties[i], truck + 1 + launch->which);
        }
    }
}

static void replay_round_trips(Replay *replay, const PlanItem *first, const PlanItem *end, const PlanItem *stops,
                               const double *arrivals)
{
    const Stations *stations = replay->rules;
    double clock = 0;
    for (const PlanItem *sortie = first; sortie < end; sortie += 2) {
        int pad = stops[sortie->launch].which, customer = sortie[1].which,
            station = max_int(0, stations->station_at[pad]);
        int pair = station * stations->size + customer,
            drone = stations->trucks + station * stations->drones + sortie->which;
        if (sortie == first || sortie->launch != sortie[-2].launch || sortie->which != sortie[-2].which)
            clock = arrivals[sortie->launch];
        bool last = sortie + 2 == end || sortie->launch != sortie[2].launch || sortie->which != sortie[2].which;
        double service = stations->service[customer], back = stations->trip[pair] - stations->outbound[pair] - service;
        double out =
            last && stations->goal == LAST_DELIVERY ? stations->final[pair] - service : stations->outbound[pair];
        add_service(replay, customer, true, clock = add_leg(replay, drone, true, pad, customer, clock, out));
        clock = add_leg(replay, drone, true, customer, pad, clock + service, back);
    }
}

void replay_stations(Replay *replay, const Plan *plan)
{
    const Stations *stations = replay->rules;
    if (!replay->scratch)
        replay->scratch = TAKE(replay->arena, double, stations->size + 2);
    double *arrivals = replay->scratch;
    const PlanItem *item = plan->items, *end = item + plan->count;
    for (int truck = 0; item < end; truck++) {
        const PlanItem *stops = item + 1;
        double clock = 0;
        for (item += 2; item < end && item->kind == STOP; item++) {
            int from = item[-1].which, site = item->which;
            clock = arrivals[item - stops] =
                add_leg(replay, truck, false, from, site, clock, leg(&stations->time, from, site));
            if (stations->customer[site])
                add_service(replay, site, false, clock);
            clock += stations->service[site];
        }
        const PlanItem *first = item;
        while (item < end && item->kind != ROUTE)
            item++;
        replay_round_trips(replay, first, item, stops, arrivals);
    }
}

void replay_bases(Replay *replay, const Plan *plan)
{
    const Bases *bases = replay->rules;
    const VehicleType *type = NULL;
    double clock = 0;
    for (int i = 0, vehicle = -1; i < plan->count; i++) {
        const PlanItem *item = &plan->items[i];
        if (item->kind == ROUTE) {
            type = bases->vehicles[item->which].type;
        } else if (item[-1].kind == STOP) {
            int from = item[-1].which, site = item->which;
            if (item[-2].kind == ROUTE || (bases->pooled && !bases->customer[from]))
                vehicle++, clock = 0;
            clock = add_leg(replay, vehicle, type->flies, from, site, clock, leg(&type->time, from, site));
            if (bases->customer[site]) {
                add_service(replay, site, type->flies, clock);
                clock += bases->service[site];
            }
        }
    }
}
