/* The operations that are listed: their prices, and which of them are worth keeping. */
#include "prover.h"

static int compare_numbers(double a, double b) { return (a > b) - (a < b); }

static int by_value(const void *a, const void *b) { return compare_numbers(*(const double *)a, *(const double *)b); }

static int by_price(const void *a, const void *b)
{
    const Operation *one = a, *other = b;
    int order = compare_numbers(one->price, other->price);
    return order ? order : (one->places > other->places) - (one->places < other->places);
}

static int group_of(const Operation *operation) { return (operation->to * MOST_PLACES) + operation->size; }

/* Those from one place, in place: each is swapped straight into its group, and then the groups are sorted. */
static void sort_from_one_place(Operation *operations, int count)
{
    enum { GROUPS = MOST_PLACES * MOST_PLACES };
    int next[GROUPS], beyond[GROUPS] = {0};
    for (int at = 0; at < count; at++)
        beyond[group_of(&operations[at])]++;
    for (int group = 0, total = 0; group < GROUPS; group++) {
        next[group] = total;
        beyond[group] = total += beyond[group];
    }
    for (int group = 0, first = 0; group < GROUPS; first = beyond[group++]) {
        while (next[group] < beyond[group]) {
            Operation moved = operations[next[group]], *home = &operations[next[group_of(&moved)]++];
            if (group_of(&moved) != group) {
                operations[next[group]] = *home;
                *home = moved;
            }
        }
        if (beyond[group] - first > 1)
            qsort(operations + first, (size_t)(beyond[group] - first), sizeof *operations, by_price);
    }
}

/* They are listed by `from` already. A stand-in holds only for the duals that it was made with, and keeps its price. */
void price_operations(Prover *prover)
{
    Operation *operations = prover->operations.items;
    for (int first = 0, at = 0; first < prover->operations.count; first = at) {
        mind_the_time(prover);
        for (; at < prover->operations.count && operations[at].from == operations[first].from; at++) {
            Operation *operation = &operations[at];
            if (operation->flown == STAND_IN)
                continue;
            operation->price = operation->time;
            FOR_MEMBERS(place, operation->places & ~only(operation->from))
                operation->price -= prover->duals[place];
        }
        sort_from_one_place(operations + first, at - first);
    }
}

/* Of a tour that has the operation after so many steps. It need not be exact above `most`. */
static inline double least_with(const Pass *passes, const Operation *operation, int step, double most)
{
    const Pass *forwards = passes, *backwards = passes + 1;
    double room = most - operation->price, after = backwards->least[operation->to][step + operation->size];
    if (!(forwards->least[operation->from][step] + after < room))
        return INFINITY;
    double before = least_without(forwards, operation->from, step, operation->places, room - after);
    return before + operation->price +
           least_without(backwards, operation->to, step + operation->size, operation->places, room - before);
}

static Set possible_steps(const Prover *prover, const Operation *operation)
{
    return operation->steps & (only(prover->customers - operation->size + 1) - 1);
}

Set useful_steps(const Prover *prover, const Pass *passes, const Operation *operation, double target)
{
    Set steps = 0;
    FOR_MEMBERS(step, possible_steps(prover, operation))
        if (least_with(passes, operation, (int)step, target) < target)
            steps |= only((int)step);
    return steps;
}

enum { BETWEEN_LOOKS = 4096 }; /* at the clock */

void drop_useless(Prover *prover, double target)
{
    Operation *operations = prover->operations.items;
    int kept = 0;
    for (int at = 0; at < prover->operations.count; at++) {
        if (at % BETWEEN_LOOKS == 0)
            mind_the_time(prover);
        operations[at].steps = useful_steps(prover, prover->passes[PRUNED_PASSES], &operations[at], target);
        if (operations[at].steps)
            operations[kept++] = operations[at];
    }
    prover->operations.count = kept;
}

static double least_at_any_step(const Prover *prover, const Operation *operation)
{
    double least = INFINITY;
    FOR_MEMBERS(step, operation->flown == STAND_IN ? 0 : possible_steps(prover, operation))
        least = min(least, least_with(prover->passes[WHOLE_PASSES], operation, (int)step, least));
    return least;
}

/* The second half of the totals is a sorted copy of the first. */
void keep_cheapest(Prover *prover, int count)
{
    Operation *operations = prover->operations.items;
    int listed = prover->operations.count, kept = 0;
    prover->totals.count = 0;
    for (int at = 0; at < listed; at++) {
        if (at % BETWEEN_LOOKS == 0)
            mind_the_time(prover);
        PUSH(prover, prover->totals, least_at_any_step(prover, &operations[at]));
    }
    for (int at = 0; at < listed; at++)
        PUSH(prover, prover->totals, prover->totals.items[at]);
    double *totals = prover->totals.items, most = INFINITY;
    if (listed > count) {
        qsort(totals + listed, (size_t)listed, sizeof *totals, by_value);
        most = totals[listed + count];
    }
    for (int at = 0; at < listed; at++) {
        operations[at].steps = ~(Set)0;
        if (operations[at].flown != STAND_IN && (totals[at] <= most || operations[at].flown == DRIVEN))
            operations[kept++] = operations[at];
    }
    prover->operations.count = kept;
}
