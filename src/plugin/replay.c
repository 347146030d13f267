#include "replay.h"

#include "route/as_driven.h"
#include "route/route_plan.h"
#include "rules/places.h"

/* A route's own vehicle, or one of its drones. A file of version 1 has no names. */
static TdVehicle vehicle_of(const Replay *replay, const VehicleType *type, const DroneType *drone)
{
    const Facts *facts = replay->facts;
    if (!facts->vehicle_count)
        return drone || type->flies ? (TdVehicle){"drone", 1} : (TdVehicle){"truck", 0};
    return facts->vehicles[facts->vehicle_of[type->number][drone ? 1 + drone->number : 0]];
}

/* Who makes a leg. */
typedef struct {
    int number;
    const VehicleType *type;
    const DroneType *drone;
} Mover;

static void add_leg(Replay *replay, Mover mover, int origin, int site, double departs, double duration)
{
    int from = place_of(mover.type, origin), to = place_of(mover.type, site);
    if (from == to || from == ANYWHERE || to == ANYWHERE)
        return;
    double clock = replay->facts->opening + departs;
    LIST_ADD(replay->arena, replay->types, vehicle_of(replay, mover.type, mover.drone));
    LIST_ADD(replay->arena, replay->legs,
             ((TdLeg){mover.number, mover.drone || mover.type->flies, from, to, clock, clock + duration}));
}

static void add_service(Replay *replay, int site, bool flies, double begins)
{
    replay->served[site] = replay->facts->opening + begins;
    replay->by_drone[site] = flies;
}

static void replay_sortie(Replay *replay, const Sortie *sortie, int drone)
{
    const VehicleType *type = sortie->launch.route->type;
    Mover mover = {drone, type, sortie->type};
    Flight flight;
    fly(type, sortie, sortie->launch.end, &flight);
    double departs = sortie->launch.end;
    int here = sortie->launch.site, end = sortie->recovery.site;
    for (int drop = 0; drop < sortie->drops; drop++) {
        int site = sortie->parcels[drop];
        add_leg(replay, mover, here, site, departs, flight_time(sortie->type, sortie->speeds.out, here, site));
        add_service(replay, site, true, flight.served[drop]);
        departs = flight.served[drop] + drop_time(type, sortie, drop);
        here = site;
    }
    add_leg(replay, mover, here, end, departs, flight.arrives - departs);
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
        double departs = job->previous->end + is_aground(type, job->previous) * type->launch_time;
        const Job *there = job;
        while (is_on_the_way(there))
            there = there->next;
        double time = type->flies ? leg(&type->time, from, job->site) : there->previous->end - departs + there->drive;
        add_leg(replay, (Mover){vehicle, type, NULL}, from, job->site, departs, time);
        if (job->kind == SERVE)
            add_service(replay, job->site, type->flies, job->end - job->duration);
    }
    for (const Job *job = route->set_out.next; job; job = job->next)
        if (job->kind == LAUNCH)
            replay_sortie(replay, job->sortie,
                          vehicle + 1 + drones_before(type, job->sortie->type) + job->sortie->drone);
}

Replay replay_new(Arena *arena, const Problem *problem, const Facts *facts)
{
    return (Replay){arena, fleet_new(arena, problem), facts, .served = TAKE(arena, double, problem->size),
                    .by_drone = TAKE(arena, int, problem->size)};
}

TdPlan replay_plan(Replay *replay, const Plan *plan)
{
    Fleet *fleet = replay->fleet;
    replay->legs.count = replay->types.count = 0;
    memset(replay->served, 0, (size_t)fleet->problem->size * sizeof *replay->served);
    memset(replay->by_drone, 0, (size_t)fleet->problem->size * sizeof *replay->by_drone);
    for (int number = 0; number < fleet->routes.count; number++)
        route_clear(fleet, fleet->routes.items[number]);
    fleet_read(fleet, plan->items, plan->count);
    drive_all(fleet);
    for (int number = 0, vehicle = 0; number < fleet->routes.count; number++) {
        const Route *route = fleet->routes.items[number];
        if (route_is_idle(route))
            continue;
        replay_route(replay, route, vehicle);
        vehicle += 1 + route->type->carried;
    }
    return (TdPlan){0, replay->legs.count, replay->legs.items, replay->served, replay->by_drone, replay->types.items};
}
