/* The places that a customer could have on a new sortie. */
#include "rules/job_order.h"
#include "price.h"
#include "rules/speeds.h"
#include "rules/swaps.h"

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
    Effect effect;             /* of the launch and the way out */
    double put_off, launching; /* until the launch begins, and until it ends */
    double out, served, flown; /* at the quickest speed */
    bool has_driven;           /* two stops in a row may be at one site, until they are merged */
    int jobs;                  /* that the truck has done meanwhile */
    int aloft;                 /* the most other drones of its type that are away meanwhile */
    double begins;             /* on the clock, if there is one */
    double truck;              /* when the truck is at the gap `place.second`, in the plan as it is */
    double carried;            /* how much of the launch's delay has come as far as that */
    double work;               /* the truck's, since the launch, without its waiting */
    double back;               /* the drone's time from the customer to that gap's stop, */
    double back_cost;          /* and its cost */
    double longest_back;       /* that the battery allows, and a user's rule is likely to */
} Trial;

/* A trial with its recovery. Times count as in the trial. */
typedef struct {
    double arrives, meets, flying, energy;
    bool at_end;
} Approach;

/* In the place of the quickest speeds, those that suit the sortie. */
static void choose_speeds(const Insertion *insertion, Trial *trial, Approach *approach, Effect *effect)
{
    Place *place = &trial->place;
    int16_t parcel = (int16_t)insertion->customer;
    double ready = trial->truck + trial->carried, launching = trial->launching;
    Errand errand = {place->drone,    place->first.stop->site,    place->second.stop->site,  1,
                     &parcel,         launching - trial->put_off, trial->begins + launching, ready - launching,
                     approach->at_end};
    SpeedChoice choice = best_speeds(insertion->type, &errand);
    place->speeds = choice.speeds;
    *approach = (Approach){launching + choice.arrives, max(launching + choice.arrives, ready), choice.flying,
                           choice.energy, approach->at_end};
    effect->violation = choice.lateness;
    effect->waiting = max(0, choice.arrives - choice.flying);
    if (insertion->type->rules.objective == LAST_DELIVERY)
        effect->ends = errand.launched + choice.delivered;
}

/* Adds what the sortie lacks in endurance and battery, once its launch is held back as far as that helps; and what its
 * energy costs. */
static inline void try_limits(const Insertion *insertion, const Trial *trial, const Approach *approach, Effect *effect)
{
    const DroneType *drone = trial->place.drone;
    double airborne = approach->meets - trial->launching;
    double used =
        endurance_used(drone, trial->launching - trial->put_off, approach->flying, approach->arrives - trial->launching,
                       airborne + drone->recovery_time, approach->at_end);
    double energy = approach->energy, hovering = 0, needed = used - drone->endurance;
    if (drone->is_metered) {
        SortieTimes times = {trial->out, effect->waiting, trial->back, approach->meets - approach->arrives};
        if (drone->speed_count == 1)
            energy = sortie_energy(drone, insertion->customer, times, approach->at_end);
        hovering = (effect->waiting > 0 ? drone->loaded : drone->unloaded)[insertion->customer].hovering;
        needed = max(needed, (energy - drone->power.battery) / (hovering + 1e-100));
    }
    double waiting =
        hovering_counts(drone, approach->at_end) ? airborne - max(approach->flying, trial->work) : effect->waiting;
    double hold = insertion->type->holds ? min(needed, waiting) : 0;
    if (hold > 0) {
        effect->delays[0].time += hold;
        effect->violation += max(0, hold - effect->margin) / insertion->type->rules.horizon;
        used -= hold;
        energy -= hold * hovering;
    }
    effect->violation += overrun(used, drone->endurance) + overrun(energy, drone->power.battery);
    effect->cost += drone->power.cost * energy;
}

/* The delay that a recovery passes on: to the next job, or to a launch that will have to wait for the swap. */
static inline Delay delay_after(const DroneType *drone, Job *next, double delay)
{
    double since = 0;
    for (Job *job = next; job && since + job->drive < drone->swap_time; job = job->next) {
        if (job->kind == LAUNCH && job->sortie->type == drone && !has_on_board(job, drone))
            return (Delay){job, delay + drone->swap_time - since - job->drive};
        since += time_passed(job);
    }
    return (Delay){next, delay};
}

