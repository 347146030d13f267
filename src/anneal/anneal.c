#include "anneal.h"

typedef struct {
    const Moves *moves;
    Rng *rng;
    Score current, best;
    double strictness; /* a unit of violation costs this many times the objective */
} Annealer;

/* The objective's order of size. An infeasible start may be far off, so this follows the best solution. */
static double scale_of(const Annealer *annealer) { return max(fabs(annealer->best.objective), 1e-100); }

static void adopt(Annealer *annealer, Score score)
{
    annealer->current = score;
    if (score_beats(score, annealer->best)) {
        annealer->best = score;
        annealer->moves->remember(annealer->moves->state);
    }
}

static void run_batch(Annealer *annealer, double temperature)
{
    const Moves *moves = annealer->moves;
    double weight = annealer->strictness * scale_of(annealer);
    for (int step = 0; step < moves->batch; step++) {
        double limit = penalised_cost(annealer->current, weight) - temperature * log(rng_uniform(annealer->rng));
        bool any_feasible = annealer->best.violation == 0, may_give_up = any_feasible && annealer->best.missed == 0;
        Score proposed = moves->propose(moves->state, annealer->rng, weight, may_give_up ? limit : INFINITY);
        bool serves_more = proposed.violation == 0 && (!any_feasible || proposed.missed < annealer->best.missed);
        if (penalised_cost(proposed, weight) <= limit || serves_more) {
            adopt(annealer, moves->accept(moves->state, proposed));
        } else if (moves->reject) {
            moves->reject(moves->state);
        }
    }
    /* This settles where about two batches in three end feasible, or if lenient one in three. */
    bool lenient = moves->lenient && annealer->best.violation == 0;
    bool is_amiss = annealer->current.violation > 0 || annealer->current.missed > annealer->best.missed;
    double change = !is_amiss ? 0.97 : lenient ? 1.015 : 1.06;
    annealer->strictness = min(max(annealer->strictness * change, lenient ? 0.001 : 0.02), 1e6);
}

void anneal(const Moves *moves, const Schedule *schedule, Rng *rng, volatile Monitor *monitor)
{
    Score start = moves->recall(moves->state);
    Annealer annealer = {moves, rng, start, start, 1};
    double now = wall_clock(), deadline = schedule->deadline, iterations_left = schedule->iterations;
    for (int cycle = 0; now < deadline && iterations_left > 0 && !monitor->stop; cycle++) {
        /* A cycle cools by its own length, or faster if the budget would end first. */
        double began = now, length = min(schedule->cycle, iterations_left), progress = 0;
        if (cycle % 3 == 2)
            annealer.current = moves->recall(moves->state);
        if (cycle > 0 && moves->shake && schedule->shaken)
            annealer.current = moves->shake(moves->state, rng, annealer.strictness * scale_of(&annealer));
        for (double done = 1; progress < 1 && !monitor->stop; done++, iterations_left--) {
            double heat = schedule->hot * pow(schedule->cold / schedule->hot, progress);
            heat *= min(1, 12 * (1 - progress)); /* a cycle ends frozen */
            double stake = moves->at_stake ? moves->at_stake(moves->state) : scale_of(&annealer);
            run_batch(&annealer, heat * stake / moves->size);
            monitor->violation = annealer.best.violation;
            monitor->objective = annealer.best.objective;
            now = wall_clock();
            progress = max(done / length, (now - began) / (deadline - began));
        }
        if (moves->cross && now < deadline && !monitor->stop)
            adopt(&annealer, moves->cross(moves->state, deadline));
    }
    moves->recall(moves->state);
}
