/* Ruin and recreate on tandem plans, as the annealer sees it. */
#include <string.h>

#include "tandem_fleet.h"

Route *fleet_touch(Fleet *fleet, int truck)
{
    Route *route = &fleet->trucks[truck].route;
    if (!fleet->is_touched[truck]) {
        fleet->is_touched[truck] = true;
        fleet->touched[fleet->touched_count++] = truck;
        route_copy(fleet->arena, &fleet->before[truck], route);
    }
    fleet->used = max_int(fleet->used, truck + 1);
    return route;
}

void fleet_run(Fleet *fleet, int truck)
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

Score fleet_score(const Fleet *fleet)
{
    Score total = {0};
    for (int truck = 0; truck < fleet->used; truck++)
        if (!route_is_idle(&fleet->trucks[truck].route))
            add_route(fleet->tandem, &total, fleet->trucks[truck].route.tally);
    return total;
}

static Score propose(void *state, Rng *rng, double weight, double limit)
{
    Fleet *fleet = state;
    if (!fleet->customer_count)
        return fleet_score(fleet);
    removed_clear(&fleet->removed);
    fleet_ruin(fleet, rng);
    if (!fleet->removed.count || fleet_recreate(fleet, rng, weight, limit))
        return fleet_score(fleet);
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
    return fleet_score(fleet);
}

static void spell(void *state, Plan *plan)
{
    Fleet *fleet = state;
    for (int truck = 0; truck < fleet->used; truck++)
        if (!route_is_idle(&fleet->trucks[truck].route))
            route_spell(&fleet->keeper, &fleet->trucks[truck].route, plan);
}

/* A flat tour may leave a drone-only customer out. */
static void add_unserved(Fleet *fleet, Rng *rng)
{
    memset(fleet->truck_of, -1, (size_t)fleet->tandem->size * sizeof(int));
    for (int truck = 0; truck < fleet->used; truck++)
        claim_customers(fleet, truck);
    Quest quest = {.tandem = fleet->tandem, .rng = rng, .weight = 1};
    for (int i = 0; i < fleet->customer_count; i++)
        if (fleet->truck_of[fleet->customers[i]] < 0)
            fleet_insert(fleet, &quest, fleet->customers[i], false);
    accept(fleet, (Score){0});
}

Moves tandem_moves(const void *rules, Arena *arena, const PlanItem *items, int count, Rng *rng)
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
        .removed = removed_new(arena, &tandem->truck_time, rng),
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
    for (const PlanItem *item = items; item < items + count; fleet_run(fleet, fleet->used++))
        item = route_read(arena, &fleet->trucks[fleet->used].route, item, items + count);
    add_unserved(fleet, rng);
    remember(fleet);
    return (Moves){
        .state = fleet,
        .size = max_int(fleet->customer_count, 1),
        .batch = 20,
        .propose = propose,
        .accept = accept,
        .reject = reject,
        .remember = remember,
        .recall = recall,
        .spell = spell,
    };
}
