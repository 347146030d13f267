/* Ruin and recreate for the stations family. Besides removing nearby customers, a step may open, shut, swap or move a
 * station, since one customer at a time never empties a busy one and never pays for a new one. */
#include <string.h>

#include "anneal.h"
#include "makespan.h"
#include "ruin.h"
#include "stations.h"

typedef struct {
    const Stations *stations;
    Dispatch now, trial, best;
    Removed removed; /* customers, and stations that are to be put somewhere else */
    double *remoteness;
    double makespan; /* of `now` */
    /* For this step: what drone work is worth beside a truck's, how many times over time past the makespan counts,
     * and the chance to overlook a place. */
    double drone_rate, urgency, blink;
    double usual_rate; /* drifts towards the rates of the steps that are kept */
    int *mine, *theirs;
} Planner;

static bool is_called(const Planner *planner, int station)
{
    return planner->trial.opens[station] < INFINITY && planner->stations->site[station] != HOME;
}

/* ---- Ruin ---- */

static int position_of(const Dispatch *plan, int site)
{
    int position = 0;
    while (position < plan->length && plan->road[position] != site)
        position++;
    return position;
}

static void remove_string(Planner *planner, Dice *dice, int site, int length)
{
    const Dispatch *plan = &planner->trial;
    int position = position_of(plan, site);
    for (int back = roll(dice, length); back > 0 && position < plan->length && plan->road[position - 1] != HOME; back--)
        position--;
    for (; length > 0 && position < plan->length && plan->road[position] != HOME; length--)
        removed_add(&planner->removed, plan->road[position++]);
}

static void remove_near(Planner *planner, Dice *dice, int centre, int count)
{
    const Stations *stations = planner->stations;
    Removed *removed = &planner->removed;
    int wanted = removed->count + count, longest = chance(dice, 0.5) ? 1 : 1 + roll(dice, count);
    for (int rank = 0; rank < nearby_count(removed) && removed->count < wanted; rank++) {
        int site = nearby(removed, centre, rank);
        if (planner->trial.drone_of[site] != NO_DRONE || (longest == 1 && stations->customer[site]))
            removed_add(removed, site);
        else if (site != HOME && !removed->holds[site])
            remove_string(planner, dice, site, 1 + roll(dice, longest));
    }
}

/* Takes the removed out of the plan. A station among them keeps its customers, unless it is `shut`. */
static void sweep(Planner *planner, int shut)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    for (int site = 0; site < stations->size; site++) {
        if (shut >= 0 && plan->drone_of[site] != NO_DRONE && plan->drone_of[site] / stations->drones == shut)
            removed_add(&planner->removed, site);
        if (planner->removed.holds[site])
            plan->drone_of[site] = NO_DRONE;
    }
    int length = 0;
    for (int position = 0; position < plan->length; position++) {
        int site = plan->road[position];
        if (!planner->removed.holds[site] && (shut < 0 || site != stations->site[shut]))
            plan->road[length++] = site;
    }
    plan->length = length;
    dispatch_load(stations, plan);
}

/* Joins a stop to one near it by turning round what lies between. Insertions alone would hardly ever change the
 * shape of a long route. Returns a stop at the other new leg, or -1 if nothing was done. */
static int turn_round(Planner *planner, Dice *dice, int site)
{
    Dispatch *plan = &planner->trial;
    int other =
        nearby(&planner->removed, site, roll(dice, fewer(nearby_count(&planner->removed), roll(dice, 2) ? 12 : 50)));
    int here = position_of(plan, site), there = position_of(plan, other), before = roll(dice, 2);
    int low = fewer(here, there) + 1 - before, high = more(here, there) - before;
    if (low < 1 || low >= high || more(here, there) == plan->length)
        return -1;
    int far = plan->road[before ? high : low];
    for (; low < high; low++, high--) {
        int moved = plan->road[low];
        plan->road[low] = plan->road[high], plan->road[high] = moved;
    }
    return far;
}

