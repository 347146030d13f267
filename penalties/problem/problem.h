/* The one model: sites, the homes of vehicles, and types of vehicle. Every variant is a way to fill it in.
 * Times count from the earliest opening of any depot. */
#pragma once

#include "core/api.h"
#include "core/travel.h"
#include "hooks.h"
#include "power.h"
#include "traffic.h"

enum { MOST_DROPS = 16, MOST_TYPES = 100000, MOST_DRONE_TYPES = 4, MOST_SPEEDS = 64 };
enum { MOST_LOADS = 1000, MOST_LISTED_BREAKS = 16 };

typedef enum { COST, MAKESPAN, LAST_DELIVERY } Objective;
typedef enum { FLIGHT, AIRBORNE, WHOLE_SORTIE } EnduranceKind;

/* How a type of vehicle may serve a site: by going there itself, or by a drone that it carries. */
typedef enum { NOBODY, BY_STOP, BY_SORTIE, BY_EITHER } Access;

typedef struct {
    double weight, volume, parcels;
} Load;

/* Where vehicles set out from. Homes on one site are rival ways to equip it, and stand next to each other. */
typedef struct {
    int site;
    double cost, capacity;
    bool needs_call; /* it is a station: its vehicles wait for a truck, which brings their parcels */
    int first_type, type_count;
} Home;

typedef struct {
    TdKind kind;
    double earliest, latest; /* for the start of a service or a call */
    Load load;               /* of the parcel that comes here from the depot */
    double drop, pickup;     /* the weight that is put down here, from wherever, and that is taken on */
    double release;
    double prize;        /* what leaving it out costs; infinite if it has none */
    const Home *station; /* that a call here opens, or NULL */
} Site;

/* The loads that Load has. Any further ones have the numbers from FURTHER on. */
enum { WEIGHT, VOLUME, PARCELS, FURTHER };

/* A task that only marks a place; and the first of those at which a drone of some type lands. */
enum { PLAIN_MARK = 1, LANDING };

/* What is done at a site, beyond what a plain day has. Each end of an order is a site of its own, on its place. */
typedef struct {
    int place;              /* or ANYWHERE */
    int partner;            /* the other end of a pair, or 0 */
    bool collects;          /* for its partner, or else for the depot */
    const double *off, *on; /* by load: what is put down, and what is taken on */
    double setup;           /* for the types that have none of their own; of a depot, the loading */
    double longest_ride;    /* of a delivery */
    double due, late_cost;  /* it may begin later than this, at so much for each unit of time */
    const double *pauses;   /* between its windows: when each begins and ends, and then infinity */
    double worth;           /* what leaving it out counts under --allow-unserved */
    /* For the rest of a day; see rules/under_way.h. */
    int carrier; /* 1 more than the type that has it on board already, or 0 */
    int mark;    /* 0, PLAIN_MARK, or LANDING and the number of a type of drone */
} Handling;

/* What a vehicle may do at a site, as bits: load and unload the depot's parcels; begin a further trip. */
enum { LOADS = 1, RELOADS = 2 };

/* Of a truck and its drones for each other; see rules/rendezvous.h. Costs are for a unit of time. */
typedef struct {
    double truck_cost, drone_cost;
    double longest;
    bool is_limited;
} Waiting;

typedef struct {
    Objective objective;
    bool by_cost;
    bool loops, revisit, depot_to_depot, depot_wait_free;
    bool truck_stays; /* every sortie is a loop */
    bool free_order;  /* any order of the jobs at a stop, and putting them off; otherwise that of job_order.h */
    EnduranceKind endurance_kind;
    double horizon;               /* lateness is counted in shares of this */
    bool sortie_hook, route_hook; /* a user's code has such rules */
    bool best_attempt;            /* see best_attempt.h */
    bool cargo;                   /* loads must be followed along each route; see rules/cargo.h */
    bool stepwise;                /* and hold after each job, and not only on each leg */
    double margin;                /* all times of driving and work are longer than usual by this share */
    Waiting waiting;
    /* These follow from the rest of the problem. */
    bool times_again; /* a route's times do not yet tell its score; see route/as_driven.h */
    bool clocked;     /* the time of day matters, and not only how long things take */
    bool windows;     /* a window, break, release or traffic makes a job wait, or be late */
    bool pickups, releases;
    bool places; /* sites may share one, and routes need not begin and end at home */
    bool pairs, setups, rides, pauses, late_costs;
} Rules;

/* In still air, all speeds share their legs, and only the cruise is stretched. */
typedef struct {
    double airspeed; /* in m/s */
    Travel time;
    double stretch, offset;
} Speed;

