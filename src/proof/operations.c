/* Lists the operations that may be on a tour under a target, as far as the two whole passes can tell.
 *
 * From each launch, the truck's ways grow leg by leg; of those with the same places and the same last one, the quickest
 * stays. Once the drone could be back from a customer without keeping the truck waiting, no longer way needs to fly to
 * it: recovering there and driving on together is as good.
 *
 * So the sorties that go on from a way cost no less than the way itself, with the best dual that the drone might earn,
 * and drives from there. That is the way's stand-in, and the way grows only if its stand-in is of use. */
#include "prover.h"

typedef struct {
    Prover *prover;
    Selection selection;
    int from;
    double leniency[MOST_PLACES]; /* what an operation that begins or ends at a place may cost more */
    /* By `to` and `size`: a price from which on an operation is of no use, whatever its places are; */
    double allowed[MOST_PLACES][MOST_PLACES];
    double left_out[MOST_PLACES][MOST_PLACES]; /* and the least that such a one has had */
} Launch;

/* Where the passes have had a poor choice of operations, a place seems worse than it is. All ways to it and all from it
 * would be left out, and their stand-ins would meet there. So it counts as if the cheapest tour came by it. */
static void find_leniencies(Launch *launch)
{
    const Prover *prover = launch->prover;
    const Pass *forwards = prover->passes[WHOLE_PASSES], *backwards = forwards + 1;
    for (int place = 0; place <= prover->end; place++) {
        double least = INFINITY;
        for (int step = 0; step <= prover->customers; step++)
            least = min(least, forwards->least[place][step] + backwards->least[place][step]);
        launch->leniency[place] = isfinite(least) ? max(0, least - backwards->least[START][0]) / 2 : 0;
    }
}

static double target_for(const Launch *launch, int to)
{
    return launch->selection.target + launch->leniency[launch->from] + launch->leniency[to];
}

static void find_allowances(Launch *launch)
{
    const Prover *prover = launch->prover;
    const Pass *forwards = prover->passes[WHOLE_PASSES], *backwards = forwards + 1;
    for (int to = 0; to <= prover->end; to++)
        for (int size = 0; size <= prover->customers; size++) {
            double around = INFINITY;
            for (int step = 0; step + size <= prover->customers; step++)
                around = min(around, forwards->least[launch->from][step] + backwards->least[to][step + size]);
            launch->allowed[to][size] = isinf(launch->selection.target) ? INFINITY : target_for(launch, to) - around;
            launch->left_out[to][size] = INFINITY;
        }
}

static inline bool is_allowed(Launch *launch, int to, int size, double price)
{
    if (price < launch->allowed[to][size])
        return true;
    launch->left_out[to][size] = min(launch->left_out[to][size], price);
    return false;
}

static Operation operation_to(const Launch *launch, int to, Set places, int flown)
{
    Set served = places & ~(only(launch->from) | only(launch->prover->end));
    int size = __builtin_popcountll(served) + (flown == STAND_IN);
    return (Operation){places | only(launch->from),
                       ~(Set)0,
                       0,
                       0,
                       NONE,
                       (uint8_t)launch->from,
                       (uint8_t)to,
                       (uint8_t)size,
                       (int8_t)flown};
}

static Set steps_for(const Launch *launch, const Operation *operation)
{
    const Prover *prover = launch->prover;
    double target = target_for(launch, operation->to);
    return isinf(target) ? operation->steps : useful_steps(prover, prover->passes[WHOLE_PASSES], operation, target);
}

static void add_sortie(Launch *launch, int way, int to, int flown, double driving, double flying, double prize)
{
    Prover *prover = launch->prover;
    Set places = (way == NONE ? 0 : prover->ways.items[way].places) | only(to) | only(flown);
    Operation sortie = operation_to(launch, to, places, flown);
    sortie.way = way;
    sortie.time = prover->times.handling[launch->from] + max(driving, flying);
    sortie.price = sortie.time - prize - prover->duals[flown];
    if (!is_allowed(launch, to, sortie.size, sortie.price))
        return;
    sortie.steps = launch->selection.stand_ins ? sortie.steps : steps_for(launch, &sortie);
    if (sortie.steps)
        PUSH(prover, prover->operations, sortie);
}

/* Infinite if the drone cannot fly so. */
static inline double flight(const Launch *launch, int flown, int to)
{
    const Prover *prover = launch->prover;
    const TandemTimes *times = &prover->times;
    double time = between(prover, times->out, launch->from, flown) + between(prover, times->back, flown, to);
    return time <= times->longest_flight[launch->from] ? time : INFINITY;
}

/* Adds the sorties that end where a way does. Returns the customers for whom it may go on. */
static Set recover(Launch *launch, Way way)
{
    const Prover *prover = launch->prover;
    const TandemTimes *times = &prover->times;
    bool at_end = way.at == prover->end, can_wait = way.time <= times->longest_drive[launch->from];
    if (at_end && launch->from == START && !times->depot_to_depot)
        return 0;
    Set onward = way.flyable;
    FOR_MEMBERS(flown, way.flyable) {
        double flying = flight(launch, (int)flown, way.at);
        bool is_possible = isfinite(flying) && (can_wait || (at_end && times->lands_at_end));
        if (is_possible)
            add_sortie(launch, way.before, way.at, (int)flown, way.time, flying, way.prize);
        bool can_go_on = can_wait || (times->lands_at_end && isfinite(flight(launch, (int)flown, prover->end)));
        if (!can_go_on || (is_possible && flying <= way.time))
            onward &= ~only((int)flown);
    }
    return at_end ? 0 : onward;
}

