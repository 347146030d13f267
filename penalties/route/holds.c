#include "holds.h"

#include "timing.h"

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

/* The hold that would bring a sortie within its limits; or part of it, where it hovers with different weights. */
static double hold_needed(const VehicleType *type, const Sortie *sortie)
{
    const DroneType *drone = sortie->type;
    double needed = endurance_used_by(sortie) - drone->endurance;
    double lacking = drone->is_metered ? energy_used_by(sortie) - drone->power.battery : 0;
    if (lacking <= 0)
        return needed;
    Flight flight = {0};
    if (sortie->window_energy > 0)
        fly(type, sortie, sortie->launch.end, &flight);
    if (flight.first_wait > 1e-10 * type->rules.horizon)
        return max(needed, min(flight.first_wait, lacking / (flight.first_power + 1e-100)));
    return max(needed, lacking / (sortie->hovering + 1e-100));
}

bool hold_back(Fleet *fleet, Sortie *sortie)
{
    Job *launch = &sortie->launch, *recovery = &sortie->recovery;
    const VehicleType *type = launch->route->type;
    bool only_in_flight = !hovering_counts(sortie->type, sortie->ends_route);
    double waiting =
        only_in_flight ? launch->drone_wait : recovery->end - launch->end - least_time(fleet, launch, recovery);
    double delay = min(waiting, hold_needed(type, sortie));
    if (delay <= 1e-12 * type->rules.horizon || launch->raises == MOST_RAISES)
        return false;
    launch->raises++;
    launch->not_before = begin_of(launch) + delay;
    return true;
}

bool hold_for_ride(Fleet *fleet, Ride ride, Job *job, double waited, double over)
{
    Job *source = ride.source;
    double waiting = job->end - source->end - least_time(fleet, source, job) + waited - ride.waiting;
    double delay = min(waiting, over);
    if (delay <= 1e-12 * fleet->problem->rules.horizon || source->raises == MOST_RAISES)
        return false;
    source->raises++;
    source->not_before = begin_of(source) + ride.waiting + delay;
    return true;
}
