#include "route.h"

#include "trip.h"

Fleet *fleet_new(Arena *arena, const Problem *problem)
{
    Fleet *fleet = TAKE(arena, Fleet, 1);
    *fleet = (Fleet){
        .problem = problem,
        .arena = arena,
        .pools = TAKE(arena, Pool, problem->type_count),
        .homes = TAKE(arena, HomeUse, problem->home_count),
        .most_trucks = problem->most_trucks,
        .services = TAKE(arena, Job, problem->size),
        .visits = TAKE(arena, Job *, problem->size),
        .sorties = TAKE(arena, Sortie, problem->size),
        .holders = TAKE(arena, uint64_t, problem->rules.pairs ? problem->size : 0),
        .origin = {.room = INFINITY},
    };
    for (int site = 0; site < problem->size; site++)
        fleet->services[site] = (Job){.kind = problem->sites[site].station ? CALL : SERVE, .site = site};
    for (int type = 0; type < problem->type_count; type++)
        fleet->pools[type].most = problem->types[type].count;
    return fleet;
}

/* A new route is timed as it would be, and that it is there is never taken back. */
static Route *add_route(Fleet *fleet, const VehicleType *type)
{
    Route *route = TAKE(fleet->arena, Route, 1);
    Job *set_out = &route->set_out, *finish = &route->finish;
    double end = type->earliest + type->loading, margin = type->rules.clocked ? type->latest - end : INFINITY;
    *set_out = (Job){.route = route, .trip = &route->last_trip, .site = type->start, .end = end, .room = INFINITY};
    set_out->leeway = max(margin, 0);
    *finish = *set_out;
    set_out->stop = finish->previous = set_out;
    finish->stop = set_out->next = finish;
    set_out->previous = &fleet->origin;
    set_out->kind = SET_OUT;
    set_out->wait = type->earliest;
    set_out->duration = type->loading;
    route->total = set_out->share = (Share){.cost = type->trip_cost, .time = end};
    finish->kind = FINISH;
    finish->site = type->end;
    finish->rank = 1;
    finish->margin = margin;
    route->driven.pace = 1;
    route->last_trip = (Trip){.start = set_out, .end = finish};
    route->fixed_order = !type->rules.free_order;
    route->type = type;
    route->services = fleet->services;
    route->sibling = fleet->pools[type->number].first;
    LIST_ADD(fleet->arena, fleet->routes, route);
    return fleet->pools[type->number].first = route;
}

Route *fleet_idle_route(Fleet *fleet, const VehicleType *type)
{
    Pool *pool = &fleet->pools[type->number];
    if (pool->idle && route_is_idle(pool->idle))
        return pool->idle;
    Route *route = pool->first;
    while (route && !route_is_idle(route))
        route = route->sibling;
    return pool->idle = route ? route : add_route(fleet, type);
}

void route_clear(Fleet *fleet, Route *route)
{
    for (Job *job = route->set_out.next; job != &route->finish; job = job->next) {
        SAVE(fleet, job);
        trip_enter(fleet, job, -1);
        job->route = NULL;
        if (job->kind != LAUNCH)
            continue;
        sortie_save(fleet, job->sortie);
        job->sortie->load = (Load){0};
        while (job->sortie->drops) {
            Job *service = &fleet->services[job->sortie->parcels[--job->sortie->drops]];
            SAVE(fleet, service);
            service->sortie = NULL;
        }
    }
    SAVE(fleet, &route->set_out);
    SAVE(fleet, &route->finish);
    SAVE(fleet, &route->last_trip);
    route->set_out.next = &route->finish;
    route->finish.previous = route->last_trip.start = &route->set_out;
    route->set_out.trip = &route->last_trip;
    route_refresh(fleet, route);
    route->opens = route->last_trip.opens = 0;
    route->driven = (Driven){.pace = 1};
}

void route_refresh(Fleet *fleet, Route *route)
{
    route_save(fleet, route);
    route->total = (Share){0};
    route->faults = 0;
    for (Job *job = &route->set_out; job; job = job->next) {
        job_mark_stale(fleet, job);
        job->share = (Share){0};
        job->rank = job->kind == SET_OUT ? 0 : job->previous->rank + 1;
        if (ends_trip(job))
            trip_refresh(fleet, job->trip);
    }
}

