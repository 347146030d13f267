/* The split where the price of a step depends on when it begins: with time windows, or a shift that binds.
 *
 * Each position keeps the few labels (violation, cost, time) that no other there beats on all three. Every label
 * is extended by every step that can follow: some loops, then a drive or a sortie. */
#include "split.h"
#include "rules/windows.h"

enum { LABELS = 6 };

struct Front {
    int count;
    struct Entry {
        Operation step;
        int parent; /* the label at `step.from` that it extends */
    } entries[LABELS];
};

struct Front *timed_split_room(Arena *arena, int positions) { return TAKE(arena, struct Front, positions); }

static inline bool covers(Tally a, Tally b)
{
    return a.violation <= b.violation && a.cost <= b.cost && a.time <= b.time;
}

static inline bool ranks_before(const VehicleType *type, Tally a, Tally b)
{
    if (a.violation != b.violation)
        return a.violation < b.violation;
    if (!type->rules.by_cost)
        return a.cost + a.time < b.cost + b.time;
    return a.cost != b.cost ? a.cost < b.cost : a.time < b.time;
}

static void offer(Splitter *splitter, struct Entry entry)
{
    struct Front *front = &splitter->fronts[entry.step.to];
    int kept = 0;
    for (int i = 0; i < front->count; i++)
        if (covers(front->entries[i].step.sum, entry.step.sum))
            return;
    for (int i = 0; i < front->count; i++)
        if (!covers(entry.step.sum, front->entries[i].step.sum))
            front->entries[kept++] = front->entries[i];
    /* A full front gives up a label from its middle: the cheapest and the earliest are the ones that matter. */
    if (kept == LABELS)
        front->entries[LABELS - 2] = front->entries[--kept];
    for (front->count = kept + 1;
         kept > 0 && ranks_before(splitter->type, entry.step.sum, front->entries[kept - 1].step.sum); kept--)
        front->entries[kept] = front->entries[kept - 1];
    front->entries[kept] = entry;
}

/* The truck serves `from` and drives on. */
static inline Tally drive(const VehicleType *type, Tally sum, int from, int to)
{
    sum.violation += meet_window(type, &type->sites[from], &sum.time) + (type->access[to] == BY_SORTIE);
    sum.time += type->service[from];
    sum.time += leg(&type->time, from, to);
    sum.cost += type->rules.by_cost ? leg(&type->cost, from, to) : 0;
    if (type->hooks) {
        TdScore fee = visit_fee(type->hooks, from, to);
        sum.violation += fee.violation;
        sum.cost += fee.cost;
    }
    return sum;
}

/* Adds a sortie that was launched at `starts` to a truck that has arrived at `to`. False if it cannot be flown. */
static inline bool fly(const VehicleType *type, Tally *sum, double starts, int from, int customer, int to, bool at_end)
{
    const Site *site = &type->sites[customer];
    double out = leg(&type->drones->time, from, customer), back = leg(&type->drones->time, customer, to);
    double clock = starts + out;
    sum->violation += meet_window(type, site, &clock);
    SortieTimes times = {out, max(0, clock - (starts + out)), back, 0};
    clock = clock + type->drones->service[customer] + back;
    times.drone_wait = max(0, sum->time - clock);
    sum->time = max(sum->time, clock) + type->drones->recovery_time;
    sum->cost +=
        type->rules.by_cost ? leg(&type->drones->cost, from, customer) + leg(&type->drones->cost, customer, to) : 0;
    double launch = launch_duration(type->drones, from == DEPOT), flying = out + type->drones->service[customer] + back;
    double used = endurance_used(type->drones, launch, flying, clock - starts, sum->time - starts, at_end);
    if (!sortie_lasts(type->drones, customer, times, used, at_end))
        return false;
    if (!type->hooks)
        return true;
    TdScore fee =
        hop_fee(type->drones->hooks, (Hop){from, customer, to, starts - launch, launch, flying, sum->time - starts});
    sum->cost += fee.cost;
    return fee.violation == 0;
}

static void offer_sorties(Splitter *splitter, const int *path, int last, struct Entry entry, Tally truck)
{
    const VehicleType *type = splitter->type;
    int base = path[entry.step.from], m = entry.step.looped;
    double starts = truck.time += launch_duration(type->drones, base == DEPOT);
    for (int k = m + 1, before = base; k < last && (k - m <= splitter->span || splitter->any_drone_only); k++) {
        int access = type->access[path[k]];
        int reach = access == BY_SORTIE                              ? last
                    : access == BY_EITHER && k - m <= splitter->span ? min_int(last, k + splitter->span)
                                                                     : k;
        Tally onward = truck;
        for (int j = k + 1; j <= reach && (j < last || base != DEPOT || type->rules.depot_to_depot); j++) {
            entry.step.sum = onward = drive(type, onward, j == k + 1 ? before : path[j - 1], path[j]);
            entry.step.flown = k, entry.step.to = j;
            if (fly(type, &entry.step.sum, starts, base, path[k], path[j], j == last))
                offer(splitter, entry);
        }
        truck = drive(type, truck, before, path[k]);
        before = path[k];
    }
}

static void extend(Splitter *splitter, const int *path, int last, int from, int label)
{
    const VehicleType *type = splitter->type;
    Tally sum = splitter->fronts[from].entries[label].step.sum;
    int base = path[from];
    for (int m = from;; m++) {
        struct Entry entry = {{from, m, 0, m + 1, drive(type, sum, base, path[m + 1])}, label};
        offer(splitter, entry);
        if (type->drones->count)
            offer_sorties(splitter, path, last, entry, sum);
        sum.time += launch_duration(type->drones, base == DEPOT);
        if (m - from == splitter->loop_span || !(type->access[path[m + 1]] & BY_SORTIE) ||
            !fly(type, &sum, sum.time, base, path[m + 1], base, false))
            return;
    }
}

int timed_split(Splitter *splitter, const int *path, int last)
{
    struct Front *fronts = splitter->fronts;
    for (int j = 0; j <= last; j++)
        fronts[j].count = j == 0;
    fronts[0].entries[0].step.sum.time = splitter->type->loading;
    for (int from = 0; from < last; from++)
        for (int label = 0; label < fronts[from].count; label++)
            extend(splitter, path, last, from, label);

    const struct Entry *best = fronts[last].entries;
    for (const struct Entry *other = best + 1; other < fronts[last].entries + fronts[last].count; other++)
        if (route_violation(splitter->type, other->step.sum) < route_violation(splitter->type, best->step.sum))
            best = other;
    int count = 0;
    for (; best->step.to > 0; best = &fronts[best->step.from].entries[best->parent]) {
        splitter->steps[count] = best->step;
        splitter->steps[count++].sum.time -= splitter->type->loading;
    }
    return count;
}
