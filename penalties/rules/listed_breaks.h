/* Listed breaks: a driver who sets out takes all that the type lists, in their order, each in one of its windows. One
 * may interrupt a drive, or come after the last stop. None is taken while a drone is aloft, or with more on board than
 * it allows.
 *
 * They cost nothing, so they are no jobs of a route. It is only asked whether they fit, and at last where. */
#pragma once

#include "cargo.h"
#include "windows.h"

/* Sets each job's `barred_breaks`, for a route's own course. */
void bar_breaks(Fleet *fleet, Course course);

/* For a settled route: how late its day is with the breaks, at the least. */
double listed_break_violation(const Route *route);

typedef struct {
    const Job *before[MOST_LISTED_BREAKS]; /* by break: the job that follows it, */
    double driven[MOST_LISTED_BREAKS];     /* and how much of the drive to that is done by then */
} BreakPlaces;

/* It also leaves in each sortie's `soonest` when its launch then begins. */
BreakPlaces place_listed_breaks(const Route *route);

/* ---- The recurrence, which pricing takes up in the middle ---- */

/* How far a day has got. There is one for each number of breaks that have been taken. */
typedef struct {
    double violation, clock;
    double swapped, recovery_delay; /* when all drones that are back are ready; the most that one was late by */
} Progress;

/* The vehicle drives on until it may begin, for as long as any of the drive is `left`. */
static inline void take_listed_break(const VehicleType *type, int number, Progress *progress, double *left)
{
    const ListedBreak *rest = &type->listed_breaks.items[number];
    const double *window = rest->windows, *last = window + 2 * (rest->window_count - 1);
    while (window < last && progress->clock > window[1] + 1e-10 * type->rules.horizon)
        window += 2;
    *left -= min(*left, max(0, window[0] - progress->clock));
    progress->violation += begin_between(&type->rules, window[0], window[1], &progress->clock);
    progress->clock += rest->length;
}

static inline bool is_ahead(const Progress *one, const Progress *other)
{
    return one->violation != other->violation ? one->violation < other->violation : one->clock < other->clock;
}

/* A drive, with any breaks on it but the `barred`. `sources` may be NULL, or gets the number that each had before. */
static inline void drive_with_breaks(const VehicleType *type, double drive, unsigned barred, Progress *least,
                                     int *sources)
{
    int count = type->listed_breaks.count;
    for (int from = count; from >= 0; from--) { /* so that each still has its time from before the drive */
        Progress resting = least[from];
        double left = drive;
        least[from].clock += drive;
        if (sources)
            sources[from] = from;
        for (int next = from; next < count && resting.violation < INFINITY; next++) {
            take_listed_break(type, next, &resting, &left);
            resting.violation += barred >> next & 1;
            Progress arrived = resting;
            arrived.clock += left;
            if (!is_ahead(&arrived, &least[next + 1]))
                continue;
            least[next + 1] = arrived;
            if (sources)
                sources[next + 1] = from;
        }
    }
}

/* For a vehicle that has set out. */
static inline void begin_day(const Route *route, Progress *least)
{
    for (int taken = 0; taken <= route->type->listed_breaks.count; taken++)
        least[taken] = (Progress){taken ? INFINITY : 0, route->set_out.end, 0, 0};
}
