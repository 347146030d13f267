#include "moves.h"

#include "absences.h"
#include "first_plan.h"
#include "retire.h"
#include "route/route_plan.h"
#include "home_moves.h"
#include "visits.h"

enum { BATCH = 20 };

/* Whether the vehicles' limits decide who is served, and not their cost. Steps then trade one prize for another. */
static bool trades_prizes(const Search *search)
{
    const Problem *problem = search->problem;
    if (!search->traits.prizes || !search->rules.by_cost)
        return false;
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++)
        if (is_truck(type) && has_spare(search->fleet, type))
            return false;
    double lost = 0;
    for (const int *site = search->customers; site < search->customers + search->customer_count; site++)
        if (search->fleet->services[*site].left_out && isfinite(problem->sites[*site].prize))
            lost += problem->sites[*site].prize;
    return lost > 2 * search->stake;
}

static void weigh_stake(Search *search)
{
    const Fleet *fleet = search->fleet;
    double cost = 0, road_cost = 0, road_time = 0, inner_cost = 0;
    int served = 0, inner_legs = 0;
    for (int number = 0; number < fleet->routes.count; number++) {
        const VehicleType *type = fleet->routes.items[number]->type;
        for (const Job *job = &fleet->routes.items[number]->set_out; job; job = job->next) {
            double own = (job->kind == LAUNCH ? job->share.cost : job->drive_cost) + type->hourly_cost * job->drive;
            bool is_inner = job->kind == SERVE && job->previous->kind == SERVE;
            cost += own;
            inner_cost += is_inner ? own : 0;
            inner_legs += is_inner;
            served += job->kind == LAUNCH ? job->sortie->drops : job->kind == SERVE;
            road_cost += type->flies ? 0 : own;
            road_time += type->flies ? 0 : job->drive;
        }
    }
    search->stake = served ? cost * search->customer_count / served : 0;
    search->trades_prizes = trades_prizes(search);
    search->mean_leg = inner_cost > 0 ? inner_cost / inner_legs : INFINITY;
    search->cost_rate = road_time > 0 ? road_cost / road_time : 0;
}

static double at_stake(void *state)
{
    const Search *search = state;
    double objective = search->fleet->totals.score.objective;
    if (!search->rules.by_cost || search->trades_prizes)
        return objective;
    /* On a few customers, one step changes a fixed cost as soon as any other. */
    if (search->stake <= 0 || search->customer_count <= 10)
        return objective;
    return min(search->stake, search->params.most_at_stake * search->mean_leg * search->customer_count);
}

static double fault_price(void *state)
{
    const Search *search = state;
    return search->cost_rate > 0 ? search->cost_rate * search->rules.horizon : search->problem->typical_objective;
}

/* This is rare enough to cost a step nothing. */
static void refresh(Search *search)
{
    fleet_refresh(search->fleet);
    weigh_stake(search);
    search->until_refresh = 200 + 4 * search->problem->size;
}

static Score propose(void *state, Rng *rng, double weight, double limit)
{
    Search *search = state;
    return search->customer_count ? take_step(search, rng, weight, limit) : fleet_score(search->fleet);
}

static Score accept(void *state, Score proposed)
{
    Search *search = state;
    Journal *journal = &search->fleet->journal;
    journal_keep(journal);
    if (search->drone_rate > 0) {
        double usual = search->usual_drone_rate;
        search->usual_drone_rate = min(max(usual + 0.01 * usual * log(search->drone_rate / usual), 0.01), 2);
    }
    if (--search->until_refresh > 0)
        return proposed;
    refresh(search);
    journal_keep(journal);
    return fleet_score(search->fleet);
}

/* Changes stations, or hands a whole district to the drones or the trucks, whatever that does to the balance. */
static void shake_district(Search *search, Rng *rng, double weight)
{
    Pricing pricing = draw_pricing(search, rng, weight);
    begin_step(search);
    int centre = random_customer(search, rng), count = 4 + rng_below(rng, min_int(40, search->customer_count / 3 + 1));
    if (!(search->problem->stations && rng_chance(rng, 0.6) && change_stations(search, rng)))
        for (int rank = 0; rank < min_int(count, search->neighbours.count); rank++)
            remove_site(search, nearby(&search->neighbours, centre, rank));
    pricing.drone_rate = rng_chance(rng, 0.75) ? 0 : 1000;
    pricing.urgency = pricing.blink = 0;
    recreate(pricing, INFINITY);
}

