#include "parts.h"

#include "moves.h"
#include "route_plan.h"

enum { UNOWNED = -1 };

/* Long routes lie across each other, so a part needs several of them, however many customers it has. */
enum { CUSTOMERS_A_ROUTE = 30 };

static bool is_lone(const Search *search) { return search->problem->vehicles == 1; }

static Route *lone_route(const Fleet *fleet)
{
    Route *route = fleet->pools->first;
    while (route->sibling && route_is_idle(route))
        route = route->sibling;
    return route;
}

/* Whether all its stops are at customers, once each, and will stay so. */
static bool only_serves(const Search *search, const Route *route)
{
    for (const Job *job = &route->set_out; job; job = job->next)
        if (job->kind == VISIT || job->kind == RELOAD || job->kind == BREAK)
            return false;
    return !search->rules.revisit && !search->traits.launch_sites && !route->type->reloads;
}

/* Whether a stretch of the route takes the same wherever it lies, and nothing limits their sum. */
static bool has_stretches(const Search *search)
{
    const Problem *problem = search->problem;
    const VehicleType *type = problem->types;
    if (problem->type_count > 1 || search->fleet->totals.trucks != 1 || !only_serves(search, lone_route(search->fleet)))
        return false;
    bool depot_differs = problem->rules.depot_wait_free;
    for (const DroneType *drone = type->drones; drone < type->drones + type->drone_types; drone++)
        depot_differs |= drone->depot_launch_time != drone->launch_time && isfinite(drone->longest);
    bool reaches_across = problem->rules.clocked || problem->rules.pickups || type->longest_swap > 0;
    bool serves_all = !search->traits.prizes && !problem->allow_unserved;
    return !depot_differs && !reaches_across && serves_all && isinf(type->latest);
}

int count_parts(const Search *whole, int smallest)
{
    const Traits *traits = &whole->traits;
    int count = whole->customer_count / max_int(smallest, 1);
    if (traits->priced_homes || traits->full_homes || whole->problem->stations || traits->own_drones)
        return 1;
    if (is_lone(whole))
        return has_stretches(whole) ? count : 1;
    int fewest_routes = max_int(1, smallest / CUSTOMERS_A_ROUTE);
    return whole->rules.by_cost ? min_int(count, whole->fleet->totals.trucks / fewest_routes) : 1;
}

static void add_customer(Search *search, int site) { search->customers[search->customer_count++] = site; }

static void add_parcels(Search *search, const Job *job)
{
    for (int drop = 0; job->kind == LAUNCH && drop < job->sortie->drops; drop++)
        add_customer(search, job->sortie->parcels[drop]);
}

/* ---- Routes ---- */

