/* The one recurrence that times every route:
 *
 *     begin(job) = max(end(previous) + drive, ready(job));    end(job) = begin(job) + duration(job)
 *
 * A job is ready when its window is open, its drone has arrived or has a fresh battery, its trip's parcels are there,
 * and its hold is over.
 *
 * A pass begins at a stale job. It ends once every sortie that was aloft at the last job that changed is recovered,
 * and every swap is over: from there on all is shifted by a constant, and jobs keep only relative times. In a clocked
 * problem a shift is a change too, so the pass goes on until a wait has taken it up. A type that `times_whole` has each
 * pass go from its start to its end. */
#include "timing.h"

#include "rules/battery.h"
#include "rules/breaks.h"
#include "rules/fees.h"
#include "holds.h"
#include "rules/job_order.h"
#include "late_start.h"
#include "rules/swaps.h"
#include "trip.h"
#include "trip_wait.h"
#include "wait_labels.h"
#include "rules/windows.h"
#include "rules/places.h"
#include "rules/rides.h"
#include "rules/sortie_shape.h"
#include "rules/under_way.h"
#include "rules/ways.h"

typedef struct {
    Fleet *fleet;
    const VehicleType *type;
    Driven driven;    /* the route's */
    uint64_t began;   /* jobs with this tick or a later one are on the pass's clock */
    Job *earliest;    /* of those */
    double leaves;    /* the route does not set out before this */
    double late_cost; /* of the last job */
    Job *held;        /* a job that the last one has had held back, or NULL */
} Pass;

/* ---- What depends on sites alone ---- */

static inline double misuse(const Pass *pass, const Sortie *sortie, double peak)
{
    const VehicleType *type = pass->type;
    double overload = type->rules.cargo
                          ? sortie_overload(pass->fleet->problem, type, sortie->type, sortie->parcels, sortie->drops)
                          : load_violation(sortie->type->capacity, sortie->load, peak);
    return overload + misshapen(type, sortie) + (sortie->flying >= sortie->type->time.no_way);
}

static inline double weight_at_launch(const VehicleType *type, const Sortie *sortie)
{
    return type->rules.cargo ? load_at_launch(type, sortie->parcels, sortie->drops, WEIGHT) : sortie->load.weight;
}

/* Returns its cost. */
static double measure_sortie(const Pass *pass, Sortie *sortie)
{
    const VehicleType *type = pass->type;
    const DroneType *drone = sortie->type;
    sortie_save(pass->fleet, sortie);
    job_mark_stale(pass->fleet, &sortie->recovery);
    sortie->flying = sortie->misuse = sortie->window_energy = 0;
    sortie->ends_route = is_at_end(type, &sortie->recovery);
    Meter meter = {&drone->power, weight_at_launch(type, sortie), 0};
    double cost = 0, peak = 0;
    int here = sortie->launch.site;
    for (int drop = 0; drop <= sortie->drops; drop++) {
        int next = drop < sortie->drops ? sortie->parcels[drop] : sortie->recovery.site, speed = speed_to(sortie, drop);
        double time = flight_time(drone, speed, here, next);
        sortie->flying += time;
        if (drone->is_metered)
            sortie->hovering = meter_fly(&meter, time, drone->speeds[speed].airspeed).hovering;
        if (type->rules.by_cost)
            cost += leg(&drone->cost, here, next);
        if (drop < sortie->drops) {
            sortie->flying += drop_time(type, sortie, drop);
            sortie->misuse += !(drone->access[next] & BY_SORTIE);
            meter_serve(&meter, &type->sites[next]);
            peak = max(peak, meter.weight);
        }
        here = next;
    }
    sortie->until_arrival = sortie->flying;
    sortie->energy = meter.energy;
    sortie->misuse += misuse(pass, sortie, type->rules.pickups ? peak : 0);
    return cost;
}