/* Good tours with other stations have little in common, so a small plan is now and then built anew. */
static void start_afresh(Search *search, Rng *rng, double weight)
{
    Pricing pricing = draw_pricing(search, rng, weight);
    begin_step(search);
    for (int i = 0; i < search->customer_count; i++)
        remove_site(search, search->customers[i]);
    change_stations(search, rng);
    recreate(pricing, INFINITY);
}

/* Some sets of homes are reached only by way of much worse ones. */
static Score shake(void *state, Rng *rng, double weight)
{
    Search *search = state;
    int changes = search->traits.priced_homes ? 1 + rng_below(rng, 2) : 1;
    for (; changes > 0 && search->customer_count; changes--) {
        if (search->traits.priced_homes)
            try_other_homes(search, rng, weight, -INFINITY);
        else if (search->params.afresh > 0 && rng_chance(rng, search->params.afresh))
            start_afresh(search, rng, weight);
        else
            shake_district(search, rng, weight);
        journal_keep(&search->fleet->journal);
    }
    return fleet_score(search->fleet);
}

/* A pair that is late is seldom mended by one step, so it is better left out until it fits. Trucks must first make room
 * for what a drone leaves, though, which they do only under pressure. */
static bool counts_absences(const Search *search)
{
    return search->rules.pairs && !search->traits.prizes && !search->traits.own_drones;
}

static Score retire(void *state, Rng *rng, double weight)
{
    Search *search = state;
    begin_step(search);
    if (!retire_truck(search, rng))
        return (Score){.objective = INFINITY};
    if (counts_absences(search))
        begin_absences(search, rng);
    else
        recreate(draw_pricing(search, rng, weight), INFINITY);
    journal_keep(&search->fleet->journal);
    return fleet_score(search->fleet);
}

static Score take_in(void *state, Rng *rng)
{
    Search *search = state;
    take_in_absent(search, rng, BATCH);
    return fleet_score(search->fleet);
}

static void end_retiring(void *state) { fix_fleet(state); }

static void keep_fleet(void *state)
{
    Fleet *fleet = ((Search *)state)->fleet;
    fleet->most_trucks = min_int(fleet->most_trucks, max_int(fleet->totals.trucks, 1));
}

static void reject(void *state) { journal_undo(&((Search *)state)->fleet->journal); }

static void remember(void *state) { journal_remember(&((Search *)state)->fleet->journal); }

static Score recall(void *state)
{
    Search *search = state;
    journal_recall(&search->fleet->journal);
    return fleet_score(search->fleet);
}

static void spell(void *state, Plan *plan) { fleet_write(((Search *)state)->fleet, plan); }

void clear_plan(Search *search)
{
    Fleet *fleet = search->fleet;
    begin_step(search);
    for (int number = 0; number < fleet->routes.count; number++)
        route_clear(fleet, fleet->routes.items[number]);
    for (int i = 0; i < search->customer_count; i++)
        set_left_out(fleet, search->customers[i], false);
    fleet_settle(fleet);
}

/* Counts those whom a plan lacks as removed, and returns how to price their places. */
static Pricing find_missing(Search *search, Rng *rng)
{
    Fleet *fleet = search->fleet;
    for (int site = 0; site < search->problem->size; site++) {
        note_loose(search, &fleet->services[site]);
        for (Job *visit = fleet->visits[site]; visit; visit = visit->next_visit)
            note_loose(search, visit);
    }
    for (int i = 0; i < search->customer_count; i++) {
        const Job *service = &fleet->services[search->customers[i]];
        if (!service->route && !service->sortie && !service->left_out)
            removed_add(&search->removed, service->site);
    }
    for (int number = 0; number < fleet->reloads.count; number++)
        if (fleet->reloads.items[number]->job.route)
            join_empty_trip(search, fleet->reloads.items[number]->trip.start);
    Pricing pricing = draw_pricing(search, rng, 1e3 * search->problem->typical_objective);
    pricing.blink = 0;
    return pricing;
}

