/* Places for a new stop. Most legs are turned down by a bound on their price, in loops whose branches are
 * easy to predict; of the rest the most promising is priced first, and that mostly rules out the others. */
#include "core/sets.h"
#include "price.h"

/* ---- One leg, which is known by the job that it leads to ---- */

/* What the leg has paid under a user's rules. */
static inline TdScore refund(const Job *next)
{
    bool has_fee = next->share.fee > 0 || next->share.violation > 0;
    return has_fee ? leg_fee(next->route->type->hooks, next->previous->site, next->site) : (TdScore){0};
}

/* Written so that it compiles to no branch. */
static inline double beyond(double amount, double limit) { return amount - min(amount, limit); }

/* By weight alone. */
static inline double least_overload(const Insertion *insertion, const Job *job)
{
    double capacity = job->route->type->capacity.weight, weight = insertion->load.weight;
    if (weight == 0)
        return 0;
    return min(weight, beyond(job->trip->load.weight + weight, capacity)) / (capacity + 1e-100);
}

/* The way by the site: its cost, and the times to the site and from it. */
typedef struct {
    double cost, there, onward;
} Detour;

static inline double least_lateness(const Insertion *insertion, const Job *next, Detour way)
{
    const VehicleType *type = next->route->type;
    const Site *site = insertion->site;
    double left = next->previous->end, arrives = left + way.there;
    double leaves =
        max(site->earliest, min(arrives, site->latest)) + insertion->least_service * type->service[insertion->customer];
    double due = left + next->drive + next->wait + next->leeway;
    return (beyond(arrives, site->latest) + beyond(leaves + way.onward, due)) / type->rules.horizon;
}

/* Of a stop on a way that takes at least so much, without any overload. */
static ALWAYS_INLINE double least_price(const Insertion *insertion, const Job *next, Detour way)
{
    const VehicleType *type = next->route->type;
    if (type->weighs_waits && next->previous->aloft) /* the stop may fill a wait */
        return -INFINITY;
    double price = 0, weight = insertion->pricing.weight;
    if (type->rules.by_cost)
        price = way.cost - next->drive_cost;
    else if (adds_up(type))
        price = price_of_time(&insertion->pricing, type, next->route->span,
                              way.there + insertion->least_service * type->service[insertion->customer] + way.onward -
                                  next->drive);
    if (type->rules.windows)
        price += weight * least_lateness(insertion, next, way);
    if (insertion->has_refunds)
        price -= next->share.fee + weight * next->share.violation;
    return price;
}

static ALWAYS_INLINE double least_price_of_leg(const Insertion *insertion, const Job *next)
{
    const VehicleType *type = next->route->type;
    int from = next->previous->site, site = insertion->customer, to = next->site;
    Detour way = {0};
    if (type->rules.windows || !type->rules.by_cost || type->costs_its_time)
        way = (Detour){0, leg_to(&type->time, from, site), leg(&type->time, site, to)};
    if (type->rules.by_cost)
        way.cost = type->costs_its_time ? way.onward + way.there : detour(&type->cost, from, site, to);
    return least_price(insertion, next, way) + insertion->pricing.weight * least_overload(insertion, next);
}

/* For a new stop, without what the leg that it replaces has paid. `longer` is its flight and service, if it flies. */
static TdScore stop_fee(const Insertion *insertion, const Job *after, double longer)
{
    const Hooks *hooks = insertion->type->hooks;
    int customer = insertion->customer;
    TdScore fee = fee_plus(visit_fee(hooks, after->site, customer), leg_fee(hooks, customer, after->next->site));
    if (!hooks->sortie || !insertion->type->flies)
        return fee;
    SortieChange change = {.longer = longer, .customer = customer, .flying = longer};
    for (const Job *job = after; !starts_trip(job); job = job->previous)
        change.slot += job->kind == SERVE;
    const Trip *trip = insertion->trip;
    return fee_plus(fee, fee_minus(fee_of_trip(trip, change), fee_of_trip(trip, (SortieChange){0})));
}

