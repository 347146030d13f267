#include "params.h"

#include "neighbours.h"

static const SearchParams USUAL_PARAMS = {
    .stay_near = 0.98,
    .scatter = 0.05,
    .strings = 0.5,
    .spread = 0.9,
    .large_ruin = 0.1,
    .keep_stop = 0.2,
    .one_visit = 0.8,
    .base_removed = 2,
    .usually_removed = 14,
    .most_removed = 30,
    .at_left_out = 0.1,
    .worthiest_first = 0.75,
    .heaviest_first = 0.2,
    .farthest_first = 0.2,
    .nearest_first = 0.1,
    .near_stops = 8,
    .depot_routes = 12,
    .all_depot_routes = 100,
    .longest_sortie = 24,
    .blink = 0.02,
    .wide_blink = 0.3,
    .wide_blinks = 0.15,
    .time_price = 0.4,
    .job_price = 0.35,
    .drone_worth = 0.1,
    .grounding = 0.25,
    .trust_holds = 0.5,
    .pay_for_drones = 0.7,
    .open_station = 0.3,
    .order_trials = 4,
    .by_sortie = 0.6,
    .take_over = 0.1,
    .new_truck = 0.04,
    .raise_prizes = 0.4,
    .defer_breaks = 0.4,
    .launch_site = 0.6,
    .revisit = 0.3,
    .shuttle = 0.1,
    .round_trip = 0.15,
    .revisit_grounding = 0.7,
};

Traits traits_of(const Problem *problem)
{
    Traits traits = {0};
    int trucks = 0, others = 0;
    for (const Site *site = problem->sites; site < problem->sites + problem->size; site++) {
        traits.launch_sites |= site->kind == TD_LAUNCH;
        traits.prizes |= is_customer(site) && isfinite(site->prize);
    }
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        traits.most_carried = max_int(traits.most_carried, type->carried);
        traits.reloads |= type->reloads;
        traits.breaks |= type->rest.length > 0;
        traits.missing_legs |= isfinite(type->time.no_way);
        traits.roamers |= type->roams;
        traits.own_drones |= type->flies;
        *(is_truck(type) ? &trucks : &others) +=
            type->capacity.parcels > 1 || problem->rules.pairs ? min_int(type->count, 2) : 0;
        traits.priced_homes |= problem->rules.by_cost && !type->home->needs_call && type->home->cost > 0;
        traits.full_homes |= isfinite(type->home->capacity);
    }
    traits.rivals = min_int(trucks, problem->most_trucks) + others > 1;
    traits.priorities = problem->allow_unserved && problem->whole_worth > problem->size;
    traits.sorties = traits.most_carried > 0;
    traits.priced_homes &= problem->home_count > 1;
    return traits;
}

static void suit_sorties(SearchParams *params, const Problem *problem, int drones)
{
    if (problem->rules.by_cost) { /* a short leg is cheap, however long the truck waits at its end */
        params->round_trip = params->shuttle = 0.5;
        return;
    }
    if (drones > 1) { /* each stop takes many sorties with it */
        params->usually_removed = 6;
        params->large_ruin = 0.05;
        params->strings = 0.2;
        params->keep_stop = 0.6;
        params->take_over = 0.2;
    }
    if (drones > 1 && problem->size <= 30) { /* there is time for larger ruins, and for unlikely places */
        params->base_removed = 5;
        params->wide_blinks = 0.3;
    } else if (drones > 1 && problem->size <= 60) {
        params->wide_blinks = 0.03;
        params->grounding = 0.1;
    } else if (drones > 1) { /* there is time only for the likeliest steps */
        params->scatter = 0;
        params->large_ruin = 0.01;
        params->near_stops = 6;
        params->wide_blinks = 0.02;
        params->time_price = 0.8;
        params->grounding = 0.05;
    }
}

