/* A day is followed from one stretch of jobs to the next. A stretch ends wherever no drone is aloft, and breaks are
 * taken on the drive to it. With least(s, k) the least lateness, and then the earliest time, at which stretch s can be
 * over with k breaks taken:
 *
 *     least(s, k) = through(s, min over j <= k of drive(s, least(s - 1, j), breaks j to k - 1))
 *
 * Waiting is free, so to be early never does harm, and each break is best taken as soon as it can be. */
#include "listed_breaks.h"

#include "route/timing.h"

static bool limits_any_break(const VehicleType *type, int load)
{
    for (int number = 0; number < type->listed_breaks.count; number++)
        if (type->listed_breaks.items[number].limits && isfinite(type->listed_breaks.items[number].limits[load]))
            return true;
    return false;
}

void bar_breaks(Fleet *fleet, Course course)
{
    const VehicleType *type = course.type;
    for (int at = 0; at < course.count; at++) {
        SAVE(fleet, (Job *)course.jobs[at]);
        ((Job *)course.jobs[at])->barred_breaks = 0;
    }
    for (int load = 0; load < fleet->problem->load_count; load++) {
        if (!limits_any_break(type, load))
            continue;
        weigh_course(course, load);
        for (int number = 0; number < type->listed_breaks.count; number++) {
            const double *limits = type->listed_breaks.items[number].limits;
            for (int at = 0; limits && at < course.count; at++)
                ((Job *)course.jobs[at])->barred_breaks |=
                    (uint16_t)((course.on_board[at] > limits[load] + 1e-9) << number);
        }
    }
}

/* Nobody knows which drone it will be, so it waits for as long as any could make it. */
static void launch(const VehicleType *type, Sortie *sortie, Progress *progress)
{
    const Job *job = &sortie->launch;
    double planned = begin_of(job), ready = min(progress->swapped, planned + progress->recovery_delay);
    sortie->soonest = progress->clock = max(progress->clock, max(planned, ready));
    Flight flight;
    fly(type, sortie, progress->clock + job->duration, &flight);
    progress->violation += flight.violation;
    sortie->arrives = flight.arrives;
    sortie->waiting_energy = flight.energy;
}

static void recover(const Sortie *sortie, Progress *progress)
{
    const DroneType *drone = sortie->type;
    double launched = sortie->soonest + sortie->launch.duration;
    progress->clock = max(progress->clock, sortie->arrives);
    double ends = progress->clock + sortie->recovery.duration;
    double used = endurance_used(drone, sortie->launch.duration, sortie->flying, sortie->arrives - launched,
                                 ends - launched, sortie->ends_route);
    double hovering = hovering_counts(drone, sortie->ends_route) * (progress->clock - sortie->arrives);
    progress->violation += overrun(used, drone->endurance) + overrun(ends, drone->latest);
    if (drone->is_metered)
        progress->violation +=
            overrun(sortie->energy + sortie->waiting_energy + sortie->hovering * hovering, drone->power.battery);
    if (drone->swap_time > 0) {
        progress->swapped = max(progress->swapped, ends + drone->swap_time);
        progress->recovery_delay = max(progress->recovery_delay, ends - sortie->recovery.end);
    }
}

/* From the arrival at a job to the end of its stretch. Returns the last job of that. */
static inline const Job *through(const VehicleType *type, const Job *job, Progress *progress)
{
    for (;; progress->clock += (job = job->next)->drive) {
        if (job->kind == SERVE)
            progress->violation += meet_window(type, &type->sites[job->site], &progress->clock);
        else if (job->kind == FINISH)
            progress->violation += begin_between(&type->rules, 0, type->latest, &progress->clock);
        else if (job->kind == LAUNCH)
            launch(type, job->sortie, progress);
        else if (job->kind == RECOVER)
            recover(job->sortie, progress);
        progress->clock += job->duration;
        if (job->aloft == 0 || !job->next)
            return job;
    }
}

/* Returns the least violation. If `places` are given, one for each number of breaks, the last tells before which jobs.
 */
static inline double follow(const Route *route, BreakPlaces *places)
{
    const VehicleType *type = route->type;
    int count = type->listed_breaks.count, sources[MOST_LISTED_BREAKS + 1];
    Progress least[MOST_LISTED_BREAKS + 1];
    begin_day(route, least);
    for (const Job *job = route->set_out.next; job; job = through(type, job, &least[0])->next) {
        drive_with_breaks(type, job->drive, job->previous->barred_breaks, least, places ? sources : NULL);
        for (int taken = count; taken > 0; taken--) {
            through(type, job, &least[taken]);
            if (places)
                places[taken] = places[sources[taken]];
            for (int number = places ? sources[taken] : taken; number < taken; number++)
                places[taken].before[number] = job;
        }
    }
    return least[count].violation;
}

double listed_break_violation(const Route *route) { return follow(route, NULL); }

BreakPlaces place_listed_breaks(const Route *route)
{
    const VehicleType *type = route->type;
    BreakPlaces all[MOST_LISTED_BREAKS + 1] = {0};
    follow(route, all);
    BreakPlaces places = all[type->listed_breaks.count];
    Progress progress = {.clock = route->set_out.end};
    int taken = 0;
    for (const Job *job = route->set_out.next; job; job = through(type, job, &progress)->next) {
        double left = job->drive;
        for (; taken < type->listed_breaks.count && places.before[taken] == job; taken++) {
            take_listed_break(type, taken, &progress, &left);
            places.driven[taken] = job->drive - left;
        }
        progress.clock += left;
    }
    return places;
}
