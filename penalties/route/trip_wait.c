#include "trip_wait.h"

#include "rules/battery.h"
#include "rules/places.h"
#include "rules/rides.h"

/* What a roaming drone has on board as a trip begins. */
static double weight_at_start(const Trip *trip)
{
    const VehicleType *type = trip->end->route->type;
    const Job *start = trip->start;
    double weight = type->aboard[WEIGHT];
    bool is_unloaded = false;
    for (const Job *job = start; job->kind != SET_OUT; job = job->previous) {
        const Site *site = &type->sites[job->site];
        is_unloaded |= loads_at(type, job);
        const Handling *handling = &type->handlings[job->site];
        if (job->kind == SERVE)
            weight += (handling->partner || !is_unloaded) * site->pickup -
                      (handling->partner || handling->carrier) * site->drop;
    }
    for (const Job *job = start->next; job && !loads_at(type, job); job = job->next)
        weight += job->kind == SERVE ? type->sites[job->site].load.weight : 0;
    return weight;
}

static double hovering_energy(const Trip *trip, double hold)
{
    const VehicleType *type = trip->end->route->type;
    Meter meter = {&type->power, type->roams ? weight_at_start(trip) : trip->load.weight, 0};
    for (const Job *job = trip->start->next; job != trip->end; job = job->next) {
        if (job->kind != SERVE)
            continue;
        meter.energy +=
            !is_aground(type, job) * max(0, job->wait - hold) * draw_with(meter.power, meter.weight, 0).hovering;
        hold = max(0, hold - job->wait);
        meter_serve(&meter, &type->sites[job->site]);
    }
    return meter.energy;
}

/* How much later a stop could be, if the trips before its own were not. */
static inline double margin_in_trip(const VehicleType *type, const Job *stop)
{
    Ride ride = has_ride_limit(type, stop->site) ? ride_to(stop, stop->site) : (Ride){0};
    bool is_from_before = ride.source && ride.source->rank < stop->trip->start->rank;
    return max(0, is_from_before ? min(stop->margin, ride_margin(stop, ride)) : stop->margin);
}

TripWait trip_wait(const Trip *trip)
{
    const VehicleType *type = trip->end->route->type;
    double waited = 0, aground = 0, room = type->rules.free_order && !trip->end->route->driven.is_frozen ? INFINITY : 0;
    if (type->roams && trip->start->kind == RELOAD && type->rules.clocked)
        room = min(room, max(0, trip->start->margin));
    bool has_left = !type->roams;
    for (const Job *job = trip->start->next; job != trip->end; job = job->next) {
        has_left = has_left || !stays_for(type, job);
        if (job->kind != SERVE)
            continue;
        if (has_left && type->roams && is_aground(type, job))
            room = min(room, waited + margin_in_trip(type, job));
        else
            room = min(room, (waited += job->wait) + margin_in_trip(type, job));
        aground = has_left ? aground : waited;
    }
    bool draws = waited > room && is_metered(&type->power);
    return (TripWait){min(waited, room), max(0, waited - max(room, aground)), draws ? hovering_energy(trip, room) : 0};
}

double trip_margin(const Trip *trip)
{
    const VehicleType *type = trip->end->route->type;
    TripWait wait = trip_wait(trip);
    double margin = type->endurance - (trip->effort.travel + trip->effort.service + wait.hovering);
    double most_weight = type->roams ? weight_at_start(trip) : trip->load.weight;
    for (const Job *job = trip->start->next; job != trip->end; job = job->next)
        most_weight += job->kind == SERVE ? type->sites[job->site].pickup : 0;
    double energy = type->power.battery - trip_energy(type, trip->effort) - wait.energy;
    return isinf(energy) ? margin : min(margin, energy / (draw_with(&type->power, most_weight, 0).hovering + 1e-100));
}
