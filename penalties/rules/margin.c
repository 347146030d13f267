#include "margin.h"

#include "breaks.h"
#include "places.h"
#include "rides.h"
#include "route/timing.h"
#include "route/trip.h"
#include "route/trip_wait.h"
#include "swaps.h"
#include "ways.h"

double opening_of(const Job *job)
{
    const VehicleType *type = job->route->type;
    bool has_window = job->kind == SERVE || job->kind == CALL || (job->kind == RELOAD && type->roams);
    double opens = has_window ? window_at(type, &type->sites[job->site], begin_of(job)).earliest : 0;
    if (starts_trip(job))
        return max(opens, max(trip_ready(job), job->kind == SET_OUT ? max(type->earliest, job->route->opens) : 0));
    if (job->kind == LAUNCH)
        return max(job->sortie->opens, job->sortie->type->earliest);
    return job->kind == BREAK ? window_of_break(job).earliest : opens;
}

double flight_earliness(const Sortie *sortie)
{
    const VehicleType *type = sortie->launch.route->type;
    Flight flight;
    fly(type, sortie, sortie->launch.end, &flight);
    double earlier = INFINITY;
    for (int drop = 0; drop < sortie->drops; drop++) {
        double opens = window_at(type, &type->sites[sortie->parcels[drop]], flight.served[drop]).earliest;
        earlier = opens > 0 ? min(earlier, flight.served[drop] - opens) : earlier;
    }
    return earlier;
}

/* A limit on the time from the end of one job to a later one. */
typedef struct {
    Job *first;
    const Job *last;
    double spare; /* by which that time could be longer than at the slowest pace */
    double work;  /* that is no part of it, and lies after the first job's beginning; the less, the longer it is */
} Lag;

/* How a job may differ from the slowest pace, at any other. */
typedef struct {
    double earlier; /* it is so much sooner, if only times of day keep it back */
    double later;   /* and no more than this further from the lag's first job, if only that and earlier ones do */
} Drift;

typedef struct {
    Fleet *fleet;
    double quicker; /* the share of a time that the usual pace saves */
    double since;
    Securing state;
} Holding;

static Drift either(Drift one, Drift other)
{
    return (Drift){min(one.earlier, other.earlier), max(one.later, other.later)};
}

static Drift after_wait(Drift drift, double wait) { return (Drift){drift.earlier + wait, drift.later - wait}; }

/* How much nearer to each other two jobs may end. */
static double closing_up(const Holding *holding, const Job *job, const Job *later)
{
    double least = 0;
    for (const Job *next = job->next; next != later->next; next = next->next) {
        double drive = next->route->type->traffic ? min(next->drive, way_before(next).usual) : next->drive;
        least += next->kind == BREAK ? next->duration : (1 - holding->quicker) * (drive + next->duration);
    }
    return later->end - job->end - least;
}

/* What a launch or a recovery passes on to a job that waits for it. Those within the lag have left a note. */
static Drift drift_from(const Holding *holding, Lag lag, const Job *job, uint64_t tick)
{
    const Sortie *sortie = job->sortie;
    if (sortie->tick == tick)
        return (Drift){sortie->earlier, sortie->later};
    return (Drift){job->kind == LAUNCH ? flight_earliness(sortie) : INFINITY, closing_up(holding, job, lag.first)};
}

static void leave_note(const Job *job, Drift drift, uint64_t tick)
{
    job->sortie->tick = tick;
    job->sortie->earlier = job->kind == LAUNCH ? min(drift.earlier, flight_earliness(job->sortie)) : drift.earlier;
    job->sortie->later = drift.later;
}

/* In traffic, a drive that begins sooner may take longer. No job is sooner by more than `reach`. */
static Drift after_drive(const Job *job, Drift drift, double reach)
{
    Way way = job->route->type->traffic ? way_before(job) : (Way){0};
    if (!way.road || job->drive == 0)
        return drift;
    double leaves = job->previous->end, whole = drive_from(way.road, leaves, way.usual);
    if (isfinite(drift.earlier) && !is_on_the_way(job))
        drift.earlier += whole - drive_from(way.road, leaves - drift.earlier, way.usual);
    if (!is_on_the_way(job))
        drift.later += slowest_drive(way.road, leaves, reach, way.usual) - whole;
    return drift;
}

static Drift drift_of(const Holding *holding, Lag lag, double reach)
{
    uint64_t tick = ++holding->fleet->tick;
    Drift drift = {INFINITY, -holding->quicker * lag.work};
    for (const Job *job = lag.first;; job = job->next) {
        if (job != lag.first) {
            double opens = max(opening_of(job), job->hold), since = job->drive + job->wait;
            drift = after_wait(after_drive(job, drift, reach), job->wait);
            drift.earlier = opens > 0 ? min(drift.earlier, begin_of(job) - opens) : drift.earlier;
            const DroneType *drone = job->kind == LAUNCH ? job->sortie->type : NULL;
            const Job *swapped =
                drone && drone->swap_time > 0 ? last_recovery(drone, job->previous, INFINITY, &since) : NULL;
            if (swapped && swapped->kind == RECOVER)
                drift = either(drift, after_wait(drift_from(holding, lag, swapped, tick), since - drone->swap_time));
            if (job->kind == RECOVER)
                drift =
                    either(drift, after_wait(drift_from(holding, lag, &job->sortie->launch, tick), job->drone_wait));
        }
        if (job->kind == LAUNCH || job->kind == RECOVER)
            leave_note(job, drift, tick);
        if (job == lag.last)
            return job->kind == LAUNCH ? (Drift){job->sortie->earlier, drift.later} : drift;
    }
}

