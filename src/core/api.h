/* What Python calls. cffi reads this file too, skipping the lines that begin with #. */
#pragma once
#define TRUCKDRONE_HOST
#include <stddef.h>

#include "truckdrone.h"
#pragma GCC visibility push(default)

/* A loaded .drone file. Each thread needs its own. */
typedef struct Model Model;

typedef struct {
    double violation; /* 0 for a feasible plan; otherwise how badly rules are broken, in shares of their limits */
    double objective;
    double missed; /* the worth of those left out under --allow-unserved, which counts before the objective */
    double guide;  /* added to the objective while annealing, to steer across plateaus; never reported */
} Score;

/* See plan.h. */
typedef enum {
    ROUTE,
    STOP,
    SORTIE,
    PARCEL,
    SERVE_JOB,
    LAUNCH_JOB,
    RECOVER_JOB,
    CALL_JOB,
    RELOAD_JOB,
    BREAK_JOB
} ItemKind;

typedef enum { EITHER_BREAK, BREAK_BY_TIMES, BREAK_BY_HOURS } BreakKind;

typedef struct {
    ItemKind kind;
    /* The type of a route's vehicle, the drone of a sortie, the site of a stop or parcel. Of a job: the number of its
     * sortie within the route, or else the position of its stop. */
    int which;
    int launch, recover; /* of a sortie: positions among its route's stops */
    double not_before;   /* of a route or a job, from the first opening; 0 if it is not put off */
    int type;            /* of a break: its BreakKind. Of a sortie: that of its drone, among those on the truck, */
    int out, back;       /* and its speeds among that type's, counting from 1; 0 leaves them open */
    double on_the_way;   /* of a break: the time driven towards its stop before it; 0 if it is taken there */
} PlanItem;

/* A large matrix that a text refers to. It is not copied, and must outlast the model. */
typedef struct {
    const double *legs; /* row by row */
    size_t count;
} LentMatrix;
/* If `td_error` is not empty, the model is good only for `td_close`. Memory may run out in any call, whose results
 * then mean nothing. */
Model *td_open(const char *drone_text, const LentMatrix *matrices, int count);
const char *td_error(const Model *model);
int td_is_out_of_memory(const Model *model);
void td_close(Model *model);

/* A tour holds each of 0 .. td_size - 1 once, and begins with 0. */
int td_size(const Model *model);
Score td_score(Model *model, const int *tour);

/* The items stay valid until the next call on this model. */
const PlanItem *td_spell_tour(Model *model, const int *tour, int *count);

/* The same plan with its jobs and holds; see postpone.h. It must be one that `td_anneal_plan` takes. */
const PlanItem *td_schedule_plan(Model *model, const PlanItem *plan, int postponing, int *count);

/* A search is one of so many workers' at once. Where a plan can be cut into parts of so many customers, worker 0 has a
 * thread for each part, and those whose place they take return their start. It then also has the seconds that were kept
 * back for checking each of their plans. */
typedef struct {
    int worker, workers, smallest_part;
    double closing;
} Slot;

/* Annealing ends at the deadline, on `td_clock`, or after its iterations; either may be infinite. It cools from `hot`
 * to `cold`, in objective per node, within `cycle` iterations, and then starts afresh. */
typedef struct {
    double deadline, iterations;
    double hot, cold, cycle;
    int shaken; /* each cycle begins with a large random change */
    unsigned long long seed;
    double shrinking; /* the share of the budget that may first go to doing with fewer vehicles, where they are dear */
    Slot slot;
    double mending; /* the share that may first go to making a start feasible, with the vehicles that it has */
    /* If above 0, the price of a broken rule goes from the one to the other while no plan is feasible. At 1, a minute
     * late costs as much as a minute's drive. */
    double mild, harsh;
    int descends; /* each step ends in a local search; only for plain routes, as in src/plain/routes.h */
} Schedule;

double td_clock(void);

/* Shared with another thread, which may set `stop` and read the best score so far. */
typedef struct {
    int stop;
    double violation, objective, missed;
    double strain; /* the violation at a price of 1 */
} Monitor;

/* Leaves the best tour found in `tour`. */
void td_anneal_tour(Model *model, int *tour, const Schedule *schedule, Monitor *monitor);
/* Returns the best plan found, as `td_spell_tour` does. The plan to start from, of `*count` items, may pass limits and
 * leave customers out, but must have the shape of a feasible one or come from `td_spell_tour`. */
const PlanItem *td_anneal_plan(Model *model, const PlanItem *plan, const Schedule *schedule, Monitor *monitor,
                               int *count);

/* For plain routes; see src/plain/depot_sets.h. `sets` has room for `most` times a flag for each home. */
int td_depot_sets(Model *model, double reach, double deadline, unsigned long long seed, _Bool *sets, int most);

/* ---- The proof for one truck and one drone; see src/proof/prover.h ---- */

