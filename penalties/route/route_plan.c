#include "route_plan.h"

#include "rules/breaks.h"
#include "score.h"
#include "holds.h"
#include "rules/listed_breaks.h"
#include "rules/speeds.h"
#include "rules/swaps.h"

/* The job of a stop that the plan lists none for. */
static Job *implied_job(Fleet *fleet, const Route *route, int site, bool lists_jobs, uint64_t placed)
{
    Job *service = &fleet->services[site];
    const VehicleType *type = route->type;
    if (!lists_jobs && (type->roams ? type->bases[site] : site == type->depot && type->reloads))
        return reload_new(fleet, site);
    bool wanted =
        is_customer(&fleet->problem->sites[site]) || (service->kind == CALL && is_truck(route->type) && !lists_jobs);
    return wanted && !service->route && !service->sortie && service->tick != placed ? service : visit_new(fleet, site);
}

/* Leaves each stop's job in `fleet->stops`. Unless the plan says where, a customer is served at the first visit. */
static void read_stops(Fleet *fleet, Route *route, RouteItems parts)
{
    int count = (int)(parts.sorties - parts.stops);
    Job **stops = fleet->stops, *reloads = &fleet->origin; /* stands for a reload that is still to be made */
    memset(stops, 0, (size_t)count * sizeof *stops);
    uint64_t placed = ++fleet->tick; /* marks the services that have their stop */
    for (const PlanItem *job = parts.jobs; job < parts.end; job++) {
        if (job->kind == SERVE_JOB || job->kind == CALL_JOB) {
            stops[job->which] = &fleet->services[parts.stops[job->which].which];
            stops[job->which]->tick = placed;
        } else if (job->kind == RELOAD_JOB) {
            stops[job->which] = reloads;
        }
    }
    stops[count - 1] = &route->finish;
    stops[0] = &route->set_out;
    for (int position = 1; position < count - 1; position++) {
        int site = parts.stops[position].which;
        if (stops[position] == reloads)
            stops[position] = reload_new(fleet, site);
        else if (!stops[position])
            stops[position] = implied_job(fleet, route, site, parts.jobs < parts.end, placed);
        job_insert(fleet, stops[position], route->finish.previous, stops[position]);
    }
}

static void add_to_stop(Fleet *fleet, Job *job, Job *stop)
{
    job_insert(fleet, job, stop->kind == SET_OUT ? last_job_at(stop) : stop->previous, stop);
}

/* Leaves each sortie's launch in `launches`. Returns whether any has its speeds still to choose. */
static bool read_sorties(Fleet *fleet, const VehicleType *type, RouteItems parts, Job **launches)
{
    bool any_open = false;
    for (const PlanItem *item = parts.sorties; item < parts.jobs;) {
        Sortie *sortie = sortie_new(fleet, &type->drones[item->type], item[1].which);
        if (item->out)
            sortie->speeds = (Speeds){(uint8_t)(item->out - 1), (uint8_t)(item->back - 1)};
        any_open |= sortie->has_open_speeds = !item->out && sortie->type->speed_count > 1;
        sortie->drone = item->which;
        add_to_stop(fleet, &sortie->launch, fleet->stops[item->launch]);
        add_to_stop(fleet, &sortie->recovery, fleet->stops[item->recover]);
        *launches++ = &sortie->launch;
        for (item += 2; item < parts.jobs && item->kind == PARCEL; item++)
            sortie_add_parcel(fleet, sortie, sortie->drops, item->which);
    }
    return any_open;
}

static Job *read_break(Fleet *fleet, Route *route, const PlanItem *item)
{
    bool by_times = item->type == BREAK_BY_TIMES || (isinf(route->type->rest.after) && !has_break(route));
    bool is_held = route->type->rest.is_strict || !by_times;
    bool is_on_the_way = item->on_the_way > 0 && !route->type->flies;
    return break_new(fleet, route, by_times, is_held ? item->not_before : 0,
                     is_on_the_way ? item->on_the_way : INFINITY);
}

