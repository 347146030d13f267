/* The battery: a sortie or a trip begins with a full one, and draws on it as power.h says. */
#pragma once

#include "endurance.h"

/* Follows a drone, whose weight falls with each drop and rises with a pickup. */
typedef struct {
    const Power *power;
    double weight, energy;
} Meter;

static inline Draw meter_fly(Meter *meter, double time, double airspeed)
{
    Draw draw = draw_with(meter->power, meter->weight, airspeed);
    meter->energy += leg_energy(draw, time);
    return draw;
}

static inline void meter_serve(Meter *meter, const Site *site) { meter->weight += site->pickup - site->drop; }

/* For a drone with a route of its own. */
static inline void meter_visit(Meter *meter, const VehicleType *type, int from, int to)
{
    meter_fly(meter, from == to ? 0 : leg(&type->time, from, to), type->airspeed);
    meter_serve(meter, &type->sites[to]);
    meter->energy += type->energy[to];
}

/* Of a sortie with one parcel. It waits for the window, and at its end for the truck. */
typedef struct {
    double out, window_wait, back, drone_wait;
} SortieTimes;

/* At the first speed. */
static inline double sortie_energy(const DroneType *drone, int customer, SortieTimes times, bool at_end)
{
    Draw loaded = drone->loaded[customer], unloaded = drone->unloaded[customer];
    return leg_energy(loaded, times.out) + leg_energy(unloaded, times.back) +
           (drone->endurance_kind == FLIGHT ? 0 : loaded.hovering * times.window_wait) +
           (hovering_counts(drone, at_end) ? unloaded.hovering * times.drone_wait : 0);
}

static inline bool battery_lasts(const DroneType *drone, int customer, SortieTimes times, bool at_end)
{
    return !drone->is_metered || excess(sortie_energy(drone, customer, times, at_end), drone->power.battery) == 0;
}

/* Whether it keeps both the battery and the endurance, of which it uses so much. */
static inline bool sortie_lasts(const DroneType *drone, int customer, SortieTimes times, double used, bool at_end)
{
    return excess(used, drone->endurance) == 0 && battery_lasts(drone, customer, times, at_end);
}
