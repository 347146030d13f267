/* Which places are tried: those around the stops nearest to the site, at the homes, and on new trips and vehicles. */
#include "rules/homes.h"
#include "price.h"

double price_of_home(const Search *search, const Home *home)
{
    const Fleet *fleet = search->fleet;
    if (home->site == search->banned)
        return INFINITY;
    if (search->favoured && search->favoured->site == home->site)
        return home == search->favoured ? 0 : INFINITY;
    if (home_use(fleet, home)->open)
        return 0;
    if (home->needs_call || open_at_site_of(fleet, home))
        return INFINITY;
    return search->rules.by_cost ? home->cost : 0;
}

/* What the parcel adds to the violations of the home, and of the truck that supplies it. */
static double overload_behind(const Insertion *insertion, const Route *route)
{
    const Home *home = route->type->home;
    double violation = 0;
    if (isfinite(home->capacity)) {
        double weight = home_use(insertion->fleet, home)->load.weight;
        violation = overrun(weight + insertion->load.weight, home->capacity) - overrun(weight, home->capacity);
    }
    const Job *call = call_for(insertion->fleet, route);
    if (call && call->route->type->weighs_trips) {
        const Trip *trip = call->trip;
        Load capacity = call->route->type->capacity;
        violation += load_violation(capacity, load_plus(trip->load, insertion->load, 1), trip->peak) -
                     load_violation(capacity, trip->load, trip->peak) + overload_behind(insertion, call->route);
    }
    return violation;
}

static inline bool is_shunned(const Search *search, const Route *route)
{
    for (int i = 0; i < search->shunned_count; i++)
        if (search->shunned[i] == route)
            return true;
    return search->shuns_busy_routes && !route_is_idle(route);
}

void look_at_route(Insertion *insertion, const Route *route)
{
    const VehicleType *type = insertion->type = route->type;
    insertion->route = route;
    insertion->ways = type->access[insertion->customer] & insertion->allowed & (type->carried ? BY_EITHER : BY_STOP);
    insertion->entry = insertion->postponed = 0;
    bool is_weighed_behind = type->weighs_trips && (type->home->needs_call || isfinite(type->home->capacity));
    insertion->overload = is_weighed_behind ? overload_behind(insertion, route) : 0;
    if (route_is_idle(route)) {
        insertion->entry = price_of_home(insertion->pricing.search, type->home);
        if (type->rules.by_cost)
            insertion->entry += type->fixed_cost + type->trip_cost + type->hourly_cost * type->loading;
    }
    if (type->change_costs)
        insertion->entry += type->change_costs[insertion->customer];
    if (is_shunned(insertion->pricing.search, route))
        insertion->entry = INFINITY;
}

bool look_at(Insertion *insertion, const Trip *trip)
{
    if (trip != insertion->trip) {
        insertion->trip = trip;
        look_at_route(insertion, trip->end->route);
        const VehicleType *type = insertion->type;
        if (type->weighs_trips && !type->roams) {
            if (trip->load.parcels >= type->capacity.parcels && (type->capacity.parcels == 1 || type->reloads))
                insertion->ways = NOBODY;
            insertion->overload +=
                load_violation(type->capacity, load_plus(trip->load, insertion->load, 1), trip->peak) -
                load_violation(type->capacity, trip->load, trip->peak);
        }
        if (insertion->site->release > 0) {
            insertion->postponed = max(0, insertion->site->release - (trip->start->end - trip->start->duration));
            insertion->overload += max(0, insertion->postponed - trip->start->leeway) / type->rules.horizon;
        }
        insertion->entry += insertion->pricing.weight * insertion->overload;
    }
    return insertion->ways && !is_too_dear(insertion, 0);
}

/* The sorties from a stop, and a new stop after it. */
static inline void try_from(Insertion *insertion, Job *stop)
{
    if (stop->tick == insertion->tick)
        return;
    stop->tick = insertion->tick;
    if (stop->kind != FINISH)
        try_new_stop(insertion, last_job_at(stop));
    if (stop->route->type->carried && look_at(insertion, stop->kind == RELOAD ? stop->next->trip : stop->trip) &&
        (insertion->ways & BY_SORTIE))
        try_sorties(insertion, stop);
}