static void read_order(Fleet *fleet, Route *route, RouteItems parts, Job *const *launches)
{
    Job *done = &route->set_out;
    for (const PlanItem *item = parts.jobs; item < parts.end; item++) {
        if (item->kind == BREAK_JOB && route->type->listed_breaks.count)
            continue;
        Job *job = item->kind == LAUNCH_JOB    ? launches[item->which]
                   : item->kind == RECOVER_JOB ? &launches[item->which]->sortie->recovery
                   : item->kind == BREAK_JOB   ? read_break(fleet, route, item)
                                               : fleet->stops[item->which];
        if (!job->route)
            add_to_stop(fleet, job, fleet->stops[item->which]);
        if (job->kind == SET_OUT || job->kind == FINISH)
            continue;
        if (done->stop != job->stop)
            done = first_job_at(job->stop)->previous;
        if (done->next != job)
            job_move(fleet, job, done);
        done = job;
    }
}

static bool has_break_of(RouteItems parts, BreakKind kind)
{
    for (const PlanItem *item = parts.jobs; item < parts.end; item++)
        if (item->kind == BREAK_JOB && item->type == (int)kind)
            return true;
    return false;
}

const PlanItem *route_read(Fleet *fleet, Route *route, const PlanItem *item, const PlanItem *end)
{
    const VehicleType *type = route->type;
    RouteItems parts = route_items(item, end);
    fleet->stops = arena_reserve(fleet->arena, fleet->stops, &fleet->stop_room, (int)(parts.end - item), sizeof(Job *));
    Job **launches = fleet->stops + (parts.sorties - parts.stops);
    job_mark_stale(fleet, &route->set_out); /* so that one pass times it all */
    read_stops(fleet, route, parts);
    bool has_open_speeds = read_sorties(fleet, type, parts, launches);
    route_save(fleet, route);
    read_order(fleet, route, parts, launches);
    bool rests_by_times = has_break_of(parts, BREAK_BY_TIMES) || (isinf(type->rest.after) && has_break(route));
    if (type->rest.length > 0 && !rests_by_times && excess(type->rest.earliest, item->not_before) == 0)
        route->opens = max(type->rest.earliest, 0);
    if (parts.jobs == parts.end && parts.sorties < parts.jobs && !route->fixed_order) {
        route->fixed_order = true;
        fleet_settle(fleet);
        route->fixed_order = false;
        if (route->faults) /* holds may mend that */
            route_refresh(fleet, route);
    }
    fleet_settle(fleet);
    if (has_open_speeds) {
        choose_open_speeds(fleet, route);
        fleet_settle(fleet);
    }
    if (!rests_by_times && has_break(route) && has_break_of(parts, EITHER_BREAK))
        bind_break(fleet, route);
    return parts.end;
}

void fleet_read(Fleet *fleet, const PlanItem *items, int count)
{
    for (const PlanItem *item = items; item < items + count;)
        item = route_read(fleet, fleet_idle_route(fleet, &fleet->problem->types[item->which]), item, items + count);
}

/* Of those that have been used, the one that has been on board the longest. */
static int longest_on_board(Job *const *last, int used)
{
    int drone = 0;
    for (int other = 1; other < used; other++)
        if (last[drone]->kind == LAUNCH ||
            (last[other]->kind == RECOVER && last[other]->sortie->soonest < last[drone]->sortie->soonest))
            drone = other;
    return drone;
}

/* Drones of a type are alike, so they get their numbers only here: each launch takes the lowest that is ready. */
static void number_drones(Fleet *fleet, Route *route, const DroneType *type)
{
    Job **last = fleet->stops; /* each drone's last job so far */
    int used = 0;
    double clock = 0;
    for (Job *job = &route->set_out; job; job = job->next) {
        clock += time_passed(job);
        Sortie *sortie = job->sortie;
        if ((job->kind != LAUNCH && job->kind != RECOVER) || sortie->type != type)
            continue;
        if (job->kind == LAUNCH) {
            int drone = 0;
            while (drone < used &&
                   (last[drone]->kind == LAUNCH ||
                    (type->swap_time > 0 && !is_swapped(type, clock - job->duration - last[drone]->sortie->soonest))))
                drone++;
            if (fly_in_turn(route->type, type))
                drone = used < type->count ? used : longest_on_board(last, used);
            used = max_int(used, drone + 1);
            last = fleet->stops = arena_reserve(fleet->arena, last, &fleet->stop_room, used, sizeof(Job *));
            sortie->drone = drone;
        }
        last[sortie->drone] = job;
        sortie->soonest = clock;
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
        plan_add(plan, (PlanItem){SORTIE, sortie->drone, position, position, 0, sortie->type->number,
                                  sortie->speeds.out + 1, sortie->speeds.back + 1, 0});
        for (int drop = 0; drop < sortie->drops; drop++)
            plan_add_parcel(plan, sortie->parcels[drop]);
    }
}

