/* What a place would cost. These are estimates, from each job's slack: exact for one drone without windows, and close
 * otherwise. The route is timed after each insertion, so scores are always exact. */
#pragma once

#include "endurance.h"
#include "tandem_insert.h"
#include "windows.h"

/* The search for one customer's place. */
typedef struct {
    Pricing pricing;
    const Tandem *tandem;
    Fleet *fleet;
    int customer;
    const Site *site;
    Access ways;
    double objective;   /* of the plan as it stands */
    double drone_share; /* of each drone in the time of them all */
    double job_time;    /* a drone that is away during a job is lacking there, even if the job takes no time */
    Place best, overlooked;
    const Route *route; /* that is being looked at, */
    double entry;       /* and what using it costs, wherever the customer goes */
} Insertion;

/* The truck comes to a job later than it does now. */
typedef struct {
    Job *job;
    double time;
} Delay;

/* What a change does to a route. */
typedef struct {
    double cost, violation;
    double time;    /* of a truck or drone that it takes up, or under cost the worth of that */
    double waiting; /* for the customer's window, which a later start could save */
    Delay delays[2];
} Effect;

static inline bool is_too_dear(const Insertion *insertion, double cost)
{
    return insertion->entry + cost >= insertion->best.price;
}

/* What the drones that are aloft suffer, when the truck is delayed on its way to them. */
static inline double strain(const Insertion *insertion, Delay delay)
{
    const Tandem *tandem = insertion->tandem;
    uint64_t tick = ++insertion->fleet->tick;
    double violation = 0;
    int aloft = delay.job->previous->aloft;
    for (const Job *job = delay.job; aloft > 0 && delay.time > job->wait; job = job->next) {
        delay.time -= job->wait;
        if (job->kind == LAUNCH)
            job->sortie->tick = tick;
        if (job->kind != RECOVER || job->sortie->tick == tick)
            continue;
        aloft--;
        const Job *launch = &job->sortie->launch;
        double hold = insertion->pricing.trusts_holds ? min(launch->slack, launch->leeway) : 0;
        if (hovering_counts(tandem, job->stop->kind == FINISH))
            violation += max(0, delay.time - max(job->margin, 0) - hold);
    }
    return violation / (tandem->endurance + 1e-100);
}

static inline double overtime(const Insertion *insertion, const Effect *effect, double longer)
{
    const Tandem *tandem = insertion->tandem;
    const Route *route = insertion->route;
    double violation =
        return_violation(tandem, route->tally.time + longer) - return_violation(tandem, route->tally.time);
    if (isinf(tandem->shift))
        return violation;
    double later_start = min(route->set_out.slack + effect->waiting, route->set_out.leeway);
    return violation + max(0, longer - later_start - max(route->finish.margin, 0)) / (tandem->shift + 1e-100);
}

/* What it adds to the objective that a route ends later. With several trucks, any route's time counts a little. */
static inline double price_of_time(const Insertion *insertion, double longer)
{
    if (insertion->tandem->trucks == 1)
        return longer;
    return max(0, insertion->route->tally.time + longer - insertion->objective) + 0.5 * longer;
}

/* Takes the place if it is the best so far, and not overlooked. Returns whether it seems to break no rule. */
static inline bool weigh(Insertion *insertion, const Effect *effect, const Place *place)
{
    const Tandem *tandem = insertion->tandem;
    const Pricing *pricing = &insertion->pricing;
    double longer = 0, violation = effect->violation;
    for (const Delay *delay = effect->delays; delay < effect->delays + 2 && delay->job; delay++) {
        double passed_on = delay->time - delay->job->wait;
        longer = max(longer, passed_on - delay->job->slack);
        if (tandem->windows)
            violation += max(0, passed_on - delay->job->leeway) / tandem->horizon;
    }
    double price = insertion->entry + pricing->time_price * effect->time +
                   (tandem->by_cost ? effect->cost : price_of_time(insertion, longer));
    if (price + pricing->weight * violation >= insertion->best.price)
        return violation == 0;

    violation += overtime(insertion, effect, longer);
    if (endurance_counts_waiting(tandem))
        for (const Delay *delay = effect->delays; delay < effect->delays + 2 && delay->job; delay++)
            violation += strain(insertion, *delay);
    price += pricing->weight * violation;
    if (price < insertion->best.price) {
        Place *taken = rng_chance(pricing->rng, pricing->blink) ? &insertion->overlooked : &insertion->best;
        *taken = *place;
        taken->price = price - NOISE * insertion->objective; /* a later place must be cheaper by more than rounding */
        taken->feasible =
            violation == 0 && capacity_violation(tandem, insertion->route->tally.load + insertion->site->weight) == 0;
    }
    return violation == 0;
}

static inline double detour(const Travel *travel, int from, int via, int to)
{
    return leg(travel, via, to) + (travel->symmetric ? leg(travel, via, from) : leg(travel, from, via));
}

/* tandem_sorties.c: the sorties that could be launched at a stop, and the places on one that flies already. */
void try_sorties(Insertion *insertion, Job *stop);
void try_extra_drops(Insertion *insertion, Sortie *sortie);
