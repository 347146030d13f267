/* Estimates know little of rides, reloads, breaks and drones. So the few most promising choices are each tried out, and
 * taken back. A choice with a sortie is found that way too: one end gets its best place, and then the other. */
#include "orders.h"

#include "order_stops.h"
#include "rules/breaks.h"
#include "rules/cargo.h"
#include "rules/reloads.h"

enum { MOST_TRIALS = 8, FEW_ROUTES = 12 };

/* The search for an order's places. */
typedef struct {
    const Pricing *pricing;
    Search *search;
    Fleet *fleet;
    int first, second; /* a pair's collection and delivery, or the only end and 0 */
    bool mends_breaks;
    Insertion exact;                 /* on all routes whose estimates are */
    Choice guesses[MOST_TRIALS + 1]; /* the best on each of some others, from the cheapest up */
    int guess_count;
    Choice best;
} Ordering;

static Choice by_stops(const Ordering *ordering, Place place)
{
    Choice choice = {
        ordering->second ? 2 : 1, {ordering->first, ordering->second}, {place, place}, place.price, place.feasible};
    bool is_next = place.second.after == place.first.after;
    choice.places[1].first.after = is_next ? &ordering->fleet->services[ordering->first] : place.second.after;
    return choice;
}

static bool is_estimated_exactly(const VehicleType *type)
{
    bool has_late_start = isfinite(type->shift) || type->pays_time;
    return type->rules.by_cost &&
           !(type->times_whole || type->hooks || type->rest.length > 0 || type->flies || type->rules.releases ||
             type->home->needs_call || type->rules.times_again || (has_late_start && type->counts_waits));
}

/* ---- Stops ---- */

static void add_guess(Ordering *ordering, Choice guess)
{
    int slot = ordering->guess_count;
    ordering->guess_count = min_int(slot + 1, ordering->search->params.order_trials);
    for (; slot > 0 && ordering->guesses[slot - 1].price > guess.price; slot--)
        ordering->guesses[slot] = ordering->guesses[slot - 1];
    ordering->guesses[slot] = guess;
}

static void try_route(Ordering *ordering, Route *route)
{
    if (!route || route->finish.tick == ordering->exact.tick)
        return;
    route->finish.tick = ordering->exact.tick;
    if (is_estimated_exactly(route->type)) {
        try_order_stops(&ordering->exact, route);
        return;
    }
    Insertion own = ordering->exact;
    own.best.kind = own.overlooked.kind = NOWHERE;
    if (ordering->guess_count == ordering->search->params.order_trials)
        own.best.price = min(own.best.price, ordering->guesses[ordering->guess_count - 1].price);
    try_order_stops(&own, route);
    Place place = own.best.kind == NOWHERE && !ordering->guess_count ? own.overlooked : own.best;
    if (place.kind != NOWHERE)
        add_guess(ordering, by_stops(ordering, place));
}

static void try_routes_near(Ordering *ordering, int site, int from, int until)
{
    const Neighbours *neighbours = &ordering->search->neighbours;
    for (int rank = from; site && rank < min_int(until, neighbours->count); rank++)
        try_route(ordering, route_of(&ordering->fleet->services[nearby(neighbours, site, rank)]));
}

static bool has_feasible(const Ordering *ordering)
{
    return ordering->exact.best.feasible || (ordering->guess_count && ordering->guesses->feasible);
}

static void try_stops(Ordering *ordering)
{
    const Search *search = ordering->search;
    Fleet *fleet = ordering->fleet;
    int near = search->params.near_legs;
    try_routes_near(ordering, ordering->first, 1, 4);
    try_routes_near(ordering, ordering->second, 1, near);
    try_routes_near(ordering, ordering->first, 4, near);
    /* Those that fly are few, and go far. */
    bool tries_all = fleet->routes.count <= FEW_ROUTES || !has_feasible(ordering);
    for (int number = 0; (tries_all || search->traits.own_drones) && number < fleet->routes.count; number++) {
        Route *route = fleet->routes.items[number];
        if (!route_is_idle(route) && (tries_all || route->type->flies))
            try_route(ordering, route);
    }
    for (const VehicleType *type = search->problem->types; type < search->problem->types + search->problem->type_count;
         type++)
        if (type->access[ordering->first] && has_spare(fleet, type))
            try_route(ordering, fleet_idle_route(fleet, type));
}

