/* Each task in turn becomes the truck's next stop, or is flown to from its last one. A label holds the truck's clock
 * and the drones that are away, and stands for one way to do the first j tasks whose last stop is task i:
 *
 *     L[j][j] = the best few of  drive(label, j),  over all labels of any L[j-1][i]
 *     L[j][i] = the best few of  fly(label, j),    over the labels of L[j-1][i]
 *
 * A drone stays away for as long as that does no harm: it is recovered when it is needed again, when it is there before
 * the truck leaves, or when the next stop would be too far or dearer for it.
 *
 * These times only choose. The route that comes of it is timed and scored as any other. */
#include "sortie_split.h"

#include <string.h>

#include "rules/battery.h"
#include "rules/places.h"
#include "event_tree.h"
#include "rules/cargo.h"
#include "rules/load.h"
#include "rules/rendezvous.h"
#include "rules/shift.h"
#include "rules/windows.h"

enum { MOST_AWAY = 12, LONGEST_RUN = 24, BEAM = 3, WIDE_BEAM = 8, LOOK_AHEAD = 10 };

/* Labels with a drone that cannot land at their last stop are a gamble, so they do not compete with the others. */
enum { BEAMS = 2 * (LONGEST_RUN + 1) };

typedef struct {
    const DroneType *drone;
    int launch, stop;                           /* the event of its launch, and the number of that stop */
    int from, customer;                         /* the latter is its last */
    double launching, launched, leaves, flying; /* it leaves that customer after so much flight and service */
    double waited;                              /* the truck, by the launch */
    Load load;
    const Task *first; /* of those in a row that it flies to */
    int drops;
} Away;

typedef struct {
    double clock, cost, violation, rank;
    double waited;  /* for windows, so far */
    double fresh;   /* when the drone that was recovered last has its battery swapped */
    int site, stop; /* the last stop, and its number */
    int event, aloft;
    bool has_own_job; /* still to do there */
    Away away[MOST_AWAY];
} Label;

typedef struct {
    int count;
    Label labels[WIDE_BEAM];
} Beam;

struct SortieSplitter {
    double weight; /* of a unit of violation */
    const Problem *problem;
    const VehicleType *type;
    int width; /* of a beam: wide where the tour says who flies, which leaves few of them in use */
    EventTree tree;
    const Task *ahead, *end;     /* the tasks still to come */
    Beam beams[2][BEAMS], *next; /* two for each number of tasks that have been flown to from the last stop */
};

SortieSplitter *sortie_splitter_new(Arena *arena, const Problem *problem)
{
    SortieSplitter *splitter = TAKE(arena, SortieSplitter, 1);
    splitter->tree.arena = arena;
    splitter->problem = problem;
    splitter->weight = price_of_violation(problem);
    return splitter;
}

static inline void copy_label(Label *to, const Label *from)
{
    memcpy(to, from, offsetof(Label, away) + (size_t)from->aloft * sizeof(Away));
}

static inline void note(SortieSplitter *splitter, Label *label, EventKind what, int which, int drone_type)
{
    label->event = event_add(&splitter->tree, (Event){label->event, what, which, drone_type, 0});
}

static inline void pay(Label *label, TdScore fee)
{
    label->violation += fee.violation;
    label->cost += fee.cost;
}

/* How long the last stop's own job still takes. */
static inline double own_work(const VehicleType *type, const Label *label)
{
    return !label->has_own_job ? 0 : is_base(type, label->site) ? type->reload : type->service[label->site];
}

/* ---- Drones ---- */

/* Whether it matters when it is recovered, apart from the truck's time. */
static inline bool has_limits(const VehicleType *type, const DroneType *drone)
{
    return isfinite(drone->longest) || drone->hooks || drone->is_metered || type->weighs_waits;
}

static inline double arrival_at(const Away *away, int site)
{
    return away->leaves + leg(&away->drone->time, away->customer, site);
}

