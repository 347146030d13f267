/* A part of a fleet's plan is some neighbouring routes, with a share of the idle vehicles. */
#include "parts.h"
#include "route/route_plan.h"

enum { UNOWNED = -1 };

static int count_groups(const Search *whole, int smallest)
{
    return whole->rules.by_cost ? whole->fleet->totals.trucks / fewest_routes(smallest) : 1;
}

/* Least for the routes that head from their home towards the pole. */
static double remoteness(const Route *route, int pole)
{
    const Travel *travel = &route->type->time;
    double towards = 0, from_home = 1e-100;
    for (const Job *job = &route->set_out; job; job = job->next) {
        towards += leg(travel, pole, job->site) - leg(travel, pole, route->type->depot);
        from_home += leg(travel, route->type->depot, job->site);
    }
    return towards / from_home;
}

/* Gives a part the routes nearest to a random customer of those that are left, up to about so many customers. */
static int gather_routes(Parts *parts, Rng *rng, int part, int wanted)
{
    const Fleet *fleet = parts->whole->fleet;
    int *owners = parts->owners.items, count = fleet->routes.count, pole = random_customer(parts->whole, rng), got = 0;
    parts->keys.count = 0;
    for (int number = 0; number < count; number++) {
        const Route *route = fleet->routes.items[number];
        bool is_free = owners[number] == UNOWNED && !route_is_idle(route);
        LIST_ADD(fleet->arena, parts->keys, is_free ? remoteness(route, pole) : INFINITY);
    }
    for (double *keys = parts->keys.items; got < wanted;) {
        int nearest = 0;
        for (int number = 1; number < count; number++)
            nearest = keys[number] < keys[nearest] ? number : nearest;
        if (isinf(keys[nearest]))
            break;
        keys[nearest] = INFINITY;
        owners[nearest] = part;
        got += customers_on(fleet->routes.items[nearest]);
    }
    return got;
}

static void choose_routes(Parts *parts, Rng *rng)
{
    const Fleet *fleet = parts->whole->fleet;
    int left = 0;
    parts->owners.count = 0;
    for (int number = 0; number < fleet->routes.count; number++) {
        LIST_ADD(fleet->arena, parts->owners, UNOWNED);
        left += customers_on(fleet->routes.items[number]);
    }
    for (int part = 0; part < parts->count; part++)
        left -= gather_routes(parts, rng, part, part + 1 < parts->count ? left / (parts->count - part) : left + 1);
}

static void copy_route(Parts *parts, Fleet *from, Route *route, Fleet *to)
{
    parts->plan.count = 0;
    route_write(from, route, &parts->plan);
    fleet_read(to, parts->plan.items, parts->plan.count);
}

/* The last ruin's centre decides who gets the odd ones. */
static int share_of(const Parts *parts, int part, int spare)
{
    return share_of_spare(spare, part + parts->whole->centre, parts->count);
}

static void copy_routes(Parts *parts, int part, Search *worker)
{
    Fleet *whole = parts->whole->fleet, *own = worker->fleet;
    for (int number = 0; number < parts->owners.count; number++) {
        Route *route = whole->routes.items[number];
        if (parts->owners.items[number] != part)
            continue;
        copy_route(parts, whole, route, own);
        for (const Job *job = &route->set_out; job; job = job->next) {
            if (job->kind == SERVE)
                add_customer(worker, job->site);
            add_parcels(worker, job);
        }
    }
    for (int site = 0; site < whole->problem->size; site++)
        if (whole->services[site].left_out &&
            (max_int(site, partner_of(whole->problem, site)) + parts->whole->centre) % parts->count == part) {
            add_customer(worker, site);
            set_left_out(own, site, true);
        }
    for (int type = 0; type < whole->problem->type_count; type++)
        own->pools[type].most =
            own->pools[type].used + share_of(parts, part, whole->pools[type].most - whole->pools[type].used);
    own->most_trucks = own->totals.trucks + share_of(parts, part, whole->most_trucks - whole->totals.trucks);
}

static void join_routes(Parts *parts, int part, const Search *worker)
{
    (void)part;
    Fleet *whole = parts->whole->fleet, *own = worker->fleet;
    for (int number = 0; number < own->routes.count; number++)
        if (!route_is_idle(own->routes.items[number]))
            copy_route(parts, own, own->routes.items[number], whole);
    for (int i = 0; i < worker->customer_count; i++)
        set_left_out(whole, worker->customers[i], own->services[worker->customers[i]].left_out);
}

const Cutting BY_ROUTE = {count_groups, choose_routes, copy_routes, join_routes};
