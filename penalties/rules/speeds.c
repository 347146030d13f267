#include "speeds.h"

#include "battery.h"
#include "cargo.h"
#include "rendezvous.h"
#include "windows.h"

/* Up to the end of the last service. Leaves the weight for the way back in the meter. */
static Pace way_out(const VehicleType *type, const Errand *errand, int speed, Meter *meter)
{
    const DroneType *drone = errand->drone;
    Pace pace = {.speeds.out = (uint8_t)speed};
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
            pace.lateness += meet_window(type, &type->sites[next], &clock);
        /* Where launches can be held back, the drone waits on its truck. */
        if (drone->endurance_kind != FLIGHT && !type->holds)
            meter->energy += draw.hovering * max(0, clock - arrives);
        clock += drone->service[next];
        pace.flying += time + drone->service[next];
        meter_serve(meter, &type->sites[next]);
        here = next;
    }
    pace.delivered = clock - errand->launched;
    pace.energy = meter->energy;
    return pace;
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

static inline Merit merit_of(const VehicleType *type, const Errand *errand, const Pace *pace)
{
    const DroneType *drone = errand->drone;
    double meets = max(pace->arrives, errand->truck), held = type->holds ? pace->arrives - pace->flying : 0;
    double used = endurance_used(drone, errand->launching, pace->flying, pace->arrives - held,
                                 meets - held + drone->recovery_time, errand->at_end);
    bool ends_with_delivery = errand->at_end && type->rules.objective == LAST_DELIVERY;
    Merit merit = {pace->lateness + overrun(used, drone->endurance) + overrun(pace->energy, drone->power.battery),
                   ends_with_delivery ? pace->delivered : meets, type->rules.clocked ? pace->delivered : pace->energy};
    if (!type->weighs_waits && !type->pays_energy)
        return merit;
    TdScore waiting = rendezvous_score(&type->rules, pace->arrives - errand->truck, 0, errand->at_end);
    merit.violation += waiting.violation;
    if (is_priced(type, drone))
        merit.time = drone->power.cost * pace->energy + waiting.cost + (type->hourly_cost + drone->hourly_cost) * meets;
    return merit;
}

Pace choose_pace(const VehicleType *type, const Errand *errand)
{
    const DroneType *drone = errand->drone;
    Pace outs[MOST_SPEEDS], best = {0};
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
            Pace pace = outs[out];
            pace.speeds.back = (uint8_t)back;
            pace.flying += time;
            pace.arrives = pace.delivered + time;
            pace.energy += energy + hovering * max(0, errand->truck - pace.arrives);
            Merit merit = merit_of(type, errand, &pace);
            if (is_better(merit, least)) {
                least = merit;
                best = pace;
            }
            /* Any slower way out only keeps the truck waiting longer. */
            if (least.violation == 0 && pace.delivered > least.time && !is_priced(type, drone))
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
        Errand errand = {sortie->type,  launch->site,    recovery->site,
                         sortie->drops, sortie->parcels, launch->duration,
                         launch->end,   recovery->drive, recovery->stop->kind == FINISH};
        for (const Job *job = launch->next; job != recovery; job = job->next)
            errand.truck += job->share.time;
        sortie_save(fleet, sortie);
        sortie->speeds = choose_pace(route->type, &errand).speeds;
        sortie->has_open_speeds = false;
        job_mark_stale(fleet, launch);
    }
}