/* What it costs and breaks to recover a drone at a site, once the truck has been busy for so much longer. */
static inline TdScore landing(const VehicleType *type, const Label *label, const Away *away, int site, double busy,
                              bool at_end)
{
    const DroneType *drone = away->drone;
    TdScore score = {(at_end && away->stop == 0 && !type->rules.depot_to_depot) || is_anywhere(type, site),
                     type->rules.by_cost ? leg(&drone->cost, away->customer, site) : 0};
    if (type->rules.truck_stays)
        score.violation += away->stop != label->stop || place_of(type, site) != place_of(type, label->site);
    if (!has_limits(type, drone))
        return score;
    double back = leg(&drone->time, away->customer, site), flying = away->flying + back;
    double arrives = away->leaves + back - away->launched, ready = label->clock + busy - away->launched;
    if (type->holds) { /* the launch can be put off by what both would wait */
        arrives = flying;
        ready -= label->waited - away->waited;
    }
    double airborne = max(arrives, ready) + drone->recovery_time;
    score.violation +=
        overrun(endurance_used(drone, away->launching, flying, arrives, airborne, at_end), drone->endurance);
    if (drone->is_metered) {
        SortieTimes times = {away->flying - drone->service[away->customer], arrives - flying, back,
                             max(0, ready - arrives)};
        double energy = sortie_energy(drone, away->customer, times, at_end);
        score = fee_plus(score, (TdScore){overrun(energy, drone->power.battery), drone->power.cost * energy});
    }
    if (type->weighs_waits)
        score = fee_plus(score, rendezvous_score(&type->rules, arrives - ready, 0, at_end));
    if (!drone->hooks)
        return score;
    Hop hop = {away->from, away->customer, site, away->launched - away->launching, away->launching, flying, airborne};
    return fee_plus(score, hop_fee(drone->hooks, hop));
}

/* Whether any of the next tasks could be the stop at which it lands. */
static bool may_land_ahead(const SortieSplitter *splitter, const Label *label, const Away *away)
{
    const VehicleType *type = splitter->type;
    for (const Task *task = splitter->ahead; task - splitter->ahead < LOOK_AHEAD; task++) {
        bool at_end = task == splitter->end;
        int site = at_end ? type->end : task->site;
        if ((at_end || task->role != SORTIE_NODE) &&
            landing(type, label, away, site, own_work(type, label) + drive_time(type, label->site, site), at_end)
                    .violation == 0)
            return true;
        if (at_end || is_base(type, site))
            break;
    }
    return false;
}

static inline bool may_land_here(const VehicleType *type, const Label *label, const Away *away)
{
    return away->stop != label->stop || type->rules.loops;
}

/* ---- The truck's jobs at a stop ---- */

static inline void do_own_job(SortieSplitter *splitter, Label *label)
{
    const VehicleType *type = splitter->type;
    if (!label->has_own_job)
        return;
    if (type->rules.clocked) {
        label->waited += max(0, type->sites[label->site].earliest - label->clock);
        label->violation += meet_window(type, &type->sites[label->site], &label->clock);
    }
    label->clock += own_work(type, label);
    label->has_own_job = false;
    note(splitter, label, OWN_JOB, label->site, 0);
}

/* Before a job that could begin at a time: the stop's own goes first if it fills the wait, or would be late. */
static inline void fill_wait(SortieSplitter *splitter, Label *label, double begins, double duration)
{
    const VehicleType *type = splitter->type;
    const Site *site = &type->sites[label->site];
    if (!label->has_own_job || !type->rules.free_order || is_base(type, label->site))
        return;
    bool fits = max(label->clock, site->earliest) + type->service[label->site] / 2 < begins;
    if (fits || max(begins, label->clock) + duration > site->latest)
        do_own_job(splitter, label);
}

static inline void recover(SortieSplitter *splitter, Label *label, int slot, bool at_end)
{
    Away *away = &label->away[slot];
    const DroneType *drone = away->drone;
    double arrives = arrival_at(away, label->site);
    fill_wait(splitter, label, arrives, drone->recovery_time);
    pay(label, landing(splitter->type, label, away, label->site, 0, at_end));
    label->clock = max(label->clock, arrives) + drone->recovery_time;
    label->cost += drone->hourly_cost * (label->clock - away->launched);
    label->fresh = label->clock + drone->swap_time;
    note(splitter, label, RECOVERY, away->launch, 0);
    memmove(away, away + 1, (size_t)(--label->aloft - slot) * sizeof *away);
}

/* Of the drones whose bits are set, the one that arrives first; or -1. */
static inline int soonest(const Label *label, unsigned among)
{
    int best = -1;
    double least = INFINITY;
    for (int slot = 0; among >> slot; slot++) {
        double arrives = among >> slot & 1 ? arrival_at(&label->away[slot], label->site) : INFINITY;
        if (arrives < least) {
            least = arrives;
            best = slot;
        }
    }
    return best;
}

static inline void recover_all(SortieSplitter *splitter, Label *label, unsigned among, bool at_end)
{
    for (int slot; (slot = soonest(label, among)) >= 0;) {
        recover(splitter, label, slot, at_end);
        among = (among & ((1u << slot) - 1)) | (among >> (slot + 1) << slot);
    }
}

