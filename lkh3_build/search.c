/* The search for a .drone problem: kick the tour, let LKH's LinKernighan descend, and keep or drop the result.
 * It differs from LKH's own FindTour in three ways: kicks are local, slightly worse tours are kept at first, and a
 * search that has stalled starts afresh. The kicks here cut the tour; plan_kicks.c has those that come first. */
#include "descent.h"

enum { ENUMERATED = 7 };

static void consider_both_ways(TourSearch *search, const int *tour)
{
    consider(search, tour, model_score(search->model, tour));
    join_pieces(tour, (Piece[]){{0, 0}, {search->size - 1, 1}}, 2, search->trial);
    consider(search, search->trial, model_score(search->model, search->trial));
}

/* LKH's moves need room, and so few tours are quickly tried. */
static void enumerate(TourSearch *search, int *tour, int fixed)
{
    if (fixed == search->size)
        consider(search, tour, model_score(search->model, tour));
    for (int i = fixed; i < search->size; i++) {
        int node = tour[i];
        tour[i] = tour[fixed], tour[fixed] = node;
        enumerate(search, tour, fixed + 1);
        tour[fixed] = tour[i], tour[i] = node;
    }
}

/* Exchanges two stretches of `tour` whose ends lie near each other: a double bridge, or a move of one stretch. */
static void kick(TourSearch *search, const int *tour, int *kicked)
{
    int size = search->size, cuts[4], count = 0, wanted = 3 + rng_below(&search->rng, 2);
    int node = rng_below(&search->rng, size);
    for (int i = 0; i < size; i++)
        search->position[tour[i]] = i;
    while (count < wanted) {
        int cut = max_int(1, search->position[node] + rng_below(&search->rng, 2)), i = 0;
        while (i < count && cuts[i] != cut)
            i++;
        if (i == count)
            cuts[count++] = cut;
        node = rng_chance(&search->rng, 0.1)
                   ? rng_below(&search->rng, size)
                   : search->neighbours[node * KICK_NEIGHBOURS + rng_below(&search->rng, KICK_NEIGHBOURS)];
    }
    sort_few(cuts, count);
    Piece pieces[5] = {{0, cuts[0] - 1}};
    for (int i = 1; i < count; i++)
        pieces[i] = (Piece){cuts[count - 1 - i], cuts[count - i] - 1};
    pieces[count] = (Piece){cuts[count - 1], size - 1};
    join_pieces(tour, pieces, count + (cuts[count - 1] < size), kicked);
}

/* A short tour is a good start for most penalties, and much quicker to find. */
static void warm_up(TourSearch *search)
{
    double until = GetTime() + search->model->warm_up * time_limit();
    GainType shortest = PLUS_INFINITY;
    int criterion = GainCriterionUsed;
    GainCriterionUsed = 1;
    copy_tour(search, search->trial, search->best);
    for (int trial = 0; trial < min_int(2 * search->size, MaxTrials) && (trial == 0 || GetTime() < until); trial++) {
        GainType length = descend(search, search->trial, trial ? search->current : NULL, search->size);
        if (length < shortest) {
            shortest = length;
            Node *node = &NodeSet[1];
            for (int i = 0; i < search->size; i++, node = node->Suc)
                search->current[i] = node->Id - 1;
        }
        kick(search, search->current, search->trial);
    }
    GainCriterionUsed = criterion;
    consider_both_ways(search, search->current);
    HashInitialize(HTable);
}

static bool keeps(TourSearch *search, Score new, Score old, double progress)
{
    if (new.violation != old.violation)
        return new.violation < old.violation;
    if (new.missed != old.missed)
        return new.missed < old.missed;
    double temperature = search->model->heat * (1 - progress) * old.objective / search->size;
    return new.objective + new.guide <= old.objective + old.guide - temperature * log(rng_uniform(&search->rng));
}

/* Under a slow penalty one descent can take minutes, so the trials also bound the calls of it. */
static void iterate(TourSearch *search, int trials)
{
    double began = GetTime(), seconds = StartTime + time_limit() - began;
    Score current = {.violation = INFINITY}, run_best = current;
    int stalled = 0, calls = trials > 0 ? (int)min(trials * search->model->trial_calls, INT_MAX) : 0;
    bridge_allow(calls);
    copy_tour(search, search->trial, search->best);
    for (int trial = 0; trial < trials && !out_of_time(); trial++) {
        descend(search, search->trial, isinf(current.violation) ? NULL : search->current, search->size);
        double progress = max((double)trial / trials, (GetTime() - began) / seconds);
        progress = max(progress, 1 - (double)bridge_allowance() / calls);
        if (keeps(search, bridge_score(), current, min(progress, 1))) {
            copy_tour(search, search->current, bridge_tour());
            current = bridge_score();
        }
        consider(search, bridge_tour(), bridge_score());
        save(search, 0.2);

        stalled++;
        if (integer_penalty(search->model, current) < integer_penalty(search->model, run_best))
            run_best = current, stalled = 0;
        kick(search, search->current, search->trial);
        if (stalled > 5 * search->size + 50) {
            for (int i = 0; i < search->size / 4; i++) {
                kick(search, search->trial, search->current);
                kick(search, search->current, search->trial);
            }
            current = run_best = (Score){.violation = INFINITY};
            HashInitialize(HTable);
        }
    }
}

void search_drone_problem(Model *model, const int *start)
{
    TourSearch search = search_new(model, start);
    save(&search, 0);
    if (search.size <= ENUMERATED) {
        copy_tour(&search, search.current, start);
        enumerate(&search, search.current, 1);
    } else {
        start_lkh(&search);
        if (search.size == model->graph.dimension && MaxTrials > 0)
            warm_up(&search);
        Penalty = bridge_penalty;
        bool kicks_plans = model->kicking.free > 0 && model->penalty.order && MaxTrials > 0;
        iterate(&search, kicks_plans ? search_with_plan_kicks(&search) : MaxTrials);
    }
    save(&search, 0);
}