static void raise_hold(Holding *holding, Job *job, double hold)
{
    double noise = 1e-10 * job->route->type->rules.horizon;
    if (hold <= max(job->hold, opening_of(job)) + noise)
        return;
    SAVE(holding->fleet, job);
    job->hold = hold;
    holding->state = hold > begin_of(job) + noise ? DELAYED : holding->state == SECURE ? NEWLY_HELD : holding->state;
}

static void keep(Holding *holding, Lag lag)
{
    const VehicleType *type = lag.first->route->type;
    if (isinf(lag.spare) || lag.spare < -1e-9 * type->rules.horizon) /* it is broken as it is */
        return;
    double begins = begin_of(lag.first), gain = holding->quicker * lag.work, spare = max(lag.spare, 0) - gain;
    double reach = type->traffic ? 3 * holding->quicker * (begins - holding->since) : INFINITY;
    Drift drift = drift_of(holding, lag, reach + holding->quicker * (lag.last->end - begins));
    double sooner = drift.later > spare + 1e-12 * type->rules.horizon ? spare : spare + drift.earlier;
    raise_hold(holding, lag.first, begins - min(sooner, reach));
}

static double service_on(const Sortie *sortie)
{
    double service = 0;
    for (int drop = 0; drop < sortie->drops; drop++)
        service += drop_time(sortie->launch.route->type, sortie, drop);
    return service;
}

/* Service takes no energy, and what a quicker one saves may be spent hovering. */
static void keep_sortie(Holding *holding, Sortie *sortie)
{
    const DroneType *drone = sortie->type;
    const VehicleType *type = sortie->launch.route->type;
    Job *launch = &sortie->launch;
    if (drone->endurance_kind == FLIGHT)
        return;
    const Job *last = hovering_counts(drone, sortie->ends_route) ? &sortie->recovery : launch;
    keep(holding, (Lag){launch, last, drone->endurance - endurance_used_by(sortie), launch->duration});
    if (!drone->is_metered)
        return;
    double most_weight = 0;
    for (int drop = 0; drop < sortie->drops; drop++)
        most_weight += type->sites[sortie->parcels[drop]].drop + type->sites[sortie->parcels[drop]].pickup;
    double power = draw_with(&drone->power, most_weight, 0).hovering + 1e-100;
    keep(holding, (Lag){launch, last, (drone->power.battery - energy_used_by(sortie)) / power,
                        launch->duration + service_on(sortie)});
}

static void keep_trip(Holding *holding, Trip *trip)
{
    const VehicleType *type = trip->end->route->type;
    double work = trip->start->duration;
    for (const Job *job = trip->start->next; job != trip->end; job = job->next)
        work += job->duration;
    if (trips_may_hover(type))
        keep(holding, (Lag){trip->start, trip->end->previous, trip_margin(trip), work});
}

static void keep_rides(Holding *holding, Job *job)
{
    LimitedRide rides[MOST_DROPS];
    for (int at = 0, count = limited_rides(job->route->type, job, rides); at < count; at++) {
        Job *source = rides[at].ride.source;
        double work = source->duration + (source->kind == LAUNCH ? service_on(source->sortie) : 0);
        keep(holding, (Lag){source, job, rides[at].spare, work});
    }
}

/* Only a station's vehicle sets out at a time that depends on the pace. */
static void keep_hours(Holding *holding, Job *start)
{
    Route *route = start->route;
    const VehicleType *type = route->type;
    if (start->kind == SET_OUT && !type->home->needs_call)
        return;
    if (start->kind == SET_OUT)
        keep(holding, (Lag){start, &route->finish, type->shift - time_away(route), 0});
    Spell spell = spell_after(start, 0);
    if (type->rest.length > 0 && hours_count(&type->rest, working_day(route, 0)))
        keep(holding, (Lag){start, end_of_spell(start), type->rest.after - (spell.ends - spell.begins), 0});
    if (start->kind == SET_OUT && type->rest.length > 0 && excess(type->rest.earliest, sets_out(route)) == 0)
        raise_hold(holding, start, type->rest.earliest); /* so that it escapes the two times at any pace */
}

Securing hold_for_margin(Fleet *fleet, Route *route, double since)
{
    const VehicleType *type = route->type;
    Holding holding = {fleet, type->rules.margin / (1 + type->rules.margin), since, SECURE};
    for (Job *job = &route->finish; job != &fleet->origin; job = job->previous) {
        if (job->kind == LAUNCH)
            keep_sortie(&holding, job->sortie);
        if (type->rules.rides)
            keep_rides(&holding, job);
        if (type->flies && ends_trip(job))
            keep_trip(&holding, job->trip);
        if (job->kind == BREAK || job->kind == SET_OUT)
            keep_hours(&holding, job);
        if (type->as_sorties && job->kind == RELOAD &&
            job->previous->kind == BREAK) /* only that hold shows the break */
            raise_hold(&holding, job, begin_of(job));
    }
    return holding.state;
}

double needless_waiting(const Route *route)
{
    double waiting = 0;
    for (const Job *job = &route->set_out; job; job = job->next) {
        double could = max(opening_of(job), job->kind == SET_OUT ? route->supplied : begin_of(job) - job->wait);
        if (job->hold >= begin_of(job) - 1e-9 * route->type->rules.horizon)
            waiting += excess(job->hold, could);
    }
    return waiting;
}
