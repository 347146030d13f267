/* Stops that serve nobody: at a launch site, at a site that the truck comes back to, or at a station that has no
 * customers yet. None ever pays at the moment
 * of its insertion, so a step puts one in on the chance that it will be used, and at its end tidies up. */
#pragma once

#include "insert.h"

/* Each may add a visit near the given site. */
void add_launch_site(Pricing pricing, int near);
void add_revisit(Search *search, Rng *rng, int near);

/* By one route or, given none, by any. */
bool is_visited(const Fleet *fleet, int site, const Route *route);

/* Removes those of the loose stops that the truck can do without. */
void tidy_visits(Search *search);

static inline void note_loose(Search *search, Job *stop)
{
    if (stop->kind == VISIT || stop->kind == CALL)
        LIST_ADD(search->fleet->arena, search->loose, stop);
}
