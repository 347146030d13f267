/* The places that a customer could have on a sortie that flies already. */
#include "price.h"
#include "rules/cargo.h"

/* A sortie's parcel of that number, once the customer has the slot. */
static inline int parcel_with(const Insertion *insertion, const Sortie *sortie, int slot, int drop)
{
    return drop == slot ? insertion->customer : sortie->parcels[drop - (drop > slot)];
}

/* What the legs would take more. */
static double more_energy(const Insertion *insertion, const Sortie *sortie, int slot)
{
    const DroneType *drone = sortie->type;
    Meter meter = {&drone->power, sortie->load.weight + insertion->load.weight, 0};
    for (int drop = 0, here = sortie->launch.site; drop <= sortie->drops + 1; drop++) {
        bool is_back = drop > sortie->drops;
        int next = is_back ? sortie->recovery.site : parcel_with(insertion, sortie, slot, drop);
        int speed = is_back ? sortie->speeds.back : sortie->speeds.out;
        meter_fly(&meter, flight_time(drone, speed, here, next), drone->speeds[speed].airspeed);
        meter_serve(&meter, &insertion->type->sites[next]);
        here = next;
    }
    return meter.energy - sortie->energy;
}

/* `extra` is the drop's flight and service, and `later` by how much it makes the drone arrive later. */
static double strain_of_drop(const Insertion *insertion, const Sortie *sortie, int slot, double extra, double later)
{
    const DroneType *drone = sortie->type;
    const Job *recovery = &sortie->recovery;
    bool hovers = hovering_counts(drone, sortie->ends_route);
    double longer = hovers ? later - min(later, recovery->drone_wait) : extra;
    if (!drone->is_metered)
        return max(0, longer - max(recovery->margin, 0)) / (drone->endurance + 1e-100);
    double used = endurance_used(drone, sortie->launch.duration, sortie->flying, sortie->until_arrival,
                                 sortie->until_arrival + recovery->drone_wait + recovery->duration, !hovers);
    double energy = energy_used_by(sortie), more = more_energy(insertion, sortie, slot);
    more += hovers ? sortie->hovering * (longer - extra) : 0;
    return overrun(used + longer, max(used, drone->endurance)) +
           overrun(energy + more, max(energy, drone->power.battery));
}

static bool is_overloaded(const Insertion *insertion, const Sortie *sortie, int slot)
{
    int16_t sites[MOST_DROPS];
    for (int drop = 0; drop <= sortie->drops; drop++)
        sites[drop] = (int16_t)parcel_with(insertion, sortie, slot, drop);
    return sortie_overload(insertion->fleet->problem, insertion->type, sortie->type, sites, sortie->drops + 1) > 0;
}

void try_extra_drops(Insertion *insertion, Sortie *sortie)
{
    const VehicleType *type = insertion->type;
    const DroneType *drone = sortie->type;
    int customer = insertion->customer;
    Job *recovery = &sortie->recovery;
    if (sortie->drops == drone->drops || !(drone->access[customer] & BY_SORTIE) ||
        load_violation(drone->capacity, load_plus(sortie->load, insertion->load, 1), 0) > 0)
        return;
    double clock = sortie->launch.end;
    for (int slot = 0; slot <= sortie->drops; slot++) {
        int from = slot ? sortie->parcels[slot - 1] : sortie->launch.site;
        int to = slot < sortie->drops ? sortie->parcels[slot] : recovery->site, speed = speed_to(sortie, slot);
        double direct = flight_time(drone, speed, from, to),
               there = flight_time(drone, sortie->speeds.out, from, customer);
        double extra = flight_time(drone, speed, customer, to) + there - direct + drone->service[customer];
        double later = extra;
        Effect effect = {.margin = INFINITY, .time = type->rules.by_cost ? 0 : extra / type->carried};
        if (type->rules.by_cost)
            effect.cost = detour(&drone->cost, from, customer, to) - leg(&drone->cost, from, to);
        if (drone->power.cost > 0)
            effect.cost += drone->power.cost * more_energy(insertion, sortie, slot);
        if (type->rules.clocked) {
            double begins = arrive(insertion, &effect, clock + there);
            effect.ends = type->rules.objective == LAST_DELIVERY ? begins + drone->service[customer] : 0;
            later = max(0, later + effect.waiting - sortie->launch.drone_wait);
            clock = max(clock + direct, type->sites[to].earliest) + drone->service[to];
        }
        double saved = insertion->pricing.trusts_holds * effect.waiting;
        effect.violation += strain_of_drop(insertion, sortie, slot, extra, max(0, later - saved));
        effect.violation +=
            (extra >= drone->time.no_way / 2) + (type->rules.cargo && is_overloaded(insertion, sortie, slot));
        if (drone->hooks) {
            const Hooks *hooks = drone->hooks;
            SortieChange change = {0, max(0, later - recovery->drone_wait), customer, slot, extra};
            add_fee(&effect, fee_plus(visit_fee(hooks, from, customer), leg_fee(hooks, customer, to)));
            add_fee(&effect, fee_minus(fee_of_sortie(sortie, change), leg_fee(hooks, from, to)));
            add_fee(&effect, fee_minus((TdScore){0}, fee_of_sortie(sortie, (SortieChange){0})));
        }
        if (type->weighs_waits) {
            double lead = truck_lead(recovery, 0);
            add_fee(&effect, fee_minus(rendezvous_score(&type->rules, lead + later, 0, sortie->ends_route),
                                       rendezvous_score(&type->rules, lead, 0, sortie->ends_route)));
        }
        effect.delays[0] = (Delay){recovery->next, max(0, later - recovery->drone_wait)};
        weigh(insertion, &effect, &(Place){.kind = EXTRA_DROP, .sortie = sortie, .slot = slot});
    }
}
