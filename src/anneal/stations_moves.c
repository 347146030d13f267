/* Ruin and recreate for the stations family, as the annealer sees it. */
#include "anneal.h"
#include "stations_planner.h"

static Score propose(void *state, Rng *rng, double weight, double limit)
{
    (void)weight, (void)limit;
    Planner *planner = state;
    dispatch_copy(planner->stations, &planner->trial, &planner->now);
    int shut = planner_ruin(planner, rng);
    planner_sweep(planner, shut);
    planner->blink = rng_chance(rng, 0.1) ? 0.3 : 0.02;
    /* The greedy choice misjudges groups, where the first by truck pays the way for all, so the rate is varied. */
    planner->drone_rate = planner->usual_rate * exp(1.5 * (rng_uniform(rng) - rng_uniform(rng)));
    planner->urgency = exp(1.5 - 4 * rng_uniform(rng));
    return planner_recreate(planner, rng, shut);
}

static Score accept(void *state, Score proposed)
{
    Planner *planner = state;
    dispatch_copy(planner->stations, &planner->now, &planner->trial);
    planner->makespan = proposed.objective;
    if (planner->stations->goal != LEAST_COST)
        planner->usual_rate =
            min(max(planner->usual_rate + 0.01 * planner->usual_rate * log(planner->drone_rate / planner->usual_rate),
                    0.01),
                2);
    return proposed;
}

/* Changes stations, or hands a whole district to the drones or the trucks, whatever that does to the balance. */
static Score shake(void *state, Rng *rng, double weight)
{
    (void)weight;
    Planner *planner = state;
    dispatch_copy(planner->stations, &planner->trial, &planner->now);
    int centre = planner_long_leg(planner, rng),
        count = 4 + rng_below(rng, min_int(40, planner->stations->size / 3 + 1)), shut = -1;
    if (rng_chance(rng, 0.6) && planner_change_stations(planner, rng, &shut))
        count = 0;
    for (int rank = 0; rank < min_int(count, nearby_count(&planner->removed)); rank++)
        if (planner->stations->customer[nearby(&planner->removed, centre, rank)])
            removed_add(&planner->removed, nearby(&planner->removed, centre, rank));
    planner_sweep(planner, shut);
    planner->drone_rate = rng_chance(rng, 0.75) ? 0 : 1000;
    planner->urgency = planner->blink = 0;
    Score shaken = planner_recreate(planner, rng, shut);
    planner->drone_rate = planner->usual_rate;
    return accept(planner, shaken);
}

static void remember(void *state)
{
    Planner *planner = state;
    dispatch_copy(planner->stations, &planner->best, &planner->now);
}

static Score recall(void *state)
{
    Planner *planner = state;
    dispatch_copy(planner->stations, &planner->trial, &planner->best);
    dispatch_load(planner->stations, &planner->trial);
    dispatch_drive(planner->stations, &planner->trial);
    return accept(planner, dispatch_score(planner->stations, &planner->trial));
}

static void spell(void *state, Plan *plan)
{
    Planner *planner = state;
    dispatch_spell(planner->stations, &planner->trial, plan);
}

static void read_plan(Planner *planner, Arena *arena, const PlanItem *items, int count, Rng *rng)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    bool *served = TAKE(arena, bool, stations->size);
    const PlanItem *stops = NULL;
    int trucks = 0, drone = 0;
    for (const PlanItem *item = items; item < items + count; item++) {
        if (item->kind == ROUTE) {
            stops = item + 1;
            if (trucks < stations->trucks && stops[1].which != HOME)
                trucks++, plan->road[plan->length++] = HOME;
        } else if (item->kind == SORTIE) {
            drone = max_int(0, stations->station_at[stops[item->launch].which]) * stations->drones +
                    item->which % stations->drones;
        } else if (item->which != HOME) {
            served[item->which] = true;
            if (item->kind == STOP)
                plan->road[plan->length++] = item->which;
            else
                plan->drone_of[item->which] = drone;
        }
    }
    for (; trucks <= stations->trucks; trucks++)
        plan->road[plan->length++] = HOME;
    for (int site = 0; site < stations->size; site++)
        if (stations->customer[site] && !served[site])
            removed_add(&planner->removed, site);
    dispatch_load(stations, plan);
    if (planner->removed.count)
        planner_recreate(planner, rng, -1);
    dispatch_copy(stations, &planner->best, plan);
}

Moves stations_moves(const void *rules, Arena *arena, const PlanItem *items, int count, Rng *rng)
{
    const Stations *stations = rules;
    Planner *planner = TAKE(arena, Planner, 1);
    *planner = (Planner){
        .stations = stations,
        .now = dispatch_new(arena, stations),
        .trial = dispatch_new(arena, stations),
        .best = dispatch_new(arena, stations),
        .removed = removed_new(arena, &stations->time, rng),
        .remoteness = TAKE(arena, double, stations->size),
        .drone_rate = 1,
        .usual_rate = stations->goal == LEAST_COST ? 1 : 0.3,
        .mine = TAKE(arena, int, stations->size),
        .theirs = TAKE(arena, int, stations->size),
    };
    for (int site = 0; site < stations->size; site++)
        planner->remoteness[site] = leg(&stations->time, HOME, site);
    read_plan(planner, arena, items, count, rng);
    return (Moves){
        .state = planner,
        .size = stations->size,
        .batch = 20,
        .propose = propose,
        .accept = accept,
        .remember = remember,
        .recall = recall,
        .spell = spell,
        .shake = shake,
    };
}
