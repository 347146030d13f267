/* The split where every step has a fixed price, so that the best plan is a shortest path.
 *
 * Let V[j] be the least value with which truck and drone meet at position j, all before j served, and W[m][d] the
 * same with the truck held at m - d while the drone looped to m - d + 1 .. m:
 *
 *     W[m][0] = V[m]          W[m][d] = W[m-1][d-1] + loop(m - d, m)
 *     V[j]    = min of  W[j-1][d] + drive(j-1-d, j)  and, for m < k < j,  W[m][d] + sortie(m - d, k, j)
 *
 * Under makespan, once the truck is the slower in a sortie, launching earlier or recovering later gains nothing over
 * driving those legs together. That leaves two or three sorties a customer to price.
 *
 * The fees of a user's rules are never negative. So the first split ignores them, and stands if it has no fee. The
 * second asks for a sortie's fee only if the sortie is the best so far without it. */
#include "split.h"

/* A way to be ready to leave a stop. */
typedef struct {
    double value, time;
} Label;

struct Workspace {
    Label *held;          /* W, with loop_span + 1 labels a position */
    int *depth;           /* the last d for which W[m][d] exists */
    Operation *best;      /* the step that gave V[j] */
    double *clock, *bill; /* of a truck that serves everybody: its arrival time and its cost so far */
    double *fee;          /* and what it pays for each leg and service */
    int wariness;         /* so many more splits ask the rules from the start, since they have just charged one */
    double forbidden;     /* the price of a banned drive, as to a drone-only customer: more than any route's worth */
};

static double dearest_leg(const Travel *travel)
{
    double dearest = 0;
    for (int from = 0; from < (travel->metric == MATRIX ? travel->size : 1); from++)
        for (int to = 0; to < travel->size; to++)
            dearest = max(dearest, 2 * leg(travel, from, to));
    return dearest;
}

static double forbidding_price(const VehicleType *type)
{
    double price = 1;
    double legs = dearest_leg(priced_legs(type)) +
                  2 * dearest_leg(type->rules.by_cost ? &type->drones->cost : &type->drones->time);
    double handling = type->drones->launch_time + type->drones->depot_launch_time + type->drones->recovery_time;
    for (int site = 0; site < type->size; site++)
        price += legs + (type->rules.by_cost ? 0 : handling + type->service[site] + type->drones->service[site]);
    return type->hooks ? 1000 * price : price;
}

Splitter splitter_load(DroneFile *file, const VehicleType *type)
{
    Arena *arena = file->arena;
    int positions = type->size + 1;
    Splitter splitter = {
        .type = type,
        .span = file_int(file, "span", 1, MOST_SITES),
        .loop_span = type->rules.loops && type->drones->count ? file_int(file, "loop_span", 0, 1000) : 0,
        .steps = TAKE(arena, Operation, positions),
        .is_lopsided = TAKE(arena, bool, 1),
        .pays_fees = type->hooks && (type->hooks->leg || type->hooks->services || type->drones->hooks->sortie),
        .workspace = TAKE(arena, struct Workspace, 1),
        .fronts = timed_split_room(arena, positions),
    };
    for (int site = 0; site < type->size; site++)
        splitter.any_drone_only |= type->access[site] == BY_SORTIE;
    *splitter.workspace = (struct Workspace){
        .held = TAKE(arena, Label, positions * (splitter.loop_span + 1)),
        .depth = TAKE(arena, int, positions),
        .best = TAKE(arena, Operation, positions),
        .clock = TAKE(arena, double, positions),
        .bill = TAKE(arena, double, positions),
        .fee = TAKE(arena, double, positions),
        .forbidden = forbidding_price(type),
    };
    return splitter;
}

static inline Label *held_at(const Splitter *splitter, int position)
{
    return splitter->workspace->held + position * (splitter->loop_span + 1);
}