static void price_stop(Insertion *insertion, Job *next)
{
    Job *after = next->previous;
    const VehicleType *type = next->route->type;
    int customer = insertion->customer;
    if (!look_at(insertion, next->trip) || !(insertion->ways & BY_STOP) || after->site == customer ||
        next->site == customer)
        return;
    double service = service_between(type, after, customer);
    Effect effect = {.margin = INFINITY};
    double there = type->flies ? drive_time(type, after->site, customer) : leg_to(&type->time, after->site, customer);
    double onward = drive_time(type, customer, next->site), delay = there + onward - next->drive;
    double leaves = end_of(insertion, after);
    if (type->rules.by_cost) {
        double cost = type->costs_its_time ? onward + there : detour(&type->cost, after->site, customer, next->site);
        effect.cost = cost - next->drive_cost + type->service_cost * service;
    }
    double energy = type->meters_trips && !type->rules.cargo
                        ? metered_energy(type, next->trip, after, customer) - next->trip->effort.energy
                        : type->energy[customer];
    Effort more = {delay, service, energy};
    effect.violation = more_overload(insertion, after, after, more);
    if (type->pays_energy)
        effect.cost += trip_energy_price(type) * trip_energy(type, more);
    if (isfinite(type->time.no_way))
        effect.violation +=
            (there >= type->time.no_way) + (onward >= type->time.no_way) - (next->drive >= type->time.no_way);
    if (type->rules.truck_stays)
        effect.violation += after->aloft && place_of(type, customer) != place_of(type, after->site);
    if (type->has_range)
        effect.violation += more_range(insertion, after->site, next->site);
    delay += service;
    effect.cost += price_of_flying(insertion, delay);
    if (type->hooks)
        add_fee(&effect, fee_minus(stop_fee(insertion, after, delay), refund(next)));
    if (type->rules.clocked) {
        double ends =
            arrive(insertion, &effect, leaves + in_traffic(type, after->site, customer, leaves, there)) + service;
        delay = ends + in_traffic(type, customer, next->site, ends, onward) - (after->end + next->drive);
        effect.ends = type->rules.objective == LAST_DELIVERY || insertion->work > 0 ? ends + insertion->work : 0;
    }
    effect.delays[0] = (Delay){next, delay};
    effect.time = type->rules.by_cost || type->flies ? 0 : delay;
    weigh(insertion, &effect, &(Place){.kind = NEW_STOP, .first = {after, NULL}});
}

void try_new_stop(Insertion *insertion, Job *after)
{
    if (least_price_of_leg(insertion, after->next) < insertion->best.price)
        price_stop(insertion, after->next);
}

/* ---- Many legs ---- */

typedef struct {
    Job *next;
    double least;
} Leg;

enum { MOST_LEGS = 2 * MOST_NEARBY };

static void try_legs(Insertion *insertion, Leg *legs, int count)
{
    for (int i = 0; i < count; i++)
        legs[i].least = least_price_of_leg(insertion, legs[i].next);
    for (;;) {
        int best = -1;
        double lowest = insertion->best.price;
        for (int i = 0; i < count; i++) {
            best = legs[i].least < lowest ? i : best;
            lowest = min(legs[i].least, lowest);
        }
        if (best < 0)
            return;
        Job *next = legs[best].next, *stop = next->previous->stop;
        legs[best] = legs[--count];
        if (stop->tick != insertion->tick)
            price_stop(insertion, next);
        stop->tick = insertion->tick;
    }
}

/* Of the neighbours, the stops whose trips have room. `open` counts those that could have had. */
static inline Set stops_with_room(const Insertion *insertion, const Neighbour *near, int count, int *open)
{
    const Job *services = insertion->fleet->services;
    double most = max(insertion->best.price, 0), weight = insertion->pricing.weight;
    Set stops = 0, roomy = 0;
    for (int i = 0; i < count; i++)
        stops |= (Set)(services[near[i].site].route != NULL) << i;
    FOR_MEMBERS(i, stops) {
        const Job *stop = &services[near[i].site];
        const VehicleType *type = stop->route->type;
        bool is_open = (type->capacity.parcels > 1) & (type->access[insertion->customer] & BY_STOP);
        *open += is_open;
        roomy |= (Set)(is_open & (weight * least_overload(insertion, stop) <= most)) << i;
    }
    return roomy;
}

int try_near_legs(Insertion *insertion, const Neighbour *near, int count)
{
    Job *services = insertion->fleet->services;
    const Rates *rates = insertion->pricing.search->neighbours.rates;
    double best = insertion->best.price;
    Set ins = 0, outs = 0;
    int open = 0;
    /* A leg is found from its nearer end, so the way by the site is at least twice as long as that to this stop. */
    FOR_MEMBERS(i, stops_with_room(insertion, near, count, &open)) {
        Job *stop = &services[near[i].site];
        Rates rate = rates[stop->route->type->number];
        double time = rate.time * near[i].distance;
        Detour way = {2 * rate.cost * near[i].distance, time, time};
        ins |= (Set)(least_price(insertion, first_job_at(stop), way) < best) << i;
        outs |= (Set)(least_price(insertion, last_job_at(stop)->next, way) < best) << i;
    }
    Leg legs[MOST_LEGS];
    int leg_count = 0;
    FOR_MEMBERS(i, ins)
        legs[leg_count++].next = first_job_at(&services[near[i].site]);
    FOR_MEMBERS(i, outs)
        legs[leg_count++].next = last_job_at(&services[near[i].site])->next;
    try_legs(insertion, legs, leg_count);
    return open;
}

void try_home_legs(Insertion *insertion, int count)
{
    RouteSample sample = sample_routes(insertion, count);
    Leg legs[MOST_LEGS];
    int leg_count = 0;
    for (Route *route = next_sampled(&sample); route; route = next_sampled(&sample)) {
        if (leg_count + 2 > MOST_LEGS) {
            try_legs(insertion, legs, leg_count);
            leg_count = 0;
        }
        legs[leg_count++].next = last_job_at(&route->set_out)->next;
        legs[leg_count++].next = first_job_at(&route->finish);
    }
    try_legs(insertion, legs, leg_count);
}