/* Sets a job's drive, before any traffic, and its duration. Returns its cost. */
static inline double measure(const Pass *pass, Job *job)
{
    const VehicleType *type = pass->type;
    bool moves = job->kind != SET_OUT && !(job->kind == FINISH && job->previous->kind == SET_OUT);
    int from = moves ? job->previous->site : job->site;
    double pace = pass->driven.pace, drive = moves ? way_to(type, job) * (type->flies ? 1 : pace) : 0;
    if (type->times_trips && drive != job->drive)
        trip_travel(pass->fleet, job, drive - job->drive);
    job->drive = drive;
    bool is_priced = type->rules.by_cost && from != job->site;
    job->drive_cost = !is_priced ? 0 : type->costs_its_time ? drive : leg(&type->cost, from, job->site);
    double cost = job->drive_cost;
    switch (job->kind) {
    case SET_OUT:
    case RELOAD:
        job->duration = job->kind == SET_OUT ? type->loading : type->roams ? job->next->trip->loading : type->reload;
        job->duration *= pace;
        return cost + type->trip_cost;
    case SERVE:
    case CALL:
        job->duration = job->kind == SERVE ? service_time(type, job->previous, job->site) : type->service[job->site];
        job->duration *= pace;
        return cost + type->service_cost * job->duration;
    case LAUNCH:
        job->duration = pace * launch_duration(job->sortie->type, is_at_start(type, job));
        return cost + measure_sortie(pass, job->sortie);
    case RECOVER:
        job->duration = pace * job->sortie->type->recovery_time;
        return cost;
    case BREAK:
        job->duration = type->rest.length;
        return cost;
    case VISIT:
    case FINISH:
        job->duration = 0;
    }
    return cost;
}

/* Sets a job's drive where that depends on the time of day, or a break may interrupt it. */
static void drive_to(const Pass *pass, Job *job)
{
    const VehicleType *type = pass->type;
    Way way = way_before(job);
    double leaves = job->previous->end;
    job->drive = way.road ? drive_from(way.road, leaves, way.usual) : way.usual;
    if (job->kind != BREAK)
        return;
    Rest *rest = as_rest(job);
    double part = max(0, rest->terms.on_the_way - way.driven);
    SAVE(pass->fleet, &rest->terms);
    rest->terms.way_left = 0;
    if (part < job->drive && way.usual < type->time.no_way) {
        rest->terms.way_left = way.usual - (way.road ? usual_between(way.road, leaves, leaves + part) : part);
        job->drive = part;
    }
}

/* ---- The pass's clock ---- */

static inline void put_on_clock(Pass *pass, Job *job)
{
    job->tick = pass->began;
    job->not_before = job->held ? begin_of(job) : -INFINITY;
    job->raises = 0;
    pass->earliest = job;
}

/* Extends the clock backwards as far as a job. */
static inline void reach_back(Pass *pass, const Job *job)
{
    while (job->tick < pass->began) {
        Job *later = pass->earliest;
        if (!pass->type->rules.clocked)
            later->previous->end = later->end - later->share.time;
        put_on_clock(pass, later->previous);
    }
}

static inline double drone_arrival(Pass *pass, const Sortie *sortie)
{
    reach_back(pass, &sortie->launch);
    return sortie->launch.end + sortie->until_arrival;
}

/* ---- One job. Each of these is given the vehicle's arrival, sets `wait` and `end`, and returns the violation. ---- */

static inline void begin_when(Job *job, double arrives, double ready)
{
    double begins = max(arrives, ready);
    job->wait = begins - arrives;
    job->end = begins + job->duration;
}

static inline double begin_in_window(const Pass *pass, Job *job, double arrives, double earliest, double latest)
{
    double begins = arrives, violation = 0;
    if (pass->type->rules.clocked) {
        violation = begin_between(&pass->type->rules, earliest, latest, &begins);
        job->margin = latest - begins;
    }
    job->wait = max(0, begins - arrives);
    job->end = begins + job->duration;
    return violation;
}

static inline double serve(const Pass *pass, Job *job, double arrives)
{
    const Site *site = &pass->type->sites[job->site];
    return begin_in_window(pass, job, arrives, site->earliest, site->latest) +
           !(pass->type->access[job->site] & BY_STOP);
}

