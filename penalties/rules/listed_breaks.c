/* A day is followed from one stretch of jobs to the next. A stretch ends wherever no drone is aloft, and breaks are
 * taken on the drive to it. With least(s, k) the least lateness, and then the earliest time, at which stretch s can be
 * over with k breaks taken:
 *
 *     least(s, k) = through(s, min over j <= k of drive(s, least(s - 1, j), breaks j to k - 1))
 *
 * Waiting is free, so to be early never does harm, and each break is best taken as soon as it can be. */
#include "listed_breaks.h"

#include "cargo.h"
#include "places.h"
#include "route/timing.h"
#include "windows.h"

typedef struct {
    double violation, clock;
    double swapped, recovery_delay; /* when all drones that are back are ready; the most that one was late by */
} Progress;

static const Progress NONE = {.violation = INFINITY};

/* A job, or a stop that is not on the route. */
typedef struct {
    const Job *job;
    int site;
    double drive, duration;
} Step;

typedef struct {
    const Fleet *fleet;
    const VehicleType *type;
    const Job *job; /* the last that has been passed */
    const Addition *addition, *end;
    int site;
    bool has_strayed; /* from the route, in the last step */
} Walk;

/* ---- The steps of a route ---- */

static inline Step next_step(Walk *walk)
{
    const VehicleType *type = walk->type;
    bool is_added = walk->addition < walk->end && walk->addition->after == walk->job;
    const Job *job = is_added ? &walk->fleet->services[walk->addition++->site] : (walk->job = walk->job->next);
    Step step = {job, job->site, job->drive, job->duration};
    if (is_added || walk->has_strayed) {
        bool is_there = type->rules.setups && place_of(type, walk->site) == place_of(type, job->site);
        step.drive = leg(&type->time, walk->site, job->site);
        step.duration =
            job->kind == SERVE ? type->service[job->site] - is_there * type->setup[job->site] : job->duration;
    }
    walk->site = job->site;
    walk->has_strayed = is_added;
    return step;
}

/* ---- Jobs ---- */

/* Nobody knows which drone it will be, so it waits for as long as any could make it. */
static void launch(const VehicleType *type, Sortie *sortie, Progress *progress)
{
    const Job *job = &sortie->launch;
    double planned = begin_of(job), ready = min(progress->swapped, planned + progress->recovery_delay);
    sortie->soonest = progress->clock = max(progress->clock, max(planned, ready));
    Flight flight;
    fly(type, sortie, progress->clock + job->duration, &flight);
    progress->violation += flight.violation;
    sortie->later = flight.arrives;
    sortie->earlier = flight.energy;
}

static void recover(const Sortie *sortie, Progress *progress)
{
    const DroneType *drone = sortie->type;
    double launched = sortie->soonest + sortie->launch.duration;
    progress->clock = max(progress->clock, sortie->later);
    double ends = progress->clock + sortie->recovery.duration;
    double used = endurance_used(drone, sortie->launch.duration, sortie->flying, sortie->later - launched,
                                 ends - launched, sortie->ends_route);
    double hovering = hovering_counts(drone, sortie->ends_route) * (progress->clock - sortie->later);
    progress->violation += overrun(used, drone->endurance) + overrun(ends, drone->latest);
    if (drone->has_battery)
        progress->violation +=
            overrun(sortie->energy + sortie->earlier + sortie->hovering * hovering, drone->power.battery);
    if (drone->swap_time > 0) {
        progress->swapped = max(progress->swapped, ends + drone->swap_time);
        progress->recovery_delay = max(progress->recovery_delay, ends - sortie->recovery.end);
    }
}

/* For a vehicle that has arrived. */
static inline void do_step(const VehicleType *type, Step step, Progress *progress)
{
    if (step.job->kind == SERVE)
        progress->violation += meet_window(type, &type->sites[step.site], &progress->clock);
    else if (step.job->kind == FINISH)
        progress->violation += begin_between(&type->rules, 0, type->latest, &progress->clock);
    else if (step.job->kind == LAUNCH)
        launch(type, step.job->sortie, progress);
    else if (step.job->kind == RECOVER)
        recover(step.job->sortie, progress);
    progress->clock += step.duration;
}

/* From the arrival at a step, which the walk has just made, to the end of its stretch. Returns the walk as it is then.
 */
static inline Walk through(Walk walk, Step step, Progress *progress)
{
    do_step(walk.type, step, progress);
    while (walk.job->aloft > 0) {
        step = next_step(&walk);
        progress->clock += step.drive;
        do_step(walk.type, step, progress);
    }
    return walk;
}

/* ---- Breaks ---- */

