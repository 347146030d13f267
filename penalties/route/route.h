/* A route is a list of jobs. The vehicle drives whenever the next job's site differs.
 *
 * Each stop has one job that is its reason: setting out, a service, a call at a station, a reload, a mere visit, or
 * finishing. Launches, recoveries and breaks stand before or after that job, and point to it.
 *
 * The edits here only change the list, and mark the jobs that they unsettle as stale. timing.h makes the times right
 * again. Everything is saved in the fleet's journal before it changes. */
#pragma once

#include <stddef.h>

#include "core/journal.h"
#include "rules/endurance.h"

typedef enum { SET_OUT, SERVE, CALL, RELOAD, VISIT, FINISH, LAUNCH, RECOVER, BREAK } JobKind;

/* What a job adds to its route, or what all of a route's add up to. */
typedef struct {
    double cost, time, violation;
    double fee; /* the cost under a user's local rules, which counts under any objective */
} Share;

/* A number for each type of drone on a truck. */
typedef struct {
    int16_t of[MOST_DRONE_TYPES];
} ByType;

/* Among its drone's: for the legs to its customers, and for the way back. */
typedef struct {
    uint8_t out, back;
} Speeds;

typedef struct Job {
    Stamp stamp;
    struct Route *route; /* NULL while the job is on none */
    struct Job *previous, *next;
    struct Job *stop;
    struct Trip *trip;     /* that of the next reload or finish, which may be this job */
    struct Sortie *sortie; /* that it launches or recovers; for a service that is on no route, the one that flies it */
    JobKind kind;
    int site;
    int16_t aloft, held_aloft; /* the drones in the air once it has ended, and how many of them were held back */
    ByType away;               /* `aloft`, by type of drone */
    bool stale, slack_stale;
    bool held;              /* it waits on purpose, for the sake of the endurance or the battery */
    bool left_out;          /* of a service: the plan is scored as doing without it */
    uint16_t barred_breaks; /* as bits: the listed ones for which too much is on board after it */
    uint8_t raises;         /* how often the present pass has held it back further */

    /* These are relative, so they stay right when all that comes before is shifted in time. */
    double drive, drive_cost; /* from the job before */
    double wait, duration;    /* the vehicle waits for the job to be ready, and then does it */
    double drone_wait;        /* of a launch: at its customers, for their windows; of a recovery: for the truck */
    double margin;            /* what is left of its window; of a recovery, how much longer its drone could hover */
    Share share;              /* its time is from the end of the job before to its own */
    double slack, leeway;     /* see slack.h */

    /* In a clocked problem, `end` counts from the opening. Otherwise these hold only within one pass of timing. */
    double end, not_before;
    uint64_t tick;

    double waited, room; /* see late_start.h */
    double hold;         /* while its route is timed as it is driven: it does not begin before this */
    float peak_before,
        peak_after; /* with pickups: the most weight on its trip up to the leg after it, and from there */
    double rank;    /* rises along the route, until floating point runs out of halves; only speed depends on it */
    struct Job *next_visit; /* of a visit: another at the same site */
} Job;

typedef struct Sortie {
    Stamp stamp;
    int drops; /* 0 while the sortie is unused */
    int16_t parcels[MOST_DROPS];
    const DroneType *type;
    Speeds speeds;
    bool has_open_speeds;
    bool ends_route; /* it is recovered at the last stop */
    Load load;
    double flying;                /* flight and service */
    double until_arrival;         /* from the end of the launch to the arrival, with the waits for windows */
    double energy, window_energy; /* of its legs, and of those waits */
    double hovering;              /* its power while it waits for the truck */
    double misuse;                /* the violation of rules that do not depend on time */
    double opens;                 /* it is not launched before this */
    /* The rest are notes of whoever is walking along the route. */
    uint64_t tick;
    double soonest;
    union {
        struct {
            double earlier, later; /* see rules/margin.c */
        };
        struct {
            double waiting_energy, arrives; /* see rules/listed_breaks.c */
        };
    };
    int drone, number, item;
    Job launch, recovery;
} Sortie;

/* The jobs from one loading to the next. trip.h keeps its sums. */
typedef struct Trip {
    Stamp stamp;
    Job *start, *end; /* setting out or a reload; a reload or the finish */
    Load load;
    Effort effort;
    double peak, release;
    double opens;             /* its loading does not begin before this */
    double loading, overload; /* under rules/cargo.h: what that takes; and on the last trip, the route's violation */
    double violation;
    bool stale;
} Trip;

typedef struct {
    Job job;
    Trip trip; /* that ends with it */
} Reload;

