/* The working day: a truck is away for no longer than its shift, and home before the depot closes. */
#pragma once

#include "tandem.h"

/* Where no truck can set out late, the shift is only another time to be home by, and `latest_return` holds both. */
static inline double return_violation(const Tandem *tandem, double home)
{
    return overrun(home, tandem->latest_return);
}

static inline double shift_violation(const Tandem *tandem, double away) { return overrun(away, tandem->shift); }
