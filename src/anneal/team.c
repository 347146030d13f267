#include "team.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    Arena *arena;
    const Moves *moves;
    Score start;
    Rng rng;
    const Round *round;
    atomic_bool *is_over; /* the round */
    pthread_t thread;
    bool has_thread, has_strayed, is_out_of_memory;
} Member;

typedef struct {
    Team team;
    Sharing sharing;
    Member *members;
    Moves *workers;
    atomic_bool is_over;
} Threads;

/* Against the clock none waits for a slower one. Otherwise each takes all its steps, so that a seed has one result. */
static void walk(Member *member)
{
    const Moves *moves = member->moves;
    const Round *round = member->round;
    Score current = member->start;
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
    const Sharing *sharing = &threads->sharing;
    Member *first = threads->members, *end = first + threads->team.size;
    threads->is_over = false;
    sharing->choose(sharing->state, threads->team.size, rng);
    for (Member *member = first; member < end; member++) {
        member->round = round;
        member->rng = (Rng){rng_bits(rng)};
        member->start = sharing->copy(sharing->state, (int)(member - first), member->moves, rng);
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
    return sharing->join(sharing->state, threads->workers, rng);
}

const Team *team_new(Sharing sharing, Arena *arena, int size)
{
    if (size < 2)
        return NULL;
    Threads *threads = TAKE(arena, Threads, 1);
    threads->team = (Team){threads, size, play};
    threads->sharing = sharing;
    threads->members = TAKE(arena, Member, size);
    threads->workers = TAKE(arena, Moves, size);
    for (int number = 0; number < size; number++) {
        Arena *own = arena_within(arena);
        threads->workers[number] = sharing.worker(sharing.state, own);
        threads->members[number] = (Member){own, &threads->workers[number], .is_over = &threads->is_over};
    }
    return &threads->team;
}
