/* Ruin and recreate on tandem plans, as the annealer sees it. */
#include "route_plan.h"
#include "schedule/slack.h"
#include "tandem_visits.h"

static Route *find_idle_route(Search *search)
{
    Fleet *fleet = search->fleet;
    for (Route *route = fleet->routes; route < fleet->routes + fleet->route_count; route++)
        if (route_is_idle(route))
            return route;
    return fleet->route_count < search->tandem->trucks ? fleet_add_route(fleet) : NULL;
}

static double makespan(const Fleet *fleet)
{
    double latest = 0;
    for (const Route *route = fleet->routes; route < fleet->routes + fleet->route_count; route++)
        latest = max(latest, route->counted.objective);
    return latest;
}

static void count_route(Search *search, Route *route)
{
    Totals *totals = &search->totals;
    Score was = route->counted, now = {0}, *total = &totals->score;
    if (!route_is_idle(route))
        add_route(search->tandem, &now, route->tally);
    route->counted = now;

    journal_save(&search->fleet->journal, &totals->stamp, sizeof *totals);
    totals->faulty_routes += (now.violation > 0) - (was.violation > 0);
    total->violation = totals->faulty_routes ? max(total->violation + (now.violation - was.violation), 1e-12) : 0;
    total->guide += now.guide - was.guide;
    if (search->tandem->by_cost)
        total->objective += now.objective - was.objective;
    else if (now.objective >= total->objective)
        total->objective = now.objective;
    else if (was.objective == total->objective)
        total->objective = makespan(search->fleet);

    if (route_is_idle(route))
        totals->idle = route;
    else if (totals->idle == route)
        totals->idle = find_idle_route(search);
}

/* Times go forwards and slack backwards, so the stretch that is timed first is mended last. */
void search_settle(Search *search)
{
    Stretch stretch;
    if (!retime_next(search->fleet, &stretch))
        return;
    search_settle(search);
    mend_slack(search->fleet, stretch);
    count_route(search, stretch.first->route);
}

/* Sums that are only ever added to gather rounding errors. This is rare enough to cost a step nothing. */
static void refresh(Search *search)
{
    Fleet *fleet = search->fleet;
    journal_save(&fleet->journal, &search->totals.stamp, sizeof search->totals);
    search->totals.score = (Score){0};
    search->totals.faulty_routes = 0;
    for (Route *route = fleet->routes; route < fleet->routes + fleet->route_count; route++) {
        route_refresh(fleet, route);
        route->counted = (Score){0};
        search_settle(search);
    }
    search->until_refresh = 200 + 4 * search->tandem->size;
}

static Score propose(void *state, Rng *rng, double weight, double limit)
{
    Search *search = state;
    if (!search->customer_count)
        return search->totals.score;
    search_ruin(search, rng);
    return search_recreate(search, rng, weight, limit) ? search->totals.score : (Score){.objective = INFINITY};
}

static Score accept(void *state, Score proposed)
{
    (void)proposed;
    Search *search = state;
    if (--search->until_refresh == 0)
        refresh(search);
    journal_keep(&search->fleet->journal);
    return search->totals.score;
}

static void reject(void *state) { journal_undo(&((Search *)state)->fleet->journal); }

static void remember(void *state) { journal_remember(&((Search *)state)->fleet->journal); }

static Score recall(void *state)
{
    Search *search = state;
    journal_recall(&search->fleet->journal);
    return search->totals.score;
}

static void spell(void *state, Plan *plan)
{
    Fleet *fleet = ((Search *)state)->fleet;
    for (Route *route = fleet->routes; route < fleet->routes + fleet->route_count; route++)
        if (!route_is_idle(route))
            route_write(fleet, route, plan);
}

static void read_plan(Search *search, const PlanItem *items, int count, Rng *rng)
{
    Fleet *fleet = search->fleet;
    for (const PlanItem *item = items; item < items + count;)
        item = route_read(fleet, fleet_add_route(fleet), item, items + count);
    search->totals.idle = find_idle_route(search);
    refresh(search);
    for (int site = 0; site < search->tandem->size; site++)
        for (Job *visit = fleet->visits[site]; visit; visit = visit->twin)
            note_loose(search, visit);
    tidy_visits(search);
    /* A flat tour may leave a drone-only customer out. */
    for (int i = 0; i < search->customer_count; i++) {
        const Job *service = &fleet->services[search->customers[i]];
        if (!service->route && !service->sortie)
            search_insert(search, rng, service->site);
    }
}

Moves tandem_moves(const void *rules, Arena *arena, const PlanItem *items, int count, Rng *rng)
{
    const Tandem *tandem = rules;
    int sites = tandem->size;
    Search *search = TAKE(arena, Search, 1);
    *search = (Search){
        .tandem = tandem,
        .params = params_for(tandem),
        .fleet = fleet_new(arena, tandem, tandem->trucks),
        .customers = TAKE(arena, int, sites),
        .removed = removed_new(arena, &tandem->truck_time, rng),
        .weights = TAKE(arena, double, sites),
        .remoteness = TAKE(arena, double, sites),
        .nearness = TAKE(arena, double, sites),
    };
    for (int site = 0; site < sites; site++) {
        if (is_customer(search, site))
            search->customers[search->customer_count++] = site;
        search->any_launch_site |= tandem->sites[site].launch_site;
        search->weights[site] = tandem->sites[site].weight;
        search->remoteness[site] = leg(&tandem->truck_time, DEPOT, site);
        search->nearness[site] = -search->remoteness[site];
    }
    read_plan(search, items, count, rng);
    journal_open(&search->fleet->journal, arena);
    return (Moves){
        .state = search,
        .size = max_int(search->customer_count, 1),
        .batch = 20,
        .propose = propose,
        .accept = accept,
        .reject = reject,
        .remember = remember,
        .recall = recall,
        .spell = spell,
    };
}
