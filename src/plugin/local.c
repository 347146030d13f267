#include "local.h"

/* For all vehicles together. A search keeps coming back to a few dozen legs for each site. */
enum { MOST_KNOWN_LEGS = 1 << 22, FEWEST_KNOWN_LEGS = 1 << 12 };

static TdScore on_leg(void *code, const TdVehicle *vehicle, int from, int to)
{
    return ask_leg(code, vehicle, from, to);
}

static TdScore on_sortie(void *code, TdSortie *sortie, double begins)
{
    (void)begins;
    return ask_sortie(code, sortie, NAN);
}

static TdScore on_timed_sortie(void *code, TdSortie *sortie, double begins)
{
    return ask_sortie(code, sortie, ((Code *)code)->facts->opening + begins);
}

static TdScore on_route(void *code, TdRoute *route) { return ask_route(code, route); }

/* NULL if they are all free. */
static const TdScore *service_fees(Arena *arena, const Problem *problem, Code *code, const TdVehicle *vehicle)
{
    TdScore *fees = TAKE(arena, TdScore, problem->size);
    bool any = false;
    for (int site = 0; site < problem->size; site++) {
        if (is_customer(&problem->sites[site]))
            fees[site] = ask_service(code, vehicle, site);
        any |= !is_free(fees[site]);
    }
    return any ? fees : NULL;
}

static Hooks hooks_for(Arena *arena, const Problem *problem, Code *code, int heeded, const TdVehicle *vehicle)
{
    Hooks hooks = {vehicle, code, .places = code->facts->problem.place, .sites = (uint32_t)problem->size,
                   .customers = TAKE(arena, int, problem->size + 1)};
    hooks.longest = TAKE(arena, double, 1);
    if (heeded & LEG_HOOK) {
        uint32_t slots = FEWEST_KNOWN_LEGS, most = MOST_KNOWN_LEGS / (uint32_t)code->facts->vehicle_count;
        while (slots < hooks.sites * hooks.sites && 2 * slots <= most)
            slots *= 2;
        hooks.leg = on_leg;
        hooks.free_legs = TAKE(arena, uint8_t, hooks.sites *hooks.sites / 8 + 1);
        hooks.known_legs = TAKE(arena, KnownLeg, slots);
        hooks.slot_mask = slots - 1;
    }
    if (heeded & SERVICE_HOOK)
        hooks.services = service_fees(arena, problem, code, vehicle);
    if (vehicle->flies && (heeded & (SORTIE_HOOK | TIMED_SORTIE_HOOK)))
        hooks.sortie = heeded & TIMED_SORTIE_HOOK ? on_timed_sortie : on_sortie;
    if (heeded & ROUTE_HOOK)
        hooks.route = on_route;
    return hooks;
}

static bool is_banned(const Hooks *hooks, int site) { return service_fee(hooks, site).violation > 0; }

/* A banned service becomes a lack of access, which every search sees at a glance. */
static void narrow_access(Arena *arena, VehicleType *type)
{
    int *access = TAKE(arena, int, type->size);
    for (int site = 0; site < type->size; site++)
        access[site] = is_banned(type->hooks, site) ? NOBODY : type->access[site] & BY_STOP;
    for (DroneType *drone = type->drones; drone < type->drones + max_int(type->drone_types, 1); drone++) {
        int *flyable = TAKE(arena, int, type->size);
        for (int site = 0; site < type->size; site++) {
            flyable[site] = is_banned(drone->hooks, site) ? NOBODY : drone->access[site] & BY_SORTIE;
            access[site] |= flyable[site];
        }
        drone->access = flyable;
    }
    type->access = access;
}

void add_local_rules(Arena *arena, Problem *problem, Code *code, int heeded)
{
    const Facts *facts = code->facts;
    Hooks *hooks = TAKE(arena, Hooks, facts->vehicle_count);
    bool *any_leg_fee = TAKE(arena, bool, 1);
    for (int number = 0; number < facts->vehicle_count; number++) {
        hooks[number] = hooks_for(arena, problem, code, heeded, &facts->vehicles[number]);
        hooks[number].any_leg_fee = any_leg_fee;
    }
    for (VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        const int *vehicles = facts->vehicle_of[type->number];
        type->hooks = type->drones->hooks = &hooks[vehicles[0]];
        for (int number = 0; number < type->drone_types; number++)
            type->drones[number].hooks = &hooks[vehicles[1 + number]];
        if (heeded & SERVICE_HOOK)
            narrow_access(arena, type);
    }
}
