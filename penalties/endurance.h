/* Endurance and battery: how long a sortie may take, or a trip of a drone that no truck carries. */
#pragma once

#include "penalty.h"

static inline bool endurance_counts_waiting(const VehicleType *type)
{
    return type->rules.endurance_kind != FLIGHT && isfinite(type->drone.endurance);
}

/* Whether a drone uses its endurance up while it waits for the truck. */
static inline bool hovering_counts(const VehicleType *type, bool at_end)
{
    return type->rules.endurance_kind != FLIGHT && !(at_end && type->rules.depot_wait_free);
}

/* What a sortie draws on the endurance. `flying` is its flight and service alone; `arrival` and `recovered` are
 * counted from the end of the launch. */
static inline double endurance_used(const VehicleType *type, double launch, double flying, double arrival,
                                    double recovered, bool at_end)
{
    if (type->rules.endurance_kind == FLIGHT)
        return flying;
    double airborne = hovering_counts(type, at_end) ? recovered : arrival + type->drone.recovery_time;
    return type->rules.endurance_kind == AIRBORNE ? airborne : launch + airborne;
}

static inline double endurance_violation(const VehicleType *type, double used)
{
    return overrun(used, type->drone.endurance);
}

/* What a trip takes, waiting apart. */
typedef struct {
    double travel, service, energy;
} Effort;

static inline double effort_violation(const VehicleType *type, Effort effort)
{
    return overrun(effort.travel + effort.service, type->endurance) +
           overrun(type->drain * effort.travel + effort.energy, type->battery);
}
