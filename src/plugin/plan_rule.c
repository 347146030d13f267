/* Showing a plan to the rule takes as long as the plan is. So where the rule never lowers the cost, a candidate that is
 * over the bar without it is turned down unseen. */
#include "plan_rule.h"

#include "replay.h"

typedef struct {
    Code *code;
    Replay replay;
} Rule;

static Rule rule_new(Arena *arena, const Problem *problem, Code *code)
{
    return (Rule){code, replay_new(arena, problem, code->facts)};
}

static Score with_rule(Rule *rule, const Plan *plan, Score base)
{
    TdPlan shown = replay_plan(&rule->replay, plan);
    shown.objective = base.objective;
    TdScore added = ask_plan(rule->code, &shown);
    base.violation += added.violation;
    base.objective += added.cost;
    return base;
}

/* ---- Tours ---- */

typedef struct {
    Rule rule;
    Plan plan;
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
    ruled->plan.count = 0;
    ruled->base.spell(ruled->base.state, tour, &ruled->plan);
    return with_rule(&ruled->rule, &ruled->plan, base);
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

static int order(void *state, const Plan *plan, int *tour)
{
    RuledTour *ruled = state;
    return ruled->base.order(ruled->base.state, plan, tour);
}

Penalty penalty_under_rule(Arena *arena, const Problem *problem, Code *code, Penalty base, int size)
{
    RuledTour *ruled = TAKE(arena, RuledTour, 1);
    *ruled = (RuledTour){rule_new(arena, problem, code), {.arena = arena}, base, size, TAKE(arena, int, size),
                         .trial = TAKE(arena, int, size)};
    bool skips = code->rules.never_lowers;
    return (Penalty){
        ruled, score, spell_tour, skips ? estimate : NULL, skips ? patch : NULL, base.order ? order : NULL};
}

/* ---- Plans ---- */

static Score judge_plan(void *state, const Plan *plan, Score base) { return with_rule(state, plan, base); }

Moves moves_under_rule(Arena *arena, const Problem *problem, Code *code, Moves base)
{
    Rule *rule = TAKE(arena, Rule, 1);
    *rule = rule_new(arena, problem, code);
    return judged_moves(arena, base, (Judge){rule, judge_plan, code->rules.never_lowers});
}
