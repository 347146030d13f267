/* Putting removed sites back into a plan, with the few other changes that no insertion would make. */
#include "rules/breaks.h"
#include "orders.h"
#include "vehicles.h"
#include "rules/cargo.h"
#include "rules/reloads.h"
#include "visits.h"

enum { NEAR_SITES = 8 };

/* One step's way of inserting. */
typedef struct {
    Pricing pricing;
    Search *search;
    Fleet *fleet;
    Rng *rng;
    double prize_factor; /* a customer with a prize is taken in if its place costs less than that times this */
    bool defers_breaks;  /* to the end of the step */
} Step;

static void settle(const Step *step, Route *route)
{
    fleet_settle(step->fleet);
    if (route->type->roams)
        reloads_mend(step->fleet, route, step->rng);
    if (!step->defers_breaks)
        break_mend(step->fleet, route, step->rng);
}

static void mend_reloads(const Step *step)
{
    if (step->search->rules.cargo)
        FOR_TOUCHED_ROUTES(route, step->fleet)
            reloads_mend(step->fleet, route, step->rng);
}

static void mend_breaks(const Step *step)
{
    if (step->search->traits.breaks)
        FOR_TOUCHED_ROUTES(route, step->fleet)
            break_mend(step->fleet, route, step->rng);
}

/* ---- Stations ---- */

/* How long a station's vehicles work after the call. For a new one only trying will show, so that is left to chance.
 * Under cost it does not count, and need only be above 0. */
static double work_at(const Step *step, const Home *station)
{
    double work = 0;
    FOR_ROUTES_FROM(route, step->fleet, station)
        work = max(work, route->counted ? route->score.objective - route->supplied : 0);
    return step->search->rules.by_cost ? 1e-100 : work > 0 ? work : step->pricing.target * rng_uniform(step->rng);
}

static bool call_at(const Step *step, int site)
{
    Search *search = step->search;
    Place place =
        find_place(&step->pricing, site, BY_STOP, INFINITY, work_at(step, search->problem->sites[site].station));
    if (place.kind == NOWHERE)
        return false;
    settle(step, take_place(search, site, place));
    note_loose(search, &step->fleet->services[site]);
    return true;
}

/* For a customer who has no good place: calls at a shut station whose vehicles may serve it. */
static bool open_station_for(const Step *step, int customer)
{
    const Problem *problem = step->search->problem;
    int first = rng_below(step->rng, problem->type_count);
    for (int i = 0; problem->stations && i < problem->type_count; i++) {
        const VehicleType *type = &problem->types[(first + i) % problem->type_count];
        if (type->home->needs_call && type->count && type->access[customer] &&
            !step->fleet->services[type->depot].route)
            return call_at(step, type->depot);
    }
    return false;
}

/* ---- Customers ---- */

static void leave_out(const Step *step, int customer)
{
    Search *search = step->search;
    Route *route = route_of(&step->fleet->services[customer]);
    remove_site(search, customer);
    if (partner_of(search->problem, customer))
        remove_site(search, partner_of(search->problem, customer));
    leave_unserved(search, customer);
    if (route)
        settle(step, route);
}

/* Finds a place that costs less than `most`, and takes it. Returns the route, or NULL. */
static Route *place_customer(const Step *step, int customer, bool grounded, double most)
{
    Search *search = step->search;
    Place place = find_place(&step->pricing, customer, grounded ? BY_STOP : BY_EITHER, most, 0);
    if (grounded && (place.kind == NOWHERE || (search->problem->allow_unserved && !place.feasible)))
        place = find_place(&step->pricing, customer, BY_EITHER, most, 0);
    bool wants_station =
        place.kind == NOWHERE || (!place.feasible && rng_chance(step->rng, step->search->params.open_station));
    if (wants_station && isinf(most) && open_station_for(step, customer))
        place = find_place(&step->pricing, customer, BY_EITHER, most, 0);
    if (place.kind == NOWHERE)
        return NULL;
    Route *route = take_place(search, customer, place);
    settle(step, route);
    return route;
}