/* Returns whether the stop is one at which the site could have had a place. */
static inline bool try_around(Insertion *insertion, Job *stop)
{
    if (!look_at(insertion, stop->trip))
        return insertion->ways;
    try_from(insertion, stop);
    if (stop->kind != SET_OUT)
        try_from(insertion, stop_before(stop));
    return true;
}

static void try_ends(Insertion *insertion, Route *route)
{
    try_from(insertion, &route->set_out);
    try_from(insertion, &route->finish);
    try_from(insertion, stop_before(&route->finish));
}

/* ---- New trips and vehicles ---- */

/* Before the trip that a job starts or, if that is the finish, after the last. `effect` has what does not depend on
 * time. */
static void try_trip_at(Insertion *insertion, Job *start, Effect effect)
{
    const VehicleType *type = insertion->type;
    bool is_last = start->kind == FINISH;
    Job *after = is_last ? first_job_at(start)->previous : last_job_at(start);
    double out = drive_time(type, type->depot, insertion->customer), service = type->service[insertion->customer];
    double back = drive_time(type, insertion->customer, type->depot), delay = type->reload + out + service + back;
    if (type->rules.clocked) {
        double soonest = start->kind == SET_OUT ? max(type->earliest, start->route->supplied)
                                                : start->end - start->duration - start->wait;
        double leaves = max(soonest, insertion->site->release) + (is_last ? type->reload : start->duration);
        out = in_traffic(type, type->depot, insertion->customer, leaves, out);
        double ends = arrive(insertion, &effect, leaves + out) + service;
        back = in_traffic(type, insertion->customer, type->depot, ends, back);
        delay = (is_last ? ends + back : max(ends + back, start->next->trip->release) + type->reload) - start->end;
        effect.ends = type->rules.objective == LAST_DELIVERY ? ends : 0;
    }
    if (type->has_range)
        effect.violation += more_range(insertion, type->depot, type->depot);
    if (type->hooks)
        add_fee(&effect, round_trip_fee(type, insertion->customer, start->end));
    effect.delays[0] = (Delay){after->next, delay};
    weigh(insertion, &effect, &(Place){.kind = is_last ? LAST_OF_TRIPS : FIRST_OF_TRIPS, .first = {after, NULL}});
}

/* Of a chain of siblings, the busy one that is home first. */
static const Route *readiest(const Route *route)
{
    const Route *best = NULL;
    for (; route; route = route->sibling)
        if (!route_is_idle(route) && (!best || route->span < best->span))
            best = route;
    return best;
}

static void try_new_trips(Insertion *insertion, const VehicleType *type)
{
    int customer = insertion->customer, home = type->depot;
    Effect effect = {.margin = INFINITY};
    Effort effort = {drive_time(type, home, customer) + drive_time(type, customer, home), type->service[customer],
                     type->energy[customer]};
    if (type->rules.by_cost)
        effect.cost = type->trip_cost + detour(&type->cost, home, customer, home) + type->service_cost * effort.service;
    double time = effort.travel + effort.service;
    bool is_by_time = !type->rules.by_cost && adds_up(type);
    if ((is_by_time ? price_of_time(&insertion->pricing, type, 0, time) : effect.cost) >= insertion->best.price)
        return;
    if (type->meters_trips) {
        Meter meter = {&type->power, insertion->load.weight, 0};
        meter_visit(&meter, type, home, customer);
        meter_visit(&meter, type, customer, home);
        effort.energy = meter.energy;
    }
    if (type->pays_energy)
        effect.cost += trip_energy_price(type) * trip_energy(type, effort);
    effect.violation = trip_violation(type, insertion->load, insertion->site->pickup, effort);
    effect.violation += effort.travel >= type->time.no_way;
    effect.time = type->rules.by_cost || type->flies ? 0 : time;
    insertion->trip = NULL;
    insertion->type = type;
    effect.cost += price_of_flying(insertion, time);
    Route *first = insertion->fleet->pools[type->number].first;
    const Route *only =
        is_by_time && !rng_chance(insertion->pricing.rng, insertion->pricing.blink) ? readiest(first) : NULL;
    for (Route *route = first; route; route = route->sibling) {
        if (route_is_idle(route) || (only && route != only))
            continue;
        look_at_route(insertion, route);
        insertion->entry += insertion->pricing.weight * insertion->overload;
        try_trip_at(insertion, &route->finish, effect);
        /* Without windows, the order of trips matters only for which is the last. */
        for (Job *start = route->last_trip.start; type->rules.clocked; start = start->trip->start) {
            try_trip_at(insertion, start, effect);
            if (start->kind == SET_OUT || !type->rules.windows)
                break;
        }
    }
}

