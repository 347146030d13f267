#include "parts.h"

#include "moves.h"

static const Cutting *cutting_for(const Search *whole)
{
    return whole->problem->vehicles == 1 ? &BY_STRETCH : &BY_ROUTE;
}

int count_parts(const Search *whole, int smallest)
{
    const Traits *traits = &whole->traits;
    if (traits->priced_homes || traits->full_homes || whole->problem->stations || traits->own_drones ||
        whole->problem->balance > 0)
        return 1;
    if (whole->problem->shares_depots ||
        (whole->problem->vehicles == 1 &&
         (whole->rules.cargo || whole->problem->types->times_whole || whole->rules.places || whole->rules.times_again ||
          whole->problem->types->has_range)))
        return 1;
    return min_int(whole->customer_count / max_int(smallest, 1), cutting_for(whole)->count(whole, smallest));
}

void choose_parts(Parts *parts, Rng *rng) { cutting_for(parts->whole)->choose(parts, rng); }

void copy_part(Parts *parts, int number, Search *worker, Rng *rng)
{
    clear_plan(worker);
    worker->customer_count = 0;
    cutting_for(parts->whole)->copy(parts, number, worker);
    complete_plan(worker, rng);
    journal_keep(&worker->fleet->journal);
}

void join_parts(Parts *parts, Search *const *workers, Rng *rng)
{
    clear_plan(parts->whole);
    for (int part = 0; part < parts->count; part++)
        cutting_for(parts->whole)->join(parts, part, workers[part]);
    complete_plan(parts->whole, rng);
}