/* The same under rules/cargo.h. */
static Route *place_order(const Step *step, int customer, bool grounded, double most)
{
    Choice choice = choose_for_order(&step->pricing, customer, grounded, most, !step->defers_breaks);
    if (!choice.feasible && isinf(most) &&
        (!choice.count || rng_chance(step->rng, step->search->params.open_station)) && open_station_for(step, customer))
        choice = choose_for_order(&step->pricing, customer, false, most, !step->defers_breaks);
    return choice.count ? take_choice(step->search, &choice, !step->defers_breaks) : NULL;
}

/* A place that costs more than `budget` would lose the step anyway. */
static void insert(const Step *step, int customer, bool grounded, double budget)
{
    Search *search = step->search;
    const Problem *problem = search->problem;
    double prize = problem->sites[customer].prize;
    if (partner_of(problem, customer)) /* the delivery has it */
        prize = max(prize, problem->sites[partner_of(problem, customer)].prize);
    /* A prize is worth no time, but serving it may still help, as by making a truck late for a station. */
    double most = search->rules.by_cost || isinf(prize) ? prize * step->prize_factor
                  : step->prize_factor > 2              ? INFINITY
                                                        : 0;
    double violation = step->fleet->totals.score.violation;
    if (!(search->rules.cargo ? place_order : place_customer)(step, customer, grounded, min(most, budget)))
        leave_unserved(search, customer);
    /* Being left out counts for less than any broken rule then. */
    else if (problem->allow_unserved && step->fleet->totals.score.violation > violation)
        leave_out(step, customer);
}

/* What a plan would save without a stop at which nothing else happens; roughly, where time costs something. */
static double saving_without(const Job *stop)
{
    if (!stop->route || stop->previous->stop == stop || stop->next->stop == stop)
        return 0;
    const VehicleType *type = stop->route->type;
    int from = stop->previous->site, to = stop->next->site;
    double time = stop->drive + stop->duration + stop->next->drive - drive_time(type, from, to);
    return stop->drive_cost + stop->next->drive_cost - leg(&type->cost, from, to) + type->hourly_cost * time;
}

static void drop_losses(const Step *step)
{
    const Removed *removed = &step->search->removed;
    for (int i = removed->count - 1; i >= 0; i--) {
        int site = removed->sites[i];
        if (!partner_of(step->search->problem, site) &&
            saving_without(&step->fleet->services[site]) > step->search->problem->sites[site].prize)
            leave_out(step, site);
    }
}

/* One more vehicle or trip brings more room or more drones, but its first customer alone never pays for it. */
static bool start_trip(const Step *step, int customer)
{
    Search *search = step->search;
    const VehicleType *type = &search->problem->types[rng_below(step->rng, search->problem->type_count)];
    if (!(type->access[customer] & BY_STOP) || isinf(price_of_home(search, type->home)) ||
        (search->traits.priced_homes && price_of_home(search, type->home) > 0))
        return false;
    if (search->rules.cargo)
        return has_spare(step->fleet, type) && start_route(search, fleet_idle_route(step->fleet, type), customer);
    Route *route = step->fleet->pools[type->number].first;
    for (int skipped = type->reloads ? rng_below(step->rng, type->count + 1) : 0; route && skipped > 0; skipped--)
        route = route->sibling;
    if (!type->reloads || !route || route_is_idle(route))
        route = has_spare(step->fleet, type) ? fleet_idle_route(step->fleet, type) : NULL;
    if (!route)
        return false;
    Job *start = route->last_trip.start;
    while (start->kind == RELOAD && rng_chance(step->rng, 0.5))
        start = start->trip->start;
    Place place = {.kind = route_is_idle(route) ? NEW_STOP : FIRST_OF_TRIPS, .first.after = last_job_at(start)};
    if (place.kind != NEW_STOP && rng_chance(step->rng, 0.4))
        place = (Place){.kind = LAST_OF_TRIPS, .first.after = first_job_at(&route->finish)->previous};
    settle(step, take_place(search, customer, place));
    return true;
}