/* A break, which belongs to one route even while it is on none. */
typedef struct Rest {
    Job job;
    struct {
        Stamp stamp;
        bool by_times;     /* the type's two times bind it; otherwise it is for the hours worked */
        double opens;      /* it does not begin before this */
        double on_the_way; /* the time driven towards its stop before it; infinite if it is taken there */
        double way_left;   /* from there, in usual time */
    } terms;
    struct Rest *next;
} Rest;

/* See as_driven.h. */
typedef struct {
    bool is_on;       /* the jobs' holds are in force, and there is no later start */
    bool is_frozen;   /* and timing adds no holds */
    double pace;      /* by which the type's times of driving and work are multiplied */
    double violation; /* that only another pace has shown */
    bool is_due;      /* the route has changed since, and its score is an estimate: */
    double gain;      /* what its labels say, less this */
} Driven;

/* See rules/range.h. */
typedef struct {
    double distance, driving, tasks;
} Range;

typedef struct Route {
    Stamp stamp;
    Share total;
    int faults;              /* jobs and trips with a violation, so that the sum is exactly 0 when there are none */
    bool fixed_order;        /* timing puts the jobs of each stop into the fixed order */
    double opens;            /* it does not set out before this */
    double supplied, leeway; /* from a station: when the call ends, and how much later it could without harm */
    Driven driven;
    /* What score.h has entered for it. */
    bool counted;
    uint64_t version; /* which no other state of the route has had */
    Score score;
    double span; /* its part in a makespan or last delivery, or that of a station that it calls at */
    double away; /* its part in the balance */
    ByType drones_used;
    Range range;
    double fee;      /* all of it; the score has only the violation, */
    TdScore own_fee; /* and this is the part of both that the rule on routes gives */

    Job set_out, finish;
    Rest *rests; /* the first of a chain */
    Trip last_trip;
    const VehicleType *type;
    Job *services;                        /* the fleet's */
    struct Route *sibling;                /* the next of its type */
    LIST(struct BreakLabel) break_labels; /* see search/break_room.c, */
    uint64_t labelled;                    /* and the version that they are for */
} Route;

/* The vehicles of one type. */
typedef struct {
    Stamp stamp;
    int used;
    /* The rest is never taken back. */
    Route *idle;  /* a route that was idle when it was last looked at, or NULL */
    Route *first; /* of a chain of siblings */
    int most;     /* that a search may send out */
} Pool;

/* What a plan does with a home. */
typedef struct {
    Stamp stamp;
    Load load;
    int vehicles;
    bool open, is_visited;
    Score score;
} HomeUse;

typedef struct {
    Stamp stamp;
    Score score; /* without the guide */
    int faults;  /* routes and homes with a violation */
    int trucks, stations, unserved;
    double missed;  /* the worth of those */
    double time;    /* the sum of all routes' objectives */
    double fee;     /* and of their fees */
    double longest; /* of any driver's day, where the problem has a balance */
} Totals;

/* Between two jobs, at the stop of the one or of the other. */
typedef struct {
    Job *after, *stop;
} Gap;

/* The routes of a plan, and all jobs that could be on them. */
typedef struct {
    const Problem *problem;
    Arena *arena;
    LIST(Route *) routes;
    Pool *pools; /* by type */
    HomeUse *homes;
    Totals totals;
    int most_trucks; /* that a search may send out, which may be fewer than the problem allows */
    Job *services;   /* by site; a station's is the call there */
    Job **visits;    /* by site: the first of a chain of visits, of which some may be on no route */
    Sortie *sorties; /* as many as sites */
    LIST(Reload *) reloads;
    int next_reload; /* where the search for an unused one goes on */
    Job origin;      /* comes before each route's first job */
    LIST(Job *) stale;
    LIST(Trip *) stale_trips;
    LIST(const Home *) stale_stations; /* whose call has come or gone */
    Job **stops;                       /* room for reading and writing plans */
    int stop_room;
    LIST(const Job *) course; /* and for rules/cargo.c */
    LIST(double) amounts;
    uint64_t *holders;
    LIST(struct Link) chain; /* and for departure.c */
    uint64_t tick;
    Journal journal;
} Fleet;

/* With no routes yet. */
Fleet *fleet_new(Arena *arena, const Problem *problem);
/* One that does nothing, however many of its type are out already. */
Route *fleet_idle_route(Fleet *fleet, const VehicleType *type);

/* Takes all jobs off a route. */
void route_clear(Fleet *fleet, Route *route);
/* Marks every job as stale and forgets the sums, and with them what rounding has added up to. */
void route_refresh(Fleet *fleet, Route *route);

void job_mark_stale(Fleet *fleet, Job *job);
/* `stop` is the job itself if it makes a new one. */
void job_insert(Fleet *fleet, Job *job, Job *after, Job *stop);
void job_remove(Fleet *fleet, Job *job);
/* To another place within its stop. */
void job_move(Fleet *fleet, Job *job, Job *after);

