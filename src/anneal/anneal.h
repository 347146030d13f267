/* Simulated annealing over any set of moves. */
#pragma once

#include "penalty.h"

/* A solution and the way to change it. It begins as both the current and the remembered one. */
typedef struct {
    void *state;
    int size;          /* the number of things to arrange; temperatures are in objective per thing */
    int batch;         /* the steps that make one iteration */
    bool lenient;      /* full routes can exchange customers only by way of breaking their limits */
    bool may_be_tight; /* its vehicles may be only just enough */
    bool leaves_out;   /* whoever has no place, rather than break a rule */
    /* Changes the current solution on trial. `weight` is what a unit of violation costs at present. Once
     * it is clear that the penalised cost will be over `limit`, the trial may be given up with an infinite objective.
     */
    Score (*propose)(void *state, Rng *rng, double weight, double limit);
    /* Makes the trial the current solution, and returns its exact score. */
    Score (*accept)(void *state, Score proposed);
    void (*reject)(void *state); /* NULL if a trial leaves nothing to undo */
    void (*remember)(void *state);
    Score (*recall)(void *state);           /* goes back to the remembered solution */
    void (*spell)(void *state, Plan *plan); /* the solution last proposed or recalled; NULL for tours */
    /* Proposes another plan in the place of the current one; NULL for tours and plain routes. */
    Score (*replace)(void *state, const Plan *plan, Rng *rng);
    /* Optional: a large random change, with which each cycle after the first begins. */
    Score (*shake)(void *state, Rng *rng, double weight);
    /* Optional. `retire` needs `fix_fleet`. It takes a vehicle out of the current solution, whatever rules that breaks,
     * and allows none in its place; an infinite objective says that none can be spared. `fix_fleet` ends such trials.
     */
    Score (*retire)(void *state, Rng *rng, double weight);
    void (*fix_fleet)(void *state);
    /* Optional, with `fix_fleet`: until then, allows no more vehicles than the current solution has. */
    void (*keep_fleet)(void *state);
    /* Optional, with `retire`. `retire` then leaves out whoever has no place, and this is an iteration that seeks room.
     */
    Score (*take_in)(void *state, Rng *rng);
    /* Optional: the part of the current objective that ordinary steps change, if much of it is fixed. */
    double (*at_stake)(void *state);
    /* Optional: the cost of driving for as long as one unit of violation is late. */
    double (*fault_price)(void *state);
    /* Optional: crosses the solution that ends a cycle with earlier ones. A new best becomes the current one. */
    Score (*cross)(void *state, double deadline);
} Moves;

/* Another search, which is offered the current solution after each iteration. It may `replace` that, and returns the
 * score of what it leaves. */
typedef struct {
    void *state;
    Score (*run)(void *state, Score current, double weight);
} Partner;

/* So many iterations at one temperature, or until the deadline. */
typedef struct {
    int batches;
    double deadline, temperature, weight;
    volatile const Monitor *monitor;
    bool strayed; /* set if a part has ended it infeasible */
} Round;

/* Threads that each play a round on a part of the current solution, and propose what comes of all. */
typedef struct {
    void *state;
    int size;
    Score (*play)(void *state, Round *round, Rng *rng);
} Team;

/* Either may be NULL. */
typedef struct {
    const Partner *partner;
    const Team *team;
} Help;

/* The penalised cost up to which the next proposal is accepted. */
static inline double draw_limit(Score current, double weight, double temperature, Rng *rng)
{
    return penalised_cost(current, weight) - temperature * log(rng_uniform(rng));
}

/* Leaves the best solution as the current one. */
void anneal(const Moves *moves, Help help, const Schedule *schedule, Rng *rng, volatile Monitor *monitor);

/* Moves on a tour, for any penalty. `tour` is the start, and then holds the remembered one. */
Moves tour_moves(Arena *arena, const Graph *graph, const Penalty *penalty, int *tour, Rng *rng);

/* What a plan is really worth, given the score that its moves have for it. */
typedef struct {
    void *state;
    Score (*score)(void *state, const Plan *plan, Score base);
    bool never_lowers; /* so a plan that is too dear already need not be shown */
} Judge;

Moves judged_moves(Arena *arena, Moves base, Judge judge);
