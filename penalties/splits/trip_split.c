#include "trip_split.h"

#include "rules/battery.h"
#include "route/trip.h"

static inline double price_of(const VehicleType *type, int from, int to)
{
    double price = leg(priced_legs(type), from, to);
    if (!type->hooks)
        return price;
    TdScore fee = leg_fee(type->hooks, from, to);
    return price + fee.cost + (fee.violation > 0 ? 1e6 * (price + 1) : 0);
}

static double energy_of(const VehicleType *type, const Task *tasks, int count, double weight)
{
    Meter meter = {&type->power, weight, 0};
    for (int i = 0; i <= count; i++)
        meter_visit(&meter, type, i ? tasks[i - 1].site : type->depot, i < count ? tasks[i].site : type->depot);
    return meter.energy;
}

static void extend_labels(const VehicleType *type, const Task *tasks, int first, int count, TripLabel *labels)
{
    Load load = {0};
    Effort effort = {0};
    double paid = type->rules.by_cost ? type->trip_cost : type->reload;
    for (int last = first, here = type->depot; last < count; last++) {
        if (last > first && tasks[last].reloads)
            return;
        int site = tasks[last].site;
        load = load_plus(load, type->sites[site].load, 1);
        if (tasks[last].role != SORTIE_NODE) {
            paid += price_of(type, here, site);
            effort = (Effort){effort.travel + drive_time(type, here, site), effort.service + type->service[site],
                              effort.energy + type->energy[site]};
            here = site;
        }
        Effort whole = {effort.travel + drive_time(type, here, type->depot), effort.service, effort.energy};
        if (type->meters_trips)
            whole.energy = energy_of(type, tasks + first, last + 1 - first, load.weight);
        double broken = trip_violation(type, load, 0, whole);
        if (broken > 0 && last > first)
            return;
        TripLabel label = {labels[first].violation + broken + (here == type->depot),
                           labels[first].price + paid + price_of(type, here, type->depot), first, 0};
        TripLabel *known = &labels[last + 1];
        if (label.violation < known->violation || (label.violation == known->violation && label.price < known->price))
            *known = label;
    }
}

void split_into_trips(const VehicleType *type, const Task *tasks, int count, TripLabel *labels)
{
    labels[0] = (TripLabel){0};
    for (int last = 1; last <= count; last++)
        labels[last] = (TripLabel){INFINITY, INFINITY, last - 1, 0};
    for (int first = 0; first < count; first++)
        extend_labels(type, tasks, first, count, labels);
    for (int end = count; end > 0; end = labels[end].from)
        labels[labels[end].from].end = end;
}
