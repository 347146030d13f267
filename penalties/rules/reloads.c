/* Each change is first tried on paper, by a walk along the route that knows neither carried drones nor holds. The one
 * that looks best is then made, and taken back if the route is no better for it. */
#include "reloads.h"

#include "breaks.h"
#include "cargo.h"
#include "places.h"
#include "route/score.h"
#include "route/trip.h"
#include "windows.h"
#include "route/trip_wait.h"

enum { MOST_FAILURES = 3, FAR_FROM_FAULT = 2 };

/* One reload less, one more, or both. */
typedef struct {
    Job *dropped, *after;
    int site;
    Score score; /* on paper */
} Change;

/* A drone from one reload to the next. What it does at a place counts only once it has flown on from there. */
typedef struct {
    bool is_aloft;
    double flying, energy, working;
    double waited, waiting, aground, room; /* as in `trip_wait` */
} Flying;

static void fly_on(const VehicleType *type, Flying *flying, double time, double power)
{
    flying->flying += time + (flying->is_aloft ? flying->working : type->launch_time + type->recovery_time);
    flying->energy += time * power;
    flying->waited += flying->waiting;
    flying->aground = flying->is_aloft ? flying->aground : flying->waited;
    flying->working = flying->waiting = 0;
    flying->is_aloft = true;
}

static double strain_of(const VehicleType *type, const Flying *flying, double power)
{
    bool hovers = type->rules.endurance_kind != FLIGHT;
    double hovering = hovers * max(0, flying->waited - max(flying->room, flying->aground));
    return overrun(flying->flying + hovering, type->endurance) +
           overrun(flying->energy + hovering * power, type->power.battery);
}

/* What a drone draws on the legs of a job's trip, on average. */
static double power_at(const VehicleType *type, const Job *job)
{
    double travel = job->trip->effort.travel - type->launch_time - type->recovery_time;
    return travel > 0 ? trip_energy(type, job->trip->effort) / travel : type->power.empty.cruising;
}

static Score on_paper(Fleet *fleet, const Route *route, Change change)
{
    const VehicleType *type = route->type;
    const Rules *rules = &type->rules;
    Job added = {.kind = RELOAD, .site = change.site, .trip = change.after ? change.after->next->trip : NULL};
    Course course = course_of(fleet, route, change.dropped, change.after, &added);
    Score score = {.violation = course_violation(course)};
    const Flying landed = {.room = rules->free_order ? INFINITY : 0};
    Flying flying = landed;
    double clock = rules->clocked ? route->set_out.end : 0, began = clock, cost = 0;
    for (int at = 1; at < course.count; at++) {
        const Job *job = course.jobs[at];
        int from = course.jobs[at - 1]->site;
        if (place_of(type, from) != place_of(type, job->site) && (flying.is_aloft || !is_anywhere(type, job->site))) {
            double time = leg(&type->time, from, job->site);
            score.violation += time >= type->time.no_way;
            cost += leg(&type->cost, from, job->site);
            clock +=
                in_traffic(type, from, job->site, clock, time) + (type->flies && !flying.is_aloft) * type->launch_time;
            fly_on(type, &flying, time, power_at(type, job));
        }
        if (type->flies && ends_trip(job)) {
            clock += flying.is_aloft * type->recovery_time;
            score.violation += strain_of(type, &flying, power_at(type, job));
            flying = landed;
        }
        double arrives = clock, duration = job->kind == RELOAD ? course.loading[at] : job->duration;
        if (rules->clocked && (job->kind == SERVE || job->kind == RELOAD)) {
            clock = job->held ? max(clock, job->end - duration) : clock;
            score.violation += meet_window(type, &type->sites[job->site], &clock);
            cost += lateness_cost(type, job->site, clock);
            flying.waiting += (job->kind == SERVE) * max(0, clock - arrives);
            flying.room =
                min(flying.room, flying.waited + flying.waiting + margin_at(type, &type->sites[job->site], clock));
        }
        flying.working += (job->kind == SERVE) * duration;
        clock += duration;
        cost += (job->kind == RELOAD) * 1e-7 * fleet->problem->typical_objective; /* a needless one goes */
    }
    score.violation += rules->clocked ? overrun(clock, type->latest) : 0;
    double time = clock - began;
    score.objective = rules->by_cost ? cost + (type->hourly_cost + 1e-9) * time : time + 1e-3 * cost;
    return score;
}

/* Rounding must not make a change and its undoing both look better. */
static bool is_better(Score one, Score other)
{
    if (fabs(one.violation - other.violation) > 1e-9 * (1 + other.violation))
        return one.violation < other.violation;
    return one.objective < other.objective - 1e-10 * fabs(other.objective);
}

typedef struct {
    Fleet *fleet;
    Route *route;
    Rng *rng;
    Change best, failed[MOST_FAILURES];
    int failures;
    bool must_shorten; /* other moves seldom gain here, and each try on paper takes as long as the route is */
} Mending;

static double cost_of_call(const VehicleType *type, const Job *from, int site, const Job *to)
{
    return leg(&type->cost, from->site, site) + leg(&type->cost, site, to->site) -
           leg(&type->cost, from->site, to->site);
}

static bool shortens(const VehicleType *type, Job *dropped, const Job *after, int site)
{
    const Job *behind = stop_after(dropped), *next = after->next->stop == dropped ? behind : after->next;
    return cost_of_call(type, after, site, next) < cost_of_call(type, stop_before(dropped), dropped->site, behind);
}

