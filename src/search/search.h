/* A plan under ruin and recreate. A step's work depends on what it changes, and not on the length of a route: timing is
 * local, places are sought near the customer, and the journal takes a step back. */
#pragma once

#include "anneal/anneal.h"
#include "neighbours.h"
#include "params.h"
#include "removed.h"
#include "route/score.h"

enum { NO_SITE = -1, MOST_SHUNNED = 5 };

typedef LIST(Job *) Jobs;

typedef struct {
    const Problem *problem;
    Rules rules;
    Traits traits;
    SearchParams params;
    Fleet *fleet;
    Rng *rng; /* of the present step */
    int *customers, customer_count;
    Neighbours neighbours;
    Removed removed;
    int centre; /* the customer around whom the last ruin was */
    Jobs loose; /* visits and calls that this step may have left without a reason */
    Jobs lifted[2];
    LIST(double) overloads;                  /* room for order_stops.c */
    double *weights, *remoteness, *nearness; /* by site, for the order of insertion */
    int until_refresh;                       /* the steps still to be kept before all routes are timed afresh */
    double stake;                            /* the part of the cost that ordinary steps change */
    bool trades_prizes;                      /* and then they change all of it; see moves.c */
    double mean_leg;                         /* the cost of one between two customers */
    double cost_rate;                        /* what a unit of time on the road costs */
    double drone_rate, usual_drone_rate;     /* see Pricing; the latter drifts towards the steps that are kept */
    /* While homes are being changed: one to use as if it were paid for, and a site not to use. */
    const Home *favoured;
    int banned;
    /* While a truck is done without; see absences.h. */
    LIST(int) absent;
    double *absences, absences_allowed;
    /* While a first plan is built: the routes on which a customer's place has turned out to break a rule. */
    const Route *shunned[MOST_SHUNNED];
    int shunned_count;
    bool shuns_busy_routes;
} Search;

/* How one step weighs places. */
typedef struct {
    Search *search;
    Rng *rng;
    double weight;     /* of a unit of violation */
    double most_price; /* of any place; see `strict_pricing` */
    double time_price, blink;
    bool trusts_holds;
    bool pays_for_drones; /* their fixed cost, which a first sortie alone seldom earns */
    /* With several vehicles under makespan, all of a route's time counts at 1 - urgency, and that past the target at
     * `urgency` more. Drones with routes of their own have a rate on the first; under cost it is the price of their
     * time, where that is scarce. */
    double target, urgency, drone_rate;
    double for_missing, missed_before; /* the weight of those who are left out, and their worth before the step */
} Pricing;

/* step.c. The last two give up with an infinite objective once the penalised cost must be over `limit`. */
void begin_step(Search *search);
Pricing draw_pricing(Search *search, Rng *rng, double weight);
/* Under which no place breaks a rule. */
Pricing strict_pricing(Search *search, Rng *rng);
Score take_step(Search *search, Rng *rng, double weight, double limit);
Score try_other_homes(Search *search, Rng *rng, double weight, double limit);

/* ruin.c */
int choose_centre(Search *search, Rng *rng, bool seeks_feasible);
int choose_size(const Search *search, Rng *rng);
/* Removes about so many more customers. */
void ruin_near(Search *search, Rng *rng, int centre, int count);
/* Takes a site out of the plan, however often a truck stops there. A station keeps its customers. */
void remove_site(Search *search, int site);
/* The other ends of the pairs that have been removed, or parted by a change of shape. */
void remove_partners(Search *search);
void remove_route(Search *search, Route *route);
/* Leaves only the stop's own job. */
void strip_stop(Search *search, Job *stop);
/* Drops the reload between a stop at home and the next, if that is at home too. */
void join_empty_trip(Search *search, Job *stop);

/* recreate.c. False if it gave up because the penalised cost was over `limit`. */
bool recreate(Pricing pricing, double limit);
/* Its parts, for a first plan: stations' calls, the order of the customers, and one of them. */
void recreate_stations(Pricing pricing);
void order_removed(Search *search, Rng *rng);
void recreate_customer(Pricing pricing, int customer, bool grounded);

static inline bool serves_at(const Search *search, int site) { return is_customer(&search->problem->sites[site]); }

static inline int random_customer(const Search *search, Rng *rng)
{
    return search->customers[rng_below(rng, search->customer_count)];
}

static inline int customers_on(const Route *route)
{
    int count = 0;
    for (const Job *job = &route->set_out; job; job = job->next)
        count += job->kind == LAUNCH ? job->sortie->drops : job->kind == SERVE;
    return count;
}

/* Whether this step has changed the route. */
static inline bool is_touched(const Fleet *fleet, const Route *route)
{
    return is_in_trial(&fleet->journal, route->stamp);
}

#define FOR_TOUCHED_ROUTES(route, fleet)                                                                               \
    for (int number_ = 0; number_ < (fleet)->routes.count; number_++)                                                  \
        for (Route *route = (fleet)->routes.items[number_]; route && is_touched(fleet, route); route = NULL)

/* A pair is dealt with when the first of its ends has its turn. */
static inline bool is_waiting(const Search *search, int customer)
{
    const Job *service = &search->fleet->services[customer];
    return !search->rules.pairs || !(service->route || service->sortie || service->left_out);
}

/* For a customer that is on no route; with its partner. */
static inline void leave_unserved(Search *search, int customer)
{
    set_left_out(search->fleet, customer, true);
    if (partner_of(search->problem, customer))
        set_left_out(search->fleet, partner_of(search->problem, customer), true);
}

static inline void add_stop(Search *search, int site, Job *after)
{
    Job *service = &search->fleet->services[site];
    job_insert(search->fleet, service, after, service);
}
