#include "replay.h"

#include "route/late_start.h"
#include "route/route_plan.h"

static void add_leg(Replay *replay, int vehicle, bool flies, int from, int to, double departs, double duration)
{
    if (from != to) {
        replay->legs =
            arena_reserve(replay->arena, replay->legs, &replay->leg_room, replay->leg_count + 1, sizeof(TdLeg));
        double clock = replay->departure + departs;
        replay->legs[replay->leg_count++] = (TdLeg){vehicle, flies, from, to, clock, clock + duration};
    }
}

static void add_service(Replay *replay, int site, bool flies, double begins)
{
    replay->served[site] = replay->departure + begins;
    replay->by_drone[site] = flies;
}

static void replay_sortie(Replay *replay, const Sortie *sortie, int drone)
{
    const VehicleType *type = sortie->launch.route->type;
    Flight flight;
    fly(type, sortie, sortie->launch.end, &flight);
    double departs = sortie->launch.end;
    int here = sortie->launch.site, end = sortie->recovery.site;
    for (int drop = 0; drop < sortie->drops; drop++) {
        int site = sortie->parcels[drop];
        add_leg(replay, drone, true, here, site, departs, flight_time(sortie->type, sortie->speeds.out, here, site));
        add_service(replay, site, true, flight.served[drop]);
        departs = flight.served[drop] + sortie->type->service[site];
        here = site;
    }
    add_leg(replay, drone, true, here, end, departs, flight.arrives - departs);
}

static int drones_before(const VehicleType *type, const DroneType *drone)
{
    return drone == type->drones ? 0 : drone[-1].count + drones_before(type, drone - 1);
}

/* Each route has been timed in one pass, so every `end` counts from the opening. */
static void replay_route(Replay *replay, const Route *route, int vehicle)
{
    const VehicleType *type = route->type;
    for (const Job *job = route->set_out.next; job; job = job->next) {
        int from = job->previous->site;
        double departs = job->previous->end + (from == type->depot) * type->launch_time;
        add_leg(replay, vehicle, type->flies, from, job->site, departs, leg(&type->time, from, job->site));
        if (job->kind == SERVE)
            add_service(replay, job->site, type->flies, job->end - job->duration);
    }
    for (const Job *job = route->set_out.next; job; job = job->next)
        if (job->kind == LAUNCH)
            replay_sortie(replay, job->sortie,
                          vehicle + 1 + drones_before(type, job->sortie->type) + job->sortie->drone);
}

Replay replay_new(Arena *arena, const Problem *problem, double departure)
{
    return (Replay){arena, fleet_new(arena, problem), departure, .served = TAKE(arena, double, problem->size),
                    .by_drone = TAKE(arena, int, problem->size)};
}

TdPlan replay_plan(Replay *replay, const Plan *plan)
{
    Fleet *fleet = replay->fleet;
    replay->leg_count = 0;
    memset(replay->served, 0, (size_t)fleet->problem->size * sizeof *replay->served);
    memset(replay->by_drone, 0, (size_t)fleet->problem->size * sizeof *replay->by_drone);
    for (int number = 0; number < fleet->routes.count; number++)
        route_clear(fleet, fleet->routes.items[number]);
    fleet_read(fleet, plan->items, plan->count);
    put_off_as_needed(fleet);
    for (int number = 0, vehicle = 0; number < fleet->routes.count; number++) {
        const Route *route = fleet->routes.items[number];
        if (route_is_idle(route))
            continue;
        replay_route(replay, route, vehicle);
        vehicle += 1 + route->type->carried;
    }
    return (TdPlan){0, replay->leg_count, replay->legs, replay->served, replay->by_drone};
}
