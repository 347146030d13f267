#include "anneal.h"

typedef struct {
    const Moves *moves;
    Help help;
    const Schedule *schedule;
    Rng *rng;
    volatile Monitor *monitor;
    Score current, best;
    double strictness;           /* a unit of violation costs this many times the objective */
    double now;                  /* at the end of the last batch */
    double deadline, iterations; /* that are left, of the present part of the schedule */
    double progress;             /* of the cycle, from 0 to 1 */
    int stuck;                   /* batches at the highest strictness, without a clearly better solution */
} Annealer;

static const double STRICTEST = 1e6;
static const double SETTLING = 0.8; /* from here on, a cycle works on a solution that serves the most */

/* The objective's order of size. An infeasible start may be far off, so this follows the best solution. */
static double scale_of(const Annealer *annealer) { return max(fabs(annealer->best.objective), 1e-100); }

static bool may_go_on(const Annealer *annealer)
{
    return annealer->now < annealer->deadline && annealer->iterations > 0 && !annealer->monitor->stop;
}

static bool is_amiss(const Annealer *annealer)
{
    return annealer->current.violation > 0 || annealer->current.missed > annealer->best.missed;
}

static void adopt(Annealer *annealer, Score score)
{
    annealer->current = score;
    if (score_beats(score, annealer->best)) {
        annealer->stuck *= score.violation > 0.95 * annealer->best.violation;
        annealer->best = score;
        annealer->moves->remember(annealer->moves->state);
    }
}

static double temperature_at(const Annealer *annealer, double heat)
{
    const Moves *moves = annealer->moves;
    return heat * (moves->at_stake ? moves->at_stake(moves->state) : scale_of(annealer)) / moves->size;
}

static double fault_price(const Annealer *annealer)
{
    const Moves *moves = annealer->moves;
    return moves->fault_price ? moves->fault_price(moves->state) : scale_of(annealer);
}

static void count_off(Annealer *annealer, int iterations)
{
    annealer->monitor->violation = annealer->best.violation;
    annealer->monitor->objective = annealer->best.objective;
    annealer->monitor->missed = annealer->best.missed;
    annealer->monitor->strain = annealer->best.violation * fault_price(annealer);
    annealer->now = wall_clock();
    annealer->iterations -= iterations;
}

/* Not all can be served, as far as is known. */
static bool is_crowded(const Annealer *annealer)
{
    return annealer->moves->leaves_out && annealer->best.violation == 0 && annealer->best.missed > 0;
}

/* If crowded, next to no step would be taken at a high price for leaving one more out, and at a low one the customers
 * who are dear to serve stay out. So it rises through a cycle, from about the cost of serving two. */
static double weight_of(const Annealer *annealer)
{
    if (!is_crowded(annealer))
        return annealer->strictness * scale_of(annealer);
    return annealer->progress < SETTLING ? temperature_at(annealer, 2 * pow(50, annealer->progress / SETTLING))
                                         : 1e3 * scale_of(annealer);
}

/* One iteration. */
static void run_batch(Annealer *annealer, double heat)
{
    const Moves *moves = annealer->moves;
    bool crowded = is_crowded(annealer);
    double temperature = temperature_at(annealer, heat), weight = weight_of(annealer);
    for (int step = 0; step < moves->batch; step++) {
        double limit = draw_limit(annealer->current, weight, temperature, annealer->rng);
        bool any_feasible = annealer->best.violation == 0,
             may_give_up = any_feasible ? crowded || annealer->best.missed == 0 : annealer->schedule->mild > 0;
        Score proposed = moves->propose(moves->state, annealer->rng, weight, may_give_up ? limit : INFINITY);
        bool serves_more = proposed.violation == 0 && (!any_feasible || proposed.missed < annealer->best.missed);
        bool passes = penalised_cost(proposed, weight) <= limit && !(crowded && proposed.violation > 0);
        if (passes || (serves_more && isfinite(proposed.objective))) {
            adopt(annealer, moves->accept(moves->state, proposed));
        } else if (moves->reject) {
            moves->reject(moves->state);
        }
    }
    const Partner *partner = annealer->help.partner;
    if (partner)
        adopt(annealer, partner->run(partner->state, annealer->current, weight));
    count_off(annealer, 1);
}

/* Until a solution is feasible, the price of a broken rule rises quickly. Then it settles where about one batch in
 * eight ends amiss, or if lenient two in three. A large solution takes many batches to come back to a fault, so its
 * price moves slowly, or it would swing from so low that routes overflow to so high that they are torn apart. It also
 * has many limits, of which none may be broken, so its price stays higher. */
