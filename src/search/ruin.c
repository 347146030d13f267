/* Removing nearby customers from a plan, and the sorties that hang on their stops. */
#include "rules/breaks.h"
#include "rules/cargo.h"
#include "visits.h"

static void remove_parcel(Search *search, Sortie *sortie, int customer)
{
    note_loose(search, sortie->launch.stop);
    note_loose(search, sortie->recovery.stop);
    sortie_remove_parcel(search->fleet, sortie, customer);
    removed_add(&search->removed, customer);
}

void strip_stop(Search *search, Job *stop)
{
    while (stop->previous->stop == stop || (stop->next && stop->next->stop == stop)) {
        Job *job = stop->previous->stop == stop ? stop->previous : stop->next;
        if (job->kind == BREAK)
            job_remove(search->fleet, job);
        else
            remove_parcel(search, job->sortie, job->sortie->parcels[0]);
    }
}

void join_empty_trip(Search *search, Job *stop)
{
    if (!stop->route || stop->route->type->roams || !starts_trip(stop) || !ends_trip(stop_after(stop)))
        return;
    Job *next = stop_after(stop), *reload = next->kind == RELOAD ? next : stop;
    if (reload->kind != RELOAD)
        return;
    FOR_BREAKS(rest, reload->route)
        if (rest->job.stop == reload)
            break_remove(search->fleet, reload->route);
    stop_merge(search->fleet, reload, reload == next ? stop : next);
}

static void remove_stop(Search *search, Job *stop)
{
    strip_stop(search, stop);
    Job *before = stop->previous->stop, *call = call_for(search->fleet, stop->route);
    note_loose(search, before);
    note_loose(search, stop->next->stop);
    if (call)
        note_loose(search, call);
    job_remove(search->fleet, stop);
    join_empty_trip(search, before);
}

void remove_site(Search *search, int site)
{
    Job *service = &search->fleet->services[site];
    for (Job *visit = search->fleet->visits[site]; visit; visit = visit->next_visit)
        if (visit->route)
            remove_stop(search, visit);
    if (service->route) {
        remove_stop(search, service);
        removed_add(&search->removed, site);
    } else if (service->sortie) {
        remove_parcel(search, service->sortie, site);
    } else if (service->left_out) {
        set_left_out(search->fleet, site, false);
        removed_add(&search->removed, site);
    }
}

void remove_partners(Search *search)
{
    const Job *services = search->fleet->services;
    for (Jobs *lifted = search->lifted; search->rules.pairs && lifted < search->lifted + 2; lifted++)
        while (lifted->count) {
            const Job *stop = lifted->items[--lifted->count];
            int partner = stop->kind == SERVE ? partner_of(search->problem, stop->site) : 0;
            if (partner && route_of(stop) != route_of(&services[partner]))
                remove_site(search, stop->site);
        }
    for (int i = 0; search->rules.pairs && i < search->removed.count; i++) {
        int partner = partner_of(search->problem, search->removed.sites[i]);
        if (partner && !search->removed.contains[partner])
            remove_site(search, partner);
    }
}

void remove_route(Search *search, Route *route)
{
    strip_stop(search, &route->set_out);
    strip_stop(search, &route->finish);
    while (!route_is_idle(route)) {
        Job *stop = route->set_out.next->stop;
        if (stop->kind == SERVE || stop->kind == CALL)
            remove_site(search, stop->site);
        else if (stop->kind == SET_OUT || stop->kind == FINISH)
            strip_stop(search, stop);
        else
            remove_stop(search, stop);
    }
}

/* One of the visits to a site, each as likely as the others; NULL if there is none. */
static Job *choose_visit(const Fleet *fleet, Rng *rng, int site)
{
    Job *chosen = NULL;
    int count = 0;
    for (Job *visit = fleet->visits[site]; visit; visit = visit->next_visit)
        if (visit->route && rng_below(rng, ++count) == 0)
            chosen = visit;
    return chosen;
}

/* Up to `length` stops in a row of one trip, with `stop` among them. Now and then a few in the middle are spared. */
static void remove_string(Search *search, Rng *rng, Job *stop, int length)
{
    int spared = length > 1 && rng_chance(rng, search->params.split_string) ? 1 + rng_below(rng, 8) : 0;
    int gap = spared ? 1 + rng_below(rng, length - 1) : length;
    for (int back = rng_below(rng, length + spared); back > 0 && !starts_trip(stop_before(stop)); back--)
        stop = stop_before(stop);
    for (int done = 0; done < length + spared && !ends_trip(stop); done++) {
        Job *next = stop_after(stop);
        bool is_spared = done >= gap && done < gap + spared;
        if (!is_spared && stop->kind == VISIT)
            remove_stop(search, stop);
        else if (!is_spared)
            remove_site(search, stop->site);
        if (!next->route) /* it was a visit to the same site, or the trip is gone */
            return;
        stop = next;
    }
}

