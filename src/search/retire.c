#include "retire.h"

static bool is_busy_truck(const Route *route) { return is_truck(route->type) && !route_is_idle(route); }

typedef struct {
    double least, most;
} Costs;

static Costs fixed_costs(const Problem *problem)
{
    Costs costs = {INFINITY, 0};
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++)
        if (is_truck(type) && type->count)
            costs = (Costs){min(costs.least, type->fixed_cost), max(costs.most, type->fixed_cost)};
    return costs;
}

bool has_dear_trucks(const Search *search)
{
    bool is_choice = search->rules.by_cost && search->traits.rivals && !search->traits.priced_homes;
    return is_choice && fixed_costs(search->problem).most * search->customer_count > 4 * search->stake;
}

/* By weight and volume alone, where only trucks set out, each once. */
static bool may_do_without(const Search *search, const Route *spared)
{
    const Fleet *fleet = search->fleet;
    double weight = 0, volume = 0;
    for (int number = 0; number < fleet->routes.count; number++) {
        const Route *route = fleet->routes.items[number];
        if (route_is_idle(route))
            continue;
        if (route->type->reloads)
            return true;
        weight += route->last_trip.load.weight - (route == spared ? 0 : route->type->capacity.weight);
        volume += route->last_trip.load.volume - (route == spared ? 0 : route->type->capacity.volume);
    }
    return weight <= 0 && volume <= 0;
}

bool retire_truck(Search *search, Rng *rng)
{
    Fleet *fleet = search->fleet;
    Route *chosen = NULL;
    double most = 0;
    for (int number = 0; number < fleet->routes.count && fleet->totals.trucks > 1; number++) {
        Route *route = fleet->routes.items[number];
        double gain = is_busy_truck(route) ? route->type->fixed_cost / (customers_on(route) + rng_uniform(rng)) : 0;
        if (gain > most && may_do_without(search, route)) {
            most = gain;
            chosen = route;
        }
    }
    if (!chosen)
        return false;
    fleet->most_trucks = fleet->totals.trucks - 1;
    remove_route(search, chosen);
    return true;
}

void fix_fleet(Search *search)
{
    Fleet *fleet = search->fleet;
    const Totals *totals = &fleet->totals;
    Costs costs = fixed_costs(search->problem);
    bool serves_all = totals->score.violation == 0 && totals->unserved == 0 && !search->traits.prizes;
    bool is_settled = serves_all && costs.least == costs.most && costs.least * totals->trucks > search->stake / 2;
    fleet->most_trucks = is_settled ? totals->trucks : search->problem->most_trucks;
}