typedef struct Prover Prover;

/* The places are the start, the customers and the end. The arrays are lent. What cannot be done takes infinitely long.
 */
typedef struct {
    int places;
    const double *drive, *out,
        *back; /* row by row; each has the service at the place that it leaves, or flies out to */
    /* By the place of the launch: that and the recovery; and what the endurance allows the drone and the truck. */
    const double *handling, *longest_flight, *longest_drive;
    int loops, depot_to_depot;
    int lands_at_end; /* so that the truck may take any time to come there */
} TandemTimes;

/* Once a call has ended in another state than the first, the prover is good only for closing. */
typedef enum { PROVING, OUT_OF_TIME, OUT_OF_ROOM } ProverState;

typedef struct {
    double target; /* if infinite, no passes are needed */
    int most_legs; /* that the truck drives during a sortie */
    int is_guess;  /* the passes give no true bounds */
    int stand_ins; /* for all that is left out, so that the passes still give a true bound */
} Selection;

/* Two pairs of passes are kept. */
typedef enum { WHOLE_PASSES, PRUNED_PASSES } Shelf;

typedef struct {
    Shelf shelf;
    int backwards;
    const unsigned long long *memories; /* by place: the others that it remembers, as bits */
    double beam; /* if finite, labels that are this much dearer than the best there are lost, and the bound with them */
    double target;   /* if finite, labels go that the opposite pass cannot complete for less, */
    Shelf pruned_by; /* which is kept here, and has had the same duals */
} Sweep;

/* A sortie's customer comes before the stops that the truck passes meanwhile. After a loop the two have stayed. */
typedef enum { MEETS, STAYS, PASSES, FLIES } VisitKind;

typedef struct {
    VisitKind kind;
    int place;
} Visit;

/* NULL if there is no memory. */
Prover *td_prover_open(TandemTimes times, size_t most_bytes, double deadline, Monitor *monitor);
void td_prover_close(Prover *prover);
/* A dual for each customer. No stand-in may be listed. */
ProverState td_prover_price(Prover *prover, const double *duals);
/* In the place of the operations that were listed before. */
ProverState td_prover_list(Prover *prover, Selection selection);
ProverState td_prover_pass(Prover *prover, Sweep sweep, double *least);
/* The first goes by the pruned passes, and loses no plan under the target. The second goes by the whole ones, and keeps
 * about so many operations, and no stand-in. */
ProverState td_prover_drop_useless(Prover *prover, double target);
ProverState td_prover_keep_cheapest(Prover *prover, int count);
/* One of the best tours of the last pass, without the start. Returns the number of its visits: at most twice that of
 * the places, and 0 if there is no such tour. */
int td_prover_tour(const Prover *prover, Sweep sweep, int rank, Visit *visits, double *time);

/* ---- A user's code ---- */

/* What a user's code defines, as bits. */
typedef enum {
    PLAN_HOOK = 1,
    NEVER_LOWERS = 2,
    LEG_HOOK = 4,
    SERVICE_HOOK = 8,
    LEG_TIME_HOOK = 16,
    SORTIE_HOOK = 32,
    TIMED_SORTIE_HOOK = 64,
    ROUTE_HOOK = 128,
    WHOLE_PENALTY = 256
} Hook;

/* The rules of truckdrone.h. Any may be NULL. */
typedef struct {
    TdScore (*plan)(const TdProblem *, const TdPlan *);
    TdScore (*leg)(const TdProblem *, const TdVehicle *, int, int);
    TdScore (*service)(const TdProblem *, const TdVehicle *, int);
    double (*leg_time)(const TdProblem *, const TdVehicle *, int, int, double);
    TdScore (*sortie)(const TdProblem *, const TdSortie *);
    TdScore (*timed_sortie)(const TdProblem *, const TdSortie *, double);
    TdScore (*route)(const TdProblem *, const TdRoute *);
    int never_lowers;
} UserRules;

/* These put a user's code into a model whose file has the `user_` sections, and return NULL or why they failed.
 * A library that crashes, or takes more than `patience` seconds over one call, ends the process. */
const char *td_attach_library(Model *model, const char *library, double patience);
const char *td_attach_rules(Model *model, const UserRules *rules);
int td_hooks(const Model *model);

/* Each asks a rule that the attached code has. For a sortie that is both the rule and the timed one. */
TdScore td_ask_leg(Model *model, const TdVehicle *vehicle, int from, int to);
TdScore td_ask_service(Model *model, const TdVehicle *vehicle, int customer);
TdScore td_ask_sortie(Model *model, TdSortie *sortie, double begins);
TdScore td_ask_route(Model *model, TdRoute *route, const int *customers, double distance);
TdScore td_ask_plan(Model *model, const TdPlan *plan);
/* Changes the table in place. */
void td_ask_leg_times(Model *model, const TdVehicle *vehicle, double *times, int places);

#pragma GCC visibility pop