/* The drones of one type that each truck of a type carries. */
typedef struct {
    int number, count, drops;
    Travel time, cost;     /* the former at the first speed */
    const double *service; /* by site */
    const double *setup;   /* and the part of that which only the first at a stop takes */
    const int *access;     /* by site: BY_SORTIE is set where it may fly to */
    Load capacity;
    double endurance, launch_time, depot_launch_time, recovery_time, swap_time;
    double earliest, latest; /* for launches and recoveries */
    double fixed_cost, hourly_cost;
    Power power;
    const Speed *speeds; /* from the quickest down */
    int speed_count;
    bool leg_speeds; /* the way back may have a speed of its own */
    const Hooks *hooks;
    const double *limits; /* by load */

    /* These follow from the rest. */
    EnduranceKind endurance_kind;
    bool depot_wait_free, is_metered;
    double longest;                /* no sortie flies and hovers for longer */
    const Draw *loaded, *unloaded; /* by site, at the first speed: with only its parcel, and only its pickup */
} DroneType;

typedef struct {
    double length, earliest, latest;
    double after;   /* the longest spell of work, for one who escapes those times; see breaks.h */
    bool is_strict; /* and for one who keeps them too */
} Break;

/* See rules/listed_breaks.h. */
typedef struct {
    double length;
    const double *windows; /* when each opens and closes */
    int window_count;
    const double *limits; /* by load, on what is on board meanwhile; or NULL */
} ListedBreak;

/* A vehicle that has a route of its own: a truck, or a drone that no truck carries. Costs are loaded only when they are
 * the objective, and an hourly one is for a unit of time. */
typedef struct {
    Rules rules; /* the problem's, and its sites, at hand */
    const Site *sites;
    int size;

    int number, count;
    const Home *home;
    int depot;              /* the home's site */
    bool flies, as_sorties; /* the latter if a plan lists its trips as sorties */
    Travel time, cost;
    const Traffic *traffic;            /* or NULL */
    const int *access;                 /* by site; for a station or launch site, whether it may stop there */
    const double *service;             /* by site; for a station, the call */
    const double *setup;               /* and the part of that which only the first at a stop takes */
    const double *last_saving;         /* by site, or NULL: how much sooner it can be served on a drone's last trip */
    double launch_time, recovery_time; /* of a drone, on each trip */

    Load capacity; /* this and the next three hold for a trip */
    double endurance;
    Power power;
    double airspeed;      /* in m/s; 0 if `energy` has that of the legs too */
    const double *energy; /* by site: what serving it draws from the battery */
    bool reloads;         /* it may make several trips */
    double loading, reload;
    double earliest, latest, shift;
    Break rest; /* of length 0 if it has none */
    double fixed_cost, trip_cost, hourly_cost, service_cost;
    double overtime_after, overtime_cost;
    DroneType drones[MOST_DRONE_TYPES]; /* the first is there even if it carries none */
    int drone_types;
    const Hooks *hooks; /* if any type has them, all do */

    /* These follow from the rest. */
    int carried;                    /* drones of all types */
    double longest_swap;            /* of theirs */
    bool costs_its_time;            /* a leg costs just what it takes */
    bool pays_drones;               /* its drones have a fixed or an hourly cost */
    bool pays_time;                 /* its time, or its drones', has a cost */
    bool pays_energy;               /* its energy, or its drones', has a cost */
    bool weighs_waits;              /* waits at a rendezvous have a cost or a limit */
    bool limits_waiting;            /* one of its drones cannot hover for ever */
    bool holds;                     /* putting a launch off is allowed, and may save a sortie's endurance or battery */
    bool meters_trips;              /* a trip's energy depends on the weight on each leg, */
    double drain;                   /* or else grows by this with each unit of travel time */
    bool counts_waits;              /* its jobs keep the labels of late_start.h */
    bool weighs_trips, times_trips; /* a trip's load matters; its length does */
    bool roams;                     /* its reloads are placed for it; see rules/reloads.h */
    bool times_whole;               /* any change to a route may matter anywhere on it */
    bool has_range;

    /* Where its day begins and ends, and what only orders need. */
    int start, end;
    const Handling *handlings; /* the problem's */
    const double *limits;      /* by load */
    const int *bases;          /* by site: LOADS and RELOADS */
    LIST(int) base_sites;
    double max_distance, max_driving, max_tasks;
    bool is_preloaded; /* it sets out with its parcels and keeps its returns, wherever its day begins and ends */
    LIST(ListedBreak) listed_breaks;
    Travel distance; /* of size 0 if nothing asks for it */

    /* For the rest of a day; see rules/under_way.h. */
    const double *change_costs; /* by site, or NULL: for taking an order that was planned for another vehicle */
    bool is_under_way, has_left, is_loaded;
    double worked;               /* since its last break */
    double *aboard;              /* by load */
    int aloft[MOST_DRONE_TYPES]; /* these two follow from the sites */
} VehicleType;