static inline void offer(const Splitter *splitter, Label label, int from, int looped, int flown, int to)
{
    Label *known = held_at(splitter, to);
    if (label.value * (1 + NOISE) < known->value) {
        Operation *step = &splitter->workspace->best[to];
        *known = label;
        step->from = from, step->looped = looped, step->flown = flown, step->to = to;
    }
}

static inline double driving_fee(const Splitter *splitter, int from, int to)
{
    const Hooks *hooks = splitter->type->hooks;
    TdScore fee = leg_fee(hooks, from, to);
    if (splitter->watches_symmetry && !is_free(fee_minus(fee, leg_fee(hooks, to, from))))
        *splitter->is_lopsided = true;
    fee = fee_plus(fee, service_fee(hooks, to));
    return fee.cost + (fee.violation > 0 ? splitter->workspace->forbidden : 0);
}

static double flying_fee(const Splitter *splitter, Hop hop)
{
    const Hooks *hooks = splitter->type->drones->hooks;
    TdScore fee = hop_fee(hooks, hop);
    if (splitter->watches_symmetry && fee.violation == 0) {
        Hop back = hop;
        back.from = hop.to, back.to = hop.from;
        *splitter->is_lopsided |= !is_free(fee_minus(fee, hop_fee(hooks, back)));
    }
    return fee.violation > 0 ? INFINITY : fee.cost;
}

/* For the truck's way from position `from` to j, by m + 1 .. j without k. */
static double bypass_fee(const Splitter *splitter, const int *path, const double *known, int from, int m, int k, int j)
{
    double fee = 0;
    for (int next = m + 1; next <= j; next++) {
        if (next == k)
            continue;
        fee += known && from + 1 == next ? known[next] : driving_fee(splitter, path[from], path[next]);
        from = next;
    }
    return fee;
}

/* Fills in W[m][d] for d > 0. */
static inline void add_loops(const Splitter *splitter, const int *path, int m)
{
    const VehicleType *type = splitter->type;
    int *depth = splitter->workspace->depth;
    depth[m] = m > 0 && (type->access[path[m]] & BY_SORTIE) ? min_int(depth[m - 1] + 1, splitter->loop_span) : 0;
    for (int d = 1; d <= depth[m]; d++) {
        int base = path[m - d];
        double launch = launch_duration(type->drones, base == DEPOT);
        SortieTimes times = {.out = leg(&type->drones->time, base, path[m]),
                             .back = leg(&type->drones->time, path[m], base)};
        double flying = times.out + type->drones->service[path[m]] + times.back;
        double recovered = flying + type->drones->recovery_time, price = launch + recovered;
        if (type->rules.by_cost)
            price = leg(&type->drones->cost, base, path[m]) + leg(&type->drones->cost, path[m], base);
        double used = endurance_used(type->drones, launch, flying, flying, recovered, false);
        if (!sortie_lasts(type->drones, path[m], times, used, false))
            price = INFINITY;
        else if (splitter->pays_fees)
            price += flying_fee(splitter, (Hop){base, path[m], base, 0, launch, flying, recovered});
        Label before = held_at(splitter, m - 1)[d - 1];
        held_at(splitter, m)[d] = (Label){before.value + price, before.time + launch + recovered};
    }
}

static inline void offer_drives(const Splitter *splitter, const int *path, int m)
{
    const VehicleType *type = splitter->type;
    double toll = type->access[path[m + 1]] == BY_SORTIE ? splitter->workspace->forbidden : 0;
    for (int d = 0; d <= splitter->workspace->depth[m]; d++) {
        int from = path[m - d];
        double time = type->service[from] + leg(&type->time, from, path[m + 1]);
        double price = type->rules.by_cost ? leg(&type->cost, from, path[m + 1]) : time;
        if (splitter->pays_fees)
            price += d ? driving_fee(splitter, from, path[m + 1]) : splitter->workspace->fee[m + 1];
        Label start = held_at(splitter, m)[d];
        offer(splitter, (Label){start.value + price + toll, start.time + time}, m - d, m, 0, m + 1);
    }
}

