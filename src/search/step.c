/* One step: perhaps a change of shape or of homes, a ruin, and a recreate. */
#include "home_moves.h"
#include "reshape.h"
#include "vehicles.h"

void begin_step(Search *search)
{
    removed_clear(&search->removed);
    search->loose.count = 0;
}

Pricing draw_pricing(Search *search, Rng *rng, double weight)
{
    const SearchParams *params = &search->params;
    Pricing pricing = {.search = search, .rng = rng, .weight = weight, .target = search->fleet->totals.score.objective};
    pricing.most_price = INFINITY;
    pricing.for_missing = weight;
    for (int number = 0; search->rules.margin > 0 && number < search->fleet->routes.count; number++)
        pricing.target = max(pricing.target, search->fleet->routes.items[number]->span); /* spans have the margin */
    pricing.time_price = params->time_price * rng_uniform(rng);
    pricing.blink = rng_chance(rng, params->wide_blinks) ? params->wide_blink : params->blink;
    pricing.trusts_holds = search->traits.sorties && rng_chance(rng, params->trust_holds);
    pricing.pays_for_drones = search->traits.sorties && rng_chance(rng, params->pay_for_drones);
    if (!search->rules.by_cost && search->problem->vehicles > 1) {
        double odds = geometric(params->least_urgency, params->most_urgency, rng_uniform(rng));
        pricing.urgency = odds / (1 + odds);
        pricing.time_price /= 1 + odds;
    }
    /* The greedy choice misjudges groups, where the first by truck pays the way for all, so the rate is varied. */
    if (search->traits.own_drones)
        pricing.drone_rate = search->usual_drone_rate * exp(1.5 * (rng_uniform(rng) - rng_uniform(rng)));
    search->drone_rate = pricing.drone_rate;
    search->rng = rng;
    return pricing;
}

Pricing strict_pricing(Search *search, Rng *rng)
{
    double most_price = 10 * search->problem->typical_objective;
    Pricing pricing = draw_pricing(search, rng, 1e9 * most_price);
    pricing.most_price = most_price;
    return pricing;
}

/* Changes the shape of the routes at a site, now and then. Returns another site that needs mending then, or NO_SITE. */
static int reshape(Search *search, Rng *rng, int site)
{
    const SearchParams *params = &search->params;
    Job *service = &search->fleet->services[site];
    if (params->reverse + params->swap_tails + params->change_vehicle == 0 || !service->route)
        return NO_SITE;
    double draw = rng_uniform(rng);
    if (draw <= params->change_vehicle) {
        change_vehicle(search, rng, service->trip);
        return NO_SITE;
    }
    if (draw <= params->change_vehicle + params->swap_tails)
        return swap_tails(search, rng, site);
    if (draw > params->change_vehicle + params->swap_tails + params->reverse)
        return NO_SITE;
    int far = reverse_stretch(search, rng, site);
    /* A second turn, from where the first ended, makes a move of three legs. */
    int further = far != NO_SITE && rng_chance(rng, 0.5) ? reverse_stretch(search, rng, far) : NO_SITE;
    return further == NO_SITE ? far : further;
}

static void ruin(Search *search, Rng *rng, double limit)
{
    const SearchParams *params = &search->params;
    if (params->change_station > 0 && rng_chance(rng, params->change_station) && change_stations(search, rng))
        return;
    bool seeks_feasible = params->at_fault > 0 && isinf(limit) && search->fleet->totals.score.violation > 0;
    int centre = choose_centre(search, rng, seeks_feasible), count = choose_size(search, rng),
        second = reshape(search, rng, centre);
    if (second == NO_SITE && params->two_places > 0 && rng_chance(rng, params->two_places))
        second = random_customer(search, rng);
    if (second != NO_SITE) {
        count = (count + 1) / 2;
        ruin_near(search, rng, second, count);
    }
    ruin_near(search, rng, centre, count);
}

/* Where customers may be left out, a place that breaks a rule is none, however little it breaks it. Those that only
 * seem to are still tried where there are sorties, since estimates know little of them. */
static Pricing pricing_within_rules(Search *search, Rng *rng, double weight)
{
    Pricing pricing = strict_pricing(search, rng);
    pricing.for_missing = weight;
    pricing.missed_before = search->fleet->totals.missed;
    pricing.most_price = search->traits.sorties ? INFINITY : pricing.most_price;
    search->absences_allowed = INFINITY;
    return pricing;
}

static Score ordinary_step(Search *search, Rng *rng, double weight, double limit)
{
    bool keeps_rules = search->problem->allow_unserved && search->fleet->totals.score.violation == 0;
    Pricing pricing = (keeps_rules ? pricing_within_rules : draw_pricing)(search, rng, weight);
    begin_step(search);
    ruin(search, rng, limit);
    return recreate(pricing, limit) ? fleet_score(search->fleet) : (Score){.objective = INFINITY};
}

/* ---- Homes ---- */

/* In a large plan a change of homes upsets only a part, and there are more changes to try. */
static int mending_steps(const Search *search)
{
    return 10 + min_int(2 * search->customer_count, 150 + search->customer_count / 2);
}

/* A change of homes leaves the trips in a poor state, so many ordinary steps mend them before it is judged. */
static void mend(Search *search, Rng *rng, double weight, double limit)
{
    Journal *journal = &search->fleet->journal;
    int steps = mending_steps(search);
    double first = penalised_cost(fleet_score(search->fleet), weight), reached = first;
    journal_descend(journal);
    for (int done = 0; done < steps; done++) {
        /* Gains dwindle, so what the early ones have left far off will not be reached. */
        if (done > steps / 6 && reached - limit > (first - reached) * (steps - done) / (3 * done))
            break;
        double cost = penalised_cost(ordinary_step(search, rng, weight, reached), weight);
        (cost <= reached ? journal_keep : journal_undo)(journal);
        reached = min(reached, cost);
    }
    journal_ascend(journal);
}

Score try_other_homes(Search *search, Rng *rng, double weight, double limit)
{
    Pricing pricing = draw_pricing(search, rng, weight);
    begin_step(search);
    change_homes(&pricing);
    recreate(pricing, INFINITY);
    if (limit > -INFINITY)
        mend(search, rng, weight, limit);
    search->favoured = NULL;
    search->banned = NO_SITE;
    return fleet_score(search->fleet);
}

Score take_step(Search *search, Rng *rng, double weight, double limit)
{
    if (search->traits.priced_homes && rng_chance(rng, 1.0 / mending_steps(search)))
        return try_other_homes(search, rng, weight, limit);
    return ordinary_step(search, rng, weight, limit);
}
