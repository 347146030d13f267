#include "trip.h"

#include "rules/battery.h"
#include "rules/cargo.h"
#include "rules/listed_breaks.h"
#include "rules/places.h"

static inline void judge(Fleet *fleet, Trip *trip, Route *route)
{
    const VehicleType *type = route->type;
    if (trip->load.parcels == 0) /* nothing is left of what rounding has added up to */
        trip->load = (Load){0};
    double violation = type->rules.cargo ? trip->overload + effort_violation(type, trip->effort)
                                         : trip_violation(type, trip->load, trip->peak, trip->effort);
    if (violation != trip->violation) {
        route_save(fleet, route);
        replace_violation(&route->total.violation, &route->faults, violation, trip->violation);
        trip->violation = violation;
    }
}

/* Whether a user's rule judges each of its trips as a sortie. */
static inline bool is_ruled(const VehicleType *type) { return type->flies && type->rules.sortie_hook; }

static inline void mark_stale(Fleet *fleet, Trip *trip, const VehicleType *type)
{
    const Rules *rules = &type->rules;
    if (trip->stale || !(rules->pickups || rules->releases || rules->cargo || type->meters_trips || is_ruled(type)))
        return;
    trip->stale = true;
    LIST_ADD(fleet->arena, fleet->stale_trips, trip);
}

void trip_carry(Fleet *fleet, const Job *job, Load load, double sign)
{
    Route *route = job->route;
    if (!route->type->weighs_trips)
        return;
    SAVE(fleet, job->trip);
    job->trip->load = load_plus(job->trip->load, load, sign);
    judge(fleet, job->trip, route);
    mark_stale(fleet, job->trip, route->type);

    const Home *home = route->type->home;
    if (load.parcels == 0 || !(home->needs_call || isfinite(home->capacity)))
        return;
    HomeUse *use = home_use(fleet, home);
    SAVE(fleet, use);
    use->load = use->load.parcels + sign * load.parcels ? load_plus(use->load, load, sign) : (Load){0};
    Job *call = call_for(fleet, route);
    if (call && call->route->type->weighs_trips) {
        job_mark_stale(fleet, call);
        trip_carry(fleet, call, load, sign);
    }
}

void trip_travel(Fleet *fleet, const Job *job, double time)
{
    SAVE(fleet, job->trip);
    job->trip->effort.travel += time;
    judge(fleet, job->trip, job->route);
}

static inline void add_effort(Effort *effort, const Job *job, double sign)
{
    const VehicleType *type = job->route->type;
    effort->travel += sign * job->drive;
    if (job->kind == SERVE) {
        effort->service += sign * type->service[job->site];
        effort->energy += sign * type->energy[job->site];
    }
}

void trip_enter(Fleet *fleet, const Job *job, double sign)
{
    const VehicleType *type = job->route->type;
    if (job->kind == CALL)
        LIST_ADD(fleet->arena, fleet->stale_stations, type->sites[job->site].station);
    if (type->times_trips) {
        SAVE(fleet, job->trip);
        add_effort(&job->trip->effort, job, sign);
    }
    if (type->weighs_trips)
        trip_carry(fleet, job, load_of(fleet, job), sign);
}

/* Makes the jobs from a trip's start to its end its own. */
static void gather(Fleet *fleet, Trip *trip, Job *start)
{
    SAVE(fleet, trip);
    trip->start = start;
    trip->load = (Load){0};
    trip->effort = (Effort){0};
    for (Job *job = start->kind == SET_OUT ? start : start->next; job != trip->end->next; job = job->next) {
        if (job->trip != trip) {
            SAVE(fleet, job);
            job->trip = trip;
        }
        trip->load = load_plus(trip->load, load_of(fleet, job), 1);
        add_effort(&trip->effort, job, 1);
    }
    judge(fleet, trip, start->route);
    mark_stale(fleet, trip, start->route->type);
    if (fleet->problem->rules.releases)
        job_mark_stale(fleet, start);
}

void trip_refresh(Fleet *fleet, Trip *trip)
{
    SAVE(fleet, trip);
    trip->violation = 0;
    if (trip->end->route->type->weighs_trips)
        gather(fleet, trip, trip->start);
}

void trip_link(Fleet *fleet, Job *job)
{
    Trip *later = job->next->trip;
    if (job->kind != RELOAD) {
        job->trip = later;
        trip_enter(fleet, job, 1);
        return;
    }
    SAVE(fleet, job->trip);
    job->trip->violation = job->trip->peak = job->trip->opens = 0;
    gather(fleet, job->trip, later->start);
    gather(fleet, later, job);
}

void trip_unlink(Fleet *fleet, Job *job)
{
    if (job->kind != RELOAD) {
        trip_enter(fleet, job, -1);
        return;
    }
    Trip *trip = job->trip;
    route_save(fleet, job->route);
    replace_violation(&job->route->total.violation, &job->route->faults, 0, trip->violation);
    job->previous->next = job->next; /* the rest of the unlinking is the caller's */
    gather(fleet, job->next->trip, trip->start);
}

/* ---- Pickups, releases and energy ---- */

static double pickup_of(const Site *sites, const Job *job)
{
    double weight = job->kind == SERVE ? sites[job->site].pickup : 0;
    for (int drop = 0; job->kind == RECOVER && drop < job->sortie->drops; drop++)
        weight += sites[job->sortie->parcels[drop]].pickup;
    return weight;
}

