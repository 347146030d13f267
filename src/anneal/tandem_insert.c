/* Which places are tried: those around the stops nearest to the customer, and at the depot. */
#include "tandem_price.h"

/* Returns whether any place on the route could be the best. */
static inline bool look_at(Seeker *seeker, const Route *route)
{
    if (route != seeker->route) {
        const Tandem *tandem = seeker->tandem;
        double load = route->tally.load, weight = seeker->site->weight;
        seeker->route = route;
        seeker->entry =
            seeker->insertion.weight * (capacity_violation(tandem, load + weight) - capacity_violation(tandem, load));
        if (tandem->by_cost && route_is_idle(route))
            seeker->entry += tandem->fixed_cost;
    }
    return !is_too_dear(seeker, 0);
}

static inline void try_new_stop(Seeker *seeker, Job *after)
{
    const Tandem *tandem = seeker->tandem;
    Job *next = after->next;
    int customer = seeker->customer;
    Effect effect = {0};
    if (tandem->by_cost) {
        effect.cost = detour(&tandem->truck_cost, after->site, customer, next->site) - next->drive_cost;
        if (is_too_dear(seeker, effect.cost))
            return;
    }
    if (after->site == customer || next->site == customer)
        return;
    double delay = detour(&tandem->truck_time, after->site, customer, next->site) - next->drive;
    delay += seeker->site->truck_service;
    if (tandem->windows) {
        double arrives = after->end + leg(&tandem->truck_time, after->site, customer), begins = arrives;
        effect.violation = meet_window(tandem, seeker->site, &begins);
        effect.waiting = max(0, begins - arrives);
        delay += begins - arrives;
    }
    effect.delays[0] = (Delay){next, delay};
    effect.time = tandem->by_cost ? 0 : delay;
    weigh(seeker, &effect, &(Place){.kind = NEW_STOP, .first = {after, NULL}});
}

/* The sorties from a stop, and a new stop after it. */
static inline void try_from(Seeker *seeker, Job *stop, uint64_t tick)
{
    if (stop->tick == tick)
        return;
    stop->tick = tick;
    if ((seeker->ways & BY_TRUCK) && stop->kind != FINISH)
        try_new_stop(seeker, last_job_at(stop));
    if (seeker->ways & BY_DRONE)
        try_sorties(seeker, stop);
}

static inline void try_around(Seeker *seeker, Job *stop, uint64_t tick)
{
    if (!look_at(seeker, stop->route))
        return;
    try_from(seeker, stop, tick);
    if (stop->kind != SET_OUT)
        try_from(seeker, stop_before(stop), tick);
}

static void try_ends(Seeker *seeker, Route *route, uint64_t tick)
{
    try_around(seeker, &route->set_out, tick);
    try_around(seeker, &route->finish, tick);
}

/* The legs to and from the depot are long, so they pass customers who are near no stop of their route. */
static void try_depot(Seeker *seeker, uint64_t tick)
{
    const Search *search = seeker->insertion.search;
    Fleet *fleet = seeker->fleet;
    int count = min_int(fleet->route_count, search->params.depot_routes);
    int number = count < fleet->route_count ? rng_below(seeker->insertion.rng, fleet->route_count) : 0;
    for (; count > 0; count--) {
        if (!route_is_idle(&fleet->routes[number]))
            try_ends(seeker, &fleet->routes[number], tick);
        number = number + 1 < fleet->route_count ? number + 1 : 0;
    }
    if (search->totals.idle)
        try_ends(seeker, search->totals.idle, tick);
}

/* Returns the number of stops at the site. */
static inline int try_site(Seeker *seeker, int site, uint64_t tick)
{
    Job *service = &seeker->fleet->services[site];
    int stops = service->route != NULL;
    if (service->route)
        try_around(seeker, service, tick);
    else if (seeker->tandem->drops > 1 && service->sortie && (seeker->ways & BY_DRONE) &&
             look_at(seeker, service->sortie->launch.route))
        try_extra_drops(seeker, service->sortie);
    for (Job *visit = seeker->fleet->visits[site]; visit; visit = visit->twin) {
        stops += visit->route != NULL;
        if (visit->route)
            try_around(seeker, visit, tick);
    }
    return stops;
}

/* A customer who must fly may have to wait for a drone that is free only far away. */
static void try_everywhere(Seeker *seeker, uint64_t tick)
{
    for (int site = 0; site < seeker->tandem->size; site++)
        try_site(seeker, site, tick);
}

Place find_place(Insertion insertion, int site, Access ways)
{
    Search *search = insertion.search;
    const Tandem *tandem = search->tandem;
    Seeker seeker = {
        .insertion = insertion,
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
    for (int rank = 1; rank < sites && (stops < search->params.near_stops || !seeker.best.feasible); rank++) {
        int near = nearby(&search->removed, site, rank);
        near_depot |= near == DEPOT;
        stops += try_site(&seeker, near, tick);
    }
    if (near_depot || tandem->trucks > 1 || !seeker.best.feasible)
        try_depot(&seeker, tick);
    if (seeker.best.kind == NOWHERE && seeker.ways == BY_DRONE)
        try_everywhere(&seeker, tick);
    return seeker.best.kind == NOWHERE ? seeker.overlooked : seeker.best;
}