static inline double time_occupied(const Insertion *insertion, const Trial *trial, double meets)
{
    double away = meets - trial->launching + trial->place.drone->swap_time;
    return (away + trial->jobs * insertion->job_time) / insertion->type->carried;
}

/* Returns whether later recoveries can be no better. */
static inline bool try_recovery(Insertion *insertion, Trial *trial)
{
    const VehicleType *type = insertion->type;
    const DroneType *drone = trial->place.drone;
    Gap gap = trial->place.second;
    Job *next = gap.after->next;
    double arrives = trial->served + trial->back, ready = trial->truck + trial->carried;
    Approach approach = {arrives, max(arrives, ready), trial->flown + trial->back, 0, gap.stop->kind == FINISH};
    if (type->rules.by_cost) {
        if (is_too_dear(insertion, trial->effect.cost + trial->back_cost))
            return false;
    } else {
        double least = insertion->pricing.time_price * time_occupied(insertion, trial, approach.meets);
        double passed_on = approach.meets + drone->recovery_time - trial->truck - next->wait - next->slack;
        if (is_too_dear(insertion,
                        least + price_of_time(&insertion->pricing, type, insertion->route->span, max(0, passed_on))))
            return ready >= arrives && is_too_dear(insertion, least);
    }
    Effect effect = trial->effect;
    if (drone->speed_count > 1)
        choose_speeds(insertion, trial, &approach, &effect);
    double recovered = approach.meets + drone->recovery_time, delay = recovered - trial->truck;
    effect.cost += trial->back_cost;
    effect.violation += approach.flying >= drone->time.no_way;
    if (isfinite(drone->longest) || drone->is_metered)
        try_limits(insertion, trial, &approach, &effect);
    if (type->weighs_waits)
        add_fee(&effect, rendezvous_score(&type->rules, approach.arrives - ready, 0, approach.at_end));
    if (type->rules.pickups && gap.after->next->trip == insertion->trip)
        effect.violation += more_overload(insertion, trial->place.first.after, gap.after, (Effort){0});
    if (type->rules.clocked)
        effect.violation += overrun(trial->begins + recovered, drone->latest);
    if (drone->hooks) {
        Hop hop = {trial->place.first.stop->site,
                   insertion->customer,
                   gap.stop->site,
                   trial->begins + trial->put_off,
                   trial->launching - trial->put_off,
                   approach.flying,
                   recovered - trial->launching};
        add_fee(&effect, hop_fee(drone->hooks, hop));
    }
    effect.delays[1] = drone->swap_time > 0 ? delay_after(drone, next, delay) : (Delay){next, delay};
    effect.time = time_occupied(insertion, trial, approach.meets);
    if (type->rules.by_cost) {
        const Share *total = &insertion->route->total;
        effect.time *= insertion->pricing.search->params.drone_worth * total->cost / (total->time + 1e-100);
        effect.cost += drone->hourly_cost * (recovered - effect.waiting);
        if (trial->aloft >= insertion->route->drones_used.of[drone->number] && insertion->pricing.pays_for_drones)
            effect.cost += drone->fixed_cost;
    } else if (gap.stop == trial->place.first.stop) {
        effect.time += delay;
    }
    return weigh(insertion, &effect, &trial->place) && !type->rules.by_cost && ready >= approach.arrives &&
           drone->swap_time == 0 && effect.fee == 0;
}

static inline void measure_way_back(const Insertion *insertion, Trial *trial)
{
    const DroneType *drone = trial->place.drone;
    int site = trial->place.second.stop->site;
    trial->back = leg(&drone->time, insertion->customer, site);
    trial->back_cost = insertion->type->rules.by_cost ? leg(&drone->cost, insertion->customer, site) : 0;
}

/* Moves the truck on to the next gap. False at the route's end, or at a launch that takes the last drone. */
static inline bool go_on(const Insertion *insertion, Trial *trial)
{
    Gap *gap = &trial->place.second;
    Job *next = gap->after->next;
    if (next->stop != gap->stop) {
        trial->has_driven |= place_of(insertion->type, next->site) != place_of(insertion->type, gap->stop->site);
        gap->stop = next->stop;
        trial->truck += next->drive;
        trial->work += next->drive;
        measure_way_back(insertion, trial);
        return true;
    }
    gap->after = next;
    trial->jobs++;
    trial->aloft = max_int(trial->aloft, next->away.of[trial->place.drone->number]);
    trial->truck += next->share.time - next->drive;
    trial->work += next->duration;
    trial->carried = max(0, trial->carried - next->wait);
    return next->kind != FINISH && has_on_board(next, trial->place.drone);
}

