#include "visits.h"

enum { NEAR_SITES = 16, NEAR_STOPS = 12 };

static void add_visit(Search *search, int site, Job *after)
{
    Job *visit = visit_new(search->fleet, site);
    job_insert(search->fleet, visit, after, visit);
    note_loose(search, visit);
}

bool is_visited(const Fleet *fleet, int site, const Route *route)
{
    for (const Job *visit = fleet->visits[site]; visit; visit = visit->next_visit)
        if (visit->route && (!route || visit->route == route))
            return true;
    return false;
}

void add_launch_site(Pricing pricing, int near)
{
    Search *search = pricing.search;
    Rng *rng = pricing.rng;
    int site = random_nearby(&search->neighbours, rng, near, 2 + rng_below(rng, NEAR_SITES));
    if (search->problem->sites[site].kind != TD_LAUNCH)
        return;
    pricing.blink = search->params.wide_blink;
    Place place = find_place(&pricing, site, BY_STOP, INFINITY, 0);
    if (place.kind != NEW_STOP || (!search->rules.revisit && is_visited(search->fleet, site, place.first.after->route)))
        return;
    add_visit(search, site, place.first.after);
    fleet_settle(search->fleet);
}

/* Some stops near a site, all on one route, and that route's first. Returns their number. */
static int gather_stops(const Search *search, Rng *rng, int near, Job **stops)
{
    const Fleet *fleet = search->fleet;
    Route *route = NULL;
    int count = 0;
    for (int rank = rng_below(rng, 3); rank < search->neighbours.count && count < NEAR_STOPS; rank++) {
        int site = nearby(&search->neighbours, near, rank);
        Job *service = &fleet->services[site];
        route = route ? route : service->route;
        if (route && service->route == route)
            stops[count++] = service;
        for (Job *visit = fleet->visits[site]; route && visit && count < NEAR_STOPS; visit = visit->next_visit)
            if (visit->route == route)
                stops[count++] = visit;
    }
    if (route)
        stops[count++] = &route->set_out;
    return count;
}

/* Looks both ways at once, so that it takes no longer than the two lie apart. */
static bool is_later(const Job *job, const Job *than)
{
    for (const Job *ahead = than, *behind = than; ahead != job; ahead = ahead->next, behind = behind->previous)
        if (behind == job || !ahead->next)
            return false;
        else if (behind->kind == SET_OUT)
            return true;
    return true;
}

/* Moves a service to a new stop at its site, and leaves a visit in its place. */
static void serve_elsewhere(Search *search, Job *service, Job *after)
{
    Fleet *fleet = search->fleet;
    Job *visit = visit_new(fleet, service->site);
    stop_replace(fleet, service, visit);
    job_insert(fleet, service, after, service);
    note_loose(search, visit);
}

/* On a leg with a drone to spare, by way of a site that is on the route already and not far off; or to that site and
 * straight back, which gives the drones two more legs. */
void add_revisit(Search *search, Rng *rng, int near)
{
    Job *stops[NEAR_STOPS + 1], *after = NULL, *again = NULL;
    int count = gather_stops(search, rng, near, stops);
    if (!count || stops[0]->route->type->flies)
        return;
    const VehicleType *type = stops[0]->route->type;
    const Travel *time = &type->time;
    bool comes_back = rng_chance(rng, search->params.round_trip);
    double shortest = INFINITY;
    for (int tries = 1 + rng_below(rng, count * count); tries > 0; tries--) {
        Job *job = last_job_at(stops[rng_below(rng, count)]), *stop = stops[rng_below(rng, count)];
        int from = job->site, to = comes_back ? from : job->next->site;
        bool repeats_a_call = stop->kind == CALL || (comes_back && job->stop->kind == CALL);
        /* The fixed order takes every stop at home for a reload. */
        bool passes_home = stop->site == type->depot || (comes_back && from == type->depot);
        if (is_anywhere(type, stop->site) || is_anywhere(type, from))
            continue;
        passes_home |=
            type->roams && (!is_customer(&type->sites[stop->site]) || (comes_back && job->stop->kind != SERVE));
        if (stop->site == from || stop->site == to || repeats_a_call || (passes_home && type->roams) ||
            (passes_home && type->reloads && !type->rules.free_order))
            continue;
        double longer = leg(time, from, stop->site) + leg(time, stop->site, to) - leg(time, from, to);
        longer += job->aloft < type->carried ? 0 : type->rules.horizon;
        if (longer < shortest) {
            shortest = longer;
            after = job;
            again = stop;
        }
    }
    if (!again)
        return;
    if (comes_back)
        add_visit(search, after->site, after);
    /* The fixed order serves a customer at the first visit, and the free one at any. */
    Job *service = &search->fleet->services[again->site];
    if (service->route && service->kind == SERVE &&
        (type->rules.free_order ? rng_chance(rng, 0.5) : is_later(service, after)))
        serve_elsewhere(search, service, after);
    else
        add_visit(search, again->site, after);
    fleet_settle(search->fleet);
}

static bool is_shortcut(const VehicleType *type, int from, int via, int to)
{
    const Travel *price = priced_legs(type);
    return leg(price, from, via) + leg(price, via, to) < leg(price, from, to) * (1 - NOISE);
}

void tidy_visits(Search *search)
{
    while (search->loose.count) {
        Job *visit = search->loose.items[--search->loose.count];
        if (!visit->route)
            continue;
        Job *before = stop_before(visit), *after = stop_after(visit);
        bool is_used = visit->previous->stop == visit || visit->next->stop == visit;
        is_used |=
            visit->kind == CALL && home_use(search->fleet, search->problem->sites[visit->site].station)->vehicles;
        if (visit->kind == VISIT && (before->site == visit->site || after->site == visit->site))
            stop_merge(search->fleet, visit, before->site == visit->site ? before : after);
        else if (!is_used && !is_shortcut(visit->route->type, before->site, visit->site, after->site))
            job_remove(search->fleet, visit);
        else
            continue;
        note_loose(search, before);
        note_loose(search, after);
        join_empty_trip(search, before);
    }
    fleet_settle(search->fleet);
}
