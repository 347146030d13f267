#include "routes.h"

#include <stdlib.h>

static const Task *tasks_of(Arena *arena, const Problem *problem)
{
    Task *tasks = TAKE(arena, Task, problem->size);
    for (int number = 0; number < problem->size; number++) {
        const Site *site = &problem->sites[number];
        if (is_customer(site))
            tasks[number] =
                (Task){site->load.weight, problem->types->service[number], site->earliest, min(site->latest, NO_LIMIT)};
    }
    return tasks;
}

Plain *plain_like(Arena *arena, const Plain *other)
{
    const Problem *problem = other->problem;
    Plain *plain = TAKE(arena, Plain, 1);
    *plain = (Plain){
        .problem = problem,
        .arena = arena,
        .cost = other->cost,
        .time = other->time,
        .is_timed = problem->rules.windows,
        .has_windows = problem->rules.windows,
        .costs_its_time = problem->types->costs_its_time,
        .tolerance = NEGLIGIBLE * problem->rules.horizon,
        .tasks = other->tasks,
        .neighbours = other->neighbours,
        .trucks = TAKE(arena, Trucks, problem->type_count),
        .depots = TAKE(arena, Depot, problem->home_count),
        .most_out = problem->most_trucks,
        .stop_of = TAKE(arena, const Stop *, problem->size),
        .awake = TAKE(arena, int, problem->size),
        .is_awake = TAKE(arena, bool, problem->size),
        .least_gain = other->least_gain,
    };
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        Depot *depot = &plain->depots[type->home - problem->homes];
        double capacity = min(type->home->capacity, NO_LIMIT);
        *depot = (Depot){type->home->cost, capacity, .room = capacity};
        plain->trucks[type->number] = (Trucks){type,
                                               depot,
                                               {0, type->loading, type->earliest, min(type->latest, NO_LIMIT)},
                                               min(type->capacity.weight, NO_LIMIT),
                                               type->fixed_cost + type->trip_cost,
                                               .most = type->count};
        plain->is_timed |= isfinite(type->latest);
        plain->has_full_depots |= capacity < NO_LIMIT;
    }
    return plain;
}

Plain *plain_new(Arena *arena, const Problem *problem, Neighbours neighbours)
{
    const VehicleType *type = problem->types;
    Travel cost = travel_with_table(arena, type->cost), time = type->costs_its_time ? cost : type->time;
    return plain_like(arena, &(Plain){problem, .cost = cost, .time = time, .tasks = tasks_of(arena, problem),
                                      .neighbours = neighbours});
}

/* ---- The awake ---- */

void wake(Plain *plain, int site)
{
    if (plain->is_awake[site])
        return;
    int slot = plain->first_awake + plain->awake_count++, size = plain->problem->size;
    plain->awake[slot < size ? slot : slot - size] = site;
    plain->is_awake[site] = true;
}

int take_awake(Plain *plain)
{
    int site = plain->awake[plain->first_awake++];
    plain->first_awake *= plain->first_awake < plain->problem->size;
    plain->awake_count--;
    plain->is_awake[site] = false;
    return site;
}

/* ---- Writing a route ---- */

static void time_stops(const Plain *plain, const Task *depot, Stop *start, Stop *end)
{
    start->leaves = depot->earliest + depot->service;
    start->late = end->late_after = 0;
    end->due = depot->latest;
    for (Stop *stop = start + 1; stop <= end; stop++) {
        const Task *task = stop < end ? &plain->tasks[stop->site] : depot;
        double arrives = stop[-1].leaves + time_of(plain, stop[-1].site, stop->site, stop->leg);
        stop->late = stop[-1].late + over(arrives, task->latest);
        stop->leaves = end_of_task(task, arrives);
    }
    for (Stop *stop = end - 1; stop > start; stop--) {
        const Task *task = &plain->tasks[stop->site];
        double begins = stop[1].due - time_of(plain, stop->site, stop[1].site, stop[1].leg) - task->service;
        stop->late_after = stop[1].late_after + over(task->earliest, begins);
        stop->due = min(task->latest, max(begins, task->earliest));
    }
}

/* Adds a stop. If it has followed the same one before, as `old`, its leg need not be looked up. */
static ALWAYS_INLINE void append(const Plain *plain, Stop *stop, int site, const Stop *old)
{
    const Stop *before = stop - 1;
    double cost = old ? old->leg : cost_of(plain, before->site, site);
    stop->route = before->route;
    stop->site = site;
    stop->leg = cost;
    stop->load = before->load + plain->tasks[site].load;
    stop->cost = before->cost + cost;
    if (!plain->cost.symmetric)
        stop->back = before->back + (old ? old->back - old[-1].back : cost_of(plain, site, before->site));
}

static void note_saving(const Plain *plain, Stop *stop)
{
    bool is_alone = stop[-1].site == stop[1].site;
    double left = is_alone ? -stop->route->trucks->fixed_cost : cost_of(plain, stop[-1].site, stop[1].site);
    stop->saving = stop->leg + stop[1].leg - left;
}

static Stop *begin_writing(Plain *plain, PlainRoute *route, int customers)
{
    Stop *start = LIST_RESERVE(plain->arena, route->spare, customers + 2);
    route->spare.count = customers + 2;
    *start = (Stop){.route = route, .site = route->trucks->type->depot};
    return start;
}

static Stop *write_stretch(const Plain *plain, Stop *last, Stretch stretch)
{
    for (int done = 0; done != stretch.count; done += direction_of(stretch)) {
        const Stop *old = stretch.first + done;
        append(plain, ++last, old->site, done > 0 ? old : NULL);
        last->saving = old->saving;
    }
    return last;
}