/* Of the delivery at a site, which a job does or launches. It begins at a time, after its drone has waited so long. */
static double ride(Pass *pass, Job *job, int site, double begins, double waited)
{
    Ride ride = ride_to(job, site);
    double longest = pass->type->handlings[site].longest_ride;
    double over = ride.source ? excess(begins, ride.began + longest) : 0;
    if (over > 0 && !pass->held && may_hold(job->route) && hold_for_ride(pass->fleet, ride, job, waited, over))
        pass->held = ride.source;
    return over > 0 ? over / max(longest, 1e-3 * pass->type->rules.horizon) : 0;
}

/* With all that orders add. */
static double handle(Pass *pass, Job *job, double arrives)
{
    const VehicleType *type = pass->type;
    const Site *site = &type->sites[job->site];
    double begins = max(arrives, job->not_before), unheld = arrives;
    meet_window(type, site, &unheld);
    double violation = meet_window(type, site, &begins) + !(type->access[job->site] & BY_STOP);
    job->held = begins > unheld;
    job->wait = max(0, begins - arrives);
    job->end = begins + job->duration;
    job->margin = margin_at(type, site, begins);
    pass->late_cost = lateness_cost(type, job->site, begins);
    return violation + (has_ride_limit(type, job->site) ? ride(pass, job, job->site, begins, 0) : 0);
}

/* The station's routes set out when the call ends, so it has no more margin than they have. */
static double call(const Pass *pass, Job *job, double arrives)
{
    double violation = serve(pass, job, arrives);
    if (!pass->type->rules.clocked)
        return violation;
    FOR_ROUTES_FROM(route, pass->fleet, pass->type->sites[job->site].station) {
        if (route->supplied != job->end)
            job_mark_stale(pass->fleet, &route->set_out);
        if (!route_is_idle(route))
            job->margin = min(job->margin, route->leeway);
    }
    return violation;
}

static inline double set_out(const Pass *pass, Job *job)
{
    const Job *supply = pass->type->rules.clocked ? call_for(pass->fleet, job->route) : NULL;
    Route *route = job->route;
    route->supplied = supply ? supply->end : 0;
    double ready = max(max(pass->type->earliest, route->opens), max(route->supplied, trip_ready(job)));
    begin_when(job, 0, max(ready, max(job->not_before, pass->leaves)));
    return 0;
}

/* What waiting for windows adds to a drone's trip, beyond the violation that the trip has without it. */
static inline double hovering_violation(const VehicleType *type, const Trip *trip)
{
    if (!trips_may_hover(type))
        return 0;
    TripWait wait = trip_wait(trip);
    double flying = trip->effort.travel + trip->effort.service, energy = trip_energy(type, trip->effort);
    return overrun(flying + wait.hovering, type->endurance) - overrun(flying, type->endurance) +
           (overrun(energy + wait.energy, type->power.battery) - overrun(energy, type->power.battery));
}

static inline double reload(const Pass *pass, Job *job, double arrives)
{
    const VehicleType *type = pass->type;
    double violation = 0;
    if (type->roams && type->rules.clocked) {
        const Site *site = &type->sites[job->site];
        double begins = max(arrives, max(trip_ready(job), job->not_before));
        violation = meet_window(type, site, &begins);
        job->margin = margin_at(type, site, begins);
        job->wait = max(0, begins - arrives);
        job->end = begins + job->duration;
    } else {
        begin_when(job, arrives, type->rules.clocked ? max(trip_ready(job), job->not_before) : arrives);
    }
    return violation + hovering_violation(type, job->trip);
}

static inline double take_break(const Pass *pass, Job *job, double arrives)
{
    Window window = window_of_break(job);
    return begin_in_window(pass, job, arrives, max(window.earliest, job->not_before), window.latest);
}

static inline double finish(const Pass *pass, Job *job, double arrives)
{
    begin_when(job, arrives, arrives);
    job->margin = pass->type->rules.clocked ? pass->type->latest - job->end : INFINITY;
    return hovering_violation(pass->type, job->trip);
}

