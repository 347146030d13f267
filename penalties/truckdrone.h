/* truckdrone.h: write a variant of your own in one C file. docs/new-penalties.md is the guide.
 *
 * Define any of the rules below, to add to an existing variant; or td_penalty and td_spell, to say from scratch what a
 * tour means.
 *
 * They are called millions of times, and must give the same answer to the same question. Sites are numbered from 0 in
 * the order of the input, depots first. With a table of orders the input's sites are only places, and each collection
 * and delivery follows them as a customer of its own. Later versions of this header only add to it. */
#pragma once

#include <math.h>

#define TRUCKDRONE_API 2

typedef enum { TD_DEPOT, TD_CUSTOMER, TD_STATION, TD_LAUNCH, TD_PLACE } TdKind;

typedef struct TdProblem {
    int sites;
    const int *kind;     /* a TdKind for each site */
    const double *x, *y; /* or longitude and latitude; NAN if the input has no coordinates */
    /* Use these through the helpers below. */
    const double *(*column)(const struct TdProblem *, const char *name);
    double (*param)(const struct TdProblem *, const char *name, double otherwise);
    double (*time)(const struct TdProblem *, int flies, int from, int to);
    /* By site: the place that it is at, or -1 for the `anywhere` at which a day begins or ends; the other end of an
     * order between two places, or 0; and whether an order is collected there. */
    const int *place, *partner, *collects;
} TdProblem;

/* A type of vehicle. */
typedef struct {
    const char *name; /* as in plans: "truck", "drone", or a name from the table of vehicles */
    int flies;
} TdVehicle;

/* One flight: from a truck, or a trip from a station or base. Its times are rounded to nine decimals. */
typedef struct {
    const TdVehicle *vehicle;
    int launch, recover; /* sites */
    int customer_count;
    const int *customers; /* in their order */
    double flying;        /* in motion or serving, without any waiting */
    double airborne;      /* from the end of the launch to the end of the recovery */
    double duration;      /* from the start of the launch to the end of the recovery */
} TdSortie;

/* The day of a vehicle that no other carries. Its parcels include those of its drones and of the stations that it calls
 * at. The two numbers are rounded to nine decimals. */
typedef struct TdRoute {
    const TdVehicle *vehicle;
    int home;
    int customer_count;
    double weight;
    double duration; /* from setting out until it is home */
    /* Use these through td_customers and td_distance. */
    const int *(*list)(const struct TdRoute *);
    const void *context;
    double (*measure)(const struct TdRoute *);
} TdRoute;

/* One vehicle going from one site to the next. */
typedef struct {
    int vehicle; /* a number of its own for each truck and each drone */
    int flies;
    int from, to;
    double departs, arrives;
} TdLeg;

typedef struct {
    double objective; /* the variant's makespan or cost, with the costs of your local rules */
    int leg_count;
    const TdLeg *legs;      /* each vehicle's in the order of time */
    const double *served;   /* by site: when its service begins; 0 if it has none */
    const int *by_drone;    /* by site */
    const TdVehicle *types; /* by leg: the type of its vehicle */
} TdPlan;

typedef struct {
    /* 0 if your rule is kept. Otherwise let it grow with how badly the rule is broken, so that the search can find its
     * way out; 1 should mean "badly". */
    double violation;
    /* What to add to the objective: 0 or more from a local rule, and from td_rule less than 0 only if the sum is not.
     * From td_penalty: the objective. */
    double cost;
} TdScore;

/* A plan being written. Use it through the helpers below. */
typedef struct TdWriter {
    void (*add)(struct TdWriter *, int kind, int which, int launch, int recover);
    void (*add_route)(struct TdWriter *, const char *vehicle);
} TdWriter;

/* ---- What you define ---- */

/* Local rules. The search builds its plans with them in mind, and asks only about what it changes. */

/* These three know only sites, so their answers are remembered. `from` and `to` always differ. */
TdScore td_leg_rule(const TdProblem *problem, const TdVehicle *vehicle, int from, int to);
TdScore td_service_rule(const TdProblem *problem, const TdVehicle *vehicle, int customer);
/* The time of a leg, in the place of the `usual` one. INFINITY says that there is no way. */
double td_leg_time(const TdProblem *problem, const TdVehicle *vehicle, int from, int to, double usual);

TdScore td_sortie_rule(const TdProblem *problem, const TdSortie *sortie);
/* The same, with the time at which its launch begins. The search is slower, since a delay changes all that follows. */
TdScore td_timed_sortie_rule(const TdProblem *problem, const TdSortie *sortie, double begins);
TdScore td_route_rule(const TdProblem *problem, const TdRoute *route);

/* A rule on the whole plan, for what no local one can say. It only chooses among plans that were built without it. */
TdScore td_rule(const TdProblem *problem, const TdPlan *plan);
/* Define this as 1 if td_rule never returns a cost under 0. It is then shown only plans that could be accepted. */
extern const int td_never_lowers;

/* A whole penalty. `tour` lists `size` sites: a home for each vehicle, followed by that vehicle's part, and each
 * customer and station once. With one depot, that is the depot at the start of each truck's part. */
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

/* A route's `customer_count` customers, in no particular order. This takes as long as the route is. */
static inline const int *td_customers(const TdRoute *route) { return route->list(route); }

/* How far the vehicle itself goes, to nine decimals. This takes as long as the route is. */
static inline double td_distance(const TdRoute *route) { return round(route->measure(route) * 1e9) / 1e9; }

/* A route is followed by its stops, from home to home, and then by its sorties, each with its parcels. `launch` and
 * `recover` are positions among the route's stops. td_route takes the first type of vehicle at that home. */
static inline void td_route(TdWriter *plan) { plan->add(plan, 0, 0, 0, 0); }
static inline void td_route_by(TdWriter *plan, const char *vehicle) { plan->add_route(plan, vehicle); }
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
