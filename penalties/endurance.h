/* Endurance: how long a sortie may take. */
#pragma once

#include "tandem.h"

static inline bool endurance_counts_waiting(const Tandem *tandem)
{
    return tandem->endurance_kind != FLIGHT && isfinite(tandem->endurance);
}

/* Whether a drone uses its endurance up while it waits for the truck. */
static inline bool hovering_counts(const Tandem *tandem, bool at_end)
{
    return tandem->endurance_kind != FLIGHT && !(at_end && tandem->depot_wait_free);
}

/* What a sortie draws on the endurance. `flying` is its flight and service alone; `arrival` and `recovered` are
 * counted from the end of the launch. */
static inline double endurance_used(const Tandem *tandem, double launch, double flying, double arrival,
                                    double recovered, bool at_end)
{
    if (tandem->endurance_kind == FLIGHT)
        return flying;
    double airborne = hovering_counts(tandem, at_end) ? recovered : arrival + tandem->recovery_time;
    return tandem->endurance_kind == AIRBORNE ? airborne : launch + airborne;
}

static inline double endurance_violation(const Tandem *tandem, double used) { return overrun(used, tandem->endurance); }