/* Gives a removed customer the place of one near it: a stop, whose sorties stay as they are, or a sortie. That other
 * customer is returned, to be inserted instead. */
static int take_over(const Step *step, int customer)
{
    Fleet *fleet = step->fleet;
    Removed *removed = &step->search->removed;
    int other = random_nearby(&step->search->neighbours, step->rng, customer, NEAR_SITES);
    Job *old = &fleet->services[other];
    Sortie *sortie = old->sortie;
    if (partner_of(fleet->problem, customer) || partner_of(fleet->problem, other))
        return customer;
    if (sortie && sortie->drops == 1 && (sortie->type->access[customer] & BY_SORTIE)) {
        sortie_add_parcel(fleet, sortie, 0, customer);
        sortie_remove_parcel(fleet, sortie, other);
    } else if (old->route && old->kind == SERVE && (old->route->type->access[customer] & BY_STOP) &&
               !is_visited(fleet, other, NULL)) {
        stop_replace(fleet, old, &fleet->services[customer]);
    } else {
        return customer;
    }
    removed->contains[customer] = false;
    removed->contains[other] = true;
    fleet_settle(fleet);
    return other;
}

/* ---- A step ---- */

static const double *choose_order(const Search *search, Rng *rng)
{
    const SearchParams *params = &search->params;
    if (search->traits.priorities && rng_chance(rng, params->worthiest_first))
        return search->weights;
    double draw = rng_uniform(rng);
    if (draw <= params->heaviest_first)
        return search->weights;
    if (draw <= params->heaviest_first + params->farthest_first)
        return search->remoteness;
    return draw <= params->heaviest_first + params->farthest_first + params->nearest_first ? search->nearness : NULL;
}

void order_removed(Search *search, Rng *rng) { removed_order(&search->removed, rng, choose_order(search, rng)); }

/* Stations go first, so that customers can be given to them. Only customers are left among the removed. */
static void call_at_stations(const Step *step)
{
    Removed *removed = &step->search->removed;
    for (int i = removed->count - 1; step->search->problem->stations && i >= 0; i--) {
        int site = removed->sites[i];
        if (serves_at(step->search, site))
            continue;
        removed_drop(removed, site);
        if (!step->fleet->services[site].route)
            call_at(step, site);
    }
}

/* Of the plan, once the rest are inserted too. A customer may part a leg that has a fee or is banned. */
static double cost_at_least(const Step *step)
{
    const Hooks *hooks = step->search->problem->types->hooks;
    Score score = fleet_score_at_least(step->fleet);
    if (hooks && *hooks->any_leg_fee)
        return score.objective + score.guide - step->fleet->totals.fee;
    return score.objective + score.guide + step->pricing.weight * score.violation +
           step->pricing.for_missing * score.missed;
}

/* Whether a place's price is what it adds to the penalised cost, and not an estimate. */
static bool has_true_prices(const Search *search)
{
    const Traits *traits = &search->traits;
    return search->rules.by_cost && !traits->sorties && !traits->own_drones && !search->problem->stations &&
           !search->problem->allow_unserved && !traits->roamers && !search->rules.times_again;
}