/* The truck's way from position `from` to k + 1, by m + 1 .. k - 1: its time or its cost, given that travel and
 * the running sum of a truck that serves everybody. `stay` is what it spends at `from`, `last_stay` at k - 1. */
static inline double bypass(const Travel *travel, const double *sum, const int *path, int from, int m, int k,
                            double stay, double last_stay)
{
    if (m + 1 == k)
        return stay + leg(travel, path[from], path[k + 1]);
    return stay + leg(travel, path[from], path[m + 1]) + (sum[k - 1] - sum[m + 1]) + last_stay +
           leg(travel, path[k - 1], path[k + 1]);
}

/* Offers the sorties to k that leave from W[m][d] and land at k + 1 .. `reach`. Returns how far it is still worth
 * looking from earlier launches. Under cost, `cheapest` is the least that a launch has cost from which every useful
 * landing was within endurance; no dearer one can gain anything. */
static inline int offer_sorties_from(const Splitter *splitter, const int *path, int m, int d, int k, int reach,
                                     double *cheapest)
{
    const VehicleType *type = splitter->type;
    const struct Workspace *work = splitter->workspace;
    Label start = held_at(splitter, m)[d];
    int base = path[m - d], customer = path[k];
    double paid = !type->rules.by_cost ? 0
                                       : start.value + leg(&type->drones->cost, base, customer) - work->bill[k + 1] +
                                             bypass(&type->cost, work->bill, path, m - d, m, k, 0, 0);
    if (type->rules.by_cost && paid >= *cheapest)
        return reach;
    double launch = launch_duration(type->drones, base == DEPOT);
    double out = leg(&type->drones->time, base, customer), outbound = out + type->drones->service[customer];
    double driven =
        bypass(&type->time, work->clock, path, m - d, m, k, type->service[base], type->service[path[k - 1]]) -
        work->clock[k + 1];
    /* Earlier launches are not beaten by this one if the depot is among them and launches there are quicker. */
    bool beats_earlier = d == 0 && (path[0] != DEPOT || type->drones->depot_launch_time >= type->drones->launch_time);
    bool lasts = base != DEPOT || type->rules.depot_to_depot;

    for (int j = k + 1; j <= reach; j++) {
        bool at_end = path[j] == DEPOT;
        if (type->access[path[j]] == BY_SORTIE)
            return j - 1;
        if (at_end && base == DEPOT && !type->rules.depot_to_depot)
            break;
        double cost = type->rules.by_cost ? paid + work->bill[j] + leg(&type->drones->cost, customer, path[j]) : 0;
        if (type->rules.by_cost && cost >= held_at(splitter, j)->value)
            continue;
        double back = leg(&type->drones->time, customer, path[j]);
        double driving = driven + work->clock[j], flying = outbound + back;
        double recovered = max(driving, flying) + type->drones->recovery_time;
        double used = endurance_used(type->drones, launch, flying, flying, recovered, at_end);
        if (!sortie_lasts(type->drones, customer, (SortieTimes){out, 0, back, max(0, driving - flying)}, used,
                          at_end)) {
            if (d == 0 && driving > type->drones->endurance * (1 + 1e-9) && type->rules.endurance_kind != FLIGHT &&
                !(type->rules.depot_wait_free && path[reach] == DEPOT))
                return j - 1;
            lasts = false;
            continue;
        }
        double time = launch + recovered;
        Label label = {type->rules.by_cost ? cost : start.value + time, start.time + time};
        double fee = 0;
        if (splitter->pays_fees && label.value < held_at(splitter, j)->value) {
            fee = flying_fee(splitter, (Hop){base, customer, path[j], 0, launch, flying, recovered});
            fee += isinf(fee) ? 0 : bypass_fee(splitter, path, work->fee, m - d, m, k, j);
            label.value += fee;
        }
        offer(splitter, label, m - d, m, k, j);
        if (fee > 0) {
            lasts = false;
            continue;
        }
        if (!type->rules.by_cost && driving >= flying)
            return beats_earlier ? j - 1 : reach;
    }
    if (lasts)
        *cheapest = paid;
    return reach;
}