/* ---- Trials ---- */

static Route *put_in(Search *search, const Choice *choice, int from)
{
    Route *route = NULL;
    for (int end = from; end < choice->count; end++) {
        if (end > from && choice->places[end].kind != NEW_STOP)
            fleet_settle(search->fleet);
        route = take_place(search, choice->sites[end], choice->places[end]);
    }
    fleet_settle(search->fleet);
    return route;
}

static Route *mended(Search *search, Route *route, bool mends_breaks)
{
    if (route->type->roams)
        reloads_mend(search->fleet, route, search->problem->shares_depots ? search->rng : NULL);
    if (mends_breaks)
        break_mend(search->fleet, route, NULL);
    return route;
}

Route *take_choice(Search *search, const Choice *choice, bool mends_breaks)
{
    return mended(search, put_in(search, choice, 0), mends_breaks);
}

typedef struct {
    Score score;
    double fee, span;
} Standing;

static Route *route_at(Place place)
{
    return place.kind == EXTRA_DROP ? place.sortie->launch.route : place.first.after->route;
}

static Standing begin_trial(Ordering *ordering, const Route *route)
{
    journal_descend(&ordering->fleet->journal);
    return (Standing){fleet_score_at_least(ordering->fleet), ordering->fleet->totals.fee, route->span};
}

static void end_trial(Ordering *ordering)
{
    journal_undo(&ordering->fleet->journal);
    journal_ascend(&ordering->fleet->journal);
}

/* For a choice whose ends from one on are still to be put in. */
static void judge(Ordering *ordering, Choice choice, int from, Standing before)
{
    const Pricing *pricing = ordering->pricing;
    const Route *route = mended(ordering->search, put_in(ordering->search, &choice, from), ordering->mends_breaks);
    Score score = fleet_score_at_least(ordering->fleet);
    double violation = score.violation - before.score.violation;
    choice.price = pricing->weight * violation + score.objective - before.score.objective;
    if (!ordering->search->rules.by_cost)
        choice.price = pricing->weight * violation + ordering->fleet->totals.fee - before.fee +
                       price_of_time(pricing, route->type, before.span, route->span - before.span);
    choice.feasible = violation <= 1e-12;
    if (choice.price < ordering->best.price)
        ordering->best = choice;
}

static void try_out(Ordering *ordering, Choice choice)
{
    judge(ordering, choice, 0, begin_trial(ordering, route_at(choice.places[0])));
    end_trial(ordering);
}

/* ---- Sorties ---- */

/* The job at which an order's end has it come on board the truck, or leave it. */
static const Job *handover(const Job *service, bool collects)
{
    return !service->sortie ? service : collects ? &service->sortie->recovery : &service->sortie->launch;
}

bool is_in_order(const Insertion *insertion, const Place *place)
{
    const Job *other = insertion->other_end;
    bool delivers = insertion->type->handlings[other->site].collects;
    double rank = handover(other, delivers)->rank;
    if (place->kind != EXTRA_DROP)
        return delivers ? place->first.after->rank >= rank
                        : (place->kind == NEW_SORTIE ? place->second : place->first).after->rank < rank;
    if (place->sortie != other->sortie)
        return delivers ? place->sortie->launch.rank > rank : place->sortie->recovery.rank < rank;
    int slot = 0;
    while (place->sortie->parcels[slot] != other->site)
        slot++;
    return delivers == (place->slot > slot);
}