/* For the stop at an end of a stretch, which was `old`. */
static void note_end(Plain *plain, Stop *stop, const Stop *old)
{
    if (old->route && old[-1].site == stop[-1].site && old[1].site == stop[1].site)
        return;
    note_saving(plain, stop);
    wake(plain, stop->site);
}

/* Into the route's spare room. */
static void write_draft(Plain *plain, const Draft *draft)
{
    const Stretch *stretches = draft->stretches, *end = stretches + MOST_STRETCHES;
    int customers = 0;
    for (const Stretch *stretch = stretches; stretch < end; stretch++)
        customers += abs(stretch->count);
    Stop *start = begin_writing(plain, draft->route, customers), *last = start;
    for (const Stretch *stretch = stretches; stretch < end; stretch++)
        last = write_stretch(plain, last, *stretch);
    append(plain, last + 1, start->site, NULL);
    last = start;
    for (const Stretch *stretch = stretches; stretch < end; last += abs(stretch++->count)) {
        int count = abs(stretch->count);
        if (count > 0)
            note_end(plain, last + 1, stretch->first);
        if (count > 1)
            note_end(plain, last + count, last_of(*stretch));
        for (int inner = 2; stretch->count < 0 && !plain->cost.symmetric && inner < count; inner++)
            note_saving(plain, last + inner);
    }
}

/* ---- Putting it in the old one's place ---- */

/* Adds a route to the totals, or with a sign of -1 takes it off them. */
static void count_route(Plain *plain, const PlainRoute *route, int sign)
{
    if (!length_of(route))
        return;
    Depot *depot = route->trucks->depot;
    plain->total += sign * (route->cost + (depot->out == (sign < 0) ? depot->cost : 0));
    depot->room -= sign * route->load;
    depot->out += sign;
    route->trucks->out += sign;
    plain->out += sign;
}

static void swap_stops(Stops *one, Stops *other)
{
    Stops stops = *one;
    *one = *other;
    *other = stops;
}

/* Exchanges the route's stops for others of its own. */
static void use_stops(Plain *plain, PlainRoute *route, Stops *others)
{
    count_route(plain, route, -1);
    swap_stops(&route->stops, others);
    const Stop *end = finish_of(route);
    for (const Stop *stop = start_of(route) + 1; stop < end; stop++)
        plain->stop_of[stop->site] = stop;
    route->load = end->load;
    route->room = route->trucks->capacity - end->load;
    route->cost = length_of(route) ? end->cost + route->trucks->fixed_cost : 0;
    route->late = length_of(route) ? end->late : 0;
    count_route(plain, route, 1);
}

static void use_written(Plain *plain, PlainRoute *route)
{
    if (plain->is_timed)
        time_stops(plain, &route->trucks->task, route->spare.items, route->spare.items + route->spare.count - 1);
    use_stops(plain, route, &route->spare);
    if (route->is_touched)
        return;
    swap_stops(&route->kept, &route->spare);
    route->is_touched = true;
    LIST_ADD(plain->arena, plain->touched, route);
}

void carry_out(Plain *plain, const Change *change)
{
    const Draft *end = change->drafts + drafts_in(change);
    for (const Draft *draft = change->drafts; draft < end; draft++)
        write_draft(plain, draft);
    for (const Draft *draft = change->drafts; draft < end; draft++)
        use_written(plain, draft->route);
}

static void write_sites(Plain *plain, PlainRoute *route, const int *sites, int count)
{
    Stop *start = begin_writing(plain, route, count);
    for (int number = 0; number <= count; number++)
        append(plain, start + 1 + number, number < count ? sites[number] : start->site, NULL);
    for (int number = 0; number < count; number++)
        note_saving(plain, start + 1 + number);
}

void set_route(Plain *plain, PlainRoute *route, const int *sites, int count)
{
    write_sites(plain, route, sites, count);
    use_written(plain, route);
}

PlainRoute *idle_route(Plain *plain, Trucks *trucks)
{
    for (int number = plain->routes.count - 1; number >= 0; number--) {
        PlainRoute *route = plain->routes.items[number];
        if (route->trucks == trucks && !length_of(route))
            return route;
    }
    PlainRoute *route = TAKE(plain->arena, PlainRoute, 1);
    *route = (PlainRoute){.trucks = trucks, .room = trucks->capacity, .is_remembered = true};
    write_sites(plain, route, NULL, 0);
    if (plain->is_timed)
        time_stops(plain, &trucks->task, route->spare.items, route->spare.items + 1);
    swap_stops(&route->stops, &route->spare);
    LIST_ADD(plain->arena, plain->routes, route);
    return route;
}

void keep_changes(Plain *plain)
{
    while (plain->touched.count) {
        PlainRoute *route = plain->touched.items[--plain->touched.count];
        route->is_touched = route->is_remembered = false;
    }
}

void undo_changes(Plain *plain)
{
    while (plain->awake_count)
        take_awake(plain);
    while (plain->touched.count) {
        PlainRoute *route = plain->touched.items[--plain->touched.count];
        use_stops(plain, route, &route->kept);
        route->is_touched = false;
    }
}

void remember_routes(Plain *plain)
{
    for (int number = 0; number < plain->routes.count; number++) {
        PlainRoute *route = plain->routes.items[number];
        if (route->is_remembered)
            continue;
        route->remembered.count = 0;
        for (const Stop *stop = start_of(route) + 1; stop < finish_of(route); stop++)
            LIST_ADD(plain->arena, route->remembered, stop->site);
        route->is_remembered = true;
    }
}

void recall_routes(Plain *plain)
{
    for (int number = 0; number < plain->routes.count; number++) {
        PlainRoute *route = plain->routes.items[number];
        if (!route->is_remembered)
            set_route(plain, route, route->remembered.items, route->remembered.count);
    }
    keep_changes(plain);
    remember_routes(plain);
}
