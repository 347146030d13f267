/* Stops that serve nobody: at a launch site, or at a site that the truck comes back to. None ever pays at the moment
 * of its insertion, so a step puts one in on the chance that sorties will use it, and at its end tidies up. */
#pragma once

#include "tandem_insert.h"

/* Each may add a visit near the given site. */
void add_launch_site(Search *search, Pricing pricing, int near);
void add_revisit(Search *search, Rng *rng, int near);

/* Removes those of the loose visits that the truck can do without. */
void tidy_visits(Search *search);

static inline void note_loose(Search *search, Job *stop)
{
    if (stop->kind != VISIT)
        return;
    search->loose =
        arena_reserve(search->fleet->arena, search->loose, &search->loose_room, search->loose_count + 1, sizeof stop);
    search->loose[search->loose_count++] = stop;
}
