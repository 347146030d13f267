#include "route.h"

Fleet *fleet_new(Arena *arena, const Tandem *tandem, int routes)
{
    Fleet *fleet = TAKE(arena, Fleet, 1);
    *fleet = (Fleet){
        .tandem = tandem,
        .arena = arena,
        .routes = TAKE(arena, Route, routes),
        .services = TAKE(arena, Job, tandem->size),
        .visits = TAKE(arena, Job *, tandem->size),
        .sorties = TAKE(arena, Sortie, tandem->size),
        .origin = {.site = DEPOT},
    };
    for (int site = 0; site < tandem->size; site++)
        fleet->services[site] = (Job){.kind = SERVE, .site = site};
    return fleet;
}

/* A new route is idle, and that is never taken back. */
Route *fleet_add_route(Fleet *fleet)
{
    Route *route = &fleet->routes[fleet->route_count++];
    Job *set_out = &route->set_out, *finish = &route->finish;
    double loading = fleet->tandem->loading;
    *set_out = (Job){.route = route, .stop = set_out, .kind = SET_OUT, .site = DEPOT, .end = loading};
    set_out->leeway = INFINITY;
    *finish = *set_out;
    finish->stop = finish;
    finish->kind = FINISH;
    finish->rank = 1;
    finish->margin = fleet->tandem->shift - loading;
    set_out->previous = &fleet->origin;
    set_out->next = finish;
    finish->previous = set_out;
    route->tally.time = set_out->share.time = set_out->duration = loading;
    route->fixed_order = !fleet->tandem->free_order;
    return route;
}

void route_clear(Fleet *fleet, Route *route)
{
    for (Job *job = route->set_out.next; job != &route->finish; job = job->next) {
        job_save(fleet, job);
        job->route = NULL;
        if (job->kind != LAUNCH)
            continue;
        sortie_save(fleet, job->sortie);
        while (job->sortie->drops) {
            Job *service = &fleet->services[job->sortie->parcels[--job->sortie->drops]];
            job_save(fleet, service);
            service->sortie = NULL;
        }
    }
    job_save(fleet, &route->set_out);
    job_save(fleet, &route->finish);
    route->set_out.next = &route->finish;
    route->finish.previous = &route->set_out;
    route_refresh(fleet, route);
    route->opens = 0;
}

void route_refresh(Fleet *fleet, Route *route)
{
    route_save(fleet, route);
    route->tally = (Tally){0};
    route->faulty_jobs = 0;
    for (Job *job = &route->set_out; job; job = job->next) {
        job_mark_stale(fleet, job);
        job->share = (Tally){0};
        job->rank = job->kind == SET_OUT ? 0 : job->previous->rank + 1;
    }
}

void job_mark_stale(Fleet *fleet, Job *job)
{
    job_save(fleet, job);
    if (job->stale)
        return;
    job->stale = true;
    if (fleet->stale_count == fleet->stale_room)
        fleet->stale =
            arena_reserve(fleet->arena, fleet->stale, &fleet->stale_room, fleet->stale_count + 1, sizeof job);
    fleet->stale[fleet->stale_count++] = job;
}

static inline void link_job(Fleet *fleet, Job *job, Job *after)
{
    job_save(fleet, after);
    job_mark_stale(fleet, job);
    job_mark_stale(fleet, after->next);
    job->previous = after;
    job->next = after->next;
    job->rank = (after->rank + job->next->rank) / 2;
    job->next->previous = after->next = job;
}

/* The next job takes over its time, so that all later ones still end when they did until timing says otherwise. */
static inline void unlink_job(Fleet *fleet, Job *job)
{
    job_save(fleet, job);
    job_save(fleet, job->previous);
    job_mark_stale(fleet, job->next);
    job->next->share.time += job->share.time;
    job->share.time = 0;
    job->previous->next = job->next;
    job->next->previous = job->previous;
}

void job_insert(Fleet *fleet, Job *job, Job *after, Job *stop)
{
    link_job(fleet, job, after);
    job->route = after->route;
    job->stop = stop;
    job->site = stop->site;
    job->aloft = after->aloft;
    job->held_aloft = after->held_aloft;
    job->held = false;
    job->share = (Tally){0};
    job->end = after->end;
}

void job_remove(Fleet *fleet, Job *job)
{
    unlink_job(fleet, job);
    route_save(fleet, job->route);
    job_set_share(job, (Tally){0});
    job->route = NULL;
}

void job_move(Fleet *fleet, Job *job, Job *after)
{
    unlink_job(fleet, job);
    link_job(fleet, job, after);
}

Job *visit_new(Fleet *fleet, int site)
{
    for (Job *visit = fleet->visits[site]; visit; visit = visit->twin)
        if (!visit->route)
            return visit;
    Job *visit = TAKE(fleet->arena, Job, 1);
    *visit = (Job){.kind = VISIT, .site = site, .twin = fleet->visits[site]};
    return fleet->visits[site] = visit;
}

static void reassign(Fleet *fleet, Job *job, Job *stop)
{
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
Sortie *sortie_new(Fleet *fleet, int customer)
{
    int number = customer;
    while (fleet->sorties[number].drops)
        number = (number + 1) % fleet->tandem->size;
    Sortie *sortie = &fleet->sorties[number];
    sortie->launch.kind = LAUNCH;
    sortie->recovery.kind = RECOVER;
    sortie->launch.sortie = sortie->recovery.sortie = sortie;
    sortie_add_parcel(fleet, sortie, 0, customer);
    sortie->opens = 0;
    return sortie;
}

void sortie_add_parcel(Fleet *fleet, Sortie *sortie, int slot, int customer)
{
    sortie_save(fleet, sortie);
    for (int moved = sortie->drops++; moved > slot; moved--)
        sortie->parcels[moved] = sortie->parcels[moved - 1];
    sortie->parcels[slot] = (int16_t)customer;
    job_save(fleet, &fleet->services[customer]);
    fleet->services[customer].sortie = sortie;
    if (sortie->launch.route)
        job_mark_stale(fleet, &sortie->launch);
}

/* Mends the counts of drones aloft at once, which spares timing the jobs that a sortie merely passes over. */
static inline void count_aloft(Fleet *fleet, Sortie *sortie, int change)
{
    for (Job *job = sortie->launch.next; job != &sortie->recovery; job = job->next) {
        job_save(fleet, job);
        job->aloft = (int16_t)(job->aloft + change);
        job->held_aloft = (int16_t)(job->held_aloft + change * sortie->launch.held);
        if (job->kind != LAUNCH)
            continue;
        bool lacked_or_lacks_drone = max_int(job->aloft, job->aloft - change) > fleet->tandem->drones;
        if (lacked_or_lacks_drone || (job->route->fixed_order && is_loop(job->sortie))) /* rounds may change */
            job_mark_stale(fleet, job);
    }
}

void sortie_insert(Fleet *fleet, Sortie *sortie, Gap launch, Gap recovery)
{
    job_insert(fleet, &sortie->launch, launch.after, launch.stop);
    job_insert(fleet, &sortie->recovery, recovery.after == launch.after ? &sortie->launch : recovery.after,
               recovery.stop);
    sortie->launch.aloft++;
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
    job_save(fleet, &fleet->services[customer]);
    fleet->services[customer].sortie = NULL;
    if (kept)
        job_mark_stale(fleet, &sortie->launch);
    else
        sortie_remove(fleet, sortie);
}