void job_mark_stale(Fleet *fleet, Job *job)
{
    SAVE(fleet, job);
    if (job->stale)
        return;
    job->stale = true;
    LIST_ADD(fleet->arena, fleet->stale, job);
}

static inline void link_job(Fleet *fleet, Job *job, Job *after)
{
    SAVE(fleet, after);
    job_mark_stale(fleet, job);
    job_mark_stale(fleet, after->next);
    job->previous = after;
    job->next = after->next;
    job->rank = (after->rank + job->next->rank) / 2;
    job->next->previous = after->next = job;
    job->route = after->route;
    trip_link(fleet, job);
}

/* The next job takes over its time, so that all later ones still end when they did until timing says otherwise. */
static inline void unlink_job(Fleet *fleet, Job *job)
{
    SAVE(fleet, job);
    SAVE(fleet, job->previous);
    job_mark_stale(fleet, job->next);
    trip_unlink(fleet, job);
    job->next->share.time += job->share.time;
    job->share.time = 0;
    job->previous->next = job->next;
    job->next->previous = job->previous;
}

void job_insert(Fleet *fleet, Job *job, Job *after, Job *stop)
{
    SAVE(fleet, job);
    job->stop = stop;
    job->site = stop->site;
    job->drive = 0;
    link_job(fleet, job, after);
    job->aloft = after->aloft;
    job->away = after->away;
    job->held_aloft = after->held_aloft;
    job->held = false;
    job->share = (Share){0};
    job->end = after->end;
}

void job_remove(Fleet *fleet, Job *job)
{
    unlink_job(fleet, job);
    route_save(fleet, job->route);
    job_set_share(job, (Share){0});
    job->route = NULL;
}

void job_move(Fleet *fleet, Job *job, Job *after)
{
    unlink_job(fleet, job);
    link_job(fleet, job, after);
}

Job *visit_new(Fleet *fleet, int site)
{
    for (Job *visit = fleet->visits[site]; visit; visit = visit->next_visit)
        if (!visit->route)
            return visit;
    Job *visit = TAKE(fleet->arena, Job, 1);
    *visit = (Job){.kind = VISIT, .site = site, .next_visit = fleet->visits[site]};
    return fleet->visits[site] = visit;
}

Job *reload_new(Fleet *fleet, int site)
{
    int count = fleet->reloads.count, tried = 0;
    for (; tried < count && fleet->reloads.items[fleet->next_reload]->job.route; tried++)
        fleet->next_reload = (fleet->next_reload + 1) % count;
    if (tried == count) { /* with as many again, an unused one is soon found */
        Reload *more = TAKE(fleet->arena, Reload, count + 1);
        for (Reload *reload = more; reload <= more + count; reload++) {
            *reload = (Reload){.job = {.kind = RELOAD, .trip = &reload->trip}, .trip.end = &reload->job};
            LIST_ADD(fleet->arena, fleet->reloads, reload);
        }
        fleet->next_reload = count;
    }
    Job *job = &fleet->reloads.items[fleet->next_reload]->job;
    SAVE(fleet, job);
    job->site = site;
    return job;
}

Job *break_new(Fleet *fleet, Route *route, bool by_times, double opens, double on_the_way)
{
    Rest **link = &route->rests;
    while (*link && (*link)->job.route)
        link = &(*link)->next;
    if (!*link)
        *(*link = TAKE(fleet->arena, Rest, 1)) = (Rest){.job.kind = BREAK};
    Rest *rest = *link;
    SAVE(fleet, &rest->terms);
    rest->terms.by_times = by_times;
    rest->terms.opens = opens;
    rest->terms.on_the_way = on_the_way;
    rest->terms.way_left = 0;
    return &rest->job;
}

static void reassign(Fleet *fleet, Job *job, Job *stop)
{
    if (job->kind != BREAK)
        job_mark_stale(fleet, &job->sortie->launch);
    job_mark_stale(fleet, job);
    job->stop = stop;
    job->site = stop->site;
}

void stop_merge(Fleet *fleet, Job *stop, Job *into)
{
    Job *job = first_job_at(stop), *beyond = last_job_at(stop)->next;
    for (; job != beyond; job = job->next)
        if (job != stop)
            reassign(fleet, job, into);
    job_mark_stale(fleet, beyond);
    job_remove(fleet, stop);
}

