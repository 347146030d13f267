#include "route_plan.h"

static inline bool is_job(const PlanItem *item) { return item->kind >= SERVE_JOB; }

/* A route's items, part by part. */
typedef struct {
    const PlanItem *stops, *sorties, *jobs, *end;
} Parts;

static Parts find_parts(const PlanItem *route, const PlanItem *end)
{
    Parts parts = {.stops = route + 1};
    const PlanItem *item = parts.stops;
    while (item < end && item->kind == STOP)
        item++;
    parts.sorties = item;
    while (item < end && (item->kind == SORTIE || item->kind == PARCEL))
        item++;
    parts.jobs = item;
    while (item < end && is_job(item))
        item++;
    parts.end = item;
    return parts;
}

/* Leaves each stop's job in `fleet->stops`. Unless the plan says where, a customer is served at the first visit. */
static void read_stops(Fleet *fleet, Route *route, Parts parts)
{
    int count = (int)(parts.sorties - parts.stops);
    Job **stops = fleet->stops;
    memset(stops, 0, (size_t)count * sizeof *stops);
    uint64_t placed = ++fleet->tick; /* marks the services that have their stop */
    for (const PlanItem *job = parts.jobs; job < parts.end; job++) {
        if (job->kind == SERVE_JOB) {
            stops[job->which] = &fleet->services[parts.stops[job->which].which];
            stops[job->which]->tick = placed;
        }
    }
    stops[count - 1] = &route->finish;
    stops[0] = &route->set_out;
    for (int position = 1; position < count - 1; position++) {
        int site = parts.stops[position].which;
        Job *service = &fleet->services[site];
        bool due = fleet->tandem->sites[site].access != NOBODY && !service->route && service->tick != placed;
        if (!stops[position])
            stops[position] = due ? service : visit_new(fleet, site);
        job_insert(fleet, stops[position], route->finish.previous, stops[position]);
    }
}

static void add_to_stop(Fleet *fleet, Job *job, Job *stop)
{
    job_insert(fleet, job, stop->kind == SET_OUT ? last_job_at(stop) : stop->previous, stop);
}

/* Leaves each sortie's launch in `launches`. */
static void read_sorties(Fleet *fleet, Parts parts, Job **launches)
{
    for (const PlanItem *item = parts.sorties; item < parts.jobs;) {
        Sortie *sortie = sortie_new(fleet, item[1].which);
        sortie->drone = item->which;
        add_to_stop(fleet, &sortie->launch, fleet->stops[item->launch]);
        add_to_stop(fleet, &sortie->recovery, fleet->stops[item->recover]);
        *launches++ = &sortie->launch;
        for (item += 2; item < parts.jobs && item->kind == PARCEL; item++)
            sortie_add_parcel(fleet, sortie, sortie->drops, item->which);
    }
}

static void read_order(Fleet *fleet, Route *route, Parts parts, Job *const *launches)
{
    Job *done = &route->set_out;
    for (const PlanItem *item = parts.jobs; item < parts.end; item++) {
        Job *job = item->kind == SERVE_JOB    ? fleet->stops[item->which]
                   : item->kind == LAUNCH_JOB ? launches[item->which]
                                              : &launches[item->which]->sortie->recovery;
        if (done->stop != job->stop)
            done = first_job_at(job->stop)->previous;
        if (done->next != job)
            job_move(fleet, job, done);
        done = job;
    }
}

const PlanItem *route_read(Fleet *fleet, Route *route, const PlanItem *item, const PlanItem *end)
{
    Parts parts = find_parts(item, end);
    fleet->stops = arena_reserve(fleet->arena, fleet->stops, &fleet->stop_room, (int)(parts.end - item), sizeof(Job *));
    Job **launches = fleet->stops + (parts.sorties - parts.stops);
    job_mark_stale(fleet, &route->set_out); /* so that one pass times it all */
    read_stops(fleet, route, parts);
    read_sorties(fleet, parts, launches);
    read_order(fleet, route, parts, launches);
    if (parts.jobs == parts.end && parts.sorties < parts.jobs && !route->fixed_order) {
        route->fixed_order = true;
        retime_all(fleet);
        route->fixed_order = false;
        if (route->faulty_jobs) /* holds may mend that */
            route_refresh(fleet, route);
    }
    retime_all(fleet);
    return parts.end;
}

/* Drones are alike, so they get their numbers only here: each launch takes the lowest that is on board. */
static void number_drones(Fleet *fleet, Route *route)
{
    int most = 1;
    for (const Job *job = &route->set_out; job; job = job->next)
        most = max_int(most, job->aloft);
    Job **away = fleet->stops = arena_reserve(fleet->arena, fleet->stops, &fleet->stop_room, most, sizeof(Job *));
    memset(away, 0, (size_t)most * sizeof *away);
    for (Job *job = &route->set_out; job; job = job->next) {
        if (job->kind == RECOVER)
            away[job->sortie->drone] = NULL;
        if (job->kind != LAUNCH)
            continue;
        int drone = 0;
        while (away[drone])
            drone++;
        away[drone] = job;
        job->sortie->drone = drone;
    }
}

static void write_sorties(Route *route, Plan *plan)
{
    int position = 0, number = 0;
    for (Job *job = route->set_out.next; job; job = job->next) {
        position += job->stop != job->previous->stop;
        Sortie *sortie = job->sortie;
        if (job->kind == RECOVER)
            plan->items[sortie->item].recover = position;
        if (job->kind != LAUNCH)
            continue;
        sortie->item = plan->count;
        sortie->number = number++;
        plan_add_sortie(plan, sortie->drone, position, position);
        for (int drop = 0; drop < sortie->drops; drop++)
            plan_add_parcel(plan, sortie->parcels[drop]);
    }
}

static void write_jobs(const Route *route, Plan *plan)
{
    int position = 0;
    double clock = route->set_out.share.time;
    for (const Job *job = route->set_out.next; job; job = job->next) {
        position += job->stop != job->previous->stop;
        clock += job->share.time;
        double not_before = job->wait > 0 ? clock - job->duration : 0;
        if (job->kind == SERVE)
            plan_add(plan, (PlanItem){.kind = SERVE_JOB, .which = position});
        else if (job->kind == LAUNCH)
            plan_add(plan, (PlanItem){.kind = LAUNCH_JOB, .which = job->sortie->number, .not_before = not_before});
        else if (job->kind == RECOVER)
            plan_add(plan, (PlanItem){.kind = RECOVER_JOB, .which = job->sortie->number});
    }
}

void route_write(Fleet *fleet, Route *route, Plan *plan)
{
    plan_add(plan, (PlanItem){.kind = ROUTE, .not_before = route->set_out.wait});
    for (const Job *job = &route->set_out; job; job = job->next)
        if (job->stop == job)
            plan_add_stop(plan, job->site);
    number_drones(fleet, route);
    write_sorties(route, plan);
    if (!route->fixed_order)
        write_jobs(route, plan);
}
