/* truckdrone.h: write a variant of your own in one C file. docs/new-penalties.md is the guide.
 *
 * Define either
 *     td_rule                   to add a rule or a cost to an existing variant, or
 *     td_penalty and td_spell   to say from scratch what a tour means.
 *
 * They are called millions of times, and must give the same answer to the same question. Sites are numbered from 0 in
 * the order of the input, depots first. Later versions of this header only add to the ends of its structs. */
#pragma once

#include <math.h>

#define TRUCKDRONE_API 1

typedef enum { TD_DEPOT, TD_CUSTOMER, TD_STATION, TD_LAUNCH } TdKind;

typedef struct TdProblem {
    int sites;
    const int *kind;     /* a TdKind for each site */
    const double *x, *y; /* or longitude and latitude; NAN if the input has no coordinates */
    /* Use these through the helpers below. */
    const double *(*column)(const struct TdProblem *, const char *name);
    double (*param)(const struct TdProblem *, const char *name, double otherwise);
    double (*time)(const struct TdProblem *, int flies, int from, int to);
} TdProblem;

/* One vehicle going from one site to the next. */
typedef struct {
    int vehicle; /* a number of its own for each truck and each drone */
    int flies;
    int from, to;
    double departs, arrives;
} TdLeg;

typedef struct {
    double objective; /* the variant's own: its makespan or its cost */
    int leg_count;
    const TdLeg *legs;    /* each vehicle's in the order of time */
    const double *served; /* by site: when its service begins; 0 if it has none */
    const int *by_drone;  /* by site */
} TdPlan;

typedef struct {
    /* 0 if the plan keeps your rule. Otherwise let it grow with how badly the rule is broken, so that the search can
     * find its way out; 1 should mean "badly". */
    double violation;
    /* From td_rule: what to add to the objective; it may be negative if the sum is not. From td_penalty: the objective.
     */
    double cost;
} TdScore;

/* A plan being written. Use it through the helpers below. */
typedef struct TdWriter {
    void (*add)(struct TdWriter *, int kind, int which, int launch, int recover);
} TdWriter;

/* ---- What you define ---- */

TdScore td_rule(const TdProblem *problem, const TdPlan *plan);

/* `tour` lists `size` sites: the depot, then each customer once, with the depot again wherever one truck's part ends
 * and the next one's begins. */
TdScore td_penalty(const TdProblem *problem, const int *tour, int size);
void td_spell(const TdProblem *problem, const int *tour, int size, TdWriter *plan);

/* ---- Helpers ---- */

/* A column of the site table, by site, with NAN for empty cells; yes and no are 1 and 0. The name is the header in
 * lower case, with _ for anything but letters and digits. "weight", "service", "earliest" and "latest" always exist.
 * Asking for a column that does not exist ends the search with an error that says so. */
static inline const double *td_column(const TdProblem *problem, const char *name)
{
    return problem->column(problem, name);
}

/* The value of --param name=value, or else `otherwise`. If that is NAN, the parameter must be given. */
static inline double td_param(const TdProblem *problem, const char *name, double otherwise)
{
    return problem->param(problem, name, otherwise);
}

static inline double td_truck_time(const TdProblem *problem, int from, int to)
{
    return problem->time(problem, 0, from, to);
}
static inline double td_drone_time(const TdProblem *problem, int from, int to)
{
    return problem->time(problem, 1, from, to);
}

/* A route is followed by its stops, from depot to depot, and then by its sorties, each with its parcels. `launch` and
 * `recover` are positions among the route's stops. */
static inline void td_route(TdWriter *plan) { plan->add(plan, 0, 0, 0, 0); }
static inline void td_stop(TdWriter *plan, int site) { plan->add(plan, 1, site, 0, 0); }
static inline void td_sortie(TdWriter *plan, int drone, int launch, int recover)
{
    plan->add(plan, 2, drone, launch, recover);
}
static inline void td_parcel(TdWriter *plan, int site) { plan->add(plan, 3, site, 0, 0); }

/* Tells the loader which version your file was compiled against. */
#ifndef TRUCKDRONE_HOST
__attribute__((weak)) const int td_api_version = TRUCKDRONE_API;
#endif