static void adjust_strictness(Annealer *annealer, bool amiss, int batches)
{
    double size = annealer->moves->size, change = amiss ? 1.06 : 0.97, least = 0.02;
    if (annealer->best.violation == 0 && annealer->moves->lenient) {
        change = amiss ? 1.015 : 0.97;
        least = 0.001;
    } else if (annealer->best.violation == 0) {
        change = pow(amiss ? 1.25 : 0.97, min(min(1, 8 / size) * batches, 3));
        least = max(least, min(pow(size / 300, 2), 1e3));
    }
    annealer->strictness = min(max(annealer->strictness * change, least), STRICTEST);
}

/* Anneals the broken rules: their price rises from mild to harsh, again and again and each time more slowly. */
static bool squeeze(Annealer *annealer)
{
    const double MILD = 3, HARSH = 60, HEAT = 3;
    for (double length = 0.2 * annealer->moves->size; is_amiss(annealer) && may_go_on(annealer); length *= 1.5)
        for (double done = 0; done < length && is_amiss(annealer) && may_go_on(annealer); done++) {
            annealer->strictness = geometric(MILD, HARSH, done / length);
            run_batch(annealer, HEAT);
        }
    return !is_amiss(annealer);
}

/* With a fleet that is only just large enough, the highest price freezes a plan before it is feasible. Half of what is
 * left of the budget then goes to squeezing it. */
static void thaw_if_stuck(Annealer *annealer)
{
    bool is_frozen = annealer->best.violation > 0 && annealer->strictness == STRICTEST;
    annealer->stuck = is_frozen ? annealer->stuck + 1 : 0;
    if (!annealer->moves->may_be_tight || annealer->stuck != annealer->moves->size)
        return;
    double deadline = annealer->deadline, kept = isfinite(annealer->iterations) ? floor(annealer->iterations / 2) : 0;
    annealer->deadline -= isfinite(deadline) ? (deadline - annealer->now) / 2 : 0;
    annealer->iterations -= kept;
    if (!squeeze(annealer))
        annealer->current = annealer->moves->recall(annealer->moves->state);
    annealer->deadline = deadline;
    annealer->iterations += kept;
}

/* Cutting a solution up and joining it takes a few microseconds for each of its things, and does a little harm. So a
 * round has a good part of an iteration for each, but a cycle still has many rounds where it can. */
static const double SHORTEST_ROUND = 0.2, LONGEST_ROUND = 0.8;
enum { ROUNDS = 50 };
enum { ROUND_TO_ALONE = 32 }; /* the batches of a round, for each that reaches across its borders afterwards */
static const double LEAST_SECONDS = 10e-6;

static int round_length(const Annealer *annealer, double length)
{
    double things = (double)annealer->moves->size / annealer->help.team->size;
    return (int)ceil(min(max(length / ROUNDS, SHORTEST_ROUND * things), LONGEST_ROUND * things));
}

static void run_round(Annealer *annealer, double heat, int batches, double seconds)
{
    const Moves *moves = annealer->moves;
    const Team *team = annealer->help.team;
    Round round = {batches,
                   min(annealer->now + seconds, annealer->deadline),
                   temperature_at(annealer, heat),
                   weight_of(annealer),
                   annealer->monitor,
                   .strayed = false};
    adopt(annealer, moves->accept(moves->state, team->play(team->state, &round, annealer->rng)));
    count_off(annealer, batches);
    adjust_strictness(annealer, round.strayed || is_amiss(annealer), batches);
}

/* While broken rules are still cheap, a fleet that is only just large enough settles into its best shape. */
static void run_mild_batch(Annealer *annealer, double heat)
{
    const Schedule *schedule = annealer->schedule;
    double price = geometric(schedule->mild, schedule->harsh, annealer->progress);
    annealer->strictness = price * fault_price(annealer) / scale_of(annealer);
    run_batch(annealer, heat);
}

static void advance(Annealer *annealer, double progress)
{
    if (annealer->progress < SETTLING && progress >= SETTLING && is_crowded(annealer) && is_amiss(annealer))
        annealer->current = annealer->moves->recall(annealer->moves->state);
    annealer->progress = progress;
}

/* From hot to cold within so many iterations, or faster if the budget would end first. A team plays most of them, once
 * a solution is feasible. The few between its rounds reach across the borders of its parts. */
