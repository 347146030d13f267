#include "team.h"

#include <pthread.h>
#include <stdatomic.h>

#include "moves.h"
#include "parts.h"

typedef struct {
    Arena *arena;
    Moves moves;
    Rng rng;
    const Round *round;
    atomic_bool *is_over; /* the round */
    pthread_t thread;
    bool has_thread, has_strayed, is_out_of_memory;
} Member;

typedef struct {
    Team team;
    Parts parts;
    Member *members;
    Search **workers;
    atomic_bool is_over;
} Threads;

/* Against the clock none waits for a slower one. Otherwise each takes all its steps, so that a seed has one result. */
static void walk(Member *member)
{
    const Moves *moves = &member->moves;
    const Round *round = member->round;
    Score current = fleet_score(((Search *)moves->state)->fleet);
    bool was_feasible = false;
    for (int batch = 0; batch < round->batches && !*member->is_over && !round->monitor->stop; batch++) {
        for (int step = 0; step < moves->batch; step++) {
            if (current.violation == 0) {
                moves->remember(moves->state);
                was_feasible = true;
            }
            double limit = draw_limit(current, round->weight, round->temperature, &member->rng);
            Score proposed = moves->propose(moves->state, &member->rng, round->weight, limit);
            if (penalised_cost(proposed, round->weight) <= limit)
                current = moves->accept(moves->state, proposed);
            else
                moves->reject(moves->state);
        }
        if (wall_clock() > round->deadline)
            break;
    }
    if (isfinite(round->deadline))
        *member->is_over = true;
    member->has_strayed = current.violation > 0;
    if (member->has_strayed && was_feasible) /* or all parts would seldom be feasible at once */
        moves->recall(moves->state);
}

static void *work(void *argument)
{
    Member *member = argument;
    jmp_buf escape, *before = member->arena->escape;
    member->arena->escape = &escape;
    if (setjmp(escape))
        member->is_out_of_memory = true;
    else
        walk(member);
    member->arena->escape = before;
    return NULL;
}

static Score play(void *state, Round *round, Rng *rng)
{
    Threads *threads = state;
    Parts *parts = &threads->parts;
    Member *first = threads->members, *end = first + parts->count;
    threads->is_over = false;
    choose_parts(parts, rng);
    for (Member *member = first; member < end; member++) {
        member->round = round;
        member->rng = (Rng){rng_bits(rng)};
        copy_part(parts, (int)(member - first), member->moves.state, rng);
    }
    for (Member *member = first + 1; member < end; member++)
        member->has_thread = pthread_create(&member->thread, NULL, work, member) == 0;
    for (Member *member = first; member < end; member++)
        if (member->has_thread)
            pthread_join(member->thread, NULL);
        else
            work(member);
    for (Member *member = first; member < end; member++) {
        if (member->is_out_of_memory)
            arena_give_up(member->arena);
        round->strayed |= member->has_strayed;
    }
    join_parts(parts, threads->workers, rng);
    return fleet_score(parts->whole->fleet);
}

int team_size(const Moves *moves, Slot slot)
{
    return max_int(1, min_int(slot.workers, count_parts(moves->state, slot.smallest_part)));
}

const Team *team_new(const Moves *moves, Arena *arena, int size)
{
    Search *whole = moves->state;
    if (size == 1)
        return NULL;
    Threads *threads = TAKE(arena, Threads, 1);
    threads->team = (Team){threads, size, play};
    threads->parts = (Parts){whole, size, .cuts = TAKE(arena, Job *, size + 1), .plan.arena = arena};
    threads->members = TAKE(arena, Member, size);
    threads->workers = TAKE(arena, Search *, size);
    for (int number = 0; number < size; number++) {
        Arena *own = arena_within(arena);
        threads->members[number] = (Member){own, worker_moves(whole, own), .is_over = &threads->is_over};
        threads->workers[number] = threads->members[number].moves.state;
    }
    return &threads->team;
}
