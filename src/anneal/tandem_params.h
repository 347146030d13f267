/* The parameters of ruin and recreate on tandem plans. A chance is that of one step, unless it says otherwise. */
#pragma once

#include "tandem.h"

typedef struct {
    /* Ruin */
    double stay_near;  /* the chance of beginning near the last step, whose jobs are still in the cache */
    double scatter;    /* of removing customers from anywhere, and not neighbours */
    double strings;    /* of removing stretches of routes, and not single customers */
    double spread;     /* that a stretch is not taken from a route that has lost one already */
    double large_ruin; /* of removing up to `most_removed`, and not up to `usually_removed` */
    double keep_stop;  /* the chance, for each stop near the first, that it loses only its sorties */
    double one_visit;  /* or, if a truck stops there more than once, only one of its visits */
    int usually_removed, most_removed;

    /* The order of insertion is by one of these, or else random. */
    double heaviest_first, farthest_first, nearest_first;

    /* Insertion */
    int near_stops;     /* places are sought around this many stops, and further only while none is feasible */
    int depot_routes;   /* and at both ends of this many routes */
    int longest_sortie; /* in stops; longer ones are tried only for customers who have no other way */
    double blink;       /* the chance, for each place, of overlooking it */
    double wide_blink;  /* the same in the few steps that look for something else */
    double wide_blinks; /* the chance of such a step */
    double time_price;  /* the most that taking up a vehicle's time costs, where that delays no route's end yet */
    double job_price; /* under makespan: each job that a sortie passes over counts as this share of a customer's time */
    double drone_worth; /* under cost: what a drone's time is worth, as a share of its truck's */
    double grounding;   /* the highest chance, for each customer, of not being offered a drone */
    double trust_holds; /* the chance of expecting a hold to save a drone whose truck is delayed */

    /* Changes that no insertion would make */
    double take_over;         /* a removed customer takes the place of a stop, whose sorties stay */
    double new_truck;         /* an idle truck gets a customer */
    double launch_site;       /* a truck stops at a launch site, where there are any */
    double revisit;           /* a truck comes back to a site, where that is allowed */
    double round_trip;        /* the chance that it goes there and straight back */
    double shuttle;           /* the chance that it does either for every other customer that the step inserts */
    double revisit_grounding; /* `grounding` before the revisit, which needs stops to come back to */
} SearchParams;

static const SearchParams TANDEM_PARAMS = {
    .stay_near = 0.98,
    .scatter = 0.05,
    .strings = 0.5,
    .spread = 0.9,
    .large_ruin = 0.1,
    .keep_stop = 0.2,
    .one_visit = 0.8,
    .usually_removed = 14,
    .most_removed = 30,
    .heaviest_first = 0.2,
    .farthest_first = 0.2,
    .nearest_first = 0.1,
    .near_stops = 8,
    .depot_routes = 12,
    .longest_sortie = 24,
    .blink = 0.02,
    .wide_blink = 0.3,
    .wide_blinks = 0.15,
    .time_price = 0.4,
    .job_price = 0.35,
    .drone_worth = 0.1,
    .grounding = 0.25,
    .trust_holds = 0.5,
    .take_over = 0.1,
    .new_truck = 0.04,
    .launch_site = 0.6,
    .revisit = 0.3,
    .shuttle = 0.1,
    .round_trip = 0.15,
    .revisit_grounding = 0.7,
};

static inline SearchParams params_for(const Tandem *tandem)
{
    SearchParams params = TANDEM_PARAMS;
    if (tandem->size <= 400) /* all its jobs are in the cache */
        params.stay_near = 0;
    if (tandem->by_cost) { /* a short leg is cheap, however long the truck waits at its end */
        params.round_trip = params.shuttle = 0.5;
    } else if (tandem->drones > 1) { /* each stop takes many sorties with it */
        params.usually_removed = 6;
        params.large_ruin = 0.05;
        params.strings = 0.2;
        params.keep_stop = 0.6;
        params.take_over = 0.2;
    }
    if (!tandem->by_cost && tandem->drones > 1 && tandem->size > 60) { /* there is time only for the likeliest steps */
        params.scatter = 0;
        params.large_ruin = 0.01;
        params.near_stops = 6;
        params.wide_blinks = 0.02;
        params.time_price = 0.8;
        params.grounding = 0.05;
    }
    return params;
}