static void try_vehicles(Insertion *insertion)
{
    const Problem *problem = insertion->fleet->problem;
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        int ways = type->access[insertion->customer] & insertion->allowed;
        if (type->reloads && !type->roams && (ways & BY_STOP) && insertion->fleet->pools[type->number].used)
            try_new_trips(insertion, type);
        if (ways && type->fixed_cost * type->rules.by_cost < insertion->best.price &&
            has_spare(insertion->fleet, type) &&
            price_of_home(insertion->pricing.search, type->home) < insertion->best.price)
            try_ends(insertion, fleet_idle_route(insertion->fleet, type));
    }
}

/* The legs to and from home are long, so they pass customers who are near no stop of their route. */
static void try_homes(Insertion *insertion)
{
    RouteSample sample = sample_routes(insertion, insertion->pricing.search->params.depot_routes);
    for (Route *route = next_sampled(&sample); route; route = next_sampled(&sample))
        try_ends(insertion, route);
}

/* ---- Near the site ---- */

/* Returns the number of stops there that it could have had a place at. */
static inline int try_site(Insertion *insertion, int site)
{
    Job *service = &insertion->fleet->services[site];
    int stops = 0;
    if (service->route)
        stops = try_around(insertion, service);
    else if (service->sortie && service->sortie->type->drops > 1 && look_at(insertion, service->sortie->launch.trip) &&
             (insertion->ways & BY_SORTIE))
        try_extra_drops(insertion, service->sortie);
    for (Job *visit = insertion->fleet->visits[site]; visit; visit = visit->next_visit)
        if (visit->route)
            stops += try_around(insertion, visit);
    return stops;
}

/* Where few of the neighbours have a stop, the best leg may join two far ones. */
static void try_all_stops(Insertion *insertion)
{
    const Fleet *fleet = insertion->fleet;
    for (int number = 0; number < fleet->routes.count; number++) {
        Route *route = fleet->routes.items[number];
        if (route->type->capacity.parcels > 1 && route->type->access[insertion->customer] && !route_is_idle(route))
            for (Job *job = &route->set_out; job; job = job->next)
                if (job->stop == job)
                    try_from(insertion, job);
    }
}

/* Of the best place so far. */
static bool is_last_resort(const Insertion *insertion)
{
    const Place *best = &insertion->best;
    if (best->kind == NOWHERE)
        return isinf(best->price);
    return !best->feasible || (best->kind == NEW_STOP && route_is_idle(best->first.after->route));
}

/* Both return the number of stops near the site that it could have had a place at. */
static int try_without_sorties(Insertion *insertion)
{
    const Search *search = insertion->pricing.search;
    const Neighbour *near = neighbours_at(&search->neighbours, insertion->customer) + 1;
    enum { NEAREST = 6 }; /* their best price rules most other legs out */
    int count = search->neighbours.count - 1, first = min_int(count, NEAREST),
        usual = min_int(count, search->params.near_legs);
    int stops = try_near_legs(insertion, near, first);
    stops += try_near_legs(insertion, near + first, usual - first);
    if (!insertion->best.feasible || stops < search->params.near_stops)
        stops += try_near_legs(insertion, near + usual, count - usual);
    try_home_legs(insertion, search->params.depot_routes);
    try_vehicles(insertion);
    if (is_last_resort(insertion))
        try_home_legs(insertion, search->params.all_depot_routes);
    return stops;
}

