#include "replay.h"

#include "bases.h"
#include "route_plan.h"
#include "stations.h"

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

static void replay_sortie(Replay *replay, const Sortie *sortie, int drone)
{
    const Tandem *tandem = replay->rules;
    Flight flight;
    fly(tandem, sortie, sortie->launch.end, &flight);
    double departs = sortie->launch.end;
    int here = sortie->launch.site, end = sortie->recovery.site;
    for (int drop = 0; drop < sortie->drops; drop++) {
        int site = sortie->parcels[drop];
        add_leg(replay, drone, true, here, site, departs, leg(&tandem->drone_time, here, site));
        add_service(replay, site, true, flight.served[drop]);
        departs = flight.served[drop] + tandem->sites[site].drone_service;
        here = site;
    }
    add_leg(replay, drone, true, here, end, departs, flight.arrives - departs);
}

void replay_tandem(Replay *replay, const Plan *plan)
{
    const Tandem *tandem = replay->rules;
    Fleet *fleet = replay->scratch;
    if (!fleet) {
        fleet = replay->scratch = fleet_new(replay->arena, tandem, 1);
        fleet_add_route(fleet);
    }
    Route *route = fleet->routes;
    const PlanItem *item = plan->items, *end = item + plan->count;
    for (int truck = 0; item < end; truck += 1 + tandem->drones) {
        route_clear(fleet, route);
        item = route_read(fleet, route, item, end);
        /* One pass has timed it all, so every `end` counts from the opening. */
        for (const Job *job = route->set_out.next; job; job = job->next) {
            add_leg(replay, truck, false, job->previous->site, job->site, job->previous->end, job->drive);
            if (job->kind == SERVE)
                add_service(replay, job->site, false, job->end - job->duration);
        }
        for (const Job *job = route->set_out.next; job; job = job->next)
            if (job->kind == LAUNCH)
                replay_sortie(replay, job->sortie, truck + 1 + job->sortie->drone);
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