static double stand_in_price(const Launch *launch, const Way *way)
{
    const Prover *prover = launch->prover;
    double best = -INFINITY;
    FOR_MEMBERS(flown, way->flyable)
        best = max(best, prover->duals[flown]);
    return prover->times.handling[launch->from] + way->time - way->prize - best;
}

static bool is_worth_growing(Launch *launch, const Way *way, bool may_grow)
{
    Operation stand_in = operation_to(launch, way->at, way->places, STAND_IN);
    stand_in.price = stand_in_price(launch, way);
    if (!is_allowed(launch, way->at, stand_in.size, stand_in.price))
        return false;
    if (may_grow && steps_for(launch, &stand_in))
        return true;
    if (launch->selection.stand_ins)
        PUSH(launch->prover, launch->prover->operations, stand_in);
    return false;
}

/* Adds the ways that are one leg longer than some others, and end at a place. */
static void lead_to(Launch *launch, Span shorter, int legs, int to)
{
    Prover *prover = launch->prover;
    index_clear(&prover->index);
    for (int before = shorter.first; before < shorter.beyond; before++) {
        Way way = prover->ways.items[before];
        double leg = between(prover, prover->times.drive, way.at, to);
        Set flyable = way.flyable & ~only(to);
        double price = prover->totals.items[before - shorter.first] + leg - prover->duals[to];
        if (way.places & only(to) || isinf(leg) || !flyable ||
            !is_allowed(launch, to, legs + (to != prover->end), price))
            continue;
        way = (Way){way.places | only(to), flyable, way.time + leg, way.prize + prover->duals[to], before, to};
        int *position = index_find(prover, way.places);
        if (*position == NONE) {
            *position = prover->ways.count;
            PUSH(prover, prover->ways, way);
        } else if (way.time < prover->ways.items[*position].time) {
            prover->ways.items[*position] = way;
        }
    }
}

/* Returns the ways of so many legs that are to grow further. */
static Span grow(Launch *launch, Span shorter, int legs)
{
    Prover *prover = launch->prover;
    prover->totals.count = 0;
    for (int before = shorter.first; before < shorter.beyond; before++)
        PUSH(prover, prover->totals, stand_in_price(launch, &prover->ways.items[before]));
    for (int to = 1; to <= prover->end; to++) {
        mind_the_time(prover);
        int kept = prover->ways.count;
        lead_to(launch, shorter, legs, to);
        for (int at = kept; at < prover->ways.count; at++) {
            Way way = prover->ways.items[at];
            way.flyable = recover(launch, way);
            if (way.flyable && is_worth_growing(launch, &way, legs < launch->selection.most_legs))
                prover->ways.items[kept++] = way;
        }
        prover->ways.count = kept;
    }
    return (Span){shorter.beyond, prover->ways.count};
}

static void list_sorties(Launch *launch)
{
    Prover *prover = launch->prover;
    Way way = {only(launch->from), .before = NONE, .at = launch->from};
    for (int flown = 1; flown < prover->end; flown++) {
        double loop = flight(launch, flown, launch->from);
        if (flown != launch->from && prover->times.loops && isfinite(loop))
            add_sortie(launch, NONE, launch->from, flown, 0, loop, 0);
        for (int to = 1; to <= prover->end && flown != launch->from; to++)
            way.flyable |= to != flown && isfinite(flight(launch, flown, to)) ? only(flown) : 0;
    }
    Span ways = {prover->ways.count, prover->ways.count + 1};
    PUSH(prover, prover->ways, way);
    for (int legs = 1; ways.first < ways.beyond; legs++)
        ways = grow(launch, ways, legs);
}

static void list_drives_and_stand_ins(Launch *launch)
{
    Prover *prover = launch->prover;
    for (int to = 0; to <= prover->end; to++) {
        Operation drive = operation_to(launch, to, only(to), DRIVEN);
        if (isfinite(drive.time = between(prover, prover->times.drive, launch->from, to)))
            PUSH(prover, prover->operations, drive);
        for (int size = 1; launch->selection.stand_ins && size <= prover->customers; size++) {
            Operation stand_in = operation_to(launch, to, only(to), STAND_IN);
            stand_in.size = (uint8_t)size;
            if (isfinite(stand_in.price = launch->left_out[to][size]))
                PUSH(prover, prover->operations, stand_in);
        }
    }
}

void list_operations(Prover *prover, Selection selection)
{
    Launch launch = {.prover = prover, .selection = selection};
    prover->ways.count = prover->operations.count = 0;
    if (selection.is_guess)
        find_leniencies(&launch);
    for (launch.from = START; launch.from <= prover->end; launch.from++) {
        find_allowances(&launch);
        list_sorties(&launch);
        list_drives_and_stand_ins(&launch);
    }
    price_operations(prover);
}