static bool insert_customers(const Step *step, double limit)
{
    Search *search = step->search;
    const SearchParams *params = &search->params;
    Removed *removed = &search->removed;
    Rng *rng = step->rng;
    order_removed(search, rng);
    int next = 0;
    if (search->traits.sorties && rng_chance(rng, params->take_over))
        removed->sites[0] = take_over(step, removed->sites[0]);
    else if (rng_chance(rng, params->new_truck))
        next = start_trip(step, removed->sites[0]);

    /* Sorties need stops to fly between, which the greedy choice would seldom make. */
    double grounding = search->traits.sorties && rng_chance(rng, 0.5) ? params->grounding * rng_uniform(rng) : 0;
    int launch_site_turn = -1, revisit_turn = -1;
    if (search->traits.launch_sites && rng_chance(rng, params->launch_site))
        launch_site_turn = rng_below(rng, removed->count);
    if (search->rules.revisit && rng_chance(rng, params->revisit))
        revisit_turn = rng_below(rng, min_int(removed->count, 3));
    bool shuttles = revisit_turn >= 0 && rng_chance(rng, params->shuttle);

    for (double cost = cost_at_least(step); next < removed->count; next++) {
        int customer = removed->sites[next];
        if (!is_waiting(search, customer))
            continue;
        if (next == launch_site_turn)
            add_launch_site(step->pricing, customer);
        if (next == revisit_turn || (shuttles && next > revisit_turn && rng_chance(rng, 0.5)))
            add_revisit(search, rng, customer);
        bool grounded = rng_chance(rng, next < revisit_turn ? params->revisit_grounding : grounding);
        insert(step, customer, grounded,
               min(step->pricing.most_price, has_true_prices(search) ? limit - cost : INFINITY));
        if (isfinite(step->pricing.most_price) && step->fleet->services[customer].left_out &&
            (search->absences_allowed -= search->absences[customer]) < 0)
            return false;
        cost = cost_at_least(step);
        /* A loose stop may go again, and the cost with it. To serve more is worth any cost. */
        if (search->loose.count == 0 && cost > limit && step->fleet->totals.missed >= step->pricing.missed_before)
            return false;
    }
    return true;
}

/* Gives whole trips to other vehicles, near where the step has been. */
static void share_out(const Step *step, bool refits, bool evens_out)
{
    const Removed *removed = &step->search->removed;
    const Trip *last = NULL;
    for (int i = 0; i < min_int(removed->count, 4); i++) {
        const Job *service = &step->fleet->services[removed->sites[i]];
        if (!service->route || service->trip == last)
            continue;
        if (evens_out && service->route->type->flies) {
            even_out(step->search, service->route->type);
            evens_out = false;
        } else if (refits) {
            refit(&step->pricing, service->trip, false);
        }
        last = service->trip;
    }
}

static Step usual_step(Pricing pricing)
{
    return (Step){pricing, pricing.search, pricing.search->fleet, pricing.rng, .prize_factor = 1};
}

void recreate_stations(Pricing pricing)
{
    Step step = usual_step(pricing);
    call_at_stations(&step);
}

void recreate_customer(Pricing pricing, int customer, bool grounded)
{
    Step step = usual_step(pricing);
    insert(&step, customer, grounded, INFINITY);
}

bool recreate(Pricing pricing, double limit)
{
    Search *search = pricing.search;
    const SearchParams *params = &search->params;
    const Traits *traits = &search->traits;
    Step step = usual_step(pricing);
    if (traits->prizes && rng_chance(step.rng, params->raise_prizes))
        step.prize_factor = exp(2.5 * rng_uniform(step.rng) * rng_uniform(step.rng));
    remove_partners(search);
    step.defers_breaks =
        traits->breaks && !search->problem->allow_unserved && rng_chance(step.rng, params->defer_breaks);
    if (step.defers_breaks)
        FOR_TOUCHED_ROUTES(route, step.fleet)
            break_remove(step.fleet, route);
    fleet_settle(step.fleet);
    mend_reloads(&step);
    if (!step.defers_breaks)
        mend_breaks(&step);

    bool refits = params->refit > 0 && rng_chance(step.rng, params->refit);
    bool evens_out = params->even_out > 0 && rng_chance(step.rng, params->even_out);
    /* The cost so far is no bound where something later may lower it. */
    bool waits_count = search->rules.waiting.is_limited || search->rules.waiting.truck_cost > 0;
    if (refits || step.defers_breaks || step.prize_factor > 1 || traits->missing_legs ||
        (waits_count && traits->sorties))
        limit = INFINITY;
    call_at_stations(&step);
    if (search->removed.count && !insert_customers(&step, evens_out ? limit * 1.02 : limit))
        return false;
    if (step.prize_factor > 1 && search->rules.by_cost)
        drop_losses(&step);
    share_out(&step, refits, evens_out);
    tidy_visits(search);
    if (search->traits.sorties || search->problem->stations) /* a stop may have gone, or a sortie that held a reload */
        mend_reloads(&step);
    mend_breaks(&step);
    return true;
}
