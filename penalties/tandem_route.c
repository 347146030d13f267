#include "tandem_route.h"

#include <string.h>

Timekeeper timekeeper_new(Arena *arena, const Tandem *tandem)
{
    return (Timekeeper){
        .tandem = tandem,
        .arena = arena,
        .aloft = TAKE(arena, Sortie *, tandem->size),
        .busy_until = TAKE(arena, int, tandem->size + 1),
        .visited = TAKE(arena, uint64_t, tandem->size),
    };
}

static void reserve(Arena *arena, Route *route, int stops, int sorties)
{
    if (stops > route->stop_room)
        route->stops = arena_reserve(arena, route->stops, &route->stop_room, stops, sizeof(Stop));
    if (sorties >= route->sortie_room)
        route->sorties = arena_reserve(arena, route->sorties, &route->sortie_room, sorties + 1, sizeof(Sortie));
}

void route_clear(Arena *arena, Route *route)
{
    reserve(arena, route, 2, 0);
    route->stops[0] = route->stops[1] = (Stop){.site = DEPOT};
    route->stop_count = 2;
    route->sortie_count = 0;
    route->tally = (Tally){0};
}

void route_copy(Arena *arena, Route *to, const Route *from)
{
    reserve(arena, to, from->stop_count, from->sortie_count);
    memcpy(to->stops, from->stops, (size_t)from->stop_count * sizeof(Stop));
    memcpy(to->sorties, from->sorties, (size_t)from->sortie_count * sizeof(Sortie));
    to->stop_count = from->stop_count;
    to->sortie_count = from->sortie_count;
    to->tally = from->tally;
}

void route_insert_stop(Arena *arena, Route *route, int position, int site)
{
    reserve(arena, route, route->stop_count + 1, 0);
    memmove(route->stops + position + 1, route->stops + position,
            (size_t)(route->stop_count++ - position) * sizeof(Stop));
    route->stops[position].site = site;
    for (Sortie *sortie = route->sorties; sortie < route->sorties + route->sortie_count; sortie++) {
        sortie->launch += sortie->launch >= position;
        sortie->recover += sortie->recover >= position;
    }
}

static inline int launch_rank(int launch, int recover) { return 2 * launch + (recover > launch); }

Sortie *route_insert_sortie(Arena *arena, Route *route, int launch, int recover, int customer, bool first)
{
    reserve(arena, route, 0, route->sortie_count + 1);
    Sortie *slot = route->sorties + route->sortie_count++;
    for (;
         slot > route->sorties && launch_rank(slot[-1].launch, slot[-1].recover) + first > launch_rank(launch, recover);
         slot--)
        slot[0] = slot[-1];
    *slot = (Sortie){.launch = launch, .recover = recover, .drops = 1, .parcels = {(int16_t)customer}};
    return slot;
}

void route_sort_sorties(Route *route)
{
    for (Sortie *next = route->sorties + 1; next < route->sorties + route->sortie_count; next++) {
        int rank = launch_rank(next->launch, next->recover);
        for (Sortie *slot = next; slot > route->sorties && launch_rank(slot[-1].launch, slot[-1].recover) > rank;
             slot--) {
            Sortie moved = slot[0];
            slot[0] = slot[-1], slot[-1] = moved;
        }
    }
}

const PlanItem *route_read(Arena *arena, Route *route, const PlanItem *item, const PlanItem *end)
{
    Sortie *sortie = NULL;
    route->stop_count = route->sortie_count = 0;
    for (item++; item < end && item->kind != ROUTE; item++) {
        if (item->kind == STOP) {
            route_insert_stop(arena, route, route->stop_count, item->which);
        } else if (item->kind == SORTIE) {
            sortie = route_insert_sortie(arena, route, item->launch, item->recover, DEPOT, false);
            sortie->drops = 0;
        } else {
            sortie->parcels[sortie->drops++] = (int16_t)item->which;
        }
    }
    if (route->stop_count == 1)
        route_insert_stop(arena, route, 1, DEPOT);
    return item;
}

/* A route in the course of being run. */
typedef struct {
    const Tandem *tandem;
    Route *route;
    Sortie **aloft; /* in the order of their arrival */
    int aloft_count;
    Tally sum; /* its `time` is the truck's clock */
} Run;