/* One end of a leg that is longer than most: those between clusters decide the shape of a route. */
static int end_of_long_leg(const Planner *planner, Dice *dice)
{
    const Dispatch *plan = &planner->trial;
    const int *longest = plan->road;
    for (int tries = 0; tries < 6; tries++) {
        const int *drawn = plan->road + roll(dice, plan->length - 1);
        if (!tries ||
            leg(&planner->stations->time, drawn[0], drawn[1]) > leg(&planner->stations->time, longest[0], longest[1]))
            longest = drawn;
    }
    return longest[roll(dice, 2)];
}

static int random_station(const Planner *planner, Dice *dice, bool called)
{
    const Stations *stations = planner->stations;
    for (int tries = 0; tries < 2 * stations->count; tries++) {
        int station = roll(dice, stations->count);
        if (is_called(planner, station) == called && stations->site[station] != HOME)
            return station;
    }
    return -1;
}

/* Opens a station, shuts one, or both. False if there was none to choose. */
static bool change_stations(Planner *planner, Dice *dice, int *shut)
{
    const Stations *stations = planner->stations;
    int kind = roll(dice, 3);
    dispatch_drive(stations, &planner->trial);
    int opened = kind > 0 ? random_station(planner, dice, false) : -1;
    *shut = kind < 2 || planner->trial.open >= stations->most_open ? random_station(planner, dice, true) : -1;
    if (opened >= 0) {
        removed_add(&planner->removed, stations->site[opened]);
        remove_near(planner, dice, stations->site[opened], ruin_size(dice, stations->size) + roll(dice, 10));
    }
    return opened >= 0 || *shut >= 0;
}

/* Returns the station that it shuts, if any. */
static int ruin(Planner *planner, Dice *dice)
{
    const Stations *stations = planner->stations;
    int count = ruin_size(dice, stations->size), shut = -1;
    if (stations->count > 0 && stations->site[0] != HOME && chance(dice, 0.12) && change_stations(planner, dice, &shut))
        return shut;
    int centre = chance(dice, 0.2) ? end_of_long_leg(planner, dice) : roll(dice, stations->size), second = -1;
    if (chance(dice, 0.3)) {
        second = turn_round(planner, dice, centre = roll(dice, 2) ? centre : end_of_long_leg(planner, dice));
        /* A second turn, from where the first ended, makes a move of three legs. */
        if (second >= 0 && chance(dice, 0.5))
            second = more(turn_round(planner, dice, second), 0);
    }
    /* Under makespan, what one place gives the drones another may have to take back. */
    if (second < 0 && stations->goal != LEAST_COST && chance(dice, 0.5))
        second = roll(dice, stations->size);
    remove_near(planner, dice, centre, second < 0 ? count : (count + 1) / 2);
    if (second >= 0)
        remove_near(planner, dice, second, (count + 1) / 2);
    return -1;
}

/* ---- Recreate ---- */

typedef struct {
    double price;
    int position, drone;
} Offer;

/* `work` is how long the site keeps drones busy after the truck's call. */
static void seek_on_road(const Planner *planner, Dice *dice, int site, double work, Offer *best)
{
    const Stations *stations = planner->stations;
    const Dispatch *plan = &planner->trial;
    const Travel *travel = &stations->price;
    for (int position = 1; position < plan->length; position++) {
        int from = plan->road[position - 1], to = plan->road[position];
        double there = travel->symmetric ? leg(travel, site, from) : leg(travel, from, site);
        double price = there + leg(travel, site, to) - leg(travel, from, to);
        if (stations->goal != LEAST_COST) {
            double delay = price += stations->service[site];
            if (stations->goal == LAST_DELIVERY && plan->horizon[position] == 0)
                price = there + stations->service[site], delay = 0;
            if (price >= best->price)
                continue;
            double finish = plan->leaves[position - 1] + there + stations->service[site] + work;
            price += planner->urgency * greater(overshoot(plan->horizon[position], delay, planner->makespan),
                                                finish - greater(plan->horizon[position], planner->makespan));
        }
        if (price < best->price && (best->price == INFINITY || !chance(dice, planner->blink)))
            *best = (Offer){price - NOISE * planner->makespan, position, NO_DRONE};
    }
}

