/* A penalty reads a tour as a plan and says how good that plan is. It is all that LKH-3 and the tour annealer know
 * of a variant. A tour holds each of the graph's nodes once, and begins with node 0.
 * Its direction may matter. */
#pragma once

#include "core/graph.h"
#include "core/plan.h"
#include "problem/problem.h"

/* Positions `first` to `last` of a tour, walked backwards if `first` is the greater. */
typedef struct {
    int first, last;
} Piece;

/* What a move must stay under to be accepted: its penalised cost, at this weight for a unit of violation. */
typedef struct {
    double weight, limit;
} Bar;

typedef struct {
    void *state;
    Score (*score)(void *state, const int *tour);
    void (*spell)(void *state, const int *tour, Plan *plan);
    /* Optional, both or neither, for a tour that is the last one scored or patched, cut into pieces and joined in this
     * order. `estimate` guesses its score, to discard moves quickly, and may be rougher over the bar. `patch` moves on
     * to it, and gives the score of a real plan in that order, though perhaps not of the best one. */
    Score (*estimate)(void *state, const Piece *pieces, int count, Bar bar);
    Score (*patch)(void *state, const Piece *pieces, int count);
    /* Optional: the tour that keeps a plan's order. Returns how many of its nodes are on the road; those come first. */
    int (*order)(void *state, const Plan *plan, int *tour);
} Penalty;

/* Each has a file of its name; README.md says which problems it is for. */
typedef Penalty PenaltyLoader(DroneFile *file, const Graph *graph, const Problem *problem);
PenaltyLoader fstsp_penalty, tspmd_penalty, vrpd_penalty, stations_penalty, bases_penalty, general_penalty;

/* By how much `amount` is over `limit`; 0 if only by the noise of floating point. */
static inline double excess(double amount, double limit)
{
    return amount > limit + 1e-10 * fabs(limit) ? amount - limit : 0;
}

/* The same as a share of the limit, which is how violations are counted. */
static inline double overrun(double amount, double limit)
{
    double over = excess(amount, limit);
    return over > 0 ? over / (limit > 0 ? limit : over) : 0;
}

/* Values that differ by less than this share of the objective are equal. If rounding errors broke ties, the same
 * problem in other units would end in another plan. */
static const double NOISE = 1e-11;

static inline bool score_beats(Score a, Score b)
{
    if (a.violation != b.violation)
        return a.violation < b.violation;
    if (a.missed != b.missed)
        return a.missed < b.missed;
    double noise = NOISE * fabs(b.objective);
    return fabs(a.objective - b.objective) > noise ? a.objective < b.objective : a.guide < b.guide - noise;
}

static inline double penalised_cost(Score score, double weight)
{
    return score.objective + score.guide + weight * (score.violation + score.missed);
}

static inline bool is_over(Score score, Bar bar) { return penalised_cost(score, bar.weight) > bar.limit; }

static inline void join_pieces(const int *tour, const Piece *pieces, int count, int *joined)
{
    for (const Piece *piece = pieces; piece < pieces + count; piece++) {
        for (int position = piece->first; position <= piece->last; position++)
            *joined++ = tour[position];
        for (int position = piece->first; position >= piece->last && piece->first > piece->last; position--)
            *joined++ = tour[position];
    }
}
