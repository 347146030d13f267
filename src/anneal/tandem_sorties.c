/* The places that a customer could have on a drone. */
#include "job_order.h"
#include "tandem_price.h"

/* Whether the fixed order, if that is in force, would leave a job of this stage in the gap. */
static inline bool suits(const Insertion *insertion, Gap gap, Stage stage)
{
    const Job *before = gap.after, *next = before->next;
    return insertion->tandem->free_order || ((before->stop != gap.stop || fixed_stage(before) <= stage) &&
                                             (next->stop != gap.stop || fixed_stage(next) >= stage));
}

/* A sortie that has been launched, on trial, and the truck on its way to the places where it could be recovered.
 * Times count from when the launch would begin. */
typedef struct {
    Place place;
    Effect effect; /* of the launch and the way out */
    double launching, served, flown;
    bool has_driven;  /* two stops in a row may be at one site, until they are merged */
    int jobs;         /* that the truck has done meanwhile */
    double margin;    /* of the customer's window */
    double truck;     /* when the truck is at the gap `place.second`, in the plan as it is */
    double carried;   /* how much of the launch's delay has come as far as that */
    double work;      /* the truck's, since the launch, without its waiting */
    double back;      /* the drone's time from the customer to that gap's stop, */
    double back_cost; /* and its cost */
} Trial;

/* Holds the launch back, if waiting is why the drone cannot last. Returns the time that this saves it. */
static inline double try_hold(const Insertion *insertion, const Trial *trial, Effect *effect, double over,
                              double waiting)
{
    double hold = insertion->tandem->holds ? min(over, waiting) : 0;
    if (hold <= 0)
        return 0;
    effect->delays[0].time += hold;
    effect->violation += max(0, hold - trial->margin) / insertion->tandem->horizon;
    return hold;
}

/* Returns whether later recoveries can be no better. */
static inline bool try_recovery(Insertion *insertion, Trial *trial)
{
    const Tandem *tandem = insertion->tandem;
    Gap gap = trial->place.second;
    bool at_end = gap.stop->kind == FINISH;
    Job *next = gap.after->next;
    double arrives = trial->served + trial->back, ready = trial->truck + trial->carried, meets = max(arrives, ready);
    double airborne = meets - trial->launching, flying = trial->flown + trial->back;
    double occupied = (airborne + trial->jobs * insertion->job_time) * insertion->drone_share;
    double delay = meets + tandem->recovery_time - trial->truck;
    if (tandem->by_cost) {
        if (is_too_dear(insertion, trial->effect.cost + trial->back_cost))
            return false;
    } else {
        double least = insertion->pricing.time_price * occupied;
        if (is_too_dear(insertion, least + price_of_time(insertion, max(0, delay - next->wait - next->slack))))
            return ready >= arrives && is_too_dear(insertion, least);
    }

    Effect effect = trial->effect;
    effect.cost += trial->back_cost;
    if (isfinite(tandem->endurance)) {
        double used = endurance_used(tandem, trial->launching, flying, arrives - trial->launching,
                                     airborne + tandem->recovery_time, at_end);
        double waiting = hovering_counts(tandem, at_end) ? airborne - max(flying, trial->work) : effect.waiting;
        used -= try_hold(insertion, trial, &effect, used - tandem->endurance, waiting);
        effect.violation += endurance_violation(tandem, used);
    }
    effect.delays[1] = (Delay){next, delay};
    effect.time = occupied;
    if (tandem->by_cost) {
        const Tally *tally = &insertion->route->tally;
        effect.time *= insertion->pricing.search->params.drone_worth * tally->cost / (tally->time + 1e-100);
    } else if (gap.stop == trial->place.first.stop) {
        effect.time += delay;
    }
    return weigh(insertion, &effect, &trial->place) && !tandem->by_cost && ready >= arrives;
}

static inline void measure_way_back(const Insertion *insertion, Trial *trial)
{
    const Tandem *tandem = insertion->tandem;
    int site = trial->place.second.stop->site;
    trial->back = leg(&tandem->drone_time, insertion->customer, site);
    trial->back_cost = tandem->by_cost ? leg(&tandem->drone_cost, insertion->customer, site) : 0;
}

/* Moves the truck on to the next gap. False at the route's end, or at a launch that takes the last drone. */
static inline bool go_on(const Insertion *insertion, Trial *trial)
{
    Gap *gap = &trial->place.second;
    Job *next = gap->after->next;
    if (next->stop != gap->stop) {
        trial->has_driven |= next->site != gap->stop->site;
        gap->stop = next->stop;
        trial->truck += next->drive;
        trial->work += next->drive;
        measure_way_back(insertion, trial);
        return true;
    }
    gap->after = next;
    trial->jobs++;
    trial->truck += next->share.time - next->drive;
    trial->work += next->duration;
    trial->carried = max(0, trial->carried - next->wait);
    return next->kind != FINISH && next->aloft < insertion->tandem->drones;
}

static inline bool may_end_here(const Insertion *insertion, const Trial *trial)
{
    Gap launch = trial->place.first, recovery = trial->place.second;
    const Tandem *tandem = insertion->tandem;
    if (recovery.stop == launch.stop)
        return tandem->loops && suits(insertion, launch, LOOPING) && suits(insertion, recovery, LOOPING);
    bool from_depot_to_depot = launch.stop->kind == SET_OUT && recovery.stop->kind == FINISH;
    if (from_depot_to_depot && !tandem->depot_to_depot)
        return false;
    return (trial->has_driven || tandem->loops || from_depot_to_depot) && suits(insertion, recovery, RECOVERING);
}