static void cool(Annealer *annealer, double hot, double length)
{
    double began = annealer->now, seconds = annealer->deadline - began;
    length = min(length, annealer->iterations);
    int round = annealer->help.team ? round_length(annealer, length) : 0, alone = 0;
    annealer->progress = 0;
    for (double done = 0; annealer->progress < 1 && !annealer->monitor->stop;) {
        double progress = annealer->progress;
        double heat =
            geometric(hot, annealer->schedule->cold, progress) * min(1, 12 * (1 - progress)); /* it ends frozen */
        bool is_round = round > 0 && alone * ROUND_TO_ALONE > round && annealer->best.violation == 0;
        int batches = is_round ? (int)min(round, ceil(length - done)) : 1;
        if (is_round) {
            run_round(annealer, heat, batches, max(seconds / ROUNDS, LEAST_SECONDS * annealer->moves->size));
        } else if (annealer->schedule->mild > 0 && annealer->best.violation > 0) {
            run_mild_batch(annealer, heat);
        } else {
            run_batch(annealer, heat);
            adjust_strictness(annealer, is_amiss(annealer), 1);
            thaw_if_stuck(annealer);
        }
        alone = is_round ? 0 : min_int(alone + 1, round);
        done += batches;
        advance(annealer, max(done / length, (annealer->now - began) / seconds));
    }
}

/* ---- Fewer vehicles ---- */

static bool take_in_all(Annealer *annealer)
{
    while (is_amiss(annealer) && may_go_on(annealer)) {
        annealer->current = annealer->moves->take_in(annealer->moves->state, annealer->rng);
        count_off(annealer, 1);
    }
    return !is_amiss(annealer);
}

/* No step empties a busy route, so a vehicle is taken away and the rest made to cope, for as long as that pays. */
static void shrink_fleet(Annealer *annealer)
{
    const Moves *moves = annealer->moves;
    const double HOT = 0.3, BRIEFLY = moves->size / 4.0;
    cool(annealer, HOT, moves->take_in ? BRIEFLY / 10 : BRIEFLY);
    while (may_go_on(annealer) && annealer->best.violation == 0 && annealer->best.missed == 0) {
        Score before = moves->recall(moves->state);
        annealer->current = moves->retire(moves->state, annealer->rng, scale_of(annealer));
        if (isinf(annealer->current.objective) || !(moves->take_in ? take_in_all : squeeze)(annealer))
            break;
        adopt(annealer, annealer->current);
        if (!score_beats(annealer->best, before) && may_go_on(annealer))
            cool(annealer, HOT, BRIEFLY);
        if (!score_beats(annealer->best, before))
            break;
    }
    annealer->current = moves->recall(moves->state);
    annealer->strictness = 1;
}

/* A good plan under slightly harder rules is torn apart if their price is high at once, and gets a further vehicle for
 * the first stop that is late. So the price begins at next to nothing, and rises through all of the time there is. */
static void mend_start(Annealer *annealer)
{
    const double MILD = 0.1, HARSH = 30, HEAT = 1.5;
    double began = annealer->now, seconds = annealer->deadline - began, iterations = annealer->iterations;
    annealer->moves->keep_fleet(annealer->moves->state);
    while (may_go_on(annealer) && is_amiss(annealer)) {
        double progress =
            max(isfinite(iterations) ? 1 - annealer->iterations / iterations : 0, (annealer->now - began) / seconds);
        annealer->strictness = geometric(MILD, HARSH, progress);
        run_batch(annealer, HEAT);
    }
}

void anneal(const Moves *moves, Help help, const Schedule *schedule, Rng *rng, volatile Monitor *monitor)
{
    Score start = moves->recall(moves->state);
    Annealer annealer = {moves, help, schedule, rng, monitor, start, start, .strictness = 1, .now = wall_clock()};
    bool mends = moves->keep_fleet && schedule->mending > 0 && start.violation > 0;
    double share = mends ? schedule->mending : moves->retire ? schedule->shrinking : 0, spent = 0;
    if (share > 0) {
        annealer.deadline = annealer.now + share * (schedule->deadline - annealer.now);
        annealer.iterations = spent = floor(share * schedule->iterations);
        if (may_go_on(&annealer))
            (mends ? mend_start : shrink_fleet)(&annealer);
        moves->fix_fleet(moves->state);
        spent = isfinite(spent) ? spent - annealer.iterations : 0;
    }
    annealer.deadline = schedule->deadline;
    annealer.iterations = schedule->iterations - spent;
    for (int cycle = 0; may_go_on(&annealer); cycle++) {
        if (cycle % 3 == 2)
            annealer.current = moves->recall(moves->state);
        if (cycle > 0 && moves->shake && schedule->shaken)
            annealer.current = moves->shake(moves->state, rng, weight_of(&annealer));
        cool(&annealer, schedule->hot, schedule->cycle);
        if (moves->cross && annealer.now < annealer.deadline && !monitor->stop)
            adopt(&annealer, moves->cross(moves->state, annealer.deadline));
    }
    moves->recall(moves->state);
}
