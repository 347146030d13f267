/* Which places are tried: those around the stops nearest to the customer, and at the depot. */
#include "tandem_price.h"

/* Returns whether any place on the route could be the best. */
static inline bool look_at(Insertion *insertion, const Route *route)
{
    if (route != insertion->route) {
        const Tandem *tandem = insertion->tandem;
        double load = route->tally.load, weight = insertion->site->weight;
        insertion->route = route;
        insertion->entry =
            insertion->pricing.weight * (capacity_violation(tandem, load + weight) - capacity_violation(tandem, load));
        if (tandem->by_cost && route_is_idle(route))
            insertion->entry += tandem->fixed_cost;
    }
    return !is_too_dear(insertion, 0);
}

static inline void try_new_stop(Insertion *insertion, Job *after)
{
    const Tandem *tandem = insertion->tandem;
    Job *next = after->next;
    int customer = insertion->customer;
    Effect effect = {0};
    if (tandem->by_cost) {
        effect.cost = detour(&tandem->truck_cost, after->site, customer, next->site) - next->drive_cost;
        if (is_too_dear(insertion, effect.cost))
            return;
    }
    if (after->site == customer || next->site == customer)
        return;
    double delay = detour(&tandem->truck_time, after->site, customer, next->site) - next->drive;
    delay += insertion->site->truck_service;
    if (tandem->windows) {
        double arrives = after->end + leg(&tandem->truck_time, after->site, customer), begins = arrives;
        effect.violation = meet_window(tandem, insertion->site, &begins);
        effect.waiting = max(0, begins - arrives);
        delay += begins - arrives;
    }
    effect.delays[0] = (Delay){next, delay};
    effect.time = tandem->by_cost ? 0 : delay;
    weigh(insertion, &effect, &(Place){.kind = NEW_STOP, .first = {after, NULL}});
}

/* The sorties from a stop, and a new stop after it. */
static inline void try_from(Insertion *insertion, Job *stop, uint64_t tick)
{
    if (stop->tick == tick)
        return;
    stop->tick = tick;
    if ((insertion->ways & BY_TRUCK) && stop->kind != FINISH)
        try_new_stop(insertion, last_job_at(stop));
    if (insertion->ways & BY_DRONE)
        try_sorties(insertion, stop);
}

static inline void try_around(Insertion *insertion, Job *stop, uint64_t tick)
{
    if (!look_at(insertion, stop->route))
        return;
    try_from(insertion, stop, tick);
    if (stop->kind != SET_OUT)
        try_from(insertion, stop_before(stop), tick);
}

static void try_ends(Insertion *insertion, Route *route, uint64_t tick)
{
    try_around(insertion, &route->set_out, tick);
    try_around(insertion, &route->finish, tick);
}

/* The legs to and from the depot are long, so they pass customers who are near no stop of their route. */
static void try_depot(Insertion *insertion, uint64_t tick)
{
    const Search *search = insertion->pricing.search;
    Fleet *fleet = insertion->fleet;
    int count = min_int(fleet->route_count, search->params.depot_routes);
    int number = count < fleet->route_count ? rng_below(insertion->pricing.rng, fleet->route_count) : 0;
    for (; count > 0; count--) {
        if (!route_is_idle(&fleet->routes[number]))
            try_ends(insertion, &fleet->routes[number], tick);
        number = number + 1 < fleet->route_count ? number + 1 : 0;
    }
    if (search->totals.idle)
        try_ends(insertion, search->totals.idle, tick);
}

/* Returns the number of stops at the site. */
static inline int try_site(Insertion *insertion, int site, uint64_t tick)
{
    Job *service = &insertion->fleet->services[site];
    int stops = service->route != NULL;
    if (service->route)
        try_around(insertion, service, tick);
    else if (insertion->tandem->drops > 1 && service->sortie && (insertion->ways & BY_DRONE) &&
             look_at(insertion, service->sortie->launch.route))
        try_extra_drops(insertion, service->sortie);
    for (Job *visit = insertion->fleet->visits[site]; visit; visit = visit->twin) {
        stops += visit->route != NULL;
        if (visit->route)
            try_around(insertion, visit, tick);
    }
    return stops;
}

/* A customer who must fly may have to wait for a drone that is free only far away. */
static void try_everywhere(Insertion *insertion, uint64_t tick)
{
    for (int site = 0; site < insertion->tandem->size; site++)
        try_site(insertion, site, tick);
}

Place find_place(Pricing pricing, int site, Access ways)
{
    Search *search = pricing.search;
    const Tandem *tandem = search->tandem;
    Insertion insertion = {
        .pricing = pricing,
        .tandem = tandem,
        .fleet = search->fleet,
        .customer = site,
        .site = &tandem->sites[site],
        .ways = tandem->drones ? ways : ways & BY_TRUCK,
        .objective = search->totals.score.objective,
        .drone_share = 1.0 / max_int(tandem->drones, 1),
        .job_time = tandem->by_cost ? 0 : search->params.job_price * search->totals.score.objective / tandem->size,
        .best.price = INFINITY,
    };
    uint64_t tick = ++search->fleet->tick; /* marks the stops that have been tried */
    int stops = 0, sites = nearby_count(&search->removed);
    bool near_depot = false;
    for (int rank = 1; rank < sites && (stops < search->params.near_stops || !insertion.best.feasible); rank++) {
        int near = nearby(&search->removed, site, rank);
        near_depot |= near == DEPOT;
        stops += try_site(&insertion, near, tick);
    }
    if (near_depot || tandem->trucks > 1 || !insertion.best.feasible)
        try_depot(&insertion, tick);
    if (insertion.best.kind == NOWHERE && insertion.ways == BY_DRONE)
        try_everywhere(&insertion, tick);
    return insertion.best.kind == NOWHERE ? insertion.overlooked : insertion.best;
}
