#include "rides.h"

#include "places.h"
#include "route/timing.h"

Ride ride_to(const Job *job, int site)
{
    const Route *route = job->route;
    int partner = route->type->handlings[site].partner;
    Job *source = partner ? job_for(&route->services[partner]) : loading_for(job);
    if (!source || source->route != route || source->rank > job->rank || (source != job && source->stale))
        return (Ride){0};
    if (source->kind != LAUNCH)
        return (Ride){source, source->end, 0};
    Flight flight;
    fly(route->type, source->sortie, source->end, &flight);
    int drop = 0;
    while (source->sortie->parcels[drop] != partner)
        drop++;
    return (Ride){source, flight.served[drop] + drop_time(route->type, source->sortie, drop), flight.waited[drop]};
}

int limited_rides(const VehicleType *type, const Job *job, LimitedRide rides[MOST_DROPS])
{
    Flight flight = {.served = {begin_of(job)}};
    if (job->kind == LAUNCH)
        fly(type, job->sortie, job->end, &flight);
    int count = 0;
    for (int drop = 0; drop < (job->kind == LAUNCH ? job->sortie->drops : job->kind == SERVE); drop++) {
        int site = job->kind == LAUNCH ? job->sortie->parcels[drop] : job->site;
        Ride ride = has_ride_limit(type, site) ? ride_to(job, site) : (Ride){0};
        double spare = type->handlings[site].longest_ride - (flight.served[drop] - ride.began);
        if (ride.source)
            rides[count++] = (LimitedRide){ride, spare, flight.waited[drop]};
    }
    return count;
}