static inline Trial launch_on_trial(const Insertion *insertion, Gap gap, double outbound, double cost)
{
    const Tandem *tandem = insertion->tandem;
    Job *next = gap.after->next;
    double launching = launch_duration(tandem, gap.stop->kind == SET_OUT);
    Trial trial = {
        .place = {.kind = NEW_SORTIE, .first = gap, .second = gap},
        .effect = {.cost = cost, .delays = {{next, launching}}},
        .launching = launching,
        .flown = outbound + insertion->site->drone_service,
        .margin = INFINITY,
        .carried = launching,
    };
    trial.served = launching + trial.flown;
    if (tandem->windows) {
        double arrives = gap.after->end + (gap.after->stop == gap.stop ? 0 : next->drive) + launching + outbound;
        double begins = arrives;
        trial.effect.violation = meet_window(tandem, insertion->site, &begins);
        trial.effect.waiting = max(0, begins - arrives);
        trial.margin = max(0, insertion->site->latest - arrives);
        trial.served += begins - arrives;
    }
    return trial;
}

static void try_launch(Insertion *insertion, Gap gap, double outbound, double cost)
{
    const Tandem *tandem = insertion->tandem;
    bool onward = suits(insertion, gap, LAUNCHING), must_fly = insertion->site->access == BY_DRONE;
    if (!onward && !(tandem->loops && suits(insertion, gap, LOOPING)))
        return;
    Trial trial = launch_on_trial(insertion, gap, outbound, cost);
    if (tandem->loops)
        measure_way_back(insertion, &trial);
    double patience = must_fly || !hovering_counts(tandem, true) ? INFINITY : tandem->endurance;
    int stops_left = must_fly ? tandem->size : insertion->pricing.search->params.longest_sortie;
    do {
        Gap recovery = trial.place.second;
        if (recovery.stop != gap.stop && !onward)
            return;
        if (may_end_here(insertion, &trial) && try_recovery(insertion, &trial))
            return;
        stops_left -= recovery.after->next->stop != recovery.stop;
    } while (go_on(insertion, &trial) && stops_left >= 0 && trial.work <= patience);
}

/* Under the free order, a launch loses nothing by letting a job go first that takes no time. */
static inline bool is_worth_a_launch(const Insertion *insertion, Gap gap)
{
    const Job *next = gap.after->next;
    if (gap.after->aloft >= insertion->tandem->drones)
        return false;
    bool gives_way = next->stop == gap.stop && next->kind != FINISH && next->wait + next->duration == 0;
    return !(gives_way && insertion->tandem->free_order);
}

void try_sorties(Insertion *insertion, Job *stop)
{
    const Tandem *tandem = insertion->tandem;
    if (stop->kind == FINISH && !tandem->loops)
        return;
    double cost = tandem->by_cost ? leg(&tandem->drone_cost, stop->site, insertion->customer) : 0, outbound = -1;
    if (is_too_dear(insertion, cost))
        return;
    Job *after = stop->kind == SET_OUT ? stop : first_job_at(stop)->previous;
    do {
        Gap gap = {after, stop};
        if (is_worth_a_launch(insertion, gap)) {
            outbound = outbound < 0 ? leg(&tandem->drone_time, stop->site, insertion->customer) : outbound;
            if (outbound > tandem->endurance && insertion->site->access != BY_DRONE)
                return;
            try_launch(insertion, gap, outbound, cost);
        }
        after = after->next;
    } while (after->stop == stop && after->kind != FINISH);
}

void try_extra_drops(Insertion *insertion, Sortie *sortie)
{
    const Tandem *tandem = insertion->tandem;
    const Site *site = insertion->site;
    Job *recovery = &sortie->recovery;
    if (sortie->drops == tandem->drops || payload_violation(tandem, sortie->launch.share.load + site->weight) > 0)
        return;
    double clock = sortie->launch.end;
    for (int slot = 0; slot <= sortie->drops; slot++) {
        int from = slot ? sortie->parcels[slot - 1] : sortie->launch.site;
        int to = slot < sortie->drops ? sortie->parcels[slot] : recovery->site;
        double direct = leg(&tandem->drone_time, from, to);
        double extra = detour(&tandem->drone_time, from, insertion->customer, to) - direct + site->drone_service;
        double later = extra;
        Effect effect = {.time = tandem->by_cost ? 0 : extra * insertion->drone_share};
        if (tandem->by_cost)
            effect.cost =
                detour(&tandem->drone_cost, from, insertion->customer, to) - leg(&tandem->drone_cost, from, to);
        if (tandem->windows) {
            double arrives = clock + leg(&tandem->drone_time, from, insertion->customer), begins = arrives;
            effect.violation = meet_window(tandem, site, &begins);
            effect.waiting = max(0, begins - arrives);
            later = max(0, later + effect.waiting - sortie->launch.drone_wait);
            clock = max(clock + direct, tandem->sites[to].earliest) + tandem->sites[to].drone_service;
        }
        double delay = max(0, later - recovery->drone_wait), saved = insertion->pricing.trusts_holds * effect.waiting;
        double more_used = hovering_counts(tandem, recovery->stop->kind == FINISH) ? delay - saved : extra;
        effect.violation += max(0, more_used - max(recovery->margin, 0)) / (tandem->endurance + 1e-100);
        effect.delays[0] = (Delay){recovery->next, delay};
        weigh(insertion, &effect, &(Place){.kind = EXTRA_DROP, .sortie = sortie, .slot = slot});
    }
}