/* As a bit: the drone that is away with the other end of a site's pair, if there is one. */
static inline unsigned bringing(const SortieSplitter *splitter, const Label *label, int site)
{
    int partner = partner_of(splitter->problem, site);
    for (int slot = 0; partner && slot < label->aloft; slot++)
        for (int drop = 0; drop < label->away[slot].drops; drop++)
            if (label->away[slot].first[drop].site == partner)
                return 1u << slot;
    return 0;
}

/* ---- Ranking ---- */

static void offer(SortieSplitter *splitter, int run, Label *label)
{
    const VehicleType *type = splitter->type;
    TdScore pending = {return_violation(type, label->clock), 0};
    double behind = 0;
    bool is_gamble = false;
    for (const Away *away = label->away; away < label->away + label->aloft; away++) {
        behind += max(0, arrival_at(away, label->site) - label->clock - own_work(type, label));
        if (away->stop == label->stop && !has_limits(type, away->drone))
            continue;
        TdScore score = landing(type, label, away, label->site, 0, false);
        if (score.violation > 0 || !may_land_here(type, label, away)) {
            bool has_hope = may_land_ahead(splitter, label, away);
            is_gamble |= has_hope && away->stop != label->stop;
            score.violation = has_hope ? 0 : max(score.violation, 0.01);
        }
        pending = fee_plus(pending, score);
    }
    double time = label->clock + own_work(type, label) + behind / type->carried;
    label->rank = label->cost + pending.cost + (type->rules.by_cost ? type->hourly_cost + 1e-9 : 1) * time +
                  splitter->weight * (label->violation + pending.violation);

    Beam *beam = &splitter->next[2 * run + is_gamble];
    Label *worst = beam->labels;
    for (Label *known = beam->labels; known < beam->labels + beam->count; known++) {
        if (known->rank == label->rank)
            return;
        worst = known->rank > worst->rank ? known : worst;
    }
    if (beam->count < splitter->width)
        copy_label(&beam->labels[beam->count++], label);
    else if (label->rank < worst->rank)
        copy_label(worst, label);
}

/* ---- Driving ---- */

/* The drones to recover before the truck drives on to a site, as bits. */
typedef struct {
    unsigned due;      /* those for which that seems better */
    unsigned doubtful; /* of the others and of those, the ones for which the opposite may turn out better */
} Landings;

static Landings landings_before(const SortieSplitter *splitter, const Label *label, int site, bool at_end)
{
    const VehicleType *type = splitter->type;
    double busy = own_work(type, label), drive = drive_time(type, label->site, site);
    Landings landings = {0};
    for (int slot = 0; slot < label->aloft; slot++) {
        const Away *away = &label->away[slot];
        if (!may_land_here(type, label, away))
            continue;
        TdScore now = landing(type, label, away, label->site, 0, false);
        TdScore later = landing(type, label, away, site, busy + drive, at_end);
        bool is_there = arrival_at(away, label->site) <= label->clock + busy;
        bool is_due = now.violation != later.violation ? now.violation < later.violation
                      : now.cost != later.cost         ? now.cost < later.cost
                                                       : is_there;
        bool is_doubtful = later.violation > 0
                               ? !is_there && may_land_ahead(splitter, label, away)
                               : now.violation == 0 && (is_due != is_there || away->drone->recovery_time > 0);
        landings.due |= (unsigned)is_due << slot;
        landings.doubtful |= (unsigned)is_doubtful << slot;
    }
    return landings;
}

static void drive(SortieSplitter *splitter, Label *label, unsigned landed, int site, bool at_end)
{
    const VehicleType *type = splitter->type;
    recover_all(splitter, label, landed, false);
    do_own_job(splitter, label);
    double time = drive_time(type, label->site, site);
    label->clock += time;
    label->cost += type->rules.by_cost ? leg(&type->cost, label->site, site) : 0;
    label->violation +=
        (time >= type->time.no_way) + (!at_end && !is_base(type, site) && !(type->access[site] & BY_STOP));
    if (type->hooks)
        pay(label, visit_fee(type->hooks, label->site, site));
    label->stop += !type->rules.places || place_of(type, site) != place_of(type, label->site);
    label->site = site;
    note(splitter, label, ARRIVAL, site, 0);
    recover_all(splitter, label, bringing(splitter, label, site), false);
    label->has_own_job = !at_end;
    if (!at_end && !is_base(type, site))
        return;
    recover_all(splitter, label, (1u << label->aloft) - 1, at_end);
    do_own_job(splitter, label);
}

