/* A penalty reads a tour as a plan and says how good that plan is. It is all that LKH-3 and the tour annealer know
 * of a variant. A tour holds each of the graph's nodes once, and begins with node 0.
 * Its direction may matter. */
#pragma once

#include "core/graph.h"
#include "core/sketch.h"

/* Positions `first` to `last` of a tour, walked backwards if `first` is the greater. */
typedef struct {
    int first, last;
} Piece;

typedef struct {
    void *state;
    Score (*score)(void *state, const int *tour);
    void (*spell)(void *state, const int *tour, Sketch *plan);
    /* Optional: a quick guess at the score of the tour scored last, cut into pieces and joined in this order. The
     * searches use it to discard moves; a move that they keep is scored in full. */
    Score (*estimate)(void *state, const Piece *pieces, int count);
} Penalty;

Penalty tandem_compact(DroneFile *file, const Graph *graph);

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

static inline bool score_beats(Score a, Score b)
{
    if (a.violation != b.violation)
        return a.violation < b.violation;
    return a.objective != b.objective ? a.objective < b.objective : a.guide < b.guide;
}

static inline void join_pieces(const int *tour, const Piece *pieces, int count, int *joined)
{
    for (const Piece *piece = pieces; piece < pieces + count; piece++) {
        for (int position = piece->first; position <= piece->last; position++)
            *joined++ = tour[position];
        for (int position = piece->first; position >= piece->last && piece->first > piece->last; position--)
            *joined++ = tour[position];
    }
}