/* On the route that has the other. */
static Place place_other_end(const Ordering *ordering, int site, Access ways)
{
    Insertion insertion = insertion_of(ordering->pricing, site, ways, INFINITY);
    insertion.other_end = &ordering->fleet->services[partner_of(ordering->search->problem, site)];
    bool delivers = !ordering->search->problem->handlings[site].collects;
    Job *other = job_for((Job *)insertion.other_end);
    Route *route = other->route;
    for (Job *job = delivers ? first_job_at(other->stop) : &route->set_out; job; job = job->next) {
        if (!delivers && job->stop->rank > other->stop->rank)
            break;
        if (!look_at(&insertion, job->kind == RELOAD ? job->next->trip : job->trip))
            continue;
        if (job->stop == job && job->kind != FINISH && (insertion.ways & BY_STOP))
            try_new_stop(&insertion, last_job_at(job));
        if (job->stop == job && (insertion.ways & BY_SORTIE))
            try_sorties(&insertion, job);
        if (job->kind == LAUNCH && (insertion.ways & BY_SORTIE))
            try_extra_drops(&insertion, job->sortie);
    }
    return insertion.best.kind == NOWHERE ? insertion.overlooked : insertion.best;
}

static void try_from_one_end(Ordering *ordering, int site, Place place, Access other_ways)
{
    int partner = partner_of(ordering->search->problem, site);
    Choice choice = {1, {site, partner}, {place}, .price = 0};
    if (place.kind == NOWHERE)
        return;
    if (!partner) {
        try_out(ordering, choice);
        return;
    }
    Standing before = begin_trial(ordering, route_at(place));
    put_in(ordering->search, &choice, 0);
    choice.count = 2;
    choice.places[1] = place_other_end(ordering, partner, other_ways);
    if (choice.places[1].kind != NOWHERE)
        judge(ordering, choice, 1, before);
    end_trial(ordering);
}

/* Either the sortie comes first, or the stop that the best choice so far has for the other end. */
static void try_sortie(Ordering *ordering)
{
    Rng *rng = ordering->pricing->rng;
    const Choice *best = &ordering->best;
    int end = ordering->second ? rng_below(rng, 2) : 0, site = end ? ordering->second : ordering->first;
    bool is_driven = best->count == 2 && best->places[0].kind == NEW_STOP && best->places[1].kind == NEW_STOP &&
                     best->sites[0] == ordering->first && route_at(best->places[0])->type->carried;
    if (is_driven && rng_chance(rng, 0.6)) {
        Place place = best->places[end];
        place.first.after = place.first.after->route ? place.first.after : best->places[0].first.after;
        try_from_one_end(ordering, site, place, BY_SORTIE);
    } else {
        try_from_one_end(ordering, site, find_place(ordering->pricing, site, BY_SORTIE, best->price, 0), BY_EITHER);
    }
}

Choice choose_for_order(const Pricing *pricing, int site, bool grounded, double most, bool mends_breaks)
{
    Search *search = pricing->search;
    int partner = partner_of(search->problem, site);
    bool is_first = !partner || search->problem->handlings[site].collects;
    Ordering ordering;
    ordering.pricing = pricing;
    ordering.search = search;
    ordering.fleet = search->fleet;
    ordering.first = is_first ? site : partner;
    ordering.second = is_first ? partner : site;
    ordering.mends_breaks = mends_breaks;
    ordering.exact = insertion_of(pricing, ordering.first, BY_STOP, most);
    ordering.guess_count = 0;
    try_stops(&ordering);

    Place exact = ordering.exact.best.kind == NOWHERE && isinf(most) ? ordering.exact.overlooked : ordering.exact.best;
    ordering.best = exact.kind == NOWHERE ? (Choice){.price = most} : by_stops(&ordering, exact);
    for (const Choice *guess = ordering.guesses; guess < ordering.guesses + ordering.guess_count; guess++)
        if (guess->price < ordering.best.price)
            try_out(&ordering, *guess);
    if (!search->traits.sorties)
        return ordering.best;
    if (!grounded && rng_chance(pricing->rng, partner ? search->params.by_sortie : 1))
        try_sortie(&ordering);
    for (int tries = 0; tries < (partner ? 3 : 1) && !ordering.best.feasible; tries++)
        try_sortie(&ordering);
    return ordering.best;
}

bool start_route(Search *search, Route *route, int site)
{
    int partner = partner_of(search->problem, site);
    if (partner && !(route->type->access[partner] & BY_STOP))
        return false;
    add_stop(search, site, &route->set_out);
    if (partner)
        add_stop(search, partner,
                 search->problem->handlings[site].collects ? &search->fleet->services[site] : &route->set_out);
    fleet_settle(search->fleet);
    mended(search, route, true);
    return true;
}
