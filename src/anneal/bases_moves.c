/* Ruin and recreate for the bases family. Most steps remove strings of customers from nearby trips and put them back.
 * A few open, shut, swap or re-equip a base. That leaves the trips in a poor state, so such a step runs many ordinary
 * ones to mend them before it is judged. */
#include "anneal.h"
#include "bases_trips.h"
#include "ruin.h"

typedef struct {
    const Bases *bases;
    Roster now, trial, mending, best;
    Removed removed;
    int *customers, customer_count;
    double *keys[2]; /* by site, for the order of insertion: demand, and distance from the nearest base */
    int *touched;
    bool choice; /* there are bases or setups to choose from */
} Planner;

static void remove_string(Planner *planner, Rng *rng, const Roster *roster, int site, int length)
{
    int first = roster->trips[roster->trip_of[site]].first, position = 0, count = 0;
    for (int other = first; other != NONE; other = roster->next[other], count++)
        position = other == site ? count : position;
    /* Now and then some customers in the middle of the string are spared. */
    int spared = length > 1 && rng_chance(rng, 0.3) ? rng_below(rng, max_int(1, count - length)) : 0,
        gap = rng_below(rng, length);
    int start = max_int(0, min_int(position - rng_below(rng, length + spared), count - length - spared));
    for (int other = first, i = -start; other != NONE && i < length + spared; other = roster->next[other], i++)
        if (i >= 0 && (i < gap || i >= gap + spared))
            removed_add(&planner->removed, other);
}

static int random_customer(const Planner *planner, Rng *rng)
{
    return planner->customers[rng_below(rng, planner->customer_count)];
}

static void ruin(Planner *planner, Rng *rng, Roster *roster, int centre)
{
    const Bases *bases = planner->bases;
    Removed *removed = &planner->removed;
    int wanted = 1 + ruin_size(rng, 3 * planner->customer_count), longest = 1 + rng_below(rng, min_int(wanted, 10)),
        touched = 0;
    /* When a base is full, making room at one place takes a change at another. */
    int switch_at = planner->choice && rng_chance(rng, 0.15) ? wanted / 2 : wanted;
    for (int rank = 0; rank < nearby_count(removed) && removed->count < wanted; rank++) {
        if (removed->count >= switch_at)
            centre = random_customer(planner, rng), rank = 0, switch_at = wanted;
        int site = nearby(removed, centre, rank), seen = 0;
        if (!bases->customer[site] || removed->holds[site])
            continue;
        while (seen < touched && planner->touched[seen] != roster->trip_of[site])
            seen++;
        if (seen < touched && longest > 1)
            continue;
        planner->touched[seen] = roster->trip_of[site];
        touched = max_int(touched, seen + 1);
        remove_string(planner, rng, roster, site, 1 + rng_below(rng, longest));
    }
    for (int i = 0; i < touched; i++)
        roster_sweep_trip(bases, roster, planner->touched[i], removed->holds);
}

static void recreate(Planner *planner, Roster *roster, Outlook *outlook)
{
    const Bases *bases = planner->bases;
    Removed *removed = &planner->removed;
    Rng *rng = outlook->rng;
    int order = rng_below(rng, 10);
    removed_order(removed, rng, order < 5 ? NULL : planner->keys[order < 8 ? 0 : 1]);
    for (int i = 0; i < removed->count; i++) {
        int customer = removed->sites[i], vehicle = rng_below(rng, bases->vehicle_count);
        /* A new trip seldom pays for its first customer, so some are begun on trial. */
        if (i == 0 && rng_chance(rng, 0.15) && roster->setups[bases->vehicles[vehicle].setup].trips &&
            bases->vehicles[vehicle].may_serve[customer])
            roster_insert(bases, roster, roster_add_trip(bases, roster, vehicle), NONE, customer);
        else
            roster_place(bases, roster, outlook, customer);
    }
    if (removed->count && rng_chance(rng, 0.1))
        roster_rebase(bases, roster, outlook, roster->trip_of[removed->sites[0]], false);
    removed_clear(removed);
    roster_settle(bases, roster);
}

static void step(Planner *planner, Roster *roster, Outlook outlook, int centre)
{
    outlook.blink = rng_chance(outlook.rng, 0.05) ? 0.3 : 0.01;
    ruin(planner, outlook.rng, roster, centre);
    recreate(planner, roster, &outlook);
}

static int random_setup(const Planner *planner, Rng *rng, bool open)
{
    for (int tries = 0; tries < 4 * planner->bases->setup_count; tries++) {
        int setup = rng_below(rng, planner->bases->setup_count);
        if ((planner->now.setups[setup].trips > 0) == open)
            return setup;
    }
    return NONE;
}

/* Opens one setup, shuts one base, or both. */
static void change_bases(Planner *planner, Outlook *outlook)
{
    const Bases *bases = planner->bases;
    Roster *roster = &planner->trial;
    int kind = rng_below(outlook->rng, 5), shut = kind > 0 ? random_setup(planner, outlook->rng, true) : NONE;
    outlook->favoured = kind != 1 ? random_setup(planner, outlook->rng, false) : NONE;
    int site = outlook->favoured == NONE ? NONE : bases->setups[outlook->favoured].base;
    outlook->banned = shut == NONE || bases->setups[shut].base == site ? NONE : bases->setups[shut].base;

    for (int number = 0; number < roster->trip_count; number++) {
        int base = bases->vehicles[roster->trips[number].vehicle].base;
        bool homeless = base == site || base == outlook->banned;
        if (roster_rebase(bases, roster, outlook, number, homeless) || !homeless)
            continue;
        for (int customer = roster->trips[number].first; customer != NONE; customer = roster->next[customer])
            removed_add(&planner->removed, customer);
        roster_sweep_trip(bases, roster, number, planner->removed.holds);
    }
    recreate(planner, roster, outlook);
}

