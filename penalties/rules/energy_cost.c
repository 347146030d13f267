#include "energy_cost.h"

#include "rendezvous.h"
#include "route/timing.h"
#include "route/trip_wait.h"

static double of_sortie(const VehicleType *type, const Sortie *sortie, double delay)
{
    double energy = sortie->energy, later = passed_on(&sortie->launch, delay);
    Flight flight = {.energy = sortie->window_energy};
    if (later > 0 && sortie->window_energy > 0)
        fly(type, sortie, sortie->launch.end + later, &flight);
    if (hovering_counts(sortie->type, sortie->ends_route))
        energy += sortie->hovering * max(0, -truck_lead(&sortie->recovery, delay));
    return sortie->type->power.cost * (energy + flight.energy);
}

static double of_trip(const VehicleType *type, const Trip *trip)
{
    return trip_energy_price(type) * trip_energy(type, trip->effort) +
           (trips_may_hover(type) ? type->power.cost * trip_wait(trip).energy : 0);
}

double energy_cost(const Route *route, double delay)
{
    const VehicleType *type = route->type;
    double cost = 0;
    for (const Job *job = route->set_out.next; job; job = job->next)
        if (job->kind == RECOVER && job->sortie->type->power.cost > 0)
            cost += of_sortie(type, job->sortie, delay);
        else if (type->flies && ends_trip(job))
            cost += of_trip(type, job->trip);
    return cost;
}