static int customers_of(const Route *route)
{
    int count = 0;
    for (const Job *job = &route->set_out; job; job = job->next)
        count += job->kind == LAUNCH ? job->sortie->drops : job->kind == SERVE;
    return count;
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
        got += customers_of(fleet->routes.items[nearest]);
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
        left += customers_of(fleet->routes.items[number]);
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

/* Of those that are to spare. The shares of all parts add up to them. */
static int share_of(const Parts *parts, int part, int spare)
{
    return (max_int(spare, 0) + (part + parts->whole->seed) % parts->count) / parts->count;
}

static void copy_routes(Parts *parts, int part, Search *twin)
{
    Fleet *whole = parts->whole->fleet, *own = twin->fleet;
    for (int number = 0; number < parts->owners.count; number++) {
        Route *route = whole->routes.items[number];
        if (parts->owners.items[number] != part)
            continue;
        copy_route(parts, whole, route, own);
        for (const Job *job = &route->set_out; job; job = job->next) {
            if (job->kind == SERVE)
                add_customer(twin, job->site);
            add_parcels(twin, job);
        }
    }
    for (int site = 0; site < whole->problem->size; site++)
        if (whole->services[site].left_out && (site + parts->whole->seed) % parts->count == part) {
            add_customer(twin, site);
            set_left_out(own, site, true);
        }
    for (int type = 0; type < whole->problem->type_count; type++)
        own->pools[type].most =
            own->pools[type].used + share_of(parts, part, whole->pools[type].most - whole->pools[type].used);
    own->most_trucks = own->totals.trucks + share_of(parts, part, whole->most_trucks - whole->totals.trucks);
}

static void join_routes(Parts *parts, const Search *twin)
{
    Fleet *whole = parts->whole->fleet, *own = twin->fleet;
    for (int number = 0; number < own->routes.count; number++)
        if (!route_is_idle(own->routes.items[number]))
            copy_route(parts, own, own->routes.items[number], whole);
    for (int i = 0; i < twin->customer_count; i++)
        set_left_out(whole, twin->customers[i], own->services[twin->customers[i]].left_out);
}

/* ---- Stretches ---- */

/* Of the next few stops, the one that the fewest drones fly over. */
static Job *quiet_stop(Job *stop)
{
    Job *best = stop;
    int fewest = INT16_MAX;
    for (int tried = 0; tried < 12 && stop->kind != FINISH; tried++, stop = stop_after(stop)) {
        int over = first_job_at(stop)->previous->aloft;
        for (const Job *job = first_job_at(stop); job->stop == stop; job = job->next)
            over -= job->kind == RECOVER && !is_loop(job->sortie);
        if (over < fewest) {
            fewest = over;
            best = stop;
        }
    }
    return best;
}

/* Leaves each stop a tick that rises along the route. A stretch for which no stop is left lies at the finish. */
static void choose_cuts(Parts *parts, Rng *rng)
{
    Fleet *fleet = parts->whole->fleet;
    Route *route = lone_route(fleet);
    uint64_t first = fleet->tick + 1;
    for (Job *job = &route->set_out; job; job = job->next)
        job->tick = fleet->tick += job->stop == job;
    double stops = (double)(fleet->tick - first) / parts->count, shift = 0.8 * (rng_uniform(rng) - 0.5);
    Job *stop = parts->cuts[0] = &route->set_out;
    for (int part = 1; part < parts->count; part++) {
        while (stop->kind != FINISH &&
               (stop == parts->cuts[part - 1] || (double)(stop->tick - first) < (part + shift) * stops))
            stop = stop_after(stop);
        stop = parts->cuts[part] = quiet_stop(stop);
    }
    parts->cuts[parts->count] = &route->finish;
}

/* Two stops of one route. */
typedef struct {
    Job *first, *last;
} Ends;

static Job *copy_launch(Fleet *fleet, const Sortie *sortie)
{
    Sortie *copy = sortie_new(fleet, sortie->type, sortie->parcels[0]);
    for (int drop = 1; drop < sortie->drops; drop++)
        sortie_add_parcel(fleet, copy, drop, sortie->parcels[drop]);
    copy->speeds = sortie->speeds;
    return &copy->launch;
}

/* Copies what happens between two stops into another fleet, where the two that stand for them have no stop between. Of
 * the sorties only those are copied that `stays_within` lets through. */
static void copy_stretch(Ends from, Fleet *fleet, Ends to, bool (*stays_within)(const Sortie *, Ends))
{
    Job *after = last_job_at(to.first);
    for (Job *job = first_job_at(from.first), *beyond = last_job_at(from.last)->next; job != beyond; job = job->next) {
        Job *stop = job->stop == from.first ? to.first : job->stop == from.last ? to.last : &fleet->services[job->site];
        bool is_wanted = job->stop == job ? job != from.first && job != from.last : stays_within(job->sortie, from);
        if (!is_wanted)
            continue;
        Job *copy = job->kind == LAUNCH    ? copy_launch(fleet, job->sortie)
                    : job->kind == RECOVER ? &fleet->services[job->sortie->parcels[0]].sortie->recovery
                                           : stop;
        job_insert(fleet, copy, after, stop);
        after = copy;
    }
}

/* A loop at a cut goes with the later stretch. */
static bool is_launched_within(const Sortie *sortie, Ends ends)
{
    const Job *stop = sortie->launch.stop;
    return stop->tick >= ends.first->tick && (stop->tick < ends.last->tick || ends.last->kind == FINISH);
}

static bool is_flown_within(const Sortie *sortie, Ends ends)
{
    return is_launched_within(sortie, ends) && sortie->recovery.stop->tick <= ends.last->tick;
}

static bool is_any(const Sortie *sortie, Ends ends)
{
    (void)sortie, (void)ends;
    return true;
}

static void move_end(Fleet *fleet, Job *end, int site)
{
    job_mark_stale(fleet, end);
    end->site = site;
}

static void copy_own_stretch(const Parts *parts, int part, Search *twin)
{
    Ends ends = {parts->cuts[part], parts->cuts[part + 1]};
    if (ends.first == ends.last)
        return;
    Route *route = fleet_idle_route(twin->fleet, twin->problem->types);
    move_end(twin->fleet, &route->set_out, ends.first->site);
    move_end(twin->fleet, &route->finish, ends.last->site);
    copy_stretch(ends, twin->fleet, (Ends){&route->set_out, &route->finish}, is_flown_within);
    for (Job *job = first_job_at(ends.first), *beyond = last_job_at(ends.last)->next; job != beyond; job = job->next)
        if (job->kind == SERVE && job != ends.first && job != ends.last)
            add_customer(twin, job->site);
        else if (job->kind == LAUNCH && is_launched_within(job->sortie, ends))
            add_parcels(twin, job);
}

static void join_stretch(Parts *parts, int part, const Search *twin)
{
    Fleet *fleet = parts->whole->fleet;
    Ends ends = {parts->cuts[part], parts->cuts[part + 1]};
    if (ends.first == ends.last)
        return;
    if (ends.last->kind != FINISH)
        job_insert(fleet, ends.last, last_job_at(ends.first), ends.last);
    Route *route = lone_route(twin->fleet);
    copy_stretch((Ends){&route->set_out, &route->finish}, fleet, ends, is_any);
}

/* ---- Either ---- */

void choose_parts(Parts *parts, Rng *rng) { (is_lone(parts->whole) ? choose_cuts : choose_routes)(parts, rng); }

void copy_part(Parts *parts, int number, Search *twin, Rng *rng)
{
    clear_plan(twin);
    twin->customer_count = 0;
    if (is_lone(twin))
        copy_own_stretch(parts, number, twin);
    else
        copy_routes(parts, number, twin);
    complete_plan(twin, rng);
    journal_keep(&twin->fleet->journal);
}

void join_parts(Parts *parts, Search *const *twins, Rng *rng)
{
    clear_plan(parts->whole);
    for (int part = 0; part < parts->count; part++)
        if (is_lone(parts->whole))
            join_stretch(parts, part, twins[part]);
        else
            join_routes(parts, twins[part]);
    complete_plan(parts->whole, rng);
}
