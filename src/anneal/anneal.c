#include "anneal.h"

typedef struct {
    const Moves *moves;
    Dice *dice;
    Score current, best;
    double strictness; /* a unit of violation costs this many times the objective */
} Annealer;

/* The objective's order of size. An infeasible start may be far off, so this follows the best solution. */
static double scale_of(const Annealer *annealer) { return greater(fabs(annealer->best.objective), 1e-100); }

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
        double limit = energy(annealer->current, weight) - temperature * log(roll_share(annealer->dice));
        bool any_feasible = annealer->best.violation == 0;
        Score proposed = moves->propose(moves->state, annealer->dice, weight, any_feasible ? limit : INFINITY);
        if (energy(proposed, weight) <= limit || (proposed.violation == 0 && !any_feasible)) {
            adopt(annealer, moves->accept(moves->state, proposed));
        } else if (moves->reject) {
            moves->reject(moves->state);
        }
    }
    /* This settles where about two batches in three end feasible. */
    double change = annealer->current.violation > 0 ? 1.06 : 0.97;
    annealer->strictness = lesser(greater(annealer->strictness * change, 0.02), 1e6);
}

void anneal(const Moves *moves, const Schedule *schedule, Dice *dice, volatile Lookout *lookout)
{
    Score start = moves->recall(moves->state);
    Annealer annealer = {moves, dice, start, start, 1};
    double now = wall_clock(), deadline = schedule->deadline, iterations_left = schedule->iterations;
    for (int cycle = 0; now < deadline && iterations_left > 0 && !lookout->stop; cycle++) {
        /* A cycle cools by its own length, or faster if the budget would end first. */
        double began = now, length = lesser(schedule->cycle, iterations_left), progress = 0;
        if (cycle % 3 == 2)
            annealer.current = moves->recall(moves->state);
        if (cycle > 0 && moves->shake && schedule->shaken)
            annealer.current = moves->shake(moves->state, dice, annealer.strictness * scale_of(&annealer));
        for (double done = 1; progress < 1 && !lookout->stop; done++, iterations_left--) {
            double heat = schedule->hot * pow(schedule->cold / schedule->hot, progress);
            heat *= lesser(1, 12 * (1 - progress)); /* a cycle ends frozen */
            double stake = moves->at_stake ? moves->at_stake(moves->state) : scale_of(&annealer);
            run_batch(&annealer, heat * stake / moves->size);
            lookout->violation = annealer.best.violation;
            lookout->objective = annealer.best.objective;
            now = wall_clock();
            progress = greater(done / length, (now - began) / (deadline - began));
        }
        if (moves->cross && now < deadline && !lookout->stop)
            adopt(&annealer, moves->cross(moves->state, deadline));
    }
    moves->recall(moves->state);
}
