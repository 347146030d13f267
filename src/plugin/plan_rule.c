/* Showing a plan to the rule takes as long as the plan is. So where the rule never lowers the cost, a candidate that is
 * over the bar without it is turned down unseen. */
#include "plan_rule.h"

#include "replay.h"

typedef struct {
    Code *code;
    Replay replay;
    Plan plan; /* the one to show next */
} Judge;

static Judge judge_new(Arena *arena, const Problem *problem, Code *code)
{
    return (Judge){code, replay_new(arena, problem, code->facts->opening), {.arena = arena}};
}

static bool may_skip(const Judge *judge) { return judge->code->rules.never_lowers; }

static Score with_rule(Judge *judge, Score base)
{
    TdPlan shown = replay_plan(&judge->replay, &judge->plan);
    shown.objective = base.objective;
    judge->plan.count = 0;
    TdScore added = ask_plan(judge->code, &shown);
    base.violation += added.violation;
    base.objective += added.cost;
    return base;
}

/* ---- Tours ---- */

typedef struct {
    Judge judge;
    Penalty base;
    int size, *tour, *trial;
    Score trial_score;
    bool is_astray; /* the base has scored the trial last, and not the tour */
} RuledTour;

static Score in_full(RuledTour *ruled, const int *tour, Bar bar)
{
    Score base = ruled->base.score(ruled->base.state, tour);
    if (is_over(base, bar))
        return base;
    ruled->base.spell(ruled->base.state, tour, &ruled->judge.plan);
    return with_rule(&ruled->judge, base);
}

static Score score(void *state, const int *tour)
{
    RuledTour *ruled = state;
    memmove(ruled->tour, tour, (size_t)ruled->size * sizeof *tour);
    ruled->is_astray = false;
    return in_full(ruled, tour, (Bar){0, INFINITY});
}

static void spell_tour(void *state, const int *tour, Plan *plan)
{
    RuledTour *ruled = state;
    ruled->base.spell(ruled->base.state, tour, plan);
    ruled->is_astray = true;
}

static Score estimate(void *state, const Piece *pieces, int count, Bar bar)
{
    RuledTour *ruled = state;
    const Penalty *base = &ruled->base;
    if (base->estimate) {
        if (ruled->is_astray)
            base->score(base->state, ruled->tour);
        ruled->is_astray = false;
        Score guess = base->estimate(base->state, pieces, count, bar);
        if (is_over(guess, bar))
            return (Score){INFINITY, INFINITY, 0, 0};
    }
    join_pieces(ruled->tour, pieces, count, ruled->trial);
    ruled->is_astray = true;
    ruled->trial_score = in_full(ruled, ruled->trial, bar);
    return is_over(ruled->trial_score, bar) ? (Score){INFINITY, INFINITY, 0, 0} : ruled->trial_score;
}

/* Only a move that has just passed `estimate` is ever patched. */
static Score patch(void *state, const Piece *pieces, int count)
{
    (void)pieces, (void)count;
    RuledTour *ruled = state;
    memcpy(ruled->tour, ruled->trial, (size_t)ruled->size * sizeof(int));
    ruled->is_astray = false;
    return ruled->trial_score;
}

Penalty penalty_under_rule(Arena *arena, const Problem *problem, Code *code, Penalty base, int size)
{
    RuledTour *ruled = TAKE(arena, RuledTour, 1);
    *ruled = (RuledTour){judge_new(arena, problem, code), base, size, TAKE(arena, int, size),
                         .trial = TAKE(arena, int, size)};
    bool skips = may_skip(&ruled->judge);
    return (Penalty){ruled, score, spell_tour, skips ? estimate : NULL, skips ? patch : NULL};
}

/* ---- Plans ---- */

typedef struct {
    Judge judge;
    Moves base;
    Score base_score; /* of the last proposal */
} RuledMoves;

static const Moves *base_of(void *state) { return &((RuledMoves *)state)->base; }

static Score after_move(RuledMoves *ruled, Score base)
{
    ruled->base.spell(ruled->base.state, &ruled->judge.plan);
    return with_rule(&ruled->judge, ruled->base_score = base);
}

static Score propose(void *state, Rng *rng, double weight, double limit)
{
    RuledMoves *ruled = state;
    Bar bar = {weight, may_skip(&ruled->judge) ? limit : INFINITY};
    Score base = ruled->base.propose(ruled->base.state, rng, weight, bar.limit);
    return is_over(base, bar) ? (Score){.objective = INFINITY} : after_move(ruled, base);
}

static Score accept(void *state, Score proposed)
{
    RuledMoves *ruled = state;
    ruled->base.accept(ruled->base.state, ruled->base_score);
    return proposed;
}

static Score retire(void *state, Rng *rng, double weight)
{
    Score base = base_of(state)->retire(base_of(state)->state, rng, weight);
    return isinf(base.objective) ? base : after_move(state, base);
}

static Score recall(void *state) { return after_move(state, base_of(state)->recall(base_of(state)->state)); }
static void reject(void *state) { base_of(state)->reject(base_of(state)->state); }
static void remember(void *state) { base_of(state)->remember(base_of(state)->state); }
static void spell(void *state, Plan *plan) { base_of(state)->spell(base_of(state)->state, plan); }
static void fix_fleet(void *state) { base_of(state)->fix_fleet(base_of(state)->state); }

Moves moves_under_rule(Arena *arena, const Problem *problem, Code *code, Moves base)
{
    RuledMoves *ruled = TAKE(arena, RuledMoves, 1);
    *ruled = (RuledMoves){judge_new(arena, problem, code), .base = base};
    return (Moves){
        .state = ruled,
        .size = base.size,
        .batch = base.batch,
        .propose = propose,
        .accept = accept,
        .reject = reject,
        .remember = remember,
        .recall = recall,
        .spell = spell,
        .retire = base.retire ? retire : NULL,
        .fix_fleet = fix_fleet,
    };
}