static inline bool may_end_here(const Insertion *insertion, const Trial *trial)
{
    Gap launch = trial->place.first, recovery = trial->place.second;
    const VehicleType *type = insertion->type;
    if (type->rules.places && (is_anywhere(type, recovery.stop->site) || !(trial->has_driven || type->rules.loops)))
        return false;
    if (recovery.stop == launch.stop)
        return type->rules.loops && suits(insertion, launch, LOOPING) && suits(insertion, recovery, LOOPING);
    bool from_depot_to_depot = launch.stop->kind == SET_OUT && recovery.stop->kind == FINISH;
    if (from_depot_to_depot && !type->rules.depot_to_depot)
        return false;
    return (trial->has_driven || type->rules.loops || from_depot_to_depot) && suits(insertion, recovery, RECOVERING);
}

/* The way from a stop to the customer. */
typedef struct {
    const DroneType *drone;
    double time, cost;
    double energy_left; /* at the customer; infinite where the battery is to rule nothing out */
    double reach;       /* the time aloft that a user's rule is likely to allow */
} WayOut;

static inline Trial launch_on_trial(const Insertion *insertion, Gap gap, WayOut out)
{
    const VehicleType *type = insertion->type;
    const DroneType *drone = out.drone;
    Job *next = gap.after->next;
    double drive = gap.after->stop == gap.stop ? 0 : next->drive;
    Trial trial = {
        .place = {.kind = NEW_SORTIE, .first = gap, .second = gap, .drone = drone},
        .effect = {.cost = out.cost, .margin = INFINITY},
        .put_off = swap_wait(drone, gap.after, drive),
        .out = out.time,
        .flown = out.time + drone->service[insertion->customer],
        .aloft = gap.after->away.of[drone->number],
    };
    if (type->rules.clocked) {
        trial.begins = gap.after->end + drive;
        trial.put_off = max(trial.put_off, max(end_of(insertion, gap.after) + drive, drone->earliest) - trial.begins);
    }
    trial.carried = trial.launching = trial.put_off + launch_duration(drone, gap.stop->kind == SET_OUT);
    trial.effect.delays[0] = (Delay){next, trial.launching};
    trial.served = trial.launching + trial.flown;
    if (type->rules.clocked) {
        double begins = arrive(insertion, &trial.effect, trial.begins + trial.launching + out.time);
        trial.served += trial.effect.waiting;
        trial.effect.ends = type->rules.objective == LAST_DELIVERY ? begins + trial.flown - out.time : 0;
    }
    return trial;
}

/* Wherever it is recovered: the drone may be late, or so early that it cannot wait, and then the truck must. */
static inline double least_violation(const Insertion *insertion, const Trial *trial)
{
    const DroneType *drone = trial->place.drone;
    const Job *next = trial->place.first.after->next;
    double horizon = insertion->type->rules.horizon, delay = trial->launching;
    if (drone->endurance_kind != FLIGHT && drone->endurance < horizon)
        delay += max(0, trial->served - trial->launching - drone->endurance);
    return trial->effect.violation + max(0, delay - next->wait - next->leeway) / horizon;
}

/* Several stops in a row may be at one place. */
static inline bool has_left(const VehicleType *type, const Trial *trial)
{
    return type->rules.places ? trial->has_driven : trial->place.second.stop != trial->place.first.stop;
}

