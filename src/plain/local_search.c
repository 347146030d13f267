#include "local_search.h"

#include "changes.h"
#include "seek.h"

enum { MOST_RISES = 4, RISE = 4 };

typedef struct {
    Plain *plain;
    Rng *rng;
    int changes_left; /* so that it ends, even if rounding makes a change and its reverse both seem to pay */
} Descent;

static Best none_yet(const Descent *descent)
{
    return (Best){descent->plain, descent->rng, .price = -descent->plain->least_gain};
}

static bool take(Descent *descent, const Best *best)
{
    if (!best->change.drafts->route || descent->changes_left == 0)
        return false;
    descent->changes_left--;
    carry_out(descent->plain, &best->change);
    return true;
}

static void visit_awake(Descent *descent)
{
    Plain *plain = descent->plain;
    while (plain->awake_count) {
        int site = take_awake(plain);
        Best best = none_yet(descent);
        seek_change(&best, plain->stop_of[site]);
        if (take(descent, &best))
            wake(plain, site);
    }
}

/* The best change for any of its customers. If it is only late, they are those without whom it would be less so. */
static bool relieve(Descent *descent, const PlainRoute *route)
{
    const Plain *plain = descent->plain;
    Best best = none_yet(descent);
    for (const Stop *stop = start_of(route) + 1; stop < finish_of(route); stop++)
        if (is_overloaded(route) || price_without(plain, plain->is_timed, stop) + stop->saving < -plain->least_gain)
            seek_change(&best, stop);
    return take(descent, &best);
}

/* A change may pass a fault on to another route, which has its turn later. That makes a chain of ejections. */
static bool relieve_all(Descent *descent)
{
    const Plain *plain = descent->plain;
    int before = descent->changes_left;
    for (int number = 0; number < plain->touched.count; number++)
        while (is_faulty(plain, plain->touched.items[number]) && relieve(descent, plain->touched.items[number]))
            continue;
    return descent->changes_left < before;
}

bool descend_to_feasible(Plain *plain, Rng *rng, double limit)
{
    Descent descent = {plain, rng, 1000 + 10 * plain->problem->size};
    relieve_all(&descent);
    for (int rises = 0;; rises++) {
        do
            visit_awake(&descent);
        while (relieve_all(&descent));
        bool is_feasible = true;
        double price = plain->total;
        for (int number = 0; number < plain->touched.count; number++) {
            is_feasible &= !is_faulty(plain, plain->touched.items[number]);
            price += price_of_faults(plain, plain->touched.items[number]);
        }
        if (is_feasible || price > limit || rises == MOST_RISES)
            return is_feasible;
        plain->load_price *= RISE;
        plain->time_price *= RISE;
    }
}