static double release_of(const Fleet *fleet, const Job *job)
{
    const Site *sites = fleet->problem->sites;
    double release = job->kind == SERVE ? sites[job->site].release : 0;
    for (int drop = 0; job->kind == LAUNCH && drop < job->sortie->drops; drop++)
        release = max(release, sites[job->sortie->parcels[drop]].release);
    if (job->kind == CALL)
        FOR_ROUTES_FROM(route, fleet, sites[job->site].station)
            for (const Job *there = route->set_out.next; there; there = there->next)
                release = max(release, release_of(fleet, there));
    return release;
}

static void find_release(Fleet *fleet, Trip *trip)
{
    double release = 0;
    const VehicleType *type = trip->end->route->type;
    /* A drone that lands for a battery may have parcels on board for the trips after that. */
    bool loads = !type->roams || loads_at(type, trip->start);
    for (const Job *job = trip->start->next; loads && job; job = job->next) {
        release = max(release, release_of(fleet, job));
        loads = type->roams ? !loads_at(type, job) : job != trip->end;
    }
    if (release != trip->release)
        job_mark_stale(fleet, trip->start);
    trip->release = release;
}

static void find_peaks(Fleet *fleet, Trip *trip)
{
    double weight = trip->load.weight, peak = weight;
    for (Job *job = trip->start; job != trip->end; job = job->next) {
        SAVE(fleet, job);
        weight += pickup_of(fleet->problem->sites, job) - load_of(fleet, job).weight;
        bool drives_on = job->next->stop != job->stop;
        peak = drives_on ? max(peak, weight) : peak;
        job->peak_before = (float)peak;
        job->peak_after = drives_on ? (float)weight : 0;
    }
    for (Job *job = trip->end->previous; job != trip->start; job = job->previous)
        job->previous->peak_after = (float)max(job->previous->peak_after, job->peak_after);
    trip->peak = peak;
    judge(fleet, trip, trip->end->route);
}

double metered_energy(const VehicleType *type, const Trip *trip, const Job *after, int customer)
{
    Meter meter = {&type->power, trip->load.weight + (after ? type->sites[customer].load.weight : 0), 0};
    int here = type->depot;
    for (const Job *job = trip->start; job != trip->end; job = job->next) {
        if (job->kind == SERVE) {
            meter_visit(&meter, type, here, job->site);
            here = job->site;
        }
        if (job == after) {
            meter_visit(&meter, type, here, customer);
            here = customer;
        }
    }
    meter_visit(&meter, type, here, type->depot);
    return meter.energy;
}

static void find_energy(Fleet *fleet, Trip *trip)
{
    Route *route = trip->end->route;
    trip->effort.energy = metered_energy(route->type, trip, NULL, 0);
    judge(fleet, trip, route);
}

/* Of a drone's trips, what they take between a take-off and a landing. Timing keeps the sums of their travel. */
static void find_efforts(Course course)
{
    const VehicleType *type = course.type;
    if (type->meters_trips)
        weigh_course(course, WEIGHT);
    Effort effort = {0};
    for (int at = 1; at < course.count; at++) {
        const Job *job = course.jobs[at];
        Meter meter = {&type->power, course.on_board[at - 1], 0};
        if (type->meters_trips)
            meter_fly(&meter, leg(&type->time, job->previous->site, job->site), type->airspeed);
        effort.energy += meter.energy + (job->kind == SERVE ? type->energy[job->site] : 0);
        if (job->kind == SERVE && !is_aground(type, job))
            effort.service += service_time(type, job->previous, job->site);
        if (ends_trip(job)) {
            job->trip->effort = (Effort){job->trip->effort.travel, effort.service, effort.energy};
            effort = (Effort){0};
        }
    }
}

/* Parcels may stay on board from one trip to the next, so all of a route's are looked at together. */
static void scan_cargo(Fleet *fleet, Route *route)
{
    Course course = course_of(fleet, route, NULL, NULL, NULL);
    double violation = course_violation(course) + (fleet->problem->rules.pairs ? parted_ends(fleet, route) : 0);
    for (Trip *trip = &route->last_trip; trip; trip = trip_before(trip)) {
        SAVE(fleet, trip);
        trip->stale = false;
        trip->overload = trip == &route->last_trip ? violation : 0;
    }
    for (int at = 1; route->type->roams && at < course.count; at++)
        if (course.jobs[at]->kind == RELOAD)
            course.jobs[at]->next->trip->loading = course.loading[at];
    if (route->type->listed_breaks.count)
        bar_breaks(fleet, course);
    if (route->type->times_trips)
        find_efforts(course);
    for (Trip *trip = &route->last_trip; trip; trip = trip_before(trip)) {
        if (fleet->problem->rules.releases)
            find_release(fleet, trip);
        judge(fleet, trip, route);
    }
}

void scan_stale_trips(Fleet *fleet)
{
    while (fleet->stale_trips.count) {
        Trip *trip = fleet->stale_trips.items[--fleet->stale_trips.count];
        if (fleet->problem->rules.cargo && trip->stale && trip->end->route)
            scan_cargo(fleet, trip->end->route);
        trip->stale = false;
        if (fleet->problem->rules.cargo)
            continue;
        if (trip->end->route && fleet->problem->rules.releases)
            find_release(fleet, trip);
        if (trip->end->route && fleet->problem->rules.pickups)
            find_peaks(fleet, trip);
        if (trip->end->route && trip->end->route->type->meters_trips)
            find_energy(fleet, trip);
        if (trip->end->route && is_ruled(trip->end->route->type))
            job_mark_stale(fleet, trip->end);
    }
}
