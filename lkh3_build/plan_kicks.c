/* Kicks that know what a tour means. A kick is some steps of ruin and recreate on the plan that the tour stands for,
 * which cool as the annealer's do. The penalty makes a tour of that plan's order, and LKH descends from it. Where that
 * ends in a better plan, the next kick begins from there.
 *
 * With drones under windows, the split may not find a good plan again from its order. So the last kicks are judged:
 * the penalty scores each of their steps. */
#include "descent.h"

typedef struct {
    TourSearch *search;
    Moves moves;
    Monitor monitor;
    Plan plan;
    double seconds; /* that were left at the start */
    int steps;      /* of the present kick */
} Kicker;

static void spell_tour(Kicker *kicker, const int *tour)
{
    const Model *model = kicker->search->model;
    kicker->plan.count = 0;
    model->penalty.spell(model->penalty.state, tour, &kicker->plan);
}

/* Leaves the result in `search->current`. Returns whether LKH has changed the tour. */
static bool descend_from_plan(Kicker *kicker)
{
    TourSearch *search = kicker->search;
    const Model *model = search->model;
    kicker->plan.count = 0;
    kicker->moves.spell(kicker->moves.state, &kicker->plan);
    int on_road = model->penalty.order(model->penalty.state, &kicker->plan, search->trial);
    HashInitialize(HTable);
    bridge_allow(model->kicking.calls);
    descend(search, search->trial, search->current, on_road);
    bridge_allow(INT_MAX);
    copy_tour(search, search->current, bridge_tour());
    consider(search, search->current, bridge_score());
    save(search, 0.2);
    return memcmp(search->current, search->trial, (size_t)search->size * sizeof(int));
}

static Score end_kick_when_due(void *state, Score current, double weight)
{
    Kicker *kicker = state;
    TourSearch *search = kicker->search;
    const Moves *moves = &kicker->moves;
    kicker->monitor.stop = out_of_time();
    if ((kicker->steps += moves->batch) < search->model->kicking.steps)
        return current;
    kicker->steps = 0;
    bool has_moved = descend_from_plan(kicker);
    /* The two searches have different guides. */
    double gain =
        penalised_cost(current, weight) - current.guide - penalised_cost(bridge_score(), weight) + bridge_score().guide;
    if (gain < (has_moved ? -1 : 1) * 1e-9 * fabs(current.objective))
        return current;
    spell_tour(kicker, search->current);
    Score proposed = moves->replace(moves->state, &kicker->plan, &search->rng);
    if (penalised_cost(proposed, weight) < penalised_cost(current, weight))
        return moves->accept(moves->state, proposed);
    moves->reject(moves->state);
    return current;
}

static Score score_in_order(void *state, const Plan *plan, Score base)
{
    (void)base;
    TourSearch *search = state;
    search->model->penalty.order(search->model->penalty.state, plan, search->trial);
    Score score = model_score(search->model, search->trial);
    consider(search, search->trial, score);
    return score;
}

/* The share is one of the whole budget. Returns the trials that it takes. */
static int kick_for(Kicker *kicker, double share, Schedule schedule)
{
    schedule.deadline = wall_clock() + share * kicker->seconds;
    schedule.iterations = ceil(share * MaxTrials);
    anneal(&kicker->moves, (Help){.partner = &(Partner){kicker, end_kick_when_due}}, &schedule, &kicker->search->rng,
           &kicker->monitor);
    descend_from_plan(kicker);
    return (int)schedule.iterations;
}

int search_with_plan_kicks(TourSearch *search)
{
    Model *model = search->model;
    const Kicking *kicking = &model->kicking;
    Kicker kicker = {search, .plan.arena = &model->arena};
    spell_tour(&kicker, search->best);
    kicker.moves = model_plan_moves(model, kicker.plan.items, kicker.plan.count, &search->rng);
    kicker.seconds = StartTime + time_limit() - wall_clock();
    copy_tour(search, search->current, search->best);
    int left = MaxTrials - kick_for(&kicker, kicking->free, kicking->schedule);
    if (kicking->judged == 0)
        return left;
    kicker.moves = judged_moves(&model->arena, kicker.moves, (Judge){search, score_in_order, true});
    double cold = kicking->schedule.cold, mild = sqrt(kicking->schedule.hot * cold);
    return left - kick_for(&kicker, kicking->judged, (Schedule){.hot = mild, .cold = cold, .cycle = INFINITY});
}