static inline void launch(Run *run, Sortie *sortie)
{
    const Tandem *tandem = run->tandem;
    double clock = sortie->starts = run->sum.time += launch_duration(tandem, sortie->launch == 0);
    int here = run->route->stops[sortie->launch].site;
    sortie->weight = sortie->flying = 0;
    for (int drop = 0; drop <= sortie->drops; drop++) {
        int next = drop < sortie->drops ? sortie->parcels[drop] : run->route->stops[sortie->recover].site;
        double time = leg(&tandem->drone_time, here, next);
        clock += time;
        sortie->flying += time;
        if (tandem->by_cost)
            run->sum.cost += leg(&tandem->drone_cost, here, next);
        if (drop < sortie->drops) {
            const Site *site = &tandem->sites[next];
            if (tandem->windows)
                run->sum.violation += meet_window(tandem, site, &clock);
            clock += site->drone_service;
            sortie->flying += site->drone_service;
            sortie->weight += site->weight;
            run->sum.violation += !(site->access & BY_DRONE);
        }
        here = next;
    }
    sortie->arrives = clock;
    run->sum.load += sortie->weight;
    run->sum.violation += overrun(sortie->weight, tandem->payload) + (run->aloft_count >= tandem->drones);
    if (sortie->launch == sortie->recover)
        run->sum.violation += !tandem->loops;
    else if (sortie->launch == 0 && sortie->recover == run->route->stop_count - 1)
        run->sum.violation += !tandem->depot_to_depot;

    int slot = run->aloft_count++;
    for (; slot > 0 && run->aloft[slot - 1]->arrives > clock; slot--)
        run->aloft[slot] = run->aloft[slot - 1];
    run->aloft[slot] = sortie;
}

static inline void recover_all(Run *run, int position)
{
    const Tandem *tandem = run->tandem;
    int staying = 0;
    for (int i = 0; i < run->aloft_count; i++) {
        Sortie *sortie = run->aloft[i];
        if (sortie->recover != position) {
            run->aloft[staying++] = sortie;
            continue;
        }
        run->sum.time = max(run->sum.time, sortie->arrives) + tandem->recovery_time;
        double used = endurance_used(tandem, launch_duration(tandem, sortie->launch == 0), sortie->flying,
                                     sortie->arrives - sortie->starts, run->sum.time - sortie->starts,
                                     position == run->route->stop_count - 1);
        run->sum.violation += overrun(used, tandem->endurance);
    }
    run->aloft_count = staying;
}

/* Flies the loops of a stop in rounds of as many as there are drones on board. Returns the next sortie. */
static inline Sortie *fly_loops(Run *run, int position, Sortie *sortie, const Sortie *end)
{
    Stop *stop = &run->route->stops[position];
    stop->loops = 0;
    while (sortie < end && sortie->recover == position) {
        stop->last_round = 0;
        do {
            launch(run, sortie);
            stop->last_round = max(stop->last_round, sortie++->flying);
            stop->loops++;
        } while (sortie < end && sortie->recover == position && run->aloft_count < run->tandem->drones);
        recover_all(run, position);
    }
    return sortie;
}

void route_run(Timekeeper *keeper, Route *route)
{
    const Tandem *tandem = keeper->tandem;
    Run run = {.tandem = tandem, .route = route, .aloft = keeper->aloft};
    Sortie *sortie = route->sorties, *end = sortie + route->sortie_count;
    uint64_t visit = ++keeper->visit;
    for (int position = 0, previous = DEPOT; position < route->stop_count; position++) {
        Stop *stop = &route->stops[position];
        stop->arrives = run.sum.time += leg(&tandem->truck_time, previous, stop->site);
        if (tandem->by_cost)
            run.sum.cost += leg(&tandem->truck_cost, previous, stop->site);
        stop->landings = run.aloft_count;
        recover_all(&run, position);
        stop->landings -= run.aloft_count;
        stop->recovered = run.sum.time;
        sortie = fly_loops(&run, position, sortie, end);
        stop->looped = run.sum.time;
        while (sortie < end && sortie->launch == position)
            launch(&run, sortie++);
        stop->launched = run.sum.time;
        stop->aloft = run.aloft_count;

        const Site *site = &tandem->sites[previous = stop->site];
        if (keeper->visited[stop->site] != visit) {
            keeper->visited[stop->site] = visit;
            if (tandem->windows)
                run.sum.violation += meet_window(tandem, site, &run.sum.time);
            run.sum.time += site->truck_service;
            run.sum.load += site->weight;
            run.sum.violation += site->access == BY_DRONE;
        }
        stop->leaves = run.sum.time;
    }
    route->tally = run.sum;
}

/* Drones are alike, so they get their numbers only here: an onward sortie takes the lowest that is on board, and
 * loops take those on board in turn. */
void route_spell(Timekeeper *keeper, const Route *route, Plan *plan)
{
    int drones = min_int(max_int(keeper->tandem->drones, 1), keeper->tandem->size), *busy_until = keeper->busy_until;
    memset(busy_until, 0, (size_t)drones * sizeof *busy_until);
    plan_add_route(plan, 0);
    for (int position = 0; position < route->stop_count; position++)
        plan_add_stop(plan, route->stops[position].site);
    for (int i = 0, drone = 0; i < route->sortie_count; i++) {
        const Sortie *sortie = &route->sorties[i];
        bool next_loop = i > 0 && sortie->recover == sortie[-1].launch;
        drone = next_loop ? (drone + 1) % drones : 0;
        for (int tried = 1; tried < drones && busy_until[drone] > sortie->launch; tried++)
            drone = (drone + 1) % drones;
        busy_until[drone] = sortie->recover;
        plan_add_sortie(plan, drone, sortie->launch, sortie->recover);
        for (int drop = 0; drop < sortie->drops; drop++)
            plan_add_parcel(plan, sortie->parcels[drop]);
    }
}