static inline void offer_sorties(const Splitter *splitter, const int *path, int last, int k)
{
    const VehicleType *type = splitter->type;
    /* The span is only there for speed, so it must not stand between a drone-only customer and its sortie. */
    int span = type->access[path[k]] == BY_SORTIE ? last : splitter->span;
    int reach = min_int(last, k + span);
    double cheapest = INFINITY;
    for (int m = k - 1; m >= max_int(0, k - span) && reach > k; m--) {
        for (int d = splitter->workspace->depth[m]; d >= 0; d--)
            reach = offer_sorties_from(splitter, path, m, d, k, reach, &cheapest);
        if (type->access[path[m]] == BY_SORTIE)
            break;
    }
}

static int trace_back(Splitter *splitter, int last)
{
    const struct Workspace *work = splitter->workspace;
    int count = 0;
    for (int j = last; j > 0; j = work->best[j].from) {
        Label label = *held_at(splitter, j);
        double misses = label.value < work->forbidden ? 0 : floor(label.value / work->forbidden);
        splitter->steps[count] = work->best[j];
        double cost = label.value - misses * work->forbidden;
        if (!splitter->type->rules.by_cost)
            cost = splitter->pays_fees ? cost - label.time : 0;
        splitter->steps[count++].sum = (Tally){cost, label.time, 0, misses};
    }
    return count;
}

static int find_steps(Splitter *splitter, const int *path, int last)
{
    const VehicleType *type = splitter->type;
    struct Workspace *work = splitter->workspace;
    for (int j = 1; j <= last; j++) {
        int from = path[j - 1], to = path[j];
        work->clock[j] = work->clock[j - 1] + type->service[from] + leg(&type->time, from, to);
        if (type->rules.by_cost)
            work->bill[j] = work->bill[j - 1] + leg(&type->cost, from, to);
        if (splitter->pays_fees)
            work->fee[j] = driving_fee(splitter, from, to);
        held_at(splitter, j)->value = INFINITY;
        work->best[j] = (Operation){.from = j - 1, .looped = j - 1, .to = j};
    }
    for (int k = 0; k < last; k++) {
        add_loops(splitter, path, k);
        offer_drives(splitter, path, k);
        if (k > 0 && type->drones->count && (type->access[path[k]] & BY_SORTIE))
            offer_sorties(splitter, path, last, k);
    }
    return trace_back(splitter, last);
}

/* Without loops. `time` is what the step takes. */
static double fee_of_step(const Splitter *splitter, const int *path, Operation step, double time)
{
    const DroneType *drone = splitter->type->drones;
    double fee = bypass_fee(splitter, path, NULL, step.from, step.from, step.flown, step.to);
    if (!step.flown)
        return fee;
    int base = path[step.from], customer = path[step.flown], to = path[step.to];
    double launch = launch_duration(drone, base == DEPOT);
    double flying = leg(&drone->time, base, customer) + drone->service[customer] + leg(&drone->time, customer, to);
    return fee + flying_fee(splitter, (Hop){base, customer, to, 0, launch, flying, time - launch});
}

static bool is_free_of_fees(const Splitter *splitter, const int *path, int count)
{
    for (const Operation *step = splitter->steps, *end = step + count; step < end; step++) {
        double time = step->sum.time - (step + 1 < end ? step[1].sum.time : 0);
        if (step->looped > step->from || fee_of_step(splitter, path, *step, time) > 0)
            return false;
    }
    return true;
}

int split(Splitter *splitter, const int *path, int last)
{
    int *wariness = &splitter->workspace->wariness;
    if (splitter->pays_fees && *wariness > 0) {
        --*wariness;
    } else if (splitter->pays_fees) {
        splitter->pays_fees = false;
        int count = find_steps(splitter, path, last);
        splitter->pays_fees = true;
        if (is_free_of_fees(splitter, path, count))
            return count;
        *wariness = 4;
    }
    return find_steps(splitter, path, last);
}
