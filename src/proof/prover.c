/* What Python calls, and the limits on time and memory. */
#include "prover.h"

#include <limits.h>
#include <string.h>

static _Noreturn void give_up(Prover *prover, ProverState state)
{
    prover->state = state;
    longjmp(prover->escape, 1);
}

void mind_the_time(Prover *prover)
{
    if (prover->monitor->stop || wall_clock() >= prover->deadline)
        give_up(prover, OUT_OF_TIME);
}

void *grown(Prover *prover, void *items, int *room, size_t size)
{
    size_t more = (size_t)*room / 4 + 1024, count = (size_t)*room + more;
    bool fits = count <= INT_MAX && prover->bytes + more * size <= prover->most_bytes;
    void *larger = fits ? realloc(items, count * size) : NULL;
    if (!larger)
        give_up(prover, OUT_OF_ROOM);
    prover->bytes += more * size;
    *room = (int)count;
    return larger;
}

/* ---- The index, by open addressing ---- */

typedef struct Entry {
    Set set;
    int position, generation;
} Entry;

enum { FEWEST_ENTRIES = 256 };

void index_clear(Index *index)
{
    index->generation++;
    index->used = 0;
    index->slots.count = min_int(index->slots.count, FEWEST_ENTRIES);
}

static Entry *entry_for(const Index *index, Set set)
{
    unsigned mask = (unsigned)index->slots.count - 1, at = (unsigned)rng_bits(&(Rng){set}) & mask;
    while (index->slots.items[at].generation == index->generation && index->slots.items[at].set != set)
        at = (at + 1) & mask;
    return &index->slots.items[at];
}

/* The old entries wait behind the new table. */
static void enlarge(Prover *prover, Index *index)
{
    int old = index->slots.count, count = max_int(4 * old, FEWEST_ENTRIES), generation = index->generation++;
    while (index->slots.count < count + old)
        PUSH(prover, index->slots, (Entry){0});
    Entry *waiting = memcpy(index->slots.items + count, index->slots.items, (size_t)old * sizeof(Entry));
    index->slots.count = count;
    for (const Entry *entry = waiting; entry < waiting + old; entry++)
        if (entry->generation == generation)
            *entry_for(index, entry->set) = (Entry){entry->set, entry->position, index->generation};
}

int *index_find(Prover *prover, Set set)
{
    Index *index = &prover->index;
    if (2 * index->used >= index->slots.count)
        enlarge(prover, index);
    Entry *entry = entry_for(index, set);
    if (entry->generation != index->generation) {
        *entry = (Entry){set, NONE, index->generation};
        index->used++;
    }
    return &entry->position;
}

/* ---- The calls ---- */

#define UNLESS_ENDED(prover, work)                                                                                     \
    do {                                                                                                               \
        if ((prover)->state == PROVING) {                                                                              \
            if (setjmp((prover)->escape) == 0)                                                                         \
                work;                                                                                                  \
        }                                                                                                              \
        return (prover)->state;                                                                                        \
    } while (0)

Prover *td_prover_open(TandemTimes times, size_t most_bytes, double deadline, Monitor *monitor)
{
    Prover *prover = calloc(1, sizeof *prover);
    if (!prover)
        return NULL;
    prover->times = times;
    prover->customers = times.places - 2;
    prover->end = times.places - 1;
    prover->most_bytes = most_bytes;
    prover->deadline = deadline;
    prover->monitor = monitor;
    return prover;
}

void td_prover_close(Prover *prover)
{
    for (int pass = 0; pass < 4; pass++)
        free(prover->passes[pass / 2][pass % 2].labels.items);
    free(prover->ways.items);
    free(prover->operations.items);
    free(prover->arcs.items);
    free(prover->totals.items);
    free(prover->index.slots.items);
    free(prover);
}

ProverState td_prover_price(Prover *prover, const double *duals)
{
    prover->duals[prover->end] = 0;
    for (int customer = 1; customer < prover->end; customer++)
        prover->duals[prover->end] -= prover->duals[customer] = duals[customer - 1];
    UNLESS_ENDED(prover, price_operations(prover));
}

ProverState td_prover_list(Prover *prover, Selection selection)
{
    UNLESS_ENDED(prover, list_operations(prover, selection));
}

ProverState td_prover_pass(Prover *prover, Sweep sweep, double *least)
{
    UNLESS_ENDED(prover, *least = make_pass(prover, sweep));
}

ProverState td_prover_drop_useless(Prover *prover, double target)
{
    UNLESS_ENDED(prover, drop_useless(prover, target));
}

ProverState td_prover_keep_cheapest(Prover *prover, int count) { UNLESS_ENDED(prover, keep_cheapest(prover, count)); }

int td_prover_tour(const Prover *prover, Sweep sweep, int rank, Visit *visits, double *time)
{
    return spell_tour(prover, sweep, rank, visits, time);
}
