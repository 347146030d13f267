/* Endurance: how long a sortie may take, or a trip of a drone that no truck carries. */
#pragma once

#include "penalty.h"

/* Whether a drone stays aloft while it waits for the truck. */
static inline bool hovering_counts(const DroneType *drone, bool at_end)
{
    return drone->endurance_kind != FLIGHT && !(at_end && drone->depot_wait_free);
}

/* What a sortie draws on the endurance. `flying` is its flight and service alone; `arrival` and `recovered` are
 * counted from the end of the launch. */
static inline double endurance_used(const DroneType *drone, double launch, double flying, double arrival,
                                    double recovered, bool at_end)
{
    if (drone->endurance_kind == FLIGHT)
        return flying;
    double airborne = hovering_counts(drone, at_end) ? recovered : arrival + drone->recovery_time;
    return drone->endurance_kind == AIRBORNE ? airborne : launch + airborne;
}

/* Whether a drone with a route of its own may have to wait aloft, and that counts. */
static inline bool trips_may_hover(const VehicleType *type)
{
    return type->counts_waits && type->times_trips && type->rules.endurance_kind != FLIGHT;
}

/* What a trip takes, waiting apart. Its energy is that which the type's drain does not account for. */
typedef struct {
    double travel, service, energy;
} Effort;

static inline double trip_energy(const VehicleType *type, Effort effort)
{
    return type->drain * effort.travel + effort.energy;
}

static inline double effort_violation(const VehicleType *type, Effort effort)
{
    return overrun(effort.travel + effort.service, type->endurance) +
           overrun(trip_energy(type, effort), type->power.battery);
}
