/* A route is a list of jobs. The truck drives whenever the next job's site differs.
 *
 * Each stop has one job that is its reason: setting out, a service, a mere visit, or finishing. Launches and recoveries
 * stand before or after that job, and point to it.
 *
 * The edits here only change the list, and mark the jobs that they unsettle as stale. timing.h makes the times right
 * again. Everything is saved in the fleet's journal before it changes. */
#pragma once

#include <stddef.h>

#include "core/journal.h"
#include "tally.h"

typedef enum { SET_OUT, SERVE, VISIT, FINISH, LAUNCH, RECOVER } JobKind;

typedef struct Job {
    Stamp stamp;
    struct Route *route; /* NULL while the job is on none */
    struct Job *previous, *next;
    struct Job *stop;
    struct Sortie *sortie; /* that it launches or recovers; for a service that is on no route, the one that flies it */
    JobKind kind;
    int site;
    int16_t aloft, held_aloft; /* the drones in the air once it has ended, and how many of them were held back */
    bool stale, slack_stale;
    bool held; /* it waits on purpose, for the sake of the endurance or the shift */

    /* These are relative, so they stay right when all that comes before is shifted in time. */
    uint8_t raises;           /* how often the present pass has held it back further */
    double drive, drive_cost; /* from the job before */
    double wait, duration;    /* the truck waits for the job to be ready, and then does it */
    double drone_wait;        /* of a launch: at its customers, for their windows; of a recovery: for the truck */
    double margin;            /* what is left of its window, or of the endurance or the shift that ends with it */
    Tally share;              /* of the route's tally; its time is from the end of the job before to its own */
    double slack, leeway;     /* see schedule/slack.h */

    /* With windows, `end` counts from the depot's opening. Otherwise these hold only within one pass of timing. */
    double end, not_before;
    uint64_t tick;

    double rank;      /* rises along the route, until floating point runs out of halves; only speed depends on it */
    struct Job *twin; /* of a visit: another at the same site */
} Job;

typedef struct Sortie {
    Stamp stamp;
    int drops; /* 0 while the sortie is unused */
    int16_t parcels[MOST_DROPS];
    double flying; /* flight and service */
    double trip;   /* from the end of the launch to the arrival, with the waits for windows */
    double misuse; /* the violation of rules that do not depend on time */
    double opens;  /* it is not launched before this */
    /* The rest are notes of whoever is walking along the route. */
    uint64_t tick;
    double soonest;
    int drone, number, item;
    Job launch, recovery;
} Sortie;

typedef struct Route {
    Stamp stamp;
    Tally tally;
    int faulty_jobs;  /* so that the violation is exactly 0 when there are none, whatever has been rounded */
    bool fixed_order; /* timing puts the jobs of each stop into the fixed order */
    double opens;     /* it does not set out before this */
    Score counted;    /* what a search has entered for it in the plan's score */
    Job set_out, finish;
} Route;

/* Between two jobs, at the stop of the one or of the other. */
typedef struct {
    Job *after, *stop;
} Gap;

/* The routes of a plan, and all jobs that could be on them. */
typedef struct {
    const Tandem *tandem;
    Arena *arena;
    Route *routes;
    int route_count;
    Job *services;   /* by site */
    Job **visits;    /* by site: the first of a chain of twins, of which some may be on no route */
    Sortie *sorties; /* as many as sites */
    Job origin;      /* comes before each route's first job */
    Job **stale;
    int stale_count, stale_room;
    Job **stops; /* room for reading and writing plans */
    int stop_room;
    uint64_t tick;
    Journal journal;
} Fleet;

/* With room for `routes`, and none yet. */
Fleet *fleet_new(Arena *arena, const Tandem *tandem, int routes);
Route *fleet_add_route(Fleet *fleet);

/* Takes all jobs off a route. */
void route_clear(Fleet *fleet, Route *route);
/* Marks every job as stale and forgets the tally, and with it what rounding has added up to. */
void route_refresh(Fleet *fleet, Route *route);

void job_mark_stale(Fleet *fleet, Job *job);
/* `stop` is the job itself if it makes a new one. */
void job_insert(Fleet *fleet, Job *job, Job *after, Job *stop);
void job_remove(Fleet *fleet, Job *job);
/* To another place within its stop. */
void job_move(Fleet *fleet, Job *job, Job *after);

/* A visit that is on no route. */
Job *visit_new(Fleet *fleet, int site);
/* Gives the launches and recoveries of one stop to another, which must be next to it, and removes its job. */
void stop_merge(Fleet *fleet, Job *stop, Job *into);
/* Puts a service or a visit that is on no route in the place of another. The launches and recoveries there stay. */
void stop_replace(Fleet *fleet, Job *stop, Job *by);

/* Its launch and recovery are still to be inserted. */
Sortie *sortie_new(Fleet *fleet, int customer);
void sortie_insert(Fleet *fleet, Sortie *sortie, Gap launch, Gap recovery);
void sortie_add_parcel(Fleet *fleet, Sortie *sortie, int slot, int customer);
/* The sortie goes with its last parcel. */
void sortie_remove_parcel(Fleet *fleet, Sortie *sortie, int customer);

static inline void job_save(Fleet *fleet, Job *job) { journal_save(&fleet->journal, &job->stamp, sizeof *job); }

static inline void sortie_save(Fleet *fleet, Sortie *sortie)
{
    journal_save(&fleet->journal, &sortie->stamp, offsetof(Sortie, launch));
}

static inline void route_save(Fleet *fleet, Route *route)
{
    journal_save(&fleet->journal, &route->stamp, offsetof(Route, set_out));
}

/* Changes a job's share, and its route's tally with it. Both must have been saved. */
static inline void job_set_share(Job *job, Tally share)
{
    Route *route = job->route;
    route->tally = tally_plus(route->tally, share, job->share);
    route->faulty_jobs += (share.violation > 0) - (job->share.violation > 0);
    route->tally.violation = route->faulty_jobs ? max(route->tally.violation, 1e-12) : 0;
    job->share = share;
}

static inline bool route_is_idle(const Route *route) { return route->set_out.next == &route->finish; }

static inline bool is_loop(const Sortie *sortie) { return sortie->launch.stop == sortie->recovery.stop; }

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