static void seek_in_air(const Planner *planner, Dice *dice, int customer, Offer *best)
{
    const Stations *stations = planner->stations;
    const Dispatch *plan = &planner->trial;
    for (int station = 0; station < stations->count; station++) {
        if (plan->opens[station] == INFINITY || !reaches(stations, station, customer))
            continue;
        int pair = station * stations->size + customer, drone = readiest_drone(stations, plan, station, customer);
        if (chance(dice, planner->blink))
            drone = station * stations->drones + roll(dice, stations->drones);
        double before = plan->load[drone] - plan->spare[drone],
               longer = shift_with(stations, plan, drone, pair) - before;
        double price = stations->goal == LEAST_COST
                           ? planner->drone_rate * stations->cost[pair]
                           : planner->drone_rate * longer +
                                 planner->urgency * overshoot(plan->opens[station] + before, longer, planner->makespan);
        if (price < best->price && (best->price == INFINITY || !chance(dice, planner->blink)))
            *best = (Offer){price - NOISE * planner->makespan, 0, drone};
    }
}

static void put_on_road(Planner *planner, int site, int position)
{
    Dispatch *plan = &planner->trial;
    memmove(plan->road + position + 1, plan->road + position, (size_t)(plan->length++ - position) * sizeof(int));
    plan->road[position] = site;
}

/* A shortcut for `dispatch_drive`, when a customer has been put on the one route there is, and it has no station. */
static void delay_route(Planner *planner, int position)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    const int *road = plan->road + position;
    double *leaves = plan->leaves + position, *horizon = plan->horizon + position;
    double there = leg(&stations->time, road[-1], road[0]) + stations->service[road[0]];
    double delay = there + leg(&stations->time, road[0], road[1]) - leg(&stations->time, road[-1], road[1]);
    double end = horizon[0] + delay;
    for (int i = plan->length - position - 2; i > 0; i--)
        leaves[i] = leaves[i - 1] + delay;
    leaves[0] = leaves[-1] + there;
    for (int i = 1; i < plan->length; i++)
        plan->horizon[i] = end;
}

static void call_at(Planner *planner, Dice *dice, int station)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    double work = 0;
    for (int drone = station * stations->drones; drone < (station + 1) * stations->drones; drone++)
        work = greater(work, plan->load[drone] - plan->spare[drone]);
    /* A new station is worth more the sooner it opens, by an amount that only trying will show. */
    if (work == 0)
        work = planner->makespan * roll_share(dice);
    Offer offer = {INFINITY, 1, NO_DRONE};
    seek_on_road(planner, dice, stations->site[station], work, &offer);
    put_on_road(planner, stations->site[station], offer.position);
    dispatch_drive(stations, plan);
}

static void insert(Planner *planner, Dice *dice, int customer)
{
    const Stations *stations = planner->stations;
    Offer offer = {INFINITY, 1, NO_DRONE};
    seek_in_air(planner, dice, customer, &offer);
    if (stations->drivable[customer])
        seek_on_road(planner, dice, customer, 0, &offer);
    for (int tries = 0, start = offer.price == INFINITY ? roll(dice, stations->count + 1) : 0;
         offer.price == INFINITY && tries < stations->count; tries++) {
        int station = (start + tries) % stations->count;
        if (reaches(stations, station, customer) && planner->trial.opens[station] == INFINITY) {
            call_at(planner, dice, station);
            seek_in_air(planner, dice, customer, &offer);
        }
    }
    if (offer.drone == NO_DRONE)
        put_on_road(planner, customer, offer.position);
    else
        dispatch_fly(stations, &planner->trial, customer, offer.drone);
    /* Drones at the depot wait on no truck, and costs do not depend on times. */
    if (stations->goal == LEAST_COST || (offer.drone != NO_DRONE && planner->trial.open == 0))
        return;
    if (stations->goal == LAST_RETURN && stations->trucks == 1 && planner->trial.open == 0)
        delay_route(planner, offer.position);
    else
        dispatch_drive(stations, &planner->trial);
}