/* With the landings that seem best, with as few as may do, and with as many. */
static void offer_drives(SortieSplitter *splitter, const Label *from, int site, bool at_end)
{
    Landings landings = landings_before(splitter, from, site, at_end);
    unsigned ways[] = {landings.due, landings.due & ~landings.doubtful, landings.due | landings.doubtful};
    for (int way = 0; way < 3; way++) {
        if (way > 0 && ways[way] == ways[0])
            continue;
        Label label;
        copy_label(&label, from);
        drive(splitter, &label, ways[way], site, at_end);
        offer(splitter, 0, &label);
    }
}

/* ---- Flying ---- */

static inline void deliver(SortieSplitter *splitter, Label *label, Away *away, int customer)
{
    const VehicleType *type = splitter->type;
    const DroneType *drone = away->drone;
    double time = leg(&drone->time, away->customer, customer);
    label->cost += type->rules.by_cost ? leg(&drone->cost, away->customer, customer) : 0;
    away->leaves += time;
    if (type->rules.clocked)
        label->violation += meet_window(type, &type->sites[customer], &away->leaves);
    away->leaves += drone->service[customer];
    away->flying += time + drone->service[customer];
    away->customer = customer;
    away->load = load_plus(away->load, type->sites[customer].load, 1);
    away->first = away->drops++ ? away->first : splitter->ahead - 1;
    note(splitter, label, DROP, customer, 0);
}

/* False if no such drone is on board, and none may land here. */
static bool launch(SortieSplitter *splitter, Label *label, const DroneType *drone, int customer)
{
    const VehicleType *type = splitter->type;
    unsigned landable = 0, needed = bringing(splitter, label, customer);
    bool is_here = label->has_own_job && partner_of(splitter->problem, customer) == label->site && label->site;
    if (is_anywhere(type, label->site) || is_at_door(type, label->site, customer) ||
        (is_here && !type->rules.free_order) ||
        (needed && !may_land_here(type, label, &label->away[soonest(label, needed)])))
        return false;
    recover_all(splitter, label, needed, false);
    if (is_here)
        do_own_job(splitter, label);
    int on_board = drone->count;
    for (int slot = 0; slot < label->aloft; slot++) {
        on_board -= label->away[slot].drone == drone;
        landable |= (unsigned)(label->away[slot].drone == drone && may_land_here(type, label, &label->away[slot]))
                    << slot;
    }
    if (on_board == 0 || label->aloft == MOST_AWAY) {
        if (!landable)
            return false;
        recover(splitter, label, soonest(label, landable), false);
    }
    double launching = launch_duration(drone, label->stop == 0);
    double begins = max(max(label->clock, drone->earliest), on_board <= 1 ? label->fresh : 0);
    if (type->holds) { /* for as long as it could not wait for the window aloft */
        double out = leg(&drone->time, label->site, customer), spare = max(0, drone->longest - 2 * out);
        begins = max(begins, type->sites[customer].earliest - launching - out - spare);
    }
    fill_wait(splitter, label, begins, launching);
    label->waited += max(0, begins - label->clock);
    label->clock = max(label->clock, begins) + launching;
    note(splitter, label, DRONE_LAUNCH, 0, drone->number);
    Away *away = &label->away[label->aloft++];
    *away = (Away){
        .drone = drone, .launch = label->event, .stop = label->stop, .launching = launching, .waited = label->waited};
    away->from = away->customer = label->site;
    away->launched = away->leaves = label->clock;
    deliver(splitter, label, away, customer);
    return true;
}

/* Whether the sortie that was launched last could go on to a site. */
static bool has_room(const SortieSplitter *splitter, const Label *label, const Away *last, int site)
{
    const VehicleType *type = splitter->type;
    if (last->drops >= last->drone->drops)
        return false;
    if (!type->rules.cargo)
        return load_violation(last->drone->capacity, load_plus(last->load, type->sites[site].load, 1), 0) == 0;
    int16_t sites[MOST_DROPS];
    for (int drop = 0; drop <= last->drops; drop++)
        sites[drop] = (int16_t)last->first[drop].site;
    unsigned brings = bringing(splitter, label, site);
    bool is_on_board = brings
                           ? brings == 1u << (label->aloft - 1)
                           : !(label->has_own_job && label->site && partner_of(splitter->problem, site) == label->site);
    return is_on_board && sortie_overload(splitter->problem, type, last->drone, sites, last->drops + 1) == 0;
}

