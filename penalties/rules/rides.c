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
