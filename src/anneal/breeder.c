#include "breeder.h"

#include <stdlib.h>
#include <string.h>

enum { ANCESTORS = 16, SHORTEST_STRETCH = 4, LONGEST_STRETCH = 64, STRETCHES_FROM_A_NODE = 2 };

Breeder breeder_new(Arena *arena, const Penalty *penalty, int size)
{
    return (Breeder){
        .penalty = penalty,
        .size = size,
        .ancestors = TAKE(arena, int, ANCESTORS *size),
        .position = TAKE(arena, int, size),
        .trial = TAKE(arena, int, size),
        .rival = TAKE(arena, int, size),
    };
}

static void copy(const Breeder *breeder, int *to, const int *from)
{
    memcpy(to, from, (size_t)breeder->size * sizeof *to);
}
static Score rate(const Breeder *breeder, const int *tour)
{
    return breeder->penalty->score(breeder->penalty->state, tour);
}

/* Writes a piece of the donor over `tour` from position `first` on, if that is better. */
static Score try_stretch(Breeder *breeder, int *tour, Score score, int first, const int *donor, Piece piece)
{
    if (wall_clock() >= breeder->deadline)
        return score;
    copy(breeder, breeder->trial, tour);
    join_pieces(donor, &piece, 1, breeder->trial + first);
    Score crossed = rate(breeder, breeder->trial);
    if (!score_beats(crossed, score))
        return score;
    copy(breeder, tour, breeder->trial);
    return crossed;
}

static Score cross(Breeder *breeder, int *tour, Score score, const int *donor)
{
    int size = breeder->size, *position = breeder->position;
    for (int i = 0; i < size; i++)
        position[donor[i]] = i;
    for (int first = 1; first < size; first++) {
        int low = position[tour[first]], high = low, tried = 0;
        /* A stretch begins where the tours part. */
        if (abs(position[tour[first - 1]] - low) == 1)
            continue;
        for (int last = first + 1; last < min_int(size, first + LONGEST_STRETCH) && tried < STRETCHES_FROM_A_NODE;
             last++) {
            low = min_int(low, position[tour[last]]), high = max_int(high, position[tour[last]]);
            if (high - low == last - first && last - first + 1 >= SHORTEST_STRETCH) {
                score = try_stretch(breeder, tour, score, first, donor, (Piece){low, high});
                score = try_stretch(breeder, tour, score, first, donor, (Piece){high, low});
                tried++;
            }
        }
    }
    return score;
}

Score breed(Breeder *breeder, int *tour, const int *best, double deadline)
{
    breeder->deadline = deadline;
    int *child = breeder->ancestors + breeder->bred++ % ANCESTORS * breeder->size;
    copy(breeder, child, tour);
    Score score = rate(breeder, child), record = rate(breeder, best);
    for (int i = 0; i < min_int(breeder->bred, ANCESTORS); i++)
        score = cross(breeder, child, score, breeder->ancestors + i * breeder->size);
    score = cross(breeder, child, score, best);

    copy(breeder, breeder->rival, best);
    Score rival = cross(breeder, breeder->rival, record, child);
    if (score_beats(rival, record) || score_beats(score, record))
        copy(breeder, tour, score_beats(rival, score) ? breeder->rival : child);
    return rate(breeder, tour);
}