static int try_with_sorties(Insertion *insertion)
{
    const Search *search = insertion->pricing.search;
    const Neighbour *near = neighbours_at(&search->neighbours, insertion->customer);
    int stops = 0, rank = 1, count = search->neighbours.count, wanted = search->params.near_stops;
    bool near_home = false, is_optional = isfinite(insertion->best.price);
    for (; rank < count && (stops < wanted || !(insertion->best.feasible || is_optional)); rank++) {
        near_home |= search->problem->sites[near[rank].site].kind == TD_DEPOT;
        stops += try_site(insertion, near[rank].site);
    }
    if (near_home || search->problem->vehicles > 1 || !insertion->best.feasible) {
        try_homes(insertion);
        try_vehicles(insertion);
    }
    int reach = insertion->best.feasible ? min_int(count, search->params.near_legs) : count;
    if (search->rules.windows && rank < reach) /* the nearest stops may all be at other times of the day */
        try_near_legs(insertion, near + rank, reach - rank);
    return stops;
}

Insertion insertion_of(const Pricing *pricing, int site, Access ways, double most)
{
    Search *search = pricing->search;
    const Problem *problem = search->problem;
    Fleet *fleet = search->fleet;
    double objective = fleet->totals.score.objective;
    return (Insertion){
        .pricing = *pricing,
        .fleet = fleet,
        .customer = site,
        .site = &problem->sites[site],
        .load = load_of(fleet, &fleet->services[site]),
        .allowed = ways,
        .objective = objective,
        .job_time = search->rules.by_cost ? 0 : search->params.job_price * objective / problem->size,
        .least_service = !search->rules.setups,
        .has_refunds = search->traits.missing_legs || (problem->types->hooks && *problem->types->hooks->any_leg_fee),
        .best.price = most,
        .tick = ++fleet->tick,
    };
}

Place find_place(const Pricing *pricing, int site, Access ways, double most, double work)
{
    const Search *search = pricing->search;
    const Problem *problem = search->problem;
    Insertion insertion = insertion_of(pricing, site, ways, most);
    insertion.work = work;
    int stops = search->traits.sorties ? try_with_sorties(&insertion) : try_without_sorties(&insertion);
    bool is_sparse = search->traits.own_drones && stops < (search->traits.rivals ? 3 : 6);
    if (is_sparse || work > 0 || (insertion.best.kind == NOWHERE && isinf(most)) || problem->size <= 20)
        try_all_stops(&insertion);
    return insertion.best.kind == NOWHERE && isinf(most) ? insertion.overlooked : insertion.best;
}

Route *take_place(Search *search, int site, Place place)
{
    Fleet *fleet = search->fleet;
    if (place.kind == EXTRA_DROP) {
        sortie_add_parcel(fleet, place.sortie, place.slot, site);
        return place.sortie->launch.route;
    }
    Job *after = place.first.after;
    Route *route = after->route;
    if (place.kind == NEW_SORTIE) {
        Sortie *sortie = sortie_new(fleet, place.drone, site);
        sortie->speeds = place.speeds;
        sortie_insert(fleet, sortie, place.first, place.second);
    } else if (place.kind == NEW_STOP) {
        add_stop(search, site, after);
    } else {
        Job *reload = reload_new(fleet, route->type->depot);
        job_insert(fleet, reload, after, reload);
        add_stop(search, site, place.kind == LAST_OF_TRIPS ? reload : after);
        /* The route may have had sorties, and no stop. */
        join_empty_trip(search, place.kind == LAST_OF_TRIPS ? &route->set_out : reload);
    }
    return route;
}
