/* Moves on plans whose scores are a judge's, who is shown each plan whole. */
#include "anneal.h"

typedef struct {
    Moves base;
    Judge judge;
    Plan plan;
    Score base_score; /* of the last proposal */
} Judged;

static const Moves *base_of(void *state) { return &((Judged *)state)->base; }

static Score after_move(Judged *judged, Score base)
{
    judged->plan.count = 0;
    judged->base.spell(judged->base.state, &judged->plan);
    return judged->judge.score(judged->judge.state, &judged->plan, judged->base_score = base);
}

static Score propose(void *state, Rng *rng, double weight, double limit)
{
    Judged *judged = state;
    Bar bar = {weight, judged->judge.never_lowers ? limit : INFINITY};
    Score base = judged->base.propose(judged->base.state, rng, weight, bar.limit);
    return is_over(base, bar) ? (Score){.objective = INFINITY} : after_move(judged, base);
}

static Score accept(void *state, Score proposed)
{
    Judged *judged = state;
    judged->base.accept(judged->base.state, judged->base_score);
    return proposed;
}

static Score shake(void *state, Rng *rng, double weight)
{
    return after_move(state, base_of(state)->shake(base_of(state)->state, rng, weight));
}

static Score retire(void *state, Rng *rng, double weight)
{
    Score base = base_of(state)->retire(base_of(state)->state, rng, weight);
    return isinf(base.objective) ? base : after_move(state, base);
}

static Score take_in(void *state, Rng *rng)
{
    return after_move(state, base_of(state)->take_in(base_of(state)->state, rng));
}

static Score replace(void *state, const Plan *plan, Rng *rng)
{
    return after_move(state, base_of(state)->replace(base_of(state)->state, plan, rng));
}

static Score recall(void *state) { return after_move(state, base_of(state)->recall(base_of(state)->state)); }
static void reject(void *state) { base_of(state)->reject(base_of(state)->state); }
static void remember(void *state) { base_of(state)->remember(base_of(state)->state); }
static void spell(void *state, Plan *plan) { base_of(state)->spell(base_of(state)->state, plan); }
static void fix_fleet(void *state) { base_of(state)->fix_fleet(base_of(state)->state); }
static void keep_fleet(void *state) { base_of(state)->keep_fleet(base_of(state)->state); }
static double at_stake(void *state) { return base_of(state)->at_stake(base_of(state)->state); }
static double fault_price(void *state) { return base_of(state)->fault_price(base_of(state)->state); }

Moves judged_moves(Arena *arena, Moves base, Judge judge)
{
    Judged *judged = TAKE(arena, Judged, 1);
    *judged = (Judged){base, judge, .plan.arena = arena};
    return (Moves){
        .state = judged,
        .size = base.size,
        .batch = base.batch,
        .lenient = base.lenient,
        .may_be_tight = base.may_be_tight,
        .leaves_out = base.leaves_out,
        .propose = propose,
        .accept = accept,
        .reject = reject,
        .remember = remember,
        .recall = recall,
        .spell = spell,
        .replace = replace,
        .shake = shake,
        .retire = base.retire ? retire : NULL,
        .fix_fleet = fix_fleet,
        .keep_fleet = base.keep_fleet ? keep_fleet : NULL,
        .take_in = base.take_in ? take_in : NULL,
        /* A judge who may lower the objective may as well replace it, by one of another size. */
        .at_stake = base.at_stake && judge.never_lowers ? at_stake : NULL,
        .fault_price = base.fault_price && judge.never_lowers ? fault_price : NULL,
    };
}