/* Returns whether there is any way. */
static bool offer_flights(SortieSplitter *splitter, const Label *from, int run, Task task)
{
    const VehicleType *type = splitter->type;
    bool any = false;
    Label label;
    for (const DroneType *drone = type->drones; drone < type->drones + type->drone_types; drone++) {
        bool is_named = task.role == SORTIE_NODE && task.drone_type < type->drone_types;
        if ((is_named && drone->number != task.drone_type) || !(drone->access[task.site] & BY_SORTIE))
            continue;
        copy_label(&label, from);
        bool is_in_reach = leg(&drone->time, from->site, task.site) <= drone->longest;
        if ((is_in_reach || !(type->access[task.site] & BY_STOP)) && launch(splitter, &label, drone, task.site)) {
            offer(splitter, run, &label);
            any = true;
        }
        const Away *last = run > 1 ? &from->away[from->aloft - 1] : NULL;
        if (last && last->drone == drone && splitter->tree.events.items[from->event].what == DROP &&
            has_room(splitter, from, last, task.site)) {
            copy_label(&label, from);
            deliver(splitter, &label, &label.away[label.aloft - 1], task.site);
            offer(splitter, run, &label);
            any = true;
        }
    }
    return any;
}

/* A later launch is a shorter time aloft. Drones that could not wait that long are recovered first. */
static void offer_flights_after_own_job(SortieSplitter *splitter, const Label *from, int run, Task task)
{
    const VehicleType *type = splitter->type;
    unsigned urgent = 0;
    for (int slot = 0; slot < from->aloft; slot++) {
        const Away *away = &from->away[slot];
        if (away->stop != from->stop &&
            landing(type, from, away, from->site, own_work(type, from), false).violation > 0)
            urgent |= 1u << slot;
    }
    Label label;
    copy_label(&label, from);
    recover_all(splitter, &label, urgent, false);
    do_own_job(splitter, &label);
    offer_flights(splitter, &label, run, task);
}

/* `needs_a_stop` says that the trip ends after this task, and may not be without one. */
static void extend(SortieSplitter *splitter, const Label *from, int run, Task task, bool needs_a_stop)
{
    const VehicleType *type = splitter->type;
    bool may_fly = task.role != STOP_NODE && run < LONGEST_RUN &&
                   !(needs_a_stop && (is_base(type, from->site) || from->site == type->start));
    bool flies = may_fly && offer_flights(splitter, from, run + 1, task);
    if (flies && type->limits_waiting && type->rules.free_order && own_work(type, from) > 0)
        offer_flights_after_own_job(splitter, from, run + 1, task);
    if (!flies || (task.role != SORTIE_NODE && (type->access[task.site] & BY_STOP)))
        offer_drives(splitter, from, task.site, false);
}

/* ---- The route ---- */

/* Makes the next beams the present ones, and returns those. */
static const Beam *move_on(SortieSplitter *splitter)
{
    const Beam *beams = splitter->next;
    splitter->next = splitter->beams[beams == splitter->beams[0]];
    for (int beam = 0; beam < BEAMS; beam++)
        splitter->next[beam].count = 0;
    return beams;
}

static int best_way_home(SortieSplitter *splitter)
{
    const Beam *beams = move_on(splitter), *home = splitter->next;
    for (const Beam *beam = beams; beam < beams + BEAMS; beam++)
        for (int label = 0; label < beam->count; label++)
            offer_drives(splitter, &beam->labels[label], splitter->type->end, true);
    const Label *best = home->labels;
    for (const Label *label = best + 1; label < home->labels + home->count; label++)
        best = label->rank < best->rank ? label : best;
    return best->event;
}

void split_into_sorties(SortieSplitter *splitter, const VehicleType *type, const Task *tasks, int count, Plan *plan)
{
    splitter->type = type;
    splitter->tree.events.count = 0;
    splitter->ahead = tasks;
    splitter->end = tasks + count;
    splitter->width = WIDE_BEAM;
    for (int i = 0; i < count; i++)
        splitter->width = tasks[i].role == OPEN_NODE ? BEAM : splitter->width;
    move_on(splitter);
    offer(splitter, 0, &(Label){.clock = type->earliest + type->loading, .site = type->start, .event = -1});
    bool may_fly_only = type->rules.depot_to_depot || type->rules.loops;
    while (splitter->ahead < splitter->end) {
        const Beam *beams = move_on(splitter);
        Task task = *splitter->ahead++;
        may_fly_only &= !is_base(type, task.site);
        bool needs_a_stop = splitter->ahead < splitter->end ? is_base(type, splitter->ahead->site) : !may_fly_only;
        for (int beam = 0; beam < BEAMS; beam++)
            for (int label = 0; label < beams[beam].count; label++)
                extend(splitter, &beams[beam].labels[label], beam / 2, task, needs_a_stop);
    }
    events_write(&splitter->tree, best_way_home(splitter), type, plan);
}
