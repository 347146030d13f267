/* Moves that need nothing but a penalty. Each puts a node next to one of its neighbours: by moving a stretch of the
 * tour, by exchanging two stretches, or by reversing one. */
#include <string.h>

#include "anneal.h"
#include "breeder.h"

enum { NEIGHBOURS = 10 };

typedef struct {
    const Penalty *penalty;
    int size;
    const int *neighbours;
    int *tour, *position, *trial, *best;
    Piece pieces[5];
    int count;
    int patches;
    Breeder breeder;
} Tour;

static inline void keep(Tour *tour, int first, int last)
{
    if (first <= last)
        tour->pieces[tour->count++] = (Piece){first, last};
}

static inline void put(Tour *tour, Piece piece) { tour->pieces[tour->count++] = piece; }
static inline int low_end(Piece piece) { return min_int(piece.first, piece.last); }
static inline int high_end(Piece piece) { return max_int(piece.first, piece.last); }
static inline Piece turned(Piece piece) { return (Piece){piece.last, piece.first}; }

/* A stretch from `position`, either way: mostly short, now and then of any length. */
static inline Piece stretch_from(const Tour *tour, Rng *rng, int position)
{
    int kind = rng_below(rng, 16), length = kind < 8    ? 0
                                            : kind < 14 ? 1 + rng_below(rng, 3)
                                                        : rng_below(rng, tour->size / 2 + 1);
    return (Piece){position,
                   rng_below(rng, 2) ? min_int(position + length, tour->size - 1) : max_int(position - length, 1)};
}

/* Puts `piece` between positions `gap` - 1 and `gap`. */
static bool relocate(Tour *tour, Piece piece, int gap)
{
    int low = low_end(piece), high = high_end(piece);
    if (gap >= low && gap <= high + 1)
        return false;
    keep(tour, 0, min_int(gap, low) - 1);
    keep(tour, high + 1, gap - 1);
    put(tour, piece);
    keep(tour, gap, low - 1);
    keep(tour, max_int(gap, high + 1), tour->size - 1);
    return true;
}

static bool exchange(Tour *tour, Piece a, Piece b)
{
    Piece early = low_end(a) < low_end(b) ? a : b, late = low_end(a) < low_end(b) ? b : a;
    if (high_end(early) >= low_end(late))
        return false;
    keep(tour, 0, low_end(early) - 1);
    put(tour, late);
    keep(tour, high_end(early) + 1, low_end(late) - 1);
    put(tour, early);
    keep(tour, high_end(late) + 1, tour->size - 1);
    return true;
}

static bool reverse(Tour *tour, int low, int high)
{
    if (low >= high)
        return false;
    keep(tour, 0, low - 1);
    put(tour, (Piece){high, low});
    keep(tour, high + 1, tour->size - 1);
    return true;
}

static bool choose_move(Tour *tour, Rng *rng)
{
    int size = tour->size, here = 1 + rng_below(rng, size - 1), kind = rng_below(rng, 20);
    int rank = min_int(rng_below(rng, NEIGHBOURS), rng_below(rng, NEIGHBOURS + 4));
    int there = rng_below(rng, 16) ? tour->position[tour->neighbours[tour->tour[here] * NEIGHBOURS + rank]]
                                   : rng_below(rng, size);
    bool after = rng_below(rng, 2);
    if (there == 0 && !after)
        there = size; /* node 0 ends the tour too */
    tour->count = 0;
    if (kind < 7) {
        int low = min_int(here, there), high = max_int(here, there);
        return after ? reverse(tour, low + 1, high) : reverse(tour, low, high - 1);
    }
    Piece piece = stretch_from(tour, rng, here);
    if (!after)
        piece = turned(piece);
    if (kind < 16)
        return relocate(tour, piece, there + after);

    int beside = kind == 16 ? there : after ? there + 1 : there - 1;
    if (beside < 1 || beside >= size)
        return false;
    int length = rng_below(rng, 2) ? high_end(piece) - low_end(piece) : rng_below(rng, 2);
    Piece other =
        after ? (Piece){beside, min_int(beside + length, size - 1)} : (Piece){max_int(beside - length, 1), beside};
    return exchange(tour, piece, rng_below(rng, 2) ? other : turned(other));
}

static Score propose(void *state, Rng *rng, double weight, double limit)
{
    Tour *tour = state;
    const Penalty *penalty = tour->penalty;
    while (tour->size > 2 && !choose_move(tour, rng))
        continue;
    if (penalty->estimate)
        return penalty->estimate(penalty->state, tour->pieces, tour->count, (Bar){weight, limit});
    join_pieces(tour->tour, tour->pieces, tour->count, tour->trial);
    return penalty->score(penalty->state, tour->trial);
}

static void take(Tour *tour, const int *nodes, int first, int end)
{
    for (int i = first; i < end; i++)
        tour->position[tour->tour[i] = nodes[i]] = i;
}

static Score accept(void *state, Score proposed)
{
    Tour *tour = state;
    const Penalty *penalty = tour->penalty;
    /* The first piece stays where it is, and so does a last one that still ends the tour. */
    Piece tail = tour->pieces[tour->count - 1];
    bool stays = tour->count > 1 && tail.last == tour->size - 1;
    int first = tour->pieces[0].last + 1;
    join_pieces(tour->tour, tour->pieces + 1, tour->count - 1 - stays, tour->trial + first);
    take(tour, tour->trial, first, stays ? tail.first : tour->size);
    /* Now and then a full scoring finds what the patches have missed. */
    if (penalty->patch)
        proposed = ++tour->patches % max_int(16, tour->size / 4)
                       ? penalty->patch(penalty->state, tour->pieces, tour->count)
                       : penalty->score(penalty->state, tour->tour);
    return proposed;
}

static void remember(void *state)
{
    Tour *tour = state;
    memcpy(tour->best, tour->tour, (size_t)tour->size * sizeof(int));
}

static Score recall(void *state)
{
    Tour *tour = state;
    take(tour, tour->best, 0, tour->size);
    return tour->penalty->score(tour->penalty->state, tour->tour);
}

static Score cross(void *state, double deadline)
{
    Tour *tour = state;
    Score score = breed(&tour->breeder, tour->tour, tour->best, deadline);
    take(tour, tour->tour, 0, tour->size);
    return score;
}

Moves tour_moves(Arena *arena, const Graph *graph, const Penalty *penalty, int *start, Rng *rng)
{
    int size = graph->size;
    Tour *tour = TAKE(arena, Tour, 1);
    *tour = (Tour){
        .penalty = penalty,
        .size = size,
        .neighbours = graph_neighbours(arena, graph, NEIGHBOURS, rng),
        .tour = TAKE(arena, int, size),
        .position = TAKE(arena, int, size),
        .trial = TAKE(arena, int, size),
        .best = start,
        .pieces = {{0, size - 1}},
        .count = 1,
        .breeder = breeder_new(arena, penalty, size),
    };
    return (Moves){
        .state = tour,
        .size = size,
        .batch = 200,
        .propose = propose,
        .accept = accept,
        .remember = remember,
        .recall = recall,
        .cross = size <= MOST_FOR_BREEDING ? cross : NULL,
    };
}