static int mending_steps(const Planner *planner) { return 10 + 3 * planner->customer_count; }

static void mend(Planner *planner, Outlook outlook, double limit)
{
    int steps = mending_steps(planner);
    double first = penalised_cost(planner->trial.score, outlook.weight);
    for (int done = 0; done < steps; done++) {
        double reached = penalised_cost(planner->trial.score, outlook.weight);
        /* Gains dwindle, so what the early ones have left far off will not be reached. */
        if (done > steps / 6 && reached - limit > (first - reached) * (steps - done) / (3 * done))
            return;
        roster_copy(planner->bases, &planner->mending, &planner->trial);
        step(planner, &planner->mending, outlook, random_customer(planner, outlook.rng));
        if (penalised_cost(planner->mending.score, outlook.weight) <= reached) {
            Roster mended = planner->mending;
            planner->mending = planner->trial;
            planner->trial = mended;
        }
    }
}

static Score propose(void *state, Rng *rng, double weight, double limit)
{
    Planner *planner = state;
    Outlook outlook = {rng, weight, planner->now.score.objective, 0, NONE, NONE};
    roster_copy(planner->bases, &planner->trial, &planner->now);
    if (!planner->customer_count)
        return planner->now.score;
    if (planner->choice && rng_chance(rng, 1.0 / mending_steps(planner))) {
        change_bases(planner, &outlook);
        mend(planner, outlook, limit);
    } else {
        step(planner, &planner->trial, outlook, random_customer(planner, rng));
    }
    return planner->trial.score;
}

static Score accept(void *state, Score proposed)
{
    Planner *planner = state;
    Roster accepted = planner->trial;
    planner->trial = planner->now;
    planner->now = accepted;
    return proposed;
}

/* Some sets of bases are reached only by way of much worse ones. */
static Score shake(void *state, Rng *rng, double weight)
{
    Planner *planner = state;
    for (int changes = 1 + rng_below(rng, 2); changes > 0 && planner->choice && planner->customer_count; changes--) {
        Outlook outlook = {rng, weight, 0, 0, NONE, NONE};
        roster_copy(planner->bases, &planner->trial, &planner->now);
        change_bases(planner, &outlook);
        accept(planner, planner->trial.score);
    }
    return planner->now.score;
}

static void remember(void *state)
{
    Planner *planner = state;
    roster_copy(planner->bases, &planner->best, &planner->now);
}

static Score recall(void *state)
{
    Planner *planner = state;
    roster_copy(planner->bases, &planner->now, &planner->best);
    roster_copy(planner->bases, &planner->trial, &planner->best);
    return planner->now.score;
}

static void spell(void *state, Plan *plan)
{
    Planner *planner = state;
    roster_spell(planner->bases, &planner->trial, plan);
}

static double at_stake(void *state)
{
    const Planner *planner = state;
    const Bases *bases = planner->bases;
    const Roster *roster = &planner->now;
    if (!bases->by_cost)
        return roster->score.objective;
    double travel = 0;
    for (const Trip *trip = roster->trips; trip < roster->trips + roster->trip_count; trip++) {
        const VehicleType *type = bases->vehicles[trip->vehicle].type;
        travel += trip->effort.price - type->trip_cost;
        for (int site = trip->first; site != NONE; site = roster->next[site])
            travel -= type->stop_price[site];
    }
    return travel;
}

static void read_plan(const Bases *bases, Roster *roster, const PlanItem *items, int count)
{
    int vehicle = 0, trip = NONE, last = NONE;
    for (const PlanItem *item = items; item < items + count; item++) {
        if (item->kind == ROUTE) {
            vehicle = item->which;
        } else if (!bases->customer[item->which]) {
            last = NONE;
        } else {
            trip = last == NONE ? roster_add_trip(bases, roster, vehicle) : trip;
            roster_insert(bases, roster, trip, last, item->which);
            last = item->which;
        }
    }
    roster_settle(bases, roster);
}

Moves bases_moves(const void *rules, Arena *arena, const PlanItem *items, int count, Rng *rng)
{
    const Bases *bases = rules;
    const Travel *time = &bases->vehicles[0].type->time;
    Planner *planner = TAKE(arena, Planner, 1);
    *planner = (Planner){
        .bases = bases,
        .now = roster_new(arena, bases),
        .trial = roster_new(arena, bases),
        .mending = roster_new(arena, bases),
        .best = roster_new(arena, bases),
        .removed = removed_new(arena, time, rng),
        .customers = TAKE(arena, int, bases->size),
        .keys = {TAKE(arena, double, bases->size), TAKE(arena, double, bases->size)},
        .touched = TAKE(arena, int, bases->size + 1),
        .choice = bases->by_cost && bases->setup_count > 1,
    };
    for (int site = 0; site < bases->size; site++) {
        if (bases->customer[site])
            planner->customers[planner->customer_count++] = site;
        planner->keys[0][site] = bases->demand[site];
        planner->keys[1][site] = INFINITY;
        for (const Setup *setup = bases->setups; setup < bases->setups + bases->setup_count; setup++)
            planner->keys[1][site] = min(planner->keys[1][site], leg(time, setup->base, site));
    }
    read_plan(bases, &planner->best, items, count);
    return (Moves){
        .state = planner,
        .size = max_int(planner->customer_count, 1),
        .batch = 20,
        .propose = propose,
        .accept = accept,
        .remember = remember,
        .recall = recall,
        .spell = spell,
        .shake = shake,
        .at_stake = at_stake,
    };
}
