#include "speeds.h"

#include "battery.h"
#include "cargo.h"
#include "rendezvous.h"
#include "windows.h"

/* Up to the end of the last service. Leaves the weight for the way back in the meter. */
static SpeedChoice way_out(const VehicleType *type, const Errand *errand, int speed, Meter *meter)
{
    const DroneType *drone = errand->drone;
    SpeedChoice choice = {.speeds.out = (uint8_t)speed};
    double clock = errand->launched;
    *meter = (Meter){.power = &drone->power};
    if (type->rules.cargo)
        meter->weight = load_at_launch(type, errand->parcels, errand->drops, WEIGHT);
    for (int drop = 0; drop < errand->drops && !type->rules.cargo; drop++)
        meter->weight += type->sites[errand->parcels[drop]].load.weight;
    for (int drop = 0, here = errand->from; drop < errand->drops; drop++) {
        int next = errand->parcels[drop];
        double time = flight_time(drone, speed, here, next), arrives = clock += time;
        Draw draw = meter_fly(meter, time, drone->speeds[speed].airspeed);
        if (type->rules.clocked)
            choice.lateness += meet_window(type, &type->sites[next], &clock);
        /* Where launches can be held back, the drone waits on its truck. */
        if (drone->endurance_kind != FLIGHT && !type->holds)
            meter->energy += draw.hovering * max(0, clock - arrives);
        clock += drone->service[next];
        choice.flying += time + drone->service[next];
        meter_serve(meter, &type->sites[next]);
        here = next;
    }
    choice.delivered = clock - errand->launched;
    choice.energy = meter->energy;
    return choice;
}

/* `time` is a cost where that depends on the speeds by more than the time that they take. */
typedef struct {
    double violation, time, rest;
} Merit;

static inline bool is_priced(const VehicleType *type, const DroneType *drone)
{
    return drone->power.cost > 0 || type->rules.waiting.drone_cost > 0;
}

static inline bool is_better(Merit a, Merit b)
{
    return a.violation != b.violation ? a.violation < b.violation
           : a.time != b.time         ? a.time < b.time
                                      : a.rest < b.rest;
}

static inline Merit merit_of(const VehicleType *type, const Errand *errand, const SpeedChoice *choice)
{
    const DroneType *drone = errand->drone;
    double meets = max(choice->arrives, errand->truck), held = type->holds ? choice->arrives - choice->flying : 0;
    double used = endurance_used(drone, errand->launching, choice->flying, choice->arrives - held,
                                 meets - held + drone->recovery_time, errand->at_end);
    bool ends_with_delivery = errand->at_end && type->rules.objective == LAST_DELIVERY;
    Merit merit = {choice->lateness + overrun(used, drone->endurance) + overrun(choice->energy, drone->power.battery),
                   ends_with_delivery ? choice->delivered : meets,
                   type->rules.clocked ? choice->delivered : choice->energy};
    if (!type->weighs_waits && !type->pays_energy)
        return merit;
    TdScore waiting = rendezvous_score(&type->rules, choice->arrives - errand->truck, 0, errand->at_end);
    merit.violation += waiting.violation;
    if (is_priced(type, drone))
        merit.time =
            drone->power.cost * choice->energy + waiting.cost + (type->hourly_cost + drone->hourly_cost) * meets;
    return merit;
}

SpeedChoice best_speeds(const VehicleType *type, const Errand *errand)
{
    const DroneType *drone = errand->drone;
    SpeedChoice outs[MOST_SPEEDS], best = {0};
    Meter meter = {0};
    for (int speed = 0; speed < drone->speed_count; speed++)
        outs[speed] = way_out(type, errand, speed, &meter);
    Merit least = {INFINITY, INFINITY, INFINITY};
    for (int back = 0; back < drone->speed_count; back++) {
        double time = flight_time(drone, back, errand->parcels[errand->drops - 1], errand->to);
        Draw draw = draw_with(&drone->power, meter.weight, drone->speeds[back].airspeed);
        double energy = leg_energy(draw, time), hovering = hovering_counts(drone, errand->at_end) ? draw.hovering : 0;
        int first = drone->leg_speeds ? 0 : back, last = drone->leg_speeds ? drone->speed_count - 1 : back;
        for (int out = first; out <= last; out++) {
            SpeedChoice choice = outs[out];
            choice.speeds.back = (uint8_t)back;
            choice.flying += time;
            choice.arrives = choice.delivered + time;
            choice.energy += energy + hovering * max(0, errand->truck - choice.arrives);
            Merit merit = merit_of(type, errand, &choice);
            if (is_better(merit, least)) {
                least = merit;
                best = choice;
            }
            /* Any slower way out only keeps the truck waiting longer. */
            if (least.violation == 0 && choice.delivered > least.time && !is_priced(type, drone))
                break;
        }
    }
    return best;
}

void choose_open_speeds(Fleet *fleet, Route *route)
{
    for (Job *launch = &route->set_out; launch; launch = launch->next) {
        Sortie *sortie = launch->sortie;
        if (launch->kind != LAUNCH || !sortie->has_open_speeds)
            continue;
        const Job *recovery = &sortie->recovery;
        Errand errand = {sortie->type,     launch->site, recovery->site,  sortie->drops,     sortie->parcels,
                         launch->duration, launch->end,  recovery->drive, sortie->ends_route};
        for (const Job *job = launch->next; job != recovery; job = job->next)
            errand.truck += job->share.time;
        sortie_save(fleet, sortie);
        sortie->speeds = best_speeds(route->type, &errand).speeds;
        sortie->has_open_speeds = false;
        job_mark_stale(fleet, launch);
    }
}
