/* Load: a sortie carries up to the payload, and a truck up to its capacity, its drones' parcels included. */
#pragma once

#include "tandem.h"

static inline double payload_violation(const Tandem *tandem, double weight) { return overrun(weight, tandem->payload); }

static inline double capacity_violation(const Tandem *tandem, double load) { return overrun(load, tandem->capacity); }