static void try_launch(Insertion *insertion, Gap gap, WayOut out)
{
    const VehicleType *type = insertion->type;
    bool onward = suits(insertion, gap, LAUNCHING), must_fly = type->access[insertion->customer] == BY_SORTIE;
    if (!onward && !(type->rules.loops && suits(insertion, gap, LOOPING)))
        return;
    Trial trial = launch_on_trial(insertion, gap, out);
    if (type->rules.windows &&
        is_too_dear(insertion, out.cost + insertion->pricing.weight * least_violation(insertion, &trial)))
        return;
    if (type->rules.loops)
        measure_way_back(insertion, &trial);
    double patience = min(out.drone->endurance, out.drone->longest + out.drone->service[insertion->customer]);
    trial.longest_back = must_fly ? INFINITY : out.reach - trial.flown;
    patience = min(patience, out.reach);
    if (isfinite(out.energy_left)) {
        Draw draw = out.drone->unloaded[insertion->customer];
        trial.longest_back = min(trial.longest_back, max(0, (out.energy_left - draw.vertical) / draw.cruising));
        double aloft = (out.energy_left - min(draw.vertical, 0)) / (min(draw.cruising, draw.hovering) + 1e-100);
        patience = min(patience, trial.served + aloft);
    }
    patience = must_fly || !hovering_counts(out.drone, true) ? INFINITY : patience;
    int stops_left = must_fly ? type->size : insertion->pricing.search->params.longest_sortie;
    do {
        Gap recovery = trial.place.second;
        if ((recovery.stop != gap.stop && !onward) || (type->rules.truck_stays && has_left(type, &trial)))
            return;
        if (trial.back <= trial.longest_back && may_end_here(insertion, &trial) && try_recovery(insertion, &trial))
            return;
        stops_left -= recovery.after->next->stop != recovery.stop;
    } while (go_on(insertion, &trial) && stops_left >= 0 && trial.work <= patience);
}

/* Under the free order, a launch loses nothing by letting a job go first that takes no time. */
static inline bool is_worth_a_launch(const Insertion *insertion, const DroneType *drone, Gap gap)
{
    const Job *next = gap.after->next;
    if (!has_on_board(gap.after, drone))
        return false;
    bool gives_way = next->stop == gap.stop && next->kind != FINISH && next->wait + next->duration == 0;
    return !(gives_way && insertion->type->rules.free_order &&
             (next->kind != LAUNCH || has_on_board(next, drone) || insertion->type->drone_types == 1));
}

/* Returns whether it is worth trying. For a customer who must fly, a sortie that does not last is better than none. */
static inline bool measure_way_out(const Insertion *insertion, const Job *stop, WayOut *out)
{
    const DroneType *drone = out->drone;
    out->time = leg(&drone->time, stop->site, insertion->customer);
    if (insertion->type->access[insertion->customer] == BY_SORTIE)
        return true;
    if (drone->hooks && leg_fee(drone->hooks, stop->site, insertion->customer).violation > 0)
        return false;
    if (drone->is_metered && drone->speed_count == 1)
        out->energy_left =
            drone->power.battery * (1 + 1e-9) - leg_energy(drone->loaded[insertion->customer], out->time);
    return out->time <= min(drone->longest, out->reach) && out->energy_left >= 0;
}

static inline void try_drone(Insertion *insertion, Job *stop, const DroneType *drone)
{
    const VehicleType *type = insertion->type;
    WayOut out = {drone, -1, type->rules.by_cost ? leg(&drone->cost, stop->site, insertion->customer) : 0, INFINITY,
                  INFINITY};
    if (drone->hooks && insertion->pricing.blink < insertion->pricing.search->params.wide_blink)
        out.reach = likely_longest(drone->hooks);
    if (is_too_dear(insertion, out.cost))
        return;
    Job *after = starts_trip(stop) ? stop : first_job_at(stop)->previous;
    do {
        Gap gap = {after, stop};
        if (is_worth_a_launch(insertion, drone, gap)) {
            if (out.time < 0 && !measure_way_out(insertion, stop, &out))
                return;
            try_launch(insertion, gap, out);
        }
        after = after->next;
    } while (after->stop == stop && after->kind != FINISH);
}

void try_sorties(Insertion *insertion, Job *stop)
{
    const VehicleType *type = insertion->type;
    if (stop->kind == FINISH && !type->rules.loops)
        return;
    if (is_anywhere(type, stop->site) || is_at_door(type, stop->site, insertion->customer))
        return;
    for (const DroneType *drone = type->drones; drone < type->drones + type->drone_types; drone++)
        if (drone->access[insertion->customer] & BY_SORTIE)
            try_drone(insertion, stop, drone);
}
