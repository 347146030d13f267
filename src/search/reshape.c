#include "reshape.h"

#include "stretch.h"

enum { NEAR_SITES = 16, TRIES = 4 };

/* Two stops that are to be joined; on their far sides, two others then are. */
typedef struct {
    Job *here, *there;
    bool here_forwards, there_forwards; /* on which side each gives up its leg */
    double growth;
} Join;

static Job *beside(Job *stop, bool forwards) { return forwards ? stop_after(stop) : stop_before(stop); }

/* The best of a few. Moving stretches takes long, so none is returned that would lengthen the plan much. */
static Join choose_join(const Search *search, Rng *rng, int site, bool on_same_trip)
{
    Job *here = &search->fleet->services[site];
    if (!here->route)
        return (Join){0};
    const Travel *travel = priced_legs(here->route->type);
    Join best = {.growth = INFINITY};
    for (int tries = 0; tries < TRIES; tries++) {
        int near = random_nearby(&search->neighbours, rng, site, rng_chance(rng, 0.7) ? NEAR_SITES : MOST_NEARBY);
        Join join = {here, &search->fleet->services[near], .here_forwards = rng_chance(rng, 0.5)};
        Job *there = join.there;
        if (there == here || !there->route || (there->trip == here->trip) != on_same_trip ||
            there->route->type->flies != here->route->type->flies || there->route->type->capacity.parcels == 1)
            continue;
        bool turns = on_same_trip || (!search->rules.windows && rng_chance(rng, 0.5));
        join.there_forwards = turns == join.here_forwards;
        int mine = beside(here, join.here_forwards)->site, theirs = beside(there, join.there_forwards)->site;
        double lost = leg(travel, site, mine) + leg(travel, there->site, theirs);
        join.growth = leg(travel, site, there->site) + leg(travel, mine, theirs) - lost;
        if (mine != there->site && theirs != site && join.growth < min(best.growth, 1.5 * lost))
            best = join;
    }
    return best;
}

int reverse_stretch(Search *search, Rng *rng, int site)
{
    Join join = choose_join(search, rng, site, true);
    if (!join.here)
        return NO_SITE;
    int far = beside(join.here, join.here_forwards)->site;
    Job *early = join.here->rank < join.there->rank ? join.here : join.there;
    Job *late = early == join.here ? join.there : join.here;
    Job *first = join.here_forwards ? stop_after(early) : early, *beyond = join.here_forwards ? stop_after(late) : late;
    for (const Job *job = first; job != beyond; job = job->next)
        if (ends_trip(job)) /* the ranks have run out of halves */
            return NO_SITE;
    Job *before = stop_before(first);
    lift(search, 0, first, beyond);
    lay(search, 0, last_job_at(before), true);
    return far;
}

/* Lifts what comes after a stop on its trip, or before it. */
static void lift_side(Search *search, int list, Job *stop, bool forwards)
{
    if (forwards)
        lift(search, list, stop_after(stop), stop->trip->end);
    else
        lift(search, list, first_stop_of(stop->trip), stop);
}

int swap_tails(Search *search, Rng *rng, int site)
{
    Join join = choose_join(search, rng, site, false);
    if (!join.here || !may_give_stops(join.here->route) || !may_give_stops(join.there->route))
        return NO_SITE;
    /* `here` gives up one side, and gets `there` with the side that this keeps. */
    Job *here = join.here, *other = beside(join.there, join.there_forwards);
    Trip *theirs = join.there->trip;
    int far = beside(here, join.here_forwards)->site;
    lift_side(search, 0, here, join.here_forwards);
    if (join.there_forwards)
        lift(search, 1, first_stop_of(theirs), other);
    else
        lift(search, 1, join.there, theirs->end);
    bool turns = join.here_forwards == join.there_forwards;
    lay(search, 1, join.here_forwards ? last_job_at(here) : first_job_at(here)->previous, turns);
    lay(search, 0, join.there_forwards ? last_job_at(theirs->start) : first_job_at(theirs->end)->previous, turns);
    join_empty_trip(search, theirs->start);
    return far;
}
