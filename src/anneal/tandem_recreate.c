/* Putting removed customers back into a tandem plan, with the few other changes that no insertion would make. */
#include "tandem_visits.h"

enum { NEAR_SITES = 8 };

static void add_stop(Search *search, int customer, Job *after)
{
    Job *service = &search->fleet->services[customer];
    job_insert(search->fleet, service, after, service);
}

static void insert(Pricing pricing, int customer, bool grounded)
{
    Search *search = pricing.search;
    Access access = search->tandem->sites[customer].access;
    Place place = find_place(pricing, customer, grounded && (access & BY_TRUCK) ? BY_TRUCK : access);
    /* With no drone free, a drone-only customer goes by truck, and counts as a violation. */
    if (place.kind == NOWHERE)
        place = find_place(pricing, customer, BY_TRUCK);
    if (place.kind == NEW_SORTIE)
        sortie_insert(search->fleet, sortie_new(search->fleet, customer), place.first, place.second);
    else if (place.kind == EXTRA_DROP)
        sortie_add_parcel(search->fleet, place.sortie, place.slot, customer);
    else /* no place has a price if the numbers overflow */
        add_stop(search, customer,
                 place.kind == NEW_STOP ? place.first.after : last_job_at(&search->fleet->routes->set_out));
    search_settle(search);
}

void search_insert(Search *search, Rng *rng, int customer)
{
    insert((Pricing){.search = search, .rng = rng, .weight = 1, .time_price = search->params.time_price / 2}, customer,
           false);
}

/* A second truck brings more drones, but its first customer alone never pays for it. */
static bool start_truck(Search *search, int customer)
{
    if (!search->totals.idle || !(search->tandem->sites[customer].access & BY_TRUCK))
        return false;
    add_stop(search, customer, &search->totals.idle->set_out);
    search_settle(search);
    return true;
}

static bool is_revisited(const Fleet *fleet, int site)
{
    for (const Job *visit = fleet->visits[site]; visit; visit = visit->twin)
        if (visit->route)
            return true;
    return false;
}

/* Has the truck serve a removed customer in place of a stop near it, whose sorties stay as they are. The customer of
 * that stop is returned, to be inserted instead. */
static int take_over_stop(Search *search, Rng *rng, int customer)
{
    Fleet *fleet = search->fleet;
    Removed *removed = &search->removed;
    int other = nearby(removed, customer, rng_below(rng, min_int(nearby_count(removed), NEAR_SITES)));
    Job *old = &fleet->services[other], *service = &fleet->services[customer];
    if (!(search->tandem->sites[customer].access & BY_TRUCK) || !old->route || is_revisited(fleet, other))
        return customer;
    stop_replace(fleet, old, service);
    removed->holds[customer] = false;
    removed->holds[other] = true;
    search_settle(search);
    return other;
}

static const double *choose_order(const Search *search, Rng *rng)
{
    const SearchParams *params = &search->params;
    double draw = rng_uniform(rng);
    if (draw <= params->heaviest_first)
        return search->weights;
    if (draw <= params->heaviest_first + params->farthest_first)
        return search->remoteness;
    return draw <= params->heaviest_first + params->farthest_first + params->nearest_first ? search->nearness : NULL;
}

bool search_recreate(Search *search, Rng *rng, double weight, double limit)
{
    const Tandem *tandem = search->tandem;
    const SearchParams *params = &search->params;
    Removed *removed = &search->removed;
    removed_order(removed, rng, choose_order(search, rng));
    Pricing pricing = {.search = search, .rng = rng, .weight = weight};
    pricing.time_price = params->time_price * rng_uniform(rng);
    pricing.blink = rng_chance(rng, params->wide_blinks) ? params->wide_blink : params->blink;
    pricing.trusts_holds = tandem->holds && rng_chance(rng, params->trust_holds);

    int next = 0;
    if (tandem->drones && rng_chance(rng, params->take_over))
        removed->sites[0] = take_over_stop(search, rng, removed->sites[0]);
    else if (rng_chance(rng, params->new_truck))
        next = start_truck(search, removed->sites[0]);

    /* Sorties need stops to fly between, which the greedy choice would seldom make. */
    double grounding = rng_chance(rng, 0.5) ? params->grounding * rng_uniform(rng) : 0;
    int launch_site_turn = -1, revisit_turn = -1;
    if (search->any_launch_site && rng_chance(rng, params->launch_site))
        launch_site_turn = rng_below(rng, removed->count);
    if (tandem->revisit && rng_chance(rng, params->revisit))
        revisit_turn = rng_below(rng, min_int(removed->count, 3));
    bool shuttles = revisit_turn >= 0 && rng_chance(rng, params->shuttle);

    for (; next < removed->count; next++) {
        int customer = removed->sites[next];
        if (next == launch_site_turn)
            add_launch_site(search, pricing, customer);
        if (next == revisit_turn || (shuttles && next > revisit_turn && rng_chance(rng, 0.5)))
            add_revisit(search, rng, customer);
        insert(pricing, customer, rng_chance(rng, next < revisit_turn ? params->revisit_grounding : grounding));
        /* A loose visit may go again, and the cost with it. */
        if (search->loose_count == 0 && penalised_cost(search->totals.score, weight) > limit)
            return false;
    }
    tidy_visits(search);
    return true;
}