void complete_plan(Search *search, Rng *rng)
{
    recreate(find_missing(search, rng), INFINITY);
    refresh(search);
}

static Score replace(void *state, const Plan *plan, Rng *rng)
{
    Search *search = state;
    clear_plan(search);
    fleet_read(search->fleet, plan->items, plan->count);
    complete_plan(search, rng);
    return fleet_score(search->fleet);
}

static void find_keys(Search *search)
{
    const Problem *problem = search->problem;
    for (int site = 0; site < problem->size; site++) {
        if (serves_at(search, site))
            search->customers[search->customer_count++] = site;
        search->weights[site] = search->traits.prizes ? problem->sites[site].prize : problem->sites[site].drop;
        if (search->traits.priorities)
            search->weights[site] = problem->handlings[site].worth;
        search->remoteness[site] = INFINITY;
        for (const Home *home = problem->homes; home < problem->homes + problem->home_count; home++)
            if (!home->needs_call)
                search->remoteness[site] = min(search->remoteness[site], leg(nearness_of(problem), home->site, site));
        search->nearness[site] = -search->remoteness[site];
    }
}

static bool is_lenient(const Search *search)
{
    const Traits *traits = &search->traits;
    bool fills_drones = search->rules.by_cost && traits->own_drones && !traits->priced_homes && !traits->sorties;
    return fills_drones || search->trades_prizes;
}

static Moves moves_of(Search *search)
{
    return (Moves){
        .state = search,
        .size = max_int(search->customer_count, 1),
        .batch = BATCH,
        .lenient = is_lenient(search),
        .may_be_tight = search->traits.rivals && !search->rules.best_attempt,
        .leaves_out = search->problem->allow_unserved,
        .propose = propose,
        .accept = accept,
        .reject = reject,
        .remember = remember,
        .recall = recall,
        .spell = spell,
        .replace = replace,
        .shake = shake,
        .retire = has_dear_trucks(search) ? retire : NULL,
        .take_in = counts_absences(search) ? take_in : NULL,
        .fix_fleet = end_retiring,
        .keep_fleet = keep_fleet,
        .at_stake = at_stake,
        .fault_price = fault_price,
    };
}

Moves plan_moves(const Problem *problem, Arena *arena, const PlanItem *items, int count, Rng *rng)
{
    int sites = problem->size;
    Search *search = TAKE(arena, Search, 1);
    *search = (Search){
        .problem = problem,
        .rules = problem->rules,
        .traits = traits_of(problem),
        .params = params_for(problem, traits_of(problem)),
        .fleet = fleet_new(arena, problem),
        .customers = TAKE(arena, int, sites),
        .neighbours = neighbours_of(arena, problem, rng),
        .removed = removed_new(arena, sites),
        .weights = TAKE(arena, double, sites),
        .remoteness = TAKE(arena, double, sites),
        .nearness = TAKE(arena, double, sites),
        .absences = TAKE(arena, double, sites),
        .usual_drone_rate = 0.3,
        .banned = NO_SITE,
    };
    find_keys(search);
    fleet_read(search->fleet, items, count);
    build_first_plan(find_missing(search, rng));
    refresh(search);
    journal_keep(&search->fleet->journal);
    journal_remember(&search->fleet->journal);
    return moves_of(search);
}

Moves worker_moves(const Search *search, Arena *arena)
{
    int sites = search->problem->size;
    Search *worker = TAKE(arena, Search, 1);
    *worker = *search;
    worker->fleet = fleet_new(arena, search->problem);
    worker->customers = TAKE(arena, int, sites);
    worker->customer_count = 0;
    worker->removed = removed_new(arena, sites);
    worker->loose = worker->lifted[0] = worker->lifted[1] = (Jobs){0};
    worker->overloads.room = 0;
    worker->overloads.items = NULL;
    journal_open(&worker->fleet->journal, arena);
    return moves_of(worker);
}
