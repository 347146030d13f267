#include "retire.h"

static bool is_dear_drone(const VehicleType *type)
{
    return type->flies && !type->home->needs_call && type->fixed_cost > 0 && type->rules.cargo;
}

static bool may_retire(const Route *route)
{
    return (is_truck(route->type) || is_dear_drone(route->type)) && !route_is_idle(route);
}

typedef struct {
    double least, most;
} Costs;

static Costs fixed_costs(const Problem *problem)
{
    Costs costs = {INFINITY, 0};
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++)
        if ((is_truck(type) || is_dear_drone(type)) && type->count)
            costs = (Costs){min(costs.least, type->fixed_cost), max(costs.most, type->fixed_cost)};
    return costs;
}

bool has_dear_trucks(const Search *search)
{
    bool is_choice = search->rules.by_cost && search->traits.rivals && !search->traits.priced_homes;
    return is_choice && fixed_costs(search->problem).most * search->customer_count > 4 * search->stake;
}

/* Whether it stops for an order that no other vehicle which is out may take. */
static bool is_only_one(const Fleet *fleet, const Route *spared)
{
    for (const Job *job = spared->set_out.next; spared->type->rules.cargo && job; job = job->next) {
        bool has_another = job->kind != SERVE;
        for (int number = 0; number < fleet->routes.count && !has_another; number++) {
            const Route *route = fleet->routes.items[number];
            has_another = route != spared && !route_is_idle(route) && route->type->access[job->site];
        }
        if (!has_another)
            return true;
    }
    return false;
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
    for (int number = 0; number < fleet->routes.count; number++) {
        Route *route = fleet->routes.items[number];
        double gain = may_retire(route) ? route->type->fixed_cost / (customers_on(route) + rng_uniform(rng)) : 0;
        if (gain > most && (route->type->flies || fleet->totals.trucks > 1) && !is_only_one(fleet, route) &&
            may_do_without(search, route)) {
            most = gain;
            chosen = route;
        }
    }
    if (!chosen)
        return false;
    fleet->most_trucks = fleet->totals.trucks - is_truck(chosen->type);
    for (const VehicleType *type = fleet->problem->types; type < fleet->problem->types + fleet->problem->type_count;
         type++)
        if (is_dear_drone(type))
            fleet->pools[type->number].most = fleet->pools[type->number].used - (type == chosen->type);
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
    for (const VehicleType *type = fleet->problem->types; type < fleet->problem->types + fleet->problem->type_count;
         type++)
        if (is_dear_drone(type))
            fleet->pools[type->number].most = type->count;
    fleet->most_trucks = is_settled ? totals->trucks : search->problem->most_trucks;
}
