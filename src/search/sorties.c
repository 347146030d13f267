/* The places that a customer could have on a drone. */
#include "job_order.h"
#include "price.h"

/* Whether the fixed order, if that is in force, would leave a job of this stage in the gap. */
static inline bool suits(const Insertion *insertion, Gap gap, Stage stage)
{
    const Job *before = gap.after, *next = before->next;
    return insertion->type->rules.free_order || ((before->stop != gap.stop || fixed_stage(before) <= stage) &&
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
    int aloft;        /* the most other drones that are away meanwhile */
    double begins;    /* on the clock, if there is one */
    double truck;     /* when the truck is at the gap `place.second`, in the plan as it is */
    double carried;   /* how much of the launch's delay has come as far as that */
    double work;      /* the truck's, since the launch, without its waiting */
    double back;      /* the drone's time from the customer to that gap's stop, */
    double back_cost; /* and its cost */
} Trial;

/* Holds the launch back, if waiting is why the drone cannot last. Returns the time that this saves it. */
static inline double try_hold(const Insertion *insertion, Effect *effect, double over, double waiting)
{
    double hold = insertion->type->holds ? min(over, waiting) : 0;
    if (hold <= 0)
        return 0;
    effect->delays[0].time += hold;
    effect->violation += max(0, hold - effect->margin) / insertion->type->rules.horizon;
    return hold;
}

/* Returns whether later recoveries can be no better. */
static inline bool try_recovery(Insertion *insertion, Trial *trial)
{
    const VehicleType *type = insertion->type;
    Gap gap = trial->place.second;
    bool at_end = gap.stop->kind == FINISH;
    Job *next = gap.after->next;
    double arrives = trial->served + trial->back, ready = trial->truck + trial->carried, meets = max(arrives, ready);
    double airborne = meets - trial->launching, flying = trial->flown + trial->back;
    double occupied = (airborne + trial->jobs * insertion->job_time) / type->drone.count;
    double delay = meets + type->drone.recovery_time - trial->truck;
    if (type->rules.by_cost) {
        if (is_too_dear(insertion, trial->effect.cost + trial->back_cost))
            return false;
    } else {
        double least = insertion->pricing.time_price * occupied;
        if (is_too_dear(insertion, least + price_of_time(&insertion->pricing, type, insertion->route->span,
                                                         max(0, delay - next->wait - next->slack))))
            return ready >= arrives && is_too_dear(insertion, least);
    }

    Effect effect = trial->effect;
    effect.cost += trial->back_cost;
    if (isfinite(type->drone.endurance)) {
        double used = endurance_used(type, trial->launching, flying, arrives - trial->launching,
                                     airborne + type->drone.recovery_time, at_end);
        double waiting = hovering_counts(type, at_end) ? airborne - max(flying, trial->work) : effect.waiting;
        used -= try_hold(insertion, &effect, used - type->drone.endurance, waiting);
        effect.violation += endurance_violation(type, used);
    }
    if (type->rules.pickups && gap.after->next->trip == insertion->trip)
        effect.violation += more_overload(insertion, trial->place.first.after, gap.after, (Effort){0});
    if (type->rules.clocked)
        effect.violation += overrun(trial->begins + meets + type->drone.recovery_time, type->drone.latest);
    effect.delays[1] = (Delay){next, delay};
    effect.time = occupied;
    if (type->rules.by_cost) {
        const Share *total = &insertion->route->total;
        effect.time *= insertion->pricing.search->params.drone_worth * total->cost / (total->time + 1e-100);
        effect.cost += type->drone.hourly_cost * (meets + type->drone.recovery_time - effect.waiting);
        if (trial->aloft >= insertion->route->drones_used && insertion->pricing.pays_for_drones)
            effect.cost += type->drone.fixed_cost;
    } else if (gap.stop == trial->place.first.stop) {
        effect.time += delay;
    }
    return weigh(insertion, &effect, &trial->place) && !type->rules.by_cost && ready >= arrives;
}

static inline void measure_way_back(const Insertion *insertion, Trial *trial)
{
    const VehicleType *type = insertion->type;
    int site = trial->place.second.stop->site;
    trial->back = leg(&type->drone.time, insertion->customer, site);
    trial->back_cost = type->rules.by_cost ? leg(&type->drone.cost, insertion->customer, site) : 0;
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
    trial->aloft = max_int(trial->aloft, next->aloft);
    trial->truck += next->share.time - next->drive;
    trial->work += next->duration;
    trial->carried = max(0, trial->carried - next->wait);
    return next->kind != FINISH && next->aloft < insertion->type->drone.count;
}

static inline bool may_end_here(const Insertion *insertion, const Trial *trial)
{
    Gap launch = trial->place.first, recovery = trial->place.second;
    const VehicleType *type = insertion->type;
    if (recovery.stop == launch.stop)
        return type->rules.loops && suits(insertion, launch, LOOPING) && suits(insertion, recovery, LOOPING);
    bool from_depot_to_depot = launch.stop->kind == SET_OUT && recovery.stop->kind == FINISH;
    if (from_depot_to_depot && !type->rules.depot_to_depot)
        return false;
    return (trial->has_driven || type->rules.loops || from_depot_to_depot) && suits(insertion, recovery, RECOVERING);
}

static inline Trial launch_on_trial(const Insertion *insertion, Gap gap, double outbound, double cost)
{
    const VehicleType *type = insertion->type;
    Job *next = gap.after->next;
    double launching = launch_duration(type, gap.stop->kind == SET_OUT);
    Trial trial = {
        .place = {.kind = NEW_SORTIE, .first = gap, .second = gap},
        .effect = {.cost = cost, .margin = INFINITY, .delays = {{next, launching}}},
        .launching = launching,
        .flown = outbound + type->drone.service[insertion->customer],
        .aloft = gap.after->aloft,
        .carried = launching,
    };
    trial.served = launching + trial.flown;
    if (type->rules.clocked) {
        double drive = gap.after->stop == gap.stop ? 0 : next->drive;
        trial.begins = gap.after->end + drive;
        double put_off = max(end_of(insertion, gap.after) + drive, type->drone.earliest) - trial.begins;
        trial.effect.delays[0].time = trial.carried += put_off;
        trial.launching += put_off;
        double begins = arrive(insertion, &trial.effect, trial.begins + trial.launching + outbound);
        trial.served += put_off + trial.effect.waiting;
        trial.effect.ends = type->rules.objective == LAST_DELIVERY ? begins + trial.flown - outbound : 0;
    }
    return trial;
}

static void try_launch(Insertion *insertion, Gap gap, double outbound, double cost)
{
    const VehicleType *type = insertion->type;
    bool onward = suits(insertion, gap, LAUNCHING), must_fly = type->access[insertion->customer] == BY_SORTIE;
    if (!onward && !(type->rules.loops && suits(insertion, gap, LOOPING)))
        return;
    Trial trial = launch_on_trial(insertion, gap, outbound, cost);
    if (type->rules.loops)
        measure_way_back(insertion, &trial);
    double patience = must_fly || !hovering_counts(type, true) ? INFINITY : type->drone.endurance;
    int stops_left = must_fly ? type->size : insertion->pricing.search->params.longest_sortie;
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
    if (gap.after->aloft >= insertion->type->drone.count)
        return false;
    bool gives_way = next->stop == gap.stop && next->kind != FINISH && next->wait + next->duration == 0;
    return !(gives_way && insertion->type->rules.free_order);
}

void try_sorties(Insertion *insertion, Job *stop)
{
    const VehicleType *type = insertion->type;
    if (stop->kind == FINISH && !type->rules.loops)
        return;
    double cost = type->rules.by_cost ? leg(&type->drone.cost, stop->site, insertion->customer) : 0, outbound = -1;
    if (is_too_dear(insertion, cost))
        return;
    Job *after = starts_trip(stop) ? stop : first_job_at(stop)->previous;
    do {
        Gap gap = {after, stop};
        if (is_worth_a_launch(insertion, gap)) {
            outbound = outbound < 0 ? leg(&type->drone.time, stop->site, insertion->customer) : outbound;
            if (outbound > type->drone.endurance && type->access[insertion->customer] != BY_SORTIE)
                return;
            try_launch(insertion, gap, outbound, cost);
        }
        after = after->next;
    } while (after->stop == stop && after->kind != FINISH);
}

void try_extra_drops(Insertion *insertion, Sortie *sortie)
{
    const VehicleType *type = insertion->type;
    const Site *site = insertion->site;
    Job *recovery = &sortie->recovery;
    if (sortie->drops == type->drone.drops ||
        load_violation(type->drone.capacity, load_plus(sortie->load, site->load, 1), 0) > 0)
        return;
    double clock = sortie->launch.end;
    for (int slot = 0; slot <= sortie->drops; slot++) {
        int from = slot ? sortie->parcels[slot - 1] : sortie->launch.site;
        int to = slot < sortie->drops ? sortie->parcels[slot] : recovery->site;
        double direct = leg(&type->drone.time, from, to);
        double extra = detour(&type->drone.time, from, insertion->customer, to) - direct +
                       type->drone.service[insertion->customer];
        double later = extra;
        Effect effect = {.margin = INFINITY, .time = type->rules.by_cost ? 0 : extra / type->drone.count};
        if (type->rules.by_cost)
            effect.cost = detour(&type->drone.cost, from, insertion->customer, to) - leg(&type->drone.cost, from, to);
        if (type->rules.clocked) {
            double begins = arrive(insertion, &effect, clock + leg(&type->drone.time, from, insertion->customer));
            effect.ends =
                type->rules.objective == LAST_DELIVERY ? begins + type->drone.service[insertion->customer] : 0;
            later = max(0, later + effect.waiting - sortie->launch.drone_wait);
            clock = max(clock + direct, type->sites[to].earliest) + type->drone.service[to];
        }
        double delay = max(0, later - recovery->drone_wait), saved = insertion->pricing.trusts_holds * effect.waiting;
        double more_used = hovering_counts(type, recovery->stop->kind == FINISH) ? delay - saved : extra;
        effect.violation += max(0, more_used - max(recovery->margin, 0)) / (type->drone.endurance + 1e-100);
        effect.delays[0] = (Delay){recovery->next, delay};
        weigh(insertion, &effect, &(Place){.kind = EXTRA_DROP, .sortie = sortie, .slot = slot});
    }
}
