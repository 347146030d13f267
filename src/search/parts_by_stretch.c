/* A part of a lone truck's plan is a stretch of its route, which sets out at one cut and finishes at the next. The
 * sorties across a cut are given up. */
#include "parts.h"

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
        depot_differs |=
            drone->depot_launch_time != drone->launch_time && (isfinite(drone->longest) || type->weighs_waits);
    bool reaches_across =
        problem->rules.clocked || problem->rules.pickups || type->longest_swap > 0 || problem->rules.waiting.is_limited;
    bool serves_all = !search->traits.prizes && !problem->allow_unserved;
    return !depot_differs && !reaches_across && serves_all && isinf(type->latest) && type->overtime_cost == 0;
}

static int count_stretches(const Search *whole, int smallest)
{
    (void)smallest;
    return has_stretches(whole) ? whole->customer_count : 1;
}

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

static void copy_own_stretch(Parts *parts, int part, Search *worker)
{
    Ends ends = {parts->cuts[part], parts->cuts[part + 1]};
    if (ends.first == ends.last)
        return;
    Route *route = fleet_idle_route(worker->fleet, worker->problem->types);
    move_end(worker->fleet, &route->set_out, ends.first->site);
    move_end(worker->fleet, &route->finish, ends.last->site);
    copy_stretch(ends, worker->fleet, (Ends){&route->set_out, &route->finish}, is_flown_within);
    for (Job *job = first_job_at(ends.first), *beyond = last_job_at(ends.last)->next; job != beyond; job = job->next)
        if (job->kind == SERVE && job != ends.first && job != ends.last)
            add_customer(worker, job->site);
        else if (job->kind == LAUNCH && is_launched_within(job->sortie, ends))
            add_parcels(worker, job);
}

static void join_stretch(Parts *parts, int part, const Search *worker)
{
    Fleet *fleet = parts->whole->fleet;
    Ends ends = {parts->cuts[part], parts->cuts[part + 1]};
    if (ends.first == ends.last)
        return;
    if (ends.last->kind != FINISH)
        job_insert(fleet, ends.last, last_job_at(ends.first), ends.last);
    Route *route = lone_route(worker->fleet);
    copy_stretch((Ends){&route->set_out, &route->finish}, fleet, ends, is_any);
}

const Cutting BY_STRETCH = {count_stretches, choose_cuts, copy_own_stretch, join_stretch};