void fly(const VehicleType *type, const Sortie *sortie, double launched, Flight *flight)
{
    const DroneType *drone = sortie->type;
    Meter meter = {&drone->power, weight_at_launch(type, sortie), 0};
    double clock = launched;
    int here = sortie->launch.site;
    flight->waiting = flight->energy = flight->first_wait = flight->violation = flight->late_cost = 0;
    flight->margin = INFINITY;
    for (int drop = 0; drop < sortie->drops; drop++) {
        int next = sortie->parcels[drop];
        double arrives = clock += flight_time(drone, sortie->speeds.out, here, next);
        flight->violation += meet_window(type, &type->sites[next], &clock);
        double wait = max(0, clock - arrives);
        if (drone->is_metered && wait > 0 && drone->endurance_kind != FLIGHT) {
            double power = draw_with(meter.power, meter.weight, 0).hovering;
            flight->energy += power * wait;
            if (flight->first_wait <= 1e-10 * type->rules.horizon) {
                flight->first_wait = wait;
                flight->first_power = power;
            }
        }
        flight->waiting += wait;
        flight->margin = min(flight->margin, margin_at(type, &type->sites[next], clock) + flight->waiting);
        flight->served[drop] = clock;
        flight->waited[drop] = flight->waiting;
        flight->late_cost += lateness_cost(type, next, clock);
        flight->delivered = clock += drop_time(type, sortie, drop);
        meter_serve(&meter, &type->sites[next]);
        here = next;
    }
    flight->arrives = clock + flight_time(drone, sortie->speeds.back, here, sortie->recovery.site);
}

static inline double launch(Pass *pass, Job *job, double arrives)
{
    const VehicleType *type = pass->type;
    Sortie *sortie = job->sortie;
    const DroneType *drone = sortie->type;
    double ready = arrives + swap_wait(drone, job->previous, job->drive);
    if (type->rules.clocked)
        ready = max(ready, max(sortie->opens, drone->earliest));
    job->held = job->not_before > ready;
    job->held_aloft = (int16_t)(job->held_aloft + job->held);
    begin_when(job, arrives, max(ready, job->not_before));
    job->aloft++;
    double violation = sortie->misuse + (++job->away.of[drone->number] > drone->count);
    if (!type->rules.clocked)
        return violation;
    Flight flight;
    fly(type, sortie, job->end, &flight);
    sortie_save(pass->fleet, sortie);
    sortie->until_arrival = flight.arrives - job->end;
    sortie->window_energy = flight.energy;
    job->drone_wait = flight.waiting;
    job->margin = flight.margin;
    pass->late_cost = flight.late_cost;
    for (int drop = 0; type->rules.rides && drop < sortie->drops; drop++)
        if (has_ride_limit(type, sortie->parcels[drop]))
            violation += ride(pass, job, sortie->parcels[drop], flight.served[drop], flight.waited[drop]);
    return violation + flight.violation;
}

static inline double recover(Pass *pass, Job *job, double arrives)
{
    const Sortie *sortie = job->sortie;
    const DroneType *drone = sortie->type;
    double drone_arrives = drone_arrival(pass, sortie);
    begin_when(job, arrives, drone_arrives);
    job->drone_wait = max(0, arrives - drone_arrives);
    job->aloft--;
    job->away.of[drone->number]--;
    job->held_aloft = (int16_t)(job->held_aloft - sortie->launch.held);
    double used = endurance_used_by(sortie);
    double violation = overrun(used, drone->endurance) + overrun(job->end, drone->latest);
    job->margin = drone->endurance - used;
    if (!drone->is_metered)
        return violation;
    double energy = energy_used_by(sortie);
    job->margin = min(job->margin, (drone->power.battery - energy) / (sortie->hovering + 1e-100));
    return violation + overrun(energy, drone->power.battery);
}

static inline double do_job(Pass *pass, Job *job, double arrives)
{
    switch (job->kind) {
    case SERVE:
        return pass->type->times_whole && pass->type->rules.clocked ? handle(pass, job, arrives)
                                                                    : serve(pass, job, arrives);
    case LAUNCH:
        return launch(pass, job, arrives);
    case RECOVER:
        return recover(pass, job, arrives);
    case SET_OUT:
        return set_out(pass, job);
    case CALL:
        return call(pass, job, arrives);
    case RELOAD:
        return reload(pass, job, arrives);
    case BREAK:
        return take_break(pass, job, arrives);
    case FINISH:
        return finish(pass, job, arrives);
    case VISIT:
        begin_when(job, arrives, arrives);
    }
    return 0;
}

