/* Removing nearby customers from a tandem plan, and the sorties that hang on their stops. */
#include "tandem_visits.h"

static void remove_parcel(Search *search, Sortie *sortie, int customer)
{
    note_loose(search, sortie->launch.stop);
    note_loose(search, sortie->recovery.stop);
    sortie_remove_parcel(search->fleet, sortie, customer);
    removed_add(&search->removed, customer);
}

static void remove_sorties(Search *search, Job *stop)
{
    while (stop->previous->stop == stop || stop->next->stop == stop) {
        Sortie *sortie = (stop->previous->stop == stop ? stop->previous : stop->next)->sortie;
        remove_parcel(search, sortie, sortie->parcels[0]);
    }
}

static void remove_stop(Search *search, Job *stop)
{
    remove_sorties(search, stop);
    note_loose(search, stop->previous->stop);
    note_loose(search, stop->next->stop);
    job_remove(search->fleet, stop);
}

/* Takes a site out of the plan, however often a truck stops there. */
static void remove_site(Search *search, int site)
{
    Job *service = &search->fleet->services[site];
    for (Job *visit = search->fleet->visits[site]; visit; visit = visit->twin)
        if (visit->route)
            remove_stop(search, visit);
    if (service->route) {
        remove_stop(search, service);
        removed_add(&search->removed, site);
    } else if (service->sortie) {
        remove_parcel(search, service->sortie, site);
    }
}

/* One of the visits to a site, each as likely as the others; NULL if there is none. */
static Job *choose_visit(const Fleet *fleet, Rng *rng, int site)
{
    Job *chosen = NULL;
    int count = 0;
    for (Job *visit = fleet->visits[site]; visit; visit = visit->twin)
        if (visit->route && rng_below(rng, ++count) == 0)
            chosen = visit;
    return chosen;
}

/* Up to `length` stops in a row, with `stop` among them. */
static void remove_string(Search *search, Rng *rng, Job *stop, int length)
{
    for (int back = rng_below(rng, length); back > 0 && stop_before(stop)->kind != SET_OUT; back--)
        stop = stop_before(stop);
    for (; length > 0 && stop->kind != FINISH; length--) {
        Job *next = stop_after(stop);
        if (stop->kind == VISIT)
            remove_stop(search, stop);
        else
            remove_site(search, stop->site);
        if (!next->route) /* it was a visit to the same site */
            return;
        stop = next;
    }
}

static int choose_seed(Search *search, Rng *rng)
{
    const Removed *removed = &search->removed;
    int near = nearby(removed, search->seed, rng_below(rng, nearby_count(removed)));
    bool stays = is_customer(search, near) && rng_chance(rng, search->params.stay_near);
    return search->seed = stays ? near : search->customers[rng_below(rng, search->customer_count)];
}

static int choose_size(const Search *search, Rng *rng)
{
    const SearchParams *params = &search->params;
    int customers = search->customer_count;
    int most = rng_chance(rng, params->large_ruin) ? min_int(params->most_removed, customers)
                                                   : min_int(params->usually_removed, 2 + customers / 8);
    return 1 + rng_below(rng, most);
}

static bool has_lost_any(const Fleet *fleet, const Route *route) { return route->stamp == fleet->journal.trial; }

void search_ruin(Search *search, Rng *rng)
{
    const SearchParams *params = &search->params;
    const Tandem *tandem = search->tandem;
    Fleet *fleet = search->fleet;
    Removed *removed = &search->removed;
    removed_clear(removed);
    search->loose_count = 0;

    int seed = choose_seed(search, rng), wanted = choose_size(search, rng);
    int longest = rng_chance(rng, params->strings) ? 1 + rng_below(rng, wanted) : 1;
    bool scattered = rng_chance(rng, params->scatter);
    /* Strings are for exchanging parts of routes, so they are taken from different ones where there are several. */
    bool spreads = longest > 1 && fleet->route_count > 1 + (search->totals.idle != NULL);
    for (int rank = 0; rank < nearby_count(removed) && removed->count < wanted; rank++) {
        int site = scattered && rank ? rng_below(rng, removed->size) : nearby(removed, seed, rank);
        Job *service = &fleet->services[site];
        Job *visit = rank > 0 ? choose_visit(fleet, rng, site) : NULL;
        if (visit && rng_chance(rng, params->one_visit))
            remove_stop(search, visit);
        else if (!service->route)
            remove_site(search, site);
        else if (tandem->drones && rank > 0 && rng_chance(rng, params->keep_stop))
            remove_sorties(search, service);
        else if (!(spreads && has_lost_any(fleet, service->route) && rng_chance(rng, params->spread)))
            remove_string(search, rng, service, 1 + rng_below(rng, longest));
    }
    search_settle(search);
}