/* Without sorties to tear, whole stretches of routes can move. */
static void suit_routes_without_sorties(SearchParams *params, const Problem *problem, Traits traits)
{
    params->base_removed = 4;
    params->scatter = 0;
    params->strings = 0.9;
    params->split_string = 0.3;
    params->depot_routes = problem->rules.windows || problem->size <= 100 ? 8 : 3;
    params->blink = 0.01;
    params->wide_blinks = 0.05;
    params->new_truck = traits.priced_homes ? 0.15 : params->new_truck;
    params->reverse = problem->rules.windows ? 0 : 0.1;
    params->string_share = problem->rules.windows && !traits.reloads ? 0.3 : 0;
    if (problem->vehicles > 1 || traits.reloads)
        params->swap_tails = problem->rules.by_cost && problem->size > 100 ? 0.25 : 0.1;
    if (traits.own_drones && !traits.rivals) { /* one long tour, whose shape decides who flies */
        params->long_leg = 0.25;
        params->usually_removed = problem->size > 250 ? 22 : 14;
        params->strings = 0.5;
        params->split_string = 0;
        params->near_stops = 14;
        params->blink = 0.02;
        params->wide_blinks = 0.1;
        params->reverse *= 3;
    }
    if (problem->size <= 20) /* there is time for unlikely steps */
        params->wide_blinks = 0.15;
}

static void suit_fleet(SearchParams *params, const Problem *problem, Traits traits)
{
    if (problem->type_count > 1) {
        params->change_vehicle = traits.own_drones && problem->size > 30 ? 0.01 : 0.08;
        params->refit = traits.rivals ? 0.1 : 0;
    }
    /* Between one truck and its drones, their rate keeps the balance. */
    params->least_urgency = traits.rivals ? 7 : 0.08;
    params->most_urgency = traits.rivals ? 55 : 4.5;
    if (!problem->rules.by_cost && problem->vehicles > 1)
        params->two_places = 0.45;
    else if (traits.full_homes || traits.own_drones)
        params->two_places = 0.15;
    params->even_out = traits.own_drones && problem->rules.objective == MAKESPAN && !problem->rules.windows ? 0.5 : 0;
    params->change_station = problem->stations ? 0.12 : 0;
}

/* Few of the stations pay, and which do depends on the shape of the tour. */
static void suit_tour_by_stations(SearchParams *params, const Problem *problem)
{
    params->afresh = problem->size <= 150 ? 0.5 : 0;
    if (problem->size <= 70)
        return;
    params->change_station = 0.4;
    params->reverse *= 2;
    params->base_removed = 2;
    params->usually_removed = 6;
}

/* A step on such a route is slow, and of the large ones next to none keeps all its windows. */
static void suit_timed_sorties(SearchParams *params, const Problem *problem)
{
    params->usually_removed = 7;
    params->large_ruin = 0.04;
    params->scatter = 0;
    params->change_vehicle = min(params->change_vehicle, 0.02);
    params->new_truck = 0.02;
    if (problem->rules.pairs) { /* each takes its other end with it, and a trial times the whole route */
        params->usually_removed = 3;
        params->large_ruin = 0.01;
        params->order_trials = 1;
        params->by_sortie = 1;
    }
}

/* Parcels may stay on board from trip to trip, so no trip can be given away whole. */
static void suit_cargo(SearchParams *params, const Problem *problem)
{
    params->refit = params->even_out = 0;
    if (problem->rules.pairs)
        params->reverse = params->long_leg = 0;
}

static int near_legs_for(const Problem *problem, Traits traits)
{
    if (!traits.sorties && traits.own_drones)
        return MOST_NEARBY;
    if (!traits.sorties && !problem->rules.windows)
        return 20;
    return heeds_windows(problem) ? 32 : MOST_NEARBY; /* the likely legs then come sooner */
}

SearchParams params_for(const Problem *problem, Traits traits)
{
    SearchParams params = USUAL_PARAMS;
    if (problem->size <= 400) /* all its jobs are in the cache */
        params.stay_near = 0;
    else /* a step would seldom come to a fault by chance */
        params.at_fault = 0.5;
    params.most_at_stake = problem->only_loads_bind ? 1.5 : INFINITY;
    params.near_legs = near_legs_for(problem, traits);
    suit_sorties(&params, problem, traits.most_carried);
    if (!traits.sorties)
        suit_routes_without_sorties(&params, problem, traits);
    suit_fleet(&params, problem, traits);
    if (problem->stations && problem->rules.by_cost && !traits.rivals && !traits.sorties)
        suit_tour_by_stations(&params, problem);
    if (problem->rules.by_cost && problem->rules.windows && traits.sorties && problem->size > 60)
        suit_timed_sorties(&params, problem);
    if (problem->size > 60) /* a long route that has been filled without its break seldom has room for it */
        params.defer_breaks = 0.05;
    if (problem->rules.cargo)
        suit_cargo(&params, problem);
    if (problem->size <= 8) { /* there is time for the unlikeliest steps */
        params.wide_blink = 0.5;
        params.wide_blinks = 0.4;
    }
    return params;
}
