/* The relaxation behind the proof for one truck and one drone; exact/one_drone/ steers it, and docs/architecture.md
 * has the method.
 *
 * A tour is a chain of operations, from one place where truck and drone meet to the next. It has as many steps as there
 * are customers, and each step serves one. A customer may be served again, unless all meeting places in between
 * remember it. Each service earns the customer's dual, and the end pays all of them back: a plan's price is its time.
 */
#pragma once

#include <stdlib.h>

#include "core/api.h"
#include "core/arena.h"
#include "core/basics.h"
#include "core/sets.h"

enum { MOST_PLACES = 64, START = 0, NONE = -1 };

/* The truck's way since a launch. */
typedef struct {
    Set places;   /* with that of the launch */
    Set flyable;  /* the customers whom the drone may be serving meanwhile */
    double time;  /* since the launch has ended */
    double prize; /* the duals of its stops */
    int before;   /* the way that is one leg shorter, or NONE */
    int at;
} Way;

/* A drive together, a sortie, or a loop; or a stand-in for sorties that are not listed, which costs no more than any.
 */
typedef struct {
    Set places; /* both ends too */
    Set steps;  /* those after which it may begin */
    double time, price;
    int way;                /* of a sortie, up to the stop before the recovery; otherwise NONE */
    uint8_t from, to, size; /* the customers that it serves */
    int8_t flown;           /* that customer, or one of these: */
} Operation;

enum { DRIVEN = -1, STAND_IN = -2 };

/* Part of a tour: from the start to a place and a step, or from there to the end. */
typedef struct {
    double price;
    Set memory; /* never has the place itself */
    int before, operation;
} Label;

typedef struct {
    int first, beyond;
} Span;

typedef struct {
    LIST(Label) labels;
    Span states[MOST_PLACES][MOST_PLACES];  /* by place and step: its labels, from the cheapest up, */
    double least[MOST_PLACES][MOST_PLACES]; /* and the price of the first */
} Pass;

/* An operation as one pass sees it. */
typedef struct {
    Set places, steps;
    double price;
    int operation;
    uint8_t other_end, size;
} Arc;

/* Finds the position of a set in a list. */
typedef struct {
    LIST(struct Entry) slots;
    int used, generation;
} Index;

struct Prover {
    TandemTimes times;
    int customers, end;
    double duals[MOST_PLACES];
    LIST(Way) ways;
    LIST(Operation) operations; /* by `from`, `to`, `size` and `price` */
    Pass passes[2][2];          /* by Shelf, and then forwards and backwards */

    /* Room to work in */
    LIST(Arc) arcs;
    LIST(double) totals;
    Index index;

    size_t bytes, most_bytes;
    double deadline;
    volatile Monitor *monitor;
    ProverState state;
    jmp_buf escape; /* for when that is no longer PROVING */
};

/* prover.c. `grown` and `mind_the_time` may escape. */
void *grown(Prover *prover, void *items, int *room, size_t size);
void mind_the_time(Prover *prover);
void index_clear(Index *index);
/* The position that a set has, which is NONE until the caller has written one there. */
int *index_find(Prover *prover, Set set);

/* Unlike an arena's, these lists give back what they outgrow. */
#define PUSH(prover, list, ...)                                                                                        \
    do {                                                                                                               \
        if ((list).count == (list).room)                                                                               \
            (list).items = grown(prover, (list).items, &(list).room, sizeof *(list).items);                            \
        (list).items[(list).count++] = (__VA_ARGS__);                                                                  \
    } while (0)

static inline double between(const Prover *prover, const double *times, int from, int to)
{
    return times[from * prover->times.places + to];
}

/* Of the labels at a place and a step, the cheapest that remembers none of these places. */
static inline double least_without(const Pass *pass, int place, int step, Set places, double most)
{
    Span span = pass->states[place][step];
    const Label *labels = pass->labels.items;
    for (int at = span.first; at < span.beyond && labels[at].price < most; at++)
        if (!(labels[at].memory & places))
            return labels[at].price;
    return INFINITY;
}

/* operations.c; see api.h for these and the rest. */
void list_operations(Prover *prover, Selection selection);

/* pool.c */
void price_operations(Prover *prover);
/* The steps at which an operation may be on a tour under the target, by a pair of passes. */
Set useful_steps(const Prover *prover, const Pass *passes, const Operation *operation, double target);
void drop_useless(Prover *prover, double target);
void keep_cheapest(Prover *prover, int count);

/* pass.c */
double make_pass(Prover *prover, Sweep sweep);
int spell_tour(const Prover *prover, Sweep sweep, int rank, Visit *visits, double *time);
