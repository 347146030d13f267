/* The parameters of ruin and recreate on plans. A chance is that of one step, unless it says otherwise. */
#pragma once

#include "problem/problem.h"

/* What a problem has, of the things that call for moves of their own. */
typedef struct {
    bool sorties, launch_sites, reloads, breaks, prizes, priorities;
    bool missing_legs; /* between some sites there is no way */
    bool roamers;      /* see rules/reloads.h */
    bool own_drones;   /* drones with routes of their own */
    bool priced_homes; /* depots or bases that cost something to open */
    bool full_homes;   /* or that have a capacity */
    bool rivals;       /* more than one vehicle could make a trip of several stops */
    int most_carried;  /* drones on a truck */
} Traits;

typedef struct {
    /* Temperatures follow the cost for each customer, up to so many mean legs between customers. Where routes begin
     * with a long way out, few steps change that. */
    double most_at_stake;

    /* Ruin */
    double stay_near;    /* the chance of beginning near the last step, whose jobs are still in the cache */
    double at_fault;     /* of beginning where a rule is broken, until a plan is feasible */
    double at_left_out;  /* the ruin is at a customer who lacks a place, if any does */
    double long_leg;     /* of beginning at a long leg */
    double scatter;      /* of removing customers from anywhere, and not neighbours */
    double strings;      /* of removing stretches of routes, and not single customers */
    double string_share; /* they may always be as long as this share of a truck's customers */
    double split_string; /* that a stretch keeps a few stops in its middle */
    double spread;       /* that a stretch is not taken from a route that has lost one already */
    double large_ruin;   /* of removing up to `most_removed`, and not up to `usually_removed` */
    double keep_stop;    /* the chance, for each stop near the first, that it loses only its sorties */
    double one_visit;    /* or, if a truck stops there more than once, only one of its visits */
    double two_places;   /* of removing customers at a second place, where room made at one takes a change at another */
    int base_removed, usually_removed,
        most_removed; /* small problems lose up to the first, and one more for every eight */

    /* Changes to the shape of routes, which a ruin at the new legs then mends */
    double reverse;        /* a stretch of a trip is turned round */
    double swap_tails;     /* two trips exchange their ends */
    double change_vehicle; /* a trip goes to a vehicle of another type */
    double refit;          /* the trips that a step has changed go to the vehicles for which they are cheapest */
    double even_out;       /* the busiest and the idlest of a type's drones exchange trips */
    double change_station; /* one is opened, shut, or both */
    double afresh;         /* that a shake builds the whole plan anew */

    /* The order of insertion is by one of these, or else random. */
    double heaviest_first, farthest_first, nearest_first;
    double worthiest_first; /* before any of those, where there are priorities */

    /* Insertion */
    int near_stops;   /* places are sought around this many stops, and further only while none is feasible */
    int near_legs;    /* a new stop is tried on the legs at this many neighbours, and at all while none is feasible */
    int depot_routes; /* and at both ends of this many routes */
    int all_depot_routes; /* or of this many, for a site that would otherwise break a rule or take another vehicle */
    int longest_sortie;   /* in stops; longer ones are tried only for customers who have no other way */
    double blink;         /* the chance, for each place, of overlooking it */
    double wide_blink;    /* the same in the few steps that look for something else */
    double wide_blinks;   /* the chance of such a step */
    double least_urgency, most_urgency; /* as odds; see Pricing */
    double time_price; /* the most that taking up a vehicle's time costs, where that delays no route's end yet */
    double job_price; /* under makespan: each job that a sortie passes over counts as this share of a customer's time */
    double drone_worth;    /* under cost: what a drone's time is worth, as a share of its truck's */
    double grounding;      /* the highest chance, for each customer, of not being offered a drone */
    double trust_holds;    /* the chance of expecting a hold to save a drone whose truck is delayed */
    double pay_for_drones; /* the chance of counting a drone's fixed cost against its first sortie */
    double open_station;   /* the chance, for a customer whose best place breaks a rule, that a station is opened */

    int order_trials; /* of an order's places whose prices are only estimates, so many are tried out */
    double by_sortie; /* the chance, for each order, that a sortie is tried for one of its ends */

    /* Changes that no insertion would make */
    double take_over;         /* a removed customer takes over a stop, whose sorties stay, or a sortie */
    double new_truck;         /* an idle truck gets a customer */
    double raise_prizes;      /* customers with prizes are taken in at a loss, and those that do not pay then dropped */
    double defer_breaks;      /* breaks are placed only at the end of the step */
    double launch_site;       /* a truck stops at a launch site, where there are any */
    double revisit;           /* a truck comes back to a site, where that is allowed */
    double round_trip;        /* the chance that it goes there and straight back */
    double shuttle;           /* the chance that it does either for every other customer that the step inserts */
    double revisit_grounding; /* `grounding` before the revisit, which needs stops to come back to */
} SearchParams;

Traits traits_of(const Problem *problem);
SearchParams params_for(const Problem *problem, Traits traits);
