/* Answers LKH's calls of `Penalty`. Reading the tour out of LKH's linked list would cost more than pricing it, so
 * each trial move is described as pieces of the tour before it, found from LKH's stack of 2-opt flips. */
#include "adapter.h"

static struct {
    Model *model;
    int size;
    int *tour, *position, *trial, *cuts;
    Piece *pieces;
    Score score;
    GainType penalty;
    int allowance;
} bridge;

void bridge_open(Model *model)
{
    bridge.model = model;
    bridge.allowance = INT_MAX;
    bridge.size = model->graph.size;
    bridge.tour = TAKE(&model->arena, int, bridge.size);
    bridge.trial = TAKE(&model->arena, int, bridge.size);
    bridge.position = TAKE(&model->arena, int, bridge.size);
    bridge.cuts = TAKE(&model->arena, int, bridge.size + 1);
    bridge.pieces = TAKE(&model->arena, Piece, bridge.size);
}

/* Feasible plans get their scaled objective, and 10^11 for each customer missed, or less where priorities would not
 * fit. The others get 10^15 more, and 10^12 for each unit of violation. */
GainType integer_penalty(const Model *model, Score score)
{
    const Problem *problem = model->problem;
    double missed = score.missed * (problem->whole_worth > problem->size ? min(1, 8000 / problem->whole_worth) : 1);
    GainType soft = (GainType)min(max(score.objective * model->penalty_scale + 0.5, 0) + 1e11 * missed, 9e14);
    return score.violation > 0 ? soft + (GainType)min(1e15 + 1e12 * score.violation, 4e18) : soft;
}

static void adopt(const int *tour, Score score)
{
    for (int i = 0; i < bridge.size; i++)
        bridge.position[bridge.tour[i] = tour[i]] = i;
    bridge.score = score;
    bridge.penalty = integer_penalty(bridge.model, score);
}

void bridge_set_tour(const int *tour) { adopt(tour, model_score(bridge.model, tour)); }

void bridge_allow(int calls)
{
    bridge.allowance = calls;
    interrupt_descent(false);
}

int bridge_allowance(void) { return bridge.allowance; }
const int *bridge_tour(void) { return bridge.tour; }
Score bridge_score(void) { return bridge.score; }

/* A cut at position p parts it from p - 1. */
static int add_cut(int count, const Node *a, const Node *b)
{
    int p = bridge.position[a->Id - 1], q = bridge.position[b->Id - 1], cut = max_int(p, q);
    if (abs(p - q) != 1)
        return count;
    for (int i = 0; i < count; i++)
        if (bridge.cuts[i] == cut)
            return count;
    bridge.cuts[count] = cut;
    return count + 1;
}

static int find_cuts(void)
{
    int count = 2;
    bridge.cuts[0] = 1;
    bridge.cuts[1] = bridge.size;
    for (const SwapRecord *flip = SwapStack; flip < SwapStack + Swaps; flip++)
        count = add_cut(add_cut(count, flip->t1, flip->t2), flip->t3, flip->t4);
    sort_few(bridge.cuts, count);
    return count;
}

static Node *node_at(int position) { return &NodeSet[bridge.tour[position] + 1]; }

static int find_pieces(void)
{
    int count = find_cuts(), forwards = 0;
    Piece *pieces = bridge.pieces;
    Node *last = node_at(0), *next = last->Suc;
    pieces[0] = (Piece){0, 0};
    for (int i = 1; i < count; i++) {
        int first = bridge.position[next->Id - 1], cut = 0;
        while (bridge.cuts[cut + 1] <= first)
            cut++;
        int low = bridge.cuts[cut], high = bridge.cuts[cut + 1] - 1, end = first == low ? high : low;
        pieces[i] = (Piece){first, end};
        forwards += end - first;
        Node *before = end == first ? last : node_at(end > first ? end - 1 : end + 1);
        last = node_at(end);
        next = last->Suc == before ? last->Pred : last->Suc;
    }
    /* LKH's tour has no direction. Ours keeps the one that most of it had. */
    for (int i = 1, j = count - 1; forwards < 0 && i <= j; i++, j--) {
        Piece front = pieces[i], back = pieces[j];
        pieces[i] = (Piece){back.last, back.first};
        pieces[j] = (Piece){front.last, front.first};
    }
    if (pieces[1].first == 1 && count > 2) {
        pieces[0].last = pieces[1].last;
        memmove(pieces + 1, pieces + 2, (size_t)(--count - 1) * sizeof *pieces);
    }
    return count;
}

/* The test by which LKH keeps a move. */
static bool improves(GainType penalty)
{
    return penalty < CurrentPenalty || (penalty == CurrentPenalty && CurrentGain > 0);
}

GainType bridge_penalty(void)
{
    if (Swaps == 0)
        return bridge.penalty;
    if (bridge.allowance == 0)
        return PLUS_INFINITY;
    if (bridge.allowance < INT_MAX && --bridge.allowance == 0)
        interrupt_descent(true);
    const Model *model = bridge.model;
    int count = find_pieces();
    if (model->penalty.estimate) {
        bool is_amiss = bridge.score.violation > 0 || bridge.score.missed > 0;
        double limit = is_amiss ? INFINITY : penalised_cost(bridge.score, 0) * (1 + 1e-7);
        Score guess = model->penalty.estimate(model->penalty.state, bridge.pieces, count, (Bar){0, limit});
        /* Estimates may be in single precision, so a near tie counts as a tie. */
        bool tie = guess.violation == bridge.score.violation &&
                   fabs(guess.objective - bridge.score.objective) < 1e-7 * guess.objective;
        if (!improves(tie ? CurrentPenalty : integer_penalty(model, guess)))
            return PLUS_INFINITY;
    }
    join_pieces(bridge.tour, bridge.pieces, count, bridge.trial);
    Score score = model_score(bridge.model, bridge.trial);
    GainType penalty = integer_penalty(model, score);
    if (improves(penalty))
        adopt(bridge.trial, score);
    else if (model->penalty.estimate)
        model_score(bridge.model, bridge.tour); /* estimates refer to the tour scored last */
    return penalty;
}