static void consider(Mending *mending, Job *dropped, Job *after, int site)
{
    for (const Change *failed = mending->failed; failed < mending->failed + mending->failures; failed++)
        if (failed->dropped == dropped && failed->after == after && failed->site == site)
            return;
    if (after && mending->rng && mending->fleet->problem->shares_depots && rng_chance(mending->rng, 0.2))
        return;
    if (dropped && after && mending->must_shorten && !shortens(mending->route->type, dropped, after, site))
        return;
    Change change = {.dropped = dropped, .after = after, .site = site};
    change.score = on_paper(mending->fleet, mending->route, change);
    if (is_better(change.score, mending->best.score))
        mending->best = change;
}

/* At each base, after each stop from one job up to another. */
static void consider_gaps(Mending *mending, Job *dropped, Job *first, const Job *last)
{
    const VehicleType *type = mending->route->type;
    for (Job *after = first; after != last; after = after->next) {
        if (after->next->stop == after->stop || after == dropped)
            continue;
        for (const int *site = type->base_sites.items; site < type->base_sites.items + type->base_sites.count; site++)
            if (!(dropped && after->next == dropped && *site == dropped->site))
                consider(mending, dropped, after, *site);
    }
}

/* With no other job at its stop but the break. */
static bool is_alone(const Job *reload)
{
    for (const Job *job = first_job_at((Job *)reload); job && job->stop == reload; job = job->next)
        if (job != reload && job->kind != BREAK)
            return false;
    return true;
}

static bool has_fault(const Trip *trip)
{
    for (const Job *job = trip->start; job != trip->end; job = job->next)
        if (job->next->share.violation > 0)
            return true;
    return trip->violation > trip->overload;
}

/* They stay on board at a reload, which therefore makes no room. */
static bool has_only_pairs(const Route *route)
{
    for (const Job *job = route->set_out.next; job->next; job = job->next)
        if (job->kind == SERVE ? !route->type->handlings[job->site].partner : job->kind != RELOAD && job->kind != BREAK)
            return false;
    return true;
}

static void consider_changes(Mending *mending)
{
    Route *route = mending->route;
    const VehicleType *type = route->type;
    bool is_overloaded = route->last_trip.overload > 0 && !has_only_pairs(route);
    bool only_legs_cost = type->flies && type->rules.by_cost && !type->pays_time && type->cost.factor > 0;
    int to_fault = FAR_FROM_FAULT; /* in trips */
    for (Trip *trip = &route->last_trip; trip; trip = trip_before(trip)) {
        Job *reload = trip->start;
        to_fault = has_fault(trip) ? 0 : to_fault + 1;
        if (reload->kind == RELOAD && is_alone(reload)) {
            mending->must_shorten =
                only_legs_cost && !is_overloaded && to_fault >= FAR_FROM_FAULT && !has_fault(reload->trip);
            consider(mending, reload, NULL, 0);
            Job *before = stop_before(reload), *behind = stop_after(reload);
            consider_gaps(mending, reload, starts_trip(before) ? before : stop_before(before),
                          ends_trip(behind) ? behind : stop_after(behind));
        }
        if (is_overloaded || trip->violation > 0 || (type->flies && trip->end->share.violation > 0))
            consider_gaps(mending, NULL, trip->start, trip->end);
    }
}

static Score true_score(const Mending *mending)
{
    const Route *route = mending->route;
    Score score = {route->score.violation, route->score.objective + route->fee, 0, 0};
    if (mending->rng && mending->fleet->problem->shares_depots) {
        score = fleet_score_at_least(mending->fleet);
        score.objective += !route->type->rules.by_cost * route->score.objective;
    }
    return score;
}

/* Returns the change that takes it back. */
static Change make(Mending *mending, Change change)
{
    Fleet *fleet = mending->fleet;
    Change back = {0};
    if (change.after) {
        back.dropped = reload_new(fleet, change.site);
        job_insert(fleet, back.dropped, change.after, back.dropped);
    }
    if (change.dropped) {
        back.after = change.dropped->previous == back.dropped ? change.after : change.dropped->previous;
        back.site = change.dropped->site;
        job_remove(fleet, change.dropped);
    }
    fleet_settle(fleet);
    return back;
}

static bool has_only_reloads(const Route *route)
{
    for (const Job *job = route->set_out.next; job->next; job = job->next)
        if (job->kind != RELOAD && job->kind != BREAK)
            return false;
    return true;
}

void reloads_mend(Fleet *fleet, Route *route, Rng *rng)
{
    if (!route->type->roams || route_is_idle(route))
        return;
    if (has_only_reloads(route)) {
        route_clear(fleet, route);
        fleet_settle(fleet);
        return;
    }
    Mending mending = {fleet, route, rng, .failures = 0};
    /* Beside huge violations, rounding could lead round in a circle. */
    for (int changes = 0; mending.failures < MOST_FAILURES && changes < 2 * fleet->problem->size; changes++) {
        mending.best = (Change){.score = on_paper(fleet, route, (Change){0})};
        consider_changes(&mending);
        Change change = mending.best;
        if (!change.dropped && !change.after)
            return;
        if (has_break(route)) { /* it may stand in the way, and the change be to blame for its lateness */
            break_remove(fleet, route);
            fleet_settle(fleet);
            continue;
        }
        Score before = true_score(&mending);
        Change back = make(&mending, change);
        if (is_better(true_score(&mending), before) || (!change.after && !is_better(before, true_score(&mending))))
            continue;
        change.dropped = make(&mending, back).dropped; /* it may be another job now */
        mending.failed[mending.failures++] = change;
    }
}

int base_between(const VehicleType *type, int from, int to, int needs)
{
    int best = -1;
    double least = INFINITY;
    for (const int *site = type->base_sites.items; site < type->base_sites.items + type->base_sites.count; site++) {
        double way = leg(&type->time, from, *site) + leg(&type->time, *site, to);
        if ((type->bases[*site] & needs) == needs && way < least) {
            least = way;
            best = *site;
        }
    }
    return best;
}