/* The vehicle drives on until it may begin, for as long as any of the drive is `left`. */
static inline void take_break(const VehicleType *type, const ListedBreak *rest, Progress *progress, double *left)
{
    const double *window = rest->windows, *last = window + 2 * (rest->window_count - 1);
    while (window < last && progress->clock > window[1] + 1e-10 * type->rules.horizon)
        window += 2;
    *left -= min(*left, max(0, window[0] - progress->clock));
    progress->violation += begin_between(&type->rules, window[0], window[1], &progress->clock);
    progress->clock += rest->length;
}

static inline bool is_ahead(Progress one, Progress other)
{
    return one.violation != other.violation ? one.violation < other.violation : one.clock < other.clock;
}

static bool weighs_breaks(const VehicleType *type)
{
    for (int number = 0; number < type->listed_breaks.count; number++)
        if (type->listed_breaks.items[number].limits)
            return true;
    return false;
}

static double overload_of(const ListedBreak *rest, const double *on_board, int loads)
{
    double violation = 0;
    for (int load = 0; rest->limits && load < loads; load++)
        violation += on_board[load] > 1e-9 ? overrun(on_board[load], rest->limits[load]) : 0;
    return violation;
}

/* Adds what the steps from one state of a walk to a later one do with each load. */
static void add_loads(Walk walk, Walk until, double *on_board, double (*amount)(const Fleet *, const Job *, int))
{
    while (walk.job != until.job || walk.addition != until.addition) {
        const Job *job = next_step(&walk).job;
        for (int load = 0; load < walk.fleet->problem->load_count; load++)
            on_board[load] += amount(walk.fleet, job, load);
    }
}

/* ---- The recurrence ---- */

/* Returns the least violation. If `places` are given, one for each number of breaks, the last tells how it is met. */
static double follow(Walk walk, BreakPlaces *places)
{
    const VehicleType *type = walk.type;
    const ListedBreak *breaks = type->listed_breaks.items;
    int count = type->listed_breaks.count, loads = weighs_breaks(type) * walk.fleet->problem->load_count;
    double on_board[MOST_LOADS];
    memset(on_board, 0, (size_t)loads * sizeof(double));
    if (loads)
        add_loads(walk, (Walk){.job = &walk.job->route->finish, .addition = walk.end}, on_board, parcels_of);
    Progress least[MOST_LISTED_BREAKS + 1] = {{.clock = walk.job->end}};
    for (int taken = 1; taken <= count; taken++)
        least[taken] = NONE;

    while (walk.job->next) {
        Walk before = walk;
        Step step = next_step(&walk);
        for (int from = count; from >= 0; from--) { /* so that each still has its time from before the drive */
            Progress resting = least[from];
            BreakPlaces own = places ? places[from] : (BreakPlaces){0};
            double left = step.drive;
            least[from].clock += left;
            for (int next = from; next < count && isfinite(resting.violation); next++) {
                take_break(type, &breaks[next], &resting, &left);
                resting.violation += overload_of(&breaks[next], on_board, loads);
                Progress arrived = resting;
                arrived.clock += left;
                own.before[next] = step.job;
                own.driven[next] = step.drive - left;
                if (places && is_ahead(arrived, least[next + 1]))
                    places[next + 1] = own;
                least[next + 1] = is_ahead(arrived, least[next + 1]) ? arrived : least[next + 1];
            }
        }
        for (int taken = count; taken > 0; taken--)
            through(walk, step, &least[taken]);
        walk = through(walk, step, &least[0]);
        if (loads)
            add_loads(before, walk, on_board, load_change);
    }
    return least[count].violation;
}

static Walk walk_of(const Fleet *fleet, const Route *route, const Addition *additions, int count)
{
    return (Walk){
        fleet, route->type, &route->set_out, additions, count ? additions + count : additions, route->set_out.site,
        false};
}

double listed_break_violation(const Fleet *fleet, const Route *route, const Addition *additions, int count)
{
    return follow(walk_of(fleet, route, additions, count), NULL);
}

BreakPlaces place_listed_breaks(const Fleet *fleet, const Route *route)
{
    const VehicleType *type = route->type;
    Walk walk = walk_of(fleet, route, NULL, 0);
    BreakPlaces all[MOST_LISTED_BREAKS + 1] = {0};
    follow(walk, all);
    BreakPlaces places = all[type->listed_breaks.count];
    Progress progress = {.clock = route->set_out.end};
    for (int taken = 0; walk.job->next;) {
        Step step = next_step(&walk);
        for (; taken < type->listed_breaks.count && places.before[taken] == step.job; taken++)
            take_break(type, &type->listed_breaks.items[taken], &progress, &step.drive);
        progress.clock += step.drive;
        do_step(type, step, &progress);
    }
    return places;
}