void stop_replace(Fleet *fleet, Job *stop, Job *by)
{
    job_insert(fleet, by, stop, by);
    Job *job = by->next;
    for (; job->stop == stop; job = job->next)
        reassign(fleet, job, by);
    job_mark_stale(fleet, job);
    stop_merge(fleet, stop, by);
}

/* There are fewer sorties than sites, so one is always unused. Mostly it is the customer's own. */
Sortie *sortie_new(Fleet *fleet, const DroneType *type, int customer)
{
    int number = customer;
    while (fleet->sorties[number].drops)
        number = (number + 1) % fleet->problem->size;
    Sortie *sortie = &fleet->sorties[number];
    sortie->launch.kind = LAUNCH;
    sortie->recovery.kind = RECOVER;
    sortie->launch.sortie = sortie->recovery.sortie = sortie;
    sortie_add_parcel(fleet, sortie, 0, customer);
    sortie->type = type;
    sortie->speeds = (Speeds){0};
    sortie->has_open_speeds = false;
    sortie->opens = 0;
    return sortie;
}

static void weigh_parcel(Fleet *fleet, Sortie *sortie, int customer, double sign)
{
    Load load = fleet->problem->sites[customer].load;
    sortie->load = sortie->drops ? load_plus(sortie->load, load, sign) : (Load){0};
    if (sortie->launch.route)
        trip_carry(fleet, &sortie->launch, load, sign);
    if (sortie->recovery.route && fleet->problem->rules.pickups) /* the pickup weighs on that trip */
        trip_carry(fleet, &sortie->recovery, (Load){0}, sign);
}

void sortie_add_parcel(Fleet *fleet, Sortie *sortie, int slot, int customer)
{
    sortie_save(fleet, sortie);
    for (int moved = sortie->drops++; moved > slot; moved--)
        sortie->parcels[moved] = sortie->parcels[moved - 1];
    sortie->parcels[slot] = (int16_t)customer;
    SAVE(fleet, &fleet->services[customer]);
    fleet->services[customer].sortie = sortie;
    weigh_parcel(fleet, sortie, customer, 1);
    if (sortie->launch.route)
        job_mark_stale(fleet, &sortie->launch);
}

/* Mends the counts of drones aloft at once, which spares timing the jobs that a sortie merely passes over. */
static inline void count_aloft(Fleet *fleet, Sortie *sortie, int change)
{
    const DroneType *drone = sortie->type;
    for (Job *job = sortie->launch.next; job != &sortie->recovery; job = job->next) {
        SAVE(fleet, job);
        int16_t *away = &job->away.of[drone->number];
        *away = (int16_t)(*away + change);
        job->aloft = (int16_t)(job->aloft + change);
        job->held_aloft = (int16_t)(job->held_aloft + change * sortie->launch.held);
        if (job->kind != LAUNCH)
            continue;
        bool lacked_or_lacks_drone = max_int(*away, *away - change) > drone->count;
        bool changes_round = job->route->fixed_order && is_loop(job->sortie);
        if (lacked_or_lacks_drone || changes_round || drone->swap_time > 0)
            job_mark_stale(fleet, job);
    }
}

void sortie_insert(Fleet *fleet, Sortie *sortie, Gap launch, Gap recovery)
{
    job_insert(fleet, &sortie->launch, launch.after, launch.stop);
    job_insert(fleet, &sortie->recovery, recovery.after == launch.after ? &sortie->launch : recovery.after,
               recovery.stop);
    sortie->launch.aloft++;
    sortie->launch.away.of[sortie->type->number]++;
    count_aloft(fleet, sortie, 1);
}

static void sortie_remove(Fleet *fleet, Sortie *sortie)
{
    count_aloft(fleet, sortie, -1);
    job_remove(fleet, &sortie->launch);
    job_remove(fleet, &sortie->recovery);
}

void sortie_remove_parcel(Fleet *fleet, Sortie *sortie, int customer)
{
    sortie_save(fleet, sortie);
    int kept = 0;
    for (int slot = 0; slot < sortie->drops; slot++)
        if (sortie->parcels[slot] != customer)
            sortie->parcels[kept++] = sortie->parcels[slot];
    sortie->drops = kept;
    SAVE(fleet, &fleet->services[customer]);
    fleet->services[customer].sortie = NULL;
    weigh_parcel(fleet, sortie, customer, -1);
    if (kept)
        job_mark_stale(fleet, &sortie->launch);
    else
        sortie_remove(fleet, sortie);
}