/* Returns whether the job has changed in a way that later ones could notice. */
static inline bool time_job(Pass *pass, Job *job)
{
    const VehicleType *type = pass->type;
    const Job *previous = job->previous;
    bool clocked = type->rules.clocked;
    SAVE(pass->fleet, job);
    double old_end = job->end;
    ByType old_away = job->away;
    int old_held_aloft = job->held_aloft;
    if (job->tick < pass->began) { /* its hold is worked out afresh */
        job->not_before = pass->driven.is_on ? job->hold : -INFINITY;
        job->raises = 0;
    }
    job->tick = ++pass->fleet->tick;
    job->aloft = previous->aloft;
    job->away = previous->away;
    job->held_aloft = previous->held_aloft;

    Share share = {.cost = job->stale ? measure(pass, job) : job->share.cost};
    if (type->traffic || (!type->flies && (job->kind == BREAK || previous->kind == BREAK)))
        drive_to(pass, job);
    share.violation = do_job(pass, job, previous->end + job->drive) + (job->drive >= type->time.no_way);
    if (type->rules.late_costs) {
        share.cost += pass->late_cost;
        pass->late_cost = 0;
    }
    share.time = clocked ? job->end - previous->end : job->drive + job->wait + job->duration;
    if (type->counts_waits)
        count_waits(type, job);
    if (type->hooks) {
        TdScore fee = job_fee(job);
        share.fee = fee.cost;
        share.violation += fee.violation;
    }
    if (type->change_costs)
        share.fee += change_cost(type, job);
    if (type->is_under_way) {
        count_landings(type, job);
        share.violation += deserts_drone(type, job);
    }
    /* What a hold can save depends on how a time is made up of work and waiting, even where it stays the same. */
    bool moved = clocked && job->end != old_end;
    if (!clocked || type->longest_swap > 0) /* what is left of a swap is counted from job to job */
        moved |= fabs(share.time - job->share.time) > 1e-13 * type->rules.horizon;
    bool changed = moved || type->counts_waits || (job->stale && (type->holds || type->longest_swap > 0)) ||
                   memcmp(&job->away, &old_away, sizeof old_away) || job->held_aloft != old_held_aloft;
    job_set_share(job, share);
    job->stale = false;
    return changed;
}

/* ---- A pass ---- */

/* Goes back to an earlier job. All from there up to `job` must then be timed, whether or not they change. */
static inline Job *go_back(Fleet *fleet, Job *job, const Job *earlier)
{
    for (;; job = job->previous) {
        SAVE(fleet, job);
        job->stale = true;
        if (job == earlier)
            return job;
    }
}

/* Brings the job that the fixed order has next to the place of `job`. */
static Job *next_in_fixed_order(Pass *pass, Job *job)
{
    Job *first = NULL;
    Turn first_turn = {0};
    for (Job *other = job; other && other->stop == job->stop; other = other->next) {
        bool is_recovery = other->kind == RECOVER;
        if (is_recovery && is_loop(other->sortie) && other->sortie->launch.tick < pass->began)
            continue; /* it has not been launched yet */
        Turn turn = fixed_turn(job->previous, other, is_recovery ? drone_arrival(pass, other->sortie) : 0);
        if (!first || comes_before(turn, first_turn)) {
            first = other;
            first_turn = turn;
        }
    }
    if (first != job) {
        go_back(pass->fleet, first, job);
        job_move(pass->fleet, first, job->previous);
    }
    return first;
}

/* A hold depends on what comes after it, and the fixed order on the whole stop. */
static Job *first_affected(Job *job)
{
    if (job->route->fixed_order)
        return first_job_at(job->stop);
    while (job->previous->held_aloft > 0)
        job = job->previous;
    return job;
}

static inline bool shares_its_stop(const Job *job) { return job->next && job->next->stop == job->stop; }

/* Tells the truck that supplies a route how much later it could call. */
static void pass_leeway_on(Fleet *fleet, Route *route, Job *supply)
{
    const Break *rest = &route->type->rest;
    const Job *last = &route->finish;
    double room = last->room;
    if (rest->length > 0 && !has_break(route) && sets_out(route) < rest->earliest && last->end <= rest->latest)
        room = min(room, last->waited + rest->latest - last->end);
    double leeway = route_is_idle(route) ? INFINITY : sets_out(route) - supply->end + room;
    if (leeway != route->leeway)
        job_mark_stale(fleet, supply);
    route->leeway = leeway;
}

