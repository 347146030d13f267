/* Plain routes: trucks without drones that make one trip each, under one capacity and one window for each customer. The
 * cost is that of their legs, and fixed. Then any change to a few legs has its price at once, which pays for a descent
 * after each ruin. model/plain.py says which problems are like that.
 *
 * A route is an array of stops, and is never edited. A change writes it anew from stretches of the old ones. */
#pragma once

#include "core/plan.h"
#include "search/neighbours.h"

/* Stands for a limit that there is not, since `over` cannot take infinity. */
static const double NO_LIMIT = 1e100;
static const double NEGLIGIBLE = 5e-11; /* a share of a limit; under that of `excess` */

typedef struct {
    double load, service, earliest, latest;
} Task;

typedef struct {
    double cost, capacity, room; /* the last is what it could still send out, or under 0 if it is overloaded */
    int out;                     /* trucks */
} Depot;

/* The trucks of one type. Their hours are the window of a task at their depot, whose service is the loading. */
typedef struct {
    const VehicleType *type;
    Depot *depot;
    Task task;
    double capacity, fixed_cost;
    int out, most;
} Trucks;

typedef struct {
    struct PlainRoute *route;
    int site;
    double leg, saving; /* the cost of the leg to here; what the route would save without this stop */
    double load;        /* up to and with this stop */
    double cost, back;  /* of the legs so far; and if each were driven the other way */
    /* Under windows. A late stop sets the clock back, as in rules/windows.h. */
    double leaves, late;    /* the soonest end of the service, and the lateness so far */
    double due, late_after; /* the last arrival that adds no lateness; that which is left from here on, even so */
} Stop;

typedef LIST(Stop) Stops;

/* A place for a customer, and its price. */
typedef struct {
    const Stop *before;
    double price;
} Spot;

typedef struct PlainRoute {
    Stops stops; /* with the depot at both ends */
    Trucks *trucks;
    double load, room, cost, late;
    Stops kept, spare; /* those before the present step, if that has changed it; room for the next change */
    bool is_touched, is_remembered;
    LIST(int) remembered;
    Spot spot; /* the best so far for the customer whose changes are being sought, if it is still that `turn` */
    uint64_t turn;
} PlainRoute;

typedef LIST(PlainRoute *) PlainRoutes;

typedef struct {
    const Problem *problem;
    Arena *arena;
    Travel cost, time;
    bool is_timed, has_windows, costs_its_time, has_full_depots;
    double tolerance;  /* of lateness */
    const Task *tasks; /* by site */
    Neighbours neighbours;

    Trucks *trucks; /* by type */
    Depot *depots;  /* by home */
    int out, most_out;
    PlainRoutes routes, touched;
    const Stop **stop_of; /* by site; NULL for one that is on no route */
    double total;         /* the objective */

    /* The customers at whom a leg has changed since their changes were last sought, oldest first. */
    int *awake, first_awake, awake_count;
    bool *is_awake;

    double load_price, time_price; /* of a unit too much, at present */
    double least_gain;
    uint64_t turn;
} Plain;

/* So many stops of a route, from one on; backwards if the count is negative. A lone stop need not be on any route. */
typedef struct {
    const Stop *first;
    int count;
} Stretch;

enum { MOST_STRETCHES = 4 };

/* What a route is to be, between the stops at its depot. */
typedef struct {
    PlainRoute *route;
    Stretch stretches[MOST_STRETCHES];
} Draft;

/* Of one route or two. */
typedef struct {
    Draft drafts[2];
} Change;

/* Neither has routes yet. The second shares all that never changes. */
Plain *plain_new(Arena *arena, const Problem *problem, Neighbours neighbours);
Plain *plain_like(Arena *arena, const Plain *other);

/* One that has no customers. */
PlainRoute *idle_route(Plain *plain, Trucks *trucks);

/* Puts the customers at the new legs among the awake. Any who are left over must be taken off `stop_of` by the caller.
 */
void carry_out(Plain *plain, const Change *change);
void set_route(Plain *plain, PlainRoute *route, const int *sites, int count);

/* Each ends a step. */
void keep_changes(Plain *plain);
void undo_changes(Plain *plain);

/* Between steps. */
void remember_routes(Plain *plain);
void recall_routes(Plain *plain);

void wake(Plain *plain, int site);
int take_awake(Plain *plain);

static inline const Stop *start_of(const PlainRoute *route) { return route->stops.items; }
static inline const Stop *finish_of(const PlainRoute *route) { return route->stops.items + route->stops.count - 1; }
static inline int length_of(const PlainRoute *route) { return route->stops.count - 2; }
static inline bool is_first(const Stop *stop) { return stop - 1 == start_of(stop->route); }
static inline bool is_last(const Stop *stop) { return stop + 1 == finish_of(stop->route); }
static inline double load_at(const Stop *stop) { return stop->load - stop[-1].load; }
static inline int drafts_in(const Change *change) { return change->drafts[1].route ? 2 : 1; }

#define FOR_BUSY_ROUTES(route, plain)                                                                                  \
    for (int number_ = 0; number_ < (plain)->routes.count; number_++)                                                  \
        for (PlainRoute *route = (plain)->routes.items[number_]; route && length_of(route); route = NULL)

/* The customers from one stop up to another; none if that comes just before it. */
static inline Stretch onward(const Stop *first, const Stop *last) { return (Stretch){first, (int)(last - first) + 1}; }
static inline Stretch lone(const Stop *stop) { return (Stretch){stop, 1}; }
static inline Stretch up_to(const Stop *last) { return onward(start_of(last->route) + 1, last); }
static inline Stretch from(const Stop *first) { return onward(first, finish_of(first->route) - 1); }
static inline int direction_of(Stretch stretch) { return stretch.count > 0 ? 1 : -1; }
static inline const Stop *last_of(Stretch stretch) { return stretch.first + (stretch.count - direction_of(stretch)); }

static inline Stretch backwards(Stretch stretch)
{
    return stretch.count ? (Stretch){last_of(stretch), -stretch.count} : stretch;
}

static ALWAYS_INLINE double cost_of(const Plain *plain, int origin, int site)
{
    return leg(&plain->cost, origin, site);
}

/* Of a leg whose cost is known. */
static ALWAYS_INLINE double time_of(const Plain *plain, int origin, int site, double cost)
{
    return plain->costs_its_time ? cost : leg(&plain->time, origin, site);
}

/* Compilers make a branch of any other form, which is hard to predict. */
static inline double over(double amount, double limit) { return 0.5 * (amount - limit + fabs(amount - limit)); }

static inline double end_of_task(const Task *task, double arrives)
{
    return max(task->earliest, min(arrives, task->latest)) + task->service;
}

/* Or its depot is. */
static inline bool is_overloaded(const PlainRoute *route)
{
    const Depot *depot = route->trucks->depot;
    return route->room < -NEGLIGIBLE * route->trucks->capacity ||
           (length_of(route) && depot->room < -NEGLIGIBLE * depot->capacity);
}

static inline bool is_faulty(const Plain *plain, const PlainRoute *route)
{
    return is_overloaded(route) || route->late > plain->tolerance;
}

/* A depot that costs something stays shut, once its last truck has gone. */
static inline bool has_spare_truck(const Plain *plain, const Trucks *trucks)
{
    return trucks->out < trucks->most && plain->out < plain->most_out && (trucks->depot->out || !trucks->depot->cost);
}