/* Evens out the busiest and the idlest drone of a station, by the best move or exchange of one customer. */
static void even_out(Planner *planner, int station)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    const double *trip = stations->trip + station * stations->size;
    int busy = station * stations->drones, idle = busy, mine = 0, theirs = 0, give = -1, take = -1;
    for (int drone = busy + 1; drone < (station + 1) * stations->drones; drone++) {
        busy = plan->load[drone] > plan->load[busy] ? drone : busy;
        idle = plan->load[drone] < plan->load[idle] ? drone : idle;
    }
    double gap = plan->load[busy] - plan->load[idle], least = gap * (1 - 1e-9);
    for (int site = 0; gap > 0 && site < stations->size; site++) {
        if (plan->drone_of[site] == busy)
            planner->mine[mine++] = site;
        else if (plan->drone_of[site] == idle)
            planner->theirs[theirs++] = site;
    }
    for (int i = 0; i < mine; i++)
        for (int j = -1; j < theirs; j++) {
            double left = fabs(gap - 2 * (trip[planner->mine[i]] - (j < 0 ? 0 : trip[planner->theirs[j]])));
            if (left < least)
                least = left, give = planner->mine[i], take = j < 0 ? -1 : planner->theirs[j];
        }
    if (give < 0)
        return;
    plan->drone_of[give] = idle;
    if (take >= 0)
        plan->drone_of[take] = busy;
    dispatch_load(stations, plan);
}

static void pass_idle_stations(Planner *planner)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    int length = 0;
    for (int position = 0; position < plan->length; position++) {
        int station = stations->station_at[plan->road[position]];
        bool needed = station < 0;
        for (int site = 0; !needed && site < stations->size; site++)
            needed = (unsigned)(plan->drone_of[site] - station * stations->drones) < (unsigned)stations->drones;
        if (needed)
            plan->road[length++] = plan->road[position];
    }
    plan->length = length;
}

static Score recreate(Planner *planner, Dice *dice, int shut)
{
    const Stations *stations = planner->stations;
    Removed *removed = &planner->removed;
    removed_order(removed, dice, chance(dice, 0.3) ? planner->remoteness : NULL);
    dispatch_drive(stations, &planner->trial);
    for (int i = 0; i < removed->count; i++) {
        int station = stations->station_at[removed->sites[i]];
        if (station >= 0 && station != shut)
            call_at(planner, dice, station);
    }
    for (int i = 0; i < removed->count; i++)
        if (stations->customer[removed->sites[i]])
            insert(planner, dice, removed->sites[i]);
    removed_clear(removed);
    for (int station = 0; station < stations->count && stations->drones > 1 && stations->goal == LAST_RETURN; station++)
        even_out(planner, station);
    pass_idle_stations(planner);
    dispatch_drive(stations, &planner->trial);
    return dispatch_score(stations, &planner->trial);
}

/* ---- The annealer's side ---- */

static Score propose(void *state, Dice *dice, double weight, double limit)
{
    (void)weight, (void)limit;
    Planner *planner = state;
    dispatch_copy(planner->stations, &planner->trial, &planner->now);
    int shut = ruin(planner, dice);
    sweep(planner, shut);
    planner->blink = chance(dice, 0.1) ? 0.3 : 0.02;
    /* The greedy choice misjudges groups, where the first by truck pays the way for all, so the rate is varied. */
    planner->drone_rate = planner->usual_rate * exp(1.5 * (roll_share(dice) - roll_share(dice)));
    planner->urgency = exp(1.5 - 4 * roll_share(dice));
    return recreate(planner, dice, shut);
}

static Score accept(void *state, Score proposed)
{
    Planner *planner = state;
    dispatch_copy(planner->stations, &planner->now, &planner->trial);
    planner->makespan = proposed.objective;
    if (planner->stations->goal != LEAST_COST)
        planner->usual_rate = lesser(
            greater(planner->usual_rate + 0.01 * planner->usual_rate * log(planner->drone_rate / planner->usual_rate),
                    0.01),
            2);
    return proposed;
}