/* Even if the vehicle is there by then, since on a slower day it is not. */
static bool is_before_stop(const Job *job)
{
    return job->kind == BREAK && isfinite(as_rest(job)->terms.on_the_way) &&
           (job->previous->stop != job->stop || is_before_stop(job->previous));
}

/* Those that come before a job, whose stop has that position. */
static void write_listed_breaks(const Job *job, int position, const BreakPlaces *places, Plan *plan)
{
    for (int number = 0; number < job->route->type->listed_breaks.count; number++) {
        double driven = places->driven[number];
        if (places->before[number] == job)
            plan_add(plan, (PlanItem){BREAK_JOB, position - (driven == 0 && job->stop != job->previous->stop),
                                      .on_the_way = driven < job->drive ? driven : 0});
    }
}

static void write_jobs(const Route *route, Plan *plan)
{
    static const ItemKind KINDS[] = {[SERVE] = SERVE_JOB,   [CALL] = CALL_JOB,       [RELOAD] = RELOAD_JOB,
                                     [LAUNCH] = LAUNCH_JOB, [RECOVER] = RECOVER_JOB, [BREAK] = BREAK_JOB};
    int position = 0;
    double clock = route->set_out.share.time;
    bool lists_breaks = route->type->listed_breaks.count > 0;
    BreakPlaces places = lists_breaks ? place_listed_breaks(route) : (BreakPlaces){0};
    for (const Job *job = route->set_out.next; job; job = job->next) {
        position += job->stop != job->previous->stop;
        write_listed_breaks(job, position, &places, plan);
        clock += job->share.time;
        PlanItem item = {.kind = KINDS[job->kind],
                         .which = job->kind == LAUNCH || job->kind == RECOVER ? job->sortie->number : position,
                         .not_before = is_put_off(job) ? clock - job->duration : 0};
        if (job->kind == BREAK)
            item.type = as_rest(job)->terms.by_times ? BREAK_BY_TIMES : BREAK_BY_HOURS;
        if (job->kind == BREAK && !route->type->flies && is_before_stop(job))
            item.on_the_way = as_rest(job)->terms.on_the_way;
        if (job->kind == LAUNCH && lists_breaks && (is_put_off(job) || job->sortie->type->swap_time > 0))
            item.not_before = job->sortie->soonest;
        if (job->kind != VISIT && job->kind != FINISH)
            plan_add(plan, item);
    }
}

void route_write(Fleet *fleet, Route *route, Plan *plan)
{
    const VehicleType *type = route->type;
    double soonest = max(type->earliest, route->supplied);
    plan_add(plan, (PlanItem){ROUTE, type->number,
                              .not_before = sets_out(route) > soonest || route->opens > 0 ? sets_out(route) : 0});
    for (const Job *job = &route->set_out; job; job = job->next)
        if (job->stop == job)
            plan_add_stop(plan, job->site);
    for (int number = 0; number < max_int(type->drone_types, 1); number++)
        number_drones(fleet, route, &type->drones[number]);
    write_sorties(route, plan);
    bool stops_say_all = type->rest.length == 0 && !(type->reloads && type->rules.revisit) &&
                         !(type->as_sorties && type->rules.releases) && !type->rules.cargo && !type->rules.places &&
                         type->rules.margin == 0;
    if (!route->fixed_order || !stops_say_all)
        write_jobs(route, plan);
}

void fleet_write(Fleet *fleet, Plan *plan)
{
    for (int number = 0; number < fleet->routes.count; number++)
        if (!route_is_idle(fleet->routes.items[number]))
            route_write(fleet, fleet->routes.items[number], plan);
}