/* Each is on no route. */
Job *visit_new(Fleet *fleet, int site);
Job *reload_new(Fleet *fleet, int site);
Job *break_new(Fleet *fleet, Route *route, bool by_times, double opens, double on_the_way);
/* Gives the other jobs of one stop to another, which must be next to it, and removes its own. */
void stop_merge(Fleet *fleet, Job *stop, Job *into);
/* Puts a service or a visit that is on no route in the place of another. The other jobs there stay. */
void stop_replace(Fleet *fleet, Job *stop, Job *by);

/* Its launch and recovery are still to be inserted. */
Sortie *sortie_new(Fleet *fleet, const DroneType *type, int customer);
void sortie_insert(Fleet *fleet, Sortie *sortie, Gap launch, Gap recovery);
void sortie_add_parcel(Fleet *fleet, Sortie *sortie, int slot, int customer);
/* The sortie goes with its last parcel. */
void sortie_remove_parcel(Fleet *fleet, Sortie *sortie, int customer);

#define SAVE(fleet, record) journal_save(&(fleet)->journal, &(record)->stamp, sizeof *(record))

static inline void sortie_save(Fleet *fleet, Sortie *sortie)
{
    journal_save(&fleet->journal, &sortie->stamp, offsetof(Sortie, launch));
}

static inline void route_save(Fleet *fleet, Route *route)
{
    journal_save(&fleet->journal, &route->stamp, offsetof(Route, set_out));
}

/* Puts one violation in the place of another, in a sum that is exactly 0 when all its terms are. */
static inline void replace_violation(double *sum, int *faults, double to, double from)
{
    *faults += (to > 0) - (from > 0);
    *sum = *faults ? max(*sum + (to - from), 1e-12) : 0;
}

/* Changes a job's share, and its route's total with it. Both must have been saved. */
static inline void job_set_share(Job *job, Share share)
{
    Route *route = job->route;
    route->total.cost += share.cost - job->share.cost;
    route->total.time += share.time - job->share.time;
    route->total.fee += share.fee - job->share.fee;
    replace_violation(&route->total.violation, &route->faults, share.violation, job->share.violation);
    job->share = share;
}

static inline bool route_is_idle(const Route *route) { return route->set_out.next == &route->finish; }

static inline Rest *as_rest(const Job *job) { return (Rest *)job; }

/* Whether the drive to a job's stop goes on after it. */
static inline bool is_on_the_way(const Job *job) { return job->kind == BREAK && as_rest(job)->terms.way_left > 0; }

static inline double begin_of(const Job *job) { return job->end - job->duration; }

/* Those that are on it, in no order. */
#define FOR_BREAKS(rest, of_route)                                                                                     \
    for (Rest *rest = (of_route)->rests; rest; rest = rest->next)                                                      \
        if (rest->job.route)

static inline bool is_loop(const Sortie *sortie) { return sortie->launch.stop == sortie->recovery.stop; }

/* The leg to its parcel of that number or, after the last, to its recovery. */
static inline int speed_to(const Sortie *sortie, int drop)
{
    return drop < sortie->drops ? sortie->speeds.out : sortie->speeds.back;
}

static inline bool has_on_board(const Job *after, const DroneType *drone)
{
    return after->away.of[drone->number] < drone->count;
}

static inline bool ends_trip(const Job *job) { return job->kind == RELOAD || job->kind == FINISH; }

static inline bool starts_trip(const Job *job) { return job->kind == RELOAD || job->kind == SET_OUT; }

static inline HomeUse *home_use(const Fleet *fleet, const Home *home)
{
    return &fleet->homes[home - fleet->problem->homes];
}

/* The call that a route waits for; NULL if it needs none, or no truck makes it. */
static inline Job *call_for(const Fleet *fleet, const Route *route)
{
    Job *call = &fleet->services[route->type->depot];
    return route->type->home->needs_call && call->route ? call : NULL;
}

/* Every route that there has been from a home; some may be idle. */
#define FOR_ROUTES_FROM(route, fleet, home)                                                                            \
    for (int type_ = (home)->first_type; type_ < (home)->first_type + (home)->type_count; type_++)                     \
        for (Route *route = (fleet)->pools[type_].first; route; route = route->sibling)

static inline Job *first_job_at(Job *stop)
{
    Job *job = stop;
    while (job->previous->stop == stop)
        job = job->previous;
    return job;
}

static inline Job *last_job_at(Job *stop)
{
    Job *job = stop;
    while (job->next && job->next->stop == stop)
        job = job->next;
    return job;
}

/* NULL before the first stop. */
static inline Job *stop_before(Job *stop) { return first_job_at(stop)->previous->stop; }

/* Not for the last stop. */
static inline Job *stop_after(Job *stop) { return last_job_at(stop)->next->stop; }
