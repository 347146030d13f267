#include "parts.h"

#include "moves.h"

static const Cutting *cutting_for(const Search *whole)
{
    return whole->problem->vehicles == 1 ? &BY_STRETCH : &BY_ROUTE;
}

static int count_parts(const Search *whole, int smallest)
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

static Moves worker(void *state, Arena *arena) { return worker_moves(((Parts *)state)->whole, arena); }

static void choose(void *state, int count, Rng *rng)
{
    Parts *parts = state;
    parts->count = count;
    cutting_for(parts->whole)->choose(parts, rng);
}

static Score copy(void *state, int part, const Moves *moves, Rng *rng)
{
    Parts *parts = state;
    Search *worker = moves->state;
    clear_plan(worker);
    worker->customer_count = 0;
    cutting_for(parts->whole)->copy(parts, part, worker);
    complete_plan(worker, rng);
    journal_keep(&worker->fleet->journal);
    return fleet_score(worker->fleet);
}

static Score join(void *state, const Moves *workers, Rng *rng)
{
    Parts *parts = state;
    clear_plan(parts->whole);
    for (int part = 0; part < parts->count; part++)
        cutting_for(parts->whole)->join(parts, part, workers[part].state);
    complete_plan(parts->whole, rng);
    return fleet_score(parts->whole->fleet);
}

Sharing plan_sharing(const Moves *moves, Arena *arena, int smallest)
{
    Parts *parts = TAKE(arena, Parts, 1);
    int most = count_parts(moves->state, smallest);
    *parts = (Parts){moves->state, .cuts = TAKE(arena, Job *, most + 1), .plan.arena = arena};
    return (Sharing){parts, most, worker, choose, copy, join};
}