/* Changes stations, or hands a whole district to the drones or the trucks, whatever that does to the balance. */
static Score shake(void *state, Dice *dice, double weight)
{
    (void)weight;
    Planner *planner = state;
    dispatch_copy(planner->stations, &planner->trial, &planner->now);
    int centre = end_of_long_leg(planner, dice), count = 4 + roll(dice, fewer(40, planner->stations->size / 3 + 1)),
        shut = -1;
    if (chance(dice, 0.6) && change_stations(planner, dice, &shut))
        count = 0;
    for (int rank = 0; rank < fewer(count, nearby_count(&planner->removed)); rank++)
        if (planner->stations->customer[nearby(&planner->removed, centre, rank)])
            removed_add(&planner->removed, nearby(&planner->removed, centre, rank));
    sweep(planner, shut);
    planner->drone_rate = chance(dice, 0.75) ? 0 : 1000;
    planner->urgency = planner->blink = 0;
    Score shaken = recreate(planner, dice, shut);
    planner->drone_rate = planner->usual_rate;
    return accept(planner, shaken);
}

static void remember(void *state)
{
    Planner *planner = state;
    dispatch_copy(planner->stations, &planner->best, &planner->now);
}

static Score recall(void *state)
{
    Planner *planner = state;
    dispatch_copy(planner->stations, &planner->trial, &planner->best);
    dispatch_load(planner->stations, &planner->trial);
    dispatch_drive(planner->stations, &planner->trial);
    return accept(planner, dispatch_score(planner->stations, &planner->trial));
}

static void spell(void *state, Sketch *plan)
{
    Planner *planner = state;
    dispatch_spell(planner->stations, &planner->trial, plan);
}

static void read_plan(Planner *planner, Arena *arena, const Stroke *strokes, int count, Dice *dice)
{
    const Stations *stations = planner->stations;
    Dispatch *plan = &planner->trial;
    bool *served = TAKE(arena, bool, stations->size);
    const Stroke *stops = NULL;
    int trucks = 0, drone = 0;
    for (const Stroke *stroke = strokes; stroke < strokes + count; stroke++) {
        if (stroke->kind == ROUTE) {
            stops = stroke + 1;
            if (trucks < stations->trucks && stops[1].which != HOME)
                trucks++, plan->road[plan->length++] = HOME;
        } else if (stroke->kind == SORTIE) {
            drone = more(0, stations->station_at[stops[stroke->launch].which]) * stations->drones +
                    stroke->which % stations->drones;
        } else if (stroke->which != HOME) {
            served[stroke->which] = true;
            if (stroke->kind == STOP)
                plan->road[plan->length++] = stroke->which;
            else
                plan->drone_of[stroke->which] = drone;
        }
    }
    for (; trucks <= stations->trucks; trucks++)
        plan->road[plan->length++] = HOME;
    for (int site = 0; site < stations->size; site++)
        if (stations->customer[site] && !served[site])
            removed_add(&planner->removed, site);
    dispatch_load(stations, plan);
    if (planner->removed.count)
        recreate(planner, dice, -1);
    dispatch_copy(stations, &planner->best, plan);
}

Moves stations_moves(const void *rules, Arena *arena, const Stroke *strokes, int count, Dice *dice)
{
    const Stations *stations = rules;
    Planner *planner = TAKE(arena, Planner, 1);
    *planner = (Planner){
        .stations = stations,
        .now = dispatch_new(arena, stations),
        .trial = dispatch_new(arena, stations),
        .best = dispatch_new(arena, stations),
        .removed = removed_new(arena, &stations->time, dice),
        .remoteness = TAKE(arena, double, stations->size),
        .drone_rate = 1,
        .usual_rate = stations->goal == LEAST_COST ? 1 : 0.3,
        .mine = TAKE(arena, int, stations->size),
        .theirs = TAKE(arena, int, stations->size),
    };
    for (int site = 0; site < stations->size; site++)
        planner->remoteness[site] = leg(&stations->time, HOME, site);
    read_plan(planner, arena, strokes, count, dice);
    return (Moves){planner, stations->size, 20, propose, accept, NULL, remember, recall, spell, shake, NULL};
}
