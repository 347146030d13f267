#include "holds.h"

/* Three drones can be so entangled that each hold calls for the next, without end. No times keep their rules then. */
enum { MOST_RAISES = 12 };

/* The time from the end of one job to the end of a later one, if nobody waited but for drones launched meanwhile. */
static double least_time(Fleet *fleet, Job *first, const Job *last)
{
    uint64_t tick = ++fleet->tick;
    double clock = 0;
    for (Job *job = first; job != last;) {
        if (job->kind == LAUNCH) {
            job->sortie->tick = tick;
            job->sortie->soonest = clock + job->sortie->flying;
        }
        job = job->next;
        clock += job->drive;
        if (job->kind == RECOVER && job->sortie->tick == tick)
            clock = max(clock, job->sortie->soonest);
        clock += job->duration;
    }
    return clock;
}

bool hold_back(Fleet *fleet, Job *first, const Job *last)
{
    const VehicleType *type = first->route->type;
    bool only_in_flight = !hovering_counts(type, last->stop->kind == FINISH);
    double waiting = only_in_flight ? first->drone_wait : last->end - first->end - least_time(fleet, first, last);
    double delay = min(waiting, -last->margin);
    if (delay <= 1e-12 * type->rules.horizon || first->raises == MOST_RAISES)
        return false;
    first->raises++;
    first->not_before = first->end - first->duration + delay;
    return true;
}
