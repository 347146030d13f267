/* The working day: a vehicle is away for no longer than its shift, and home by its latest time. */
#pragma once

#include "penalty.h"

static inline double return_violation(const VehicleType *type, double home) { return overrun(home, type->latest); }

static inline double shift_violation(const VehicleType *type, double away) { return overrun(away, type->shift); }
