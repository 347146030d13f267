/* Threads that each anneal a part of one plan for a while. */
#pragma once

#include "anneal.h"

/* A way to cut a plan into parts whose objectives add up, and to join them again. */
typedef struct {
    void *state;
    int most;                                         /* parts; under 2 if it cannot be cut */
    Moves (*worker)(void *state, Arena *arena);       /* with no plan yet; they may run in a thread of their own */
    void (*choose)(void *state, int count, Rng *rng); /* other borders each time */
    Score (*copy)(void *state, int part, const Moves *worker, Rng *rng); /* makes the next part a worker's plan */
    Score (*join)(void *state, const Moves *workers, Rng *rng);          /* makes theirs the trial of the whole */
} Sharing;

/* NULL for a size under 2. */
const Team *team_new(Sharing sharing, Arena *arena, int size);

/* Long routes lie across each other, so a part needs several of them, however many customers it has. */
static inline int fewest_routes(int customers) { return max_int(1, customers / 30); }

/* Of idle vehicles, for one of so many parts. Each part has another `turn`, and their shares add up to the spare ones.
 */
static inline int share_of_spare(int spare, int turn, int parts) { return (max_int(spare, 0) + turn % parts) / parts; }