/* Of a few customers, the one that takes longest to get to. */
static int after_long_leg(const Search *search, Rng *rng)
{
    const Job *best = NULL;
    for (int tries = 0; tries < 8; tries++) {
        const Job *service = &search->fleet->services[random_customer(search, rng)];
        if (service->route && !service->route->type->flies && (!best || service->drive > best->drive))
            best = service;
    }
    if (best && best->previous->kind == SERVE && rng_chance(rng, 0.5))
        best = best->previous;
    return best ? best->site : random_customer(search, rng);
}

/* A customer at whom a rule is broken; or any on a route that breaks one. NO_SITE if there is none. */
static int at_fault(const Search *search, Rng *rng)
{
    const Fleet *fleet = search->fleet;
    int first = rng_below(rng, fleet->routes.count), chosen = NO_SITE;
    for (int i = 0; i < fleet->routes.count && chosen == NO_SITE; i++) {
        const Route *route = fleet->routes.items[(first + i) % fleet->routes.count];
        double total = 0;
        for (const Job *job = &route->set_out; job && route->score.violation > 0; job = job->next) {
            if (job->kind != SERVE && job->kind != RECOVER)
                continue;
            double weight = job->share.violation > 0 ? 30 : 1;
            if (rng_chance(rng, weight / (total += weight)))
                chosen = job->kind == SERVE ? job->site : job->sortie->parcels[0];
        }
    }
    return chosen;
}

/* One who should be served and is not, or NO_SITE. */
static int left_out(const Search *search, Rng *rng)
{
    int chosen = NO_SITE, count = 0;
    for (const int *site = search->customers; site < search->customers + search->customer_count; site++) {
        bool counts = search->problem->handlings[*site].worth > 0 && isinf(search->problem->sites[*site].prize);
        if (search->fleet->services[*site].left_out && counts && rng_below(rng, ++count) == 0)
            chosen = *site;
    }
    int partner = chosen == NO_SITE ? 0 : partner_of(search->problem, chosen);
    return partner && rng_chance(rng, 0.5) ? partner : chosen;
}

int choose_centre(Search *search, Rng *rng, bool seeks_feasible)
{
    int faulty = seeks_feasible && rng_chance(rng, search->params.at_fault) ? at_fault(search, rng) : NO_SITE;
    if (search->problem->allow_unserved && search->fleet->totals.missed > 0 &&
        rng_chance(rng, search->params.at_left_out))
        faulty = left_out(search, rng);
    if (faulty != NO_SITE)
        return search->centre = faulty;
    if (search->params.long_leg > 0 && rng_chance(rng, search->params.long_leg))
        return after_long_leg(search, rng);
    int near = random_nearby(&search->neighbours, rng, search->centre, MOST_NEARBY);
    const Job *service = &search->fleet->services[near];
    bool is_planned = service->route || service->sortie || service->left_out; /* and not in another part of the plan */
    bool stays = serves_at(search, near) && is_planned && rng_chance(rng, search->params.stay_near);
    return search->centre = stays ? near : random_customer(search, rng);
}

int choose_size(const Search *search, Rng *rng)
{
    const SearchParams *params = &search->params;
    int customers = search->customer_count;
    int most = rng_chance(rng, params->large_ruin)
                   ? min_int(params->most_removed, customers)
                   : min_int(params->usually_removed, params->base_removed + customers / 8);
    return 1 + rng_below(rng, most);
}

/* Strings are for exchanging parts of trips, so they are taken from different ones where there are several. */
static bool has_lost_any(const Search *search, const Job *service)
{
    const Fleet *fleet = search->fleet;
    const Route *route = service->route;
    if (route->type->reloads)
        return service->trip->stamp == fleet->journal.trial;
    return fleet->totals.trucks > 1 && is_touched(fleet, route);
}

static int choose_longest(const Search *search, Rng *rng, int count)
{
    double route = (double)search->customer_count / max_int(1, search->fleet->totals.trucks);
    return max_int(1 + rng_below(rng, count), (int)min(count, search->params.string_share * route));
}

void ruin_near(Search *search, Rng *rng, int centre, int count)
{
    const SearchParams *params = &search->params;
    Fleet *fleet = search->fleet;
    Removed *removed = &search->removed;
    int longest = rng_chance(rng, params->strings) ? choose_longest(search, rng, count) : 1;
    int wanted = removed->count + count, unserved = 0;
    bool scattered = rng_chance(rng, params->scatter);
    for (int rank = 0; rank < search->neighbours.count && removed->count < wanted + unserved / 2; rank++) {
        int site =
            scattered && rank ? rng_below(rng, search->problem->size) : nearby(&search->neighbours, centre, rank);
        Job *service = &fleet->services[site];
        Job *visit = rank > 0 ? choose_visit(fleet, rng, site) : NULL;
        unserved += service->left_out;
        if (visit && rng_chance(rng, params->one_visit))
            remove_stop(search, visit);
        else if (!service->route)
            remove_site(search, site);
        else if (service->route->type->carried && rank > 0 && rng_chance(rng, params->keep_stop))
            strip_stop(search, service);
        else if (!(longest > 1 && rank > 0 && has_lost_any(search, service) && rng_chance(rng, params->spread)))
            remove_string(search, rng, service, 1 + rng_below(rng, longest));
    }
}