typedef struct {
    Rules rules;
    int size, home_count, type_count;
    Site *sites;
    Handling *handlings; /* by site */
    int load_count;
    Home *homes;
    VehicleType *types; /* in the order of their homes */
    int most_trucks, most_stations;
    bool allow_unserved;
    double balance;           /* the cost of each unit of time of the longest day of any driver */
    bool shares_depots;       /* one that costs or fills up is used by vehicles from elsewhere */
    double whole_worth;       /* of all customers */
    bool only_loads_bind;     /* trucks alone, with no times to keep and nothing to choose but their routes */
    double typical_objective; /* good to a few powers of ten */
    double softness;          /* see score.h */
    int vehicles, stations;   /* the most that a plan could use */
} Problem;

/* problem_file.c */
Problem *problem_load(DroneFile *file);

/* order_file.c: the sections on orders, once the sites have been read; and once the types have. */
void read_handlings(DroneFile *file, Problem *problem);
void read_type_sections(DroneFile *file, Problem *problem);

/* For those who read a problem: one with plain sites and no homes or types yet; a type with no limits and no costs; the
 * options of sorties; and the last step, which works out all that follows. */
Problem *problem_new(DroneFile *file, int home_count, int type_count);
VehicleType plain_type(const Home *home, int count);
void read_sortie_rules(DroneFile *file, Rules *rules);
void problem_finish(DroneFile *file, Problem *problem);

/* A section with bits of `Hook`. Version 1 has none, and was written for either of two kinds of code. */
int file_hooks(DroneFile *file, const char *key);

/* By which the problem's times of driving and work are multiplied on the usual day. */
static inline double usual_pace(const Rules *rules) { return 1 / (1 + rules->margin); }

static inline bool is_customer(const Site *site) { return site->kind == TD_CUSTOMER; }

static inline int place_of(const VehicleType *type, int site)
{
    return type->rules.places ? type->handlings[site].place : site;
}

static inline bool is_anywhere(const VehicleType *type, int site) { return place_of(type, site) == ANYWHERE; }

static inline bool is_base(const VehicleType *type, int site)
{
    return site == type->depot || (type->roams && type->bases[site]);
}

/* The other end of a pair, or 0. */
static inline int partner_of(const Problem *problem, int site)
{
    return problem->rules.pairs ? problem->handlings[site].partner : 0;
}

static inline bool is_truck(const VehicleType *type) { return !type->flies && !type->home->needs_call; }

/* What a leg adds to the objective, or else how long it takes. */
static inline const Travel *priced_legs(const VehicleType *type)
{
    return type->rules.by_cost ? &type->cost : &type->time;
}

/* Times that say how near two sites are. Those of a drone that flies only from its home do not. */
static inline const Travel *nearness_of(const Problem *problem)
{
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++)
        if (type->time.metric != RADIAL)
            return &type->time;
    return &problem->types->time;
}

/* For a decoder, which must weigh a unit of violation against the objective once and for all. */
static inline double price_of_violation(const Problem *problem) { return 100 * problem->typical_objective; }

static inline double launch_duration(const DroneType *drone, bool at_start)
{
    return at_start ? drone->depot_launch_time : drone->launch_time;
}

/* At one of the drone's speeds. */
static inline double flight_time(const DroneType *drone, int speed, int from, int to)
{
    if (speed == 0)
        return leg(&drone->time, from, to);
    double time = leg(&drone->speeds[speed].time, from, to);
    return time > 0 ? time * drone->speeds[speed].stretch + drone->speeds[speed].offset : 0;
}

/* A drone's way from its home includes its launch, and the way back its recovery. */
static inline double drive_time(const VehicleType *type, int from, int to)
{
    if (from == to)
        return 0;
    double time = leg(&type->time, from, to);
    return type->flies ? time + (from == type->depot) * type->launch_time + (to == type->depot) * type->recovery_time
                       : time;
}

/* A drive that usually takes so long, in the traffic at the time when it begins. */
static inline double in_traffic(const VehicleType *type, int from, int to, double leaves, double usual)
{
    return type->traffic ? drive_from(class_of(type->traffic, from, to), leaves, usual) : usual;
}

/* For a day of that length. */
static inline double wages(const VehicleType *type, double paid)
{
    return type->hourly_cost * paid + type->overtime_cost * max(0, paid - type->overtime_after);
}

/* Whether vehicles are to be had for nothing, so that each trip gets one. */
static inline bool is_pooled(const VehicleType *type)
{
    return !type->reloads && type->weighs_trips && type->count >= type->size && !type->rules.cargo;
}

static inline double round_trip(const VehicleType *type, int customer)
{
    return drive_time(type, type->depot, customer) + type->service[customer] + drive_time(type, customer, type->depot);
}