static Stretch retime(Fleet *fleet, Job *job, double leaves)
{
    Route *route = job->route;
    Pass pass = {fleet, route->type, route->driven, ++fleet->tick, .leaves = leaves};
    if (!pass.type->rules.clocked)
        job->previous->end = 0;
    put_on_clock(&pass, job->previous);
    route_save(fleet, route);

    Job *before = job->previous; /* the last job that the pass leaves as it is */
    uint64_t last_change = 0;
    int unsettled = 0;   /* the sorties that were aloft at the last change, and still are */
    double swapping = 0; /* what may be left of a swap that was under way then */
    for (;;) {
        if (route->fixed_order && shares_its_stop(job))
            job = next_in_fixed_order(&pass, job);
        bool changed = time_job(&pass, job);

        if (pass.held) {
            job = go_back(fleet, job, pass.held);
            pass.held = NULL;
            continue;
        }
        if (job->kind == RECOVER && job->margin < 0 && job->share.violation > 0 && pass.type->holds &&
            may_hold(route)) {
            Job *held = &job->sortie->launch;
            reach_back(&pass, held->previous);
            if (hold_back(fleet, job->sortie)) {
                before = held->tick == pass.began ? held->previous : before;
                job = go_back(fleet, job, held);
                continue;
            }
        }

        swapping = changed ? pass.type->longest_swap : swapping - time_passed(job);
        if (changed) {
            last_change = job->tick;
            unsettled = job->aloft;
        } else if (job->kind == RECOVER && job->sortie->launch.tick <= last_change) {
            unsettled--;
        }
        if (!job->next || (!changed && unsettled == 0 && swapping <= 0 && job->held_aloft == 0 && !job->next->stale))
            break;
        job = job->next;
    }
    if (pass.type->counts_waits && call_for(fleet, route))
        pass_leeway_on(fleet, route, call_for(fleet, route));
    return (Stretch){before == &fleet->origin ? &route->set_out : before->next, job};
}

static Stretch retime_from_start(Fleet *fleet, Route *route, double leaves)
{
    go_back(fleet, &route->finish, &route->set_out);
    for (Job *job = route->set_out.next; job; job = job->next)
        job->rank = job->previous->rank + 1;
    return retime(fleet, &route->set_out, leaves);
}

/* A later start may pay by way of later windows, which the labels of late_start.h do not see. */
static Stretch retime_whole(Fleet *fleet, Route *route)
{
    Stretch whole = retime_from_start(fleet, route, 0);
    bool may_pay = route->type->rules.pauses && !fleet->problem->stations && !route->driven.is_on;
    double later = may_pay ? start_for_later_windows(route) : 0;
    if (later == 0)
        return whole;
    Share was = route->total;
    retime_from_start(fleet, route, later);
    bool is_worse = route->total.violation > was.violation * (1 + 1e-9) || excess(route->total.time, was.time) > 0 ||
                    excess(route->total.cost + route->total.fee, was.cost + was.fee) > 0;
    return is_worse ? retime_from_start(fleet, route, 0) : whole;
}

/* Trucks go before the routes that wait for them. */
static inline bool is_timed_before(const Job *job, const Job *other)
{
    if (job->route == other->route)
        return job->rank < other->rank;
    return job->route->type->home->needs_call < other->route->type->home->needs_call;
}

bool retime_next(Fleet *fleet, Stretch *stretch)
{
    if (fleet->stale_trips.count)
        scan_stale_trips(fleet);
    Job *first = NULL;
    int left = 0;
    for (int i = 0; i < fleet->stale.count; i++) {
        Job *job = fleet->stale.items[i];
        job->stale &= job->route != NULL;
        if (!job->stale)
            continue;
        fleet->stale.items[left++] = job;
        if (!first || is_timed_before(job, first))
            first = job;
    }
    fleet->stale.count = left;
    if (first)
        *stretch = first->route->type->times_whole ? retime_whole(fleet, first->route)
                                                   : retime(fleet, go_back(fleet, first, first_affected(first)), 0);
    return first != NULL;
}
