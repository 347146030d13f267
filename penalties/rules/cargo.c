#include "cargo.h"

#include "places.h"

Course course_of(Fleet *fleet, const Route *route, const Job *dropped, const Job *after, const Job *added)
{
    fleet->course.count = 0;
    for (const Job *job = &route->set_out; job; job = job->next) {
        if (job != dropped)
            LIST_ADD(fleet->arena, fleet->course, job);
        if (job == after)
            LIST_ADD(fleet->arena, fleet->course, added);
    }
    int count = fleet->course.count;
    double *room = LIST_RESERVE(fleet->arena, fleet->amounts, 3 * count);
    return (Course){fleet, route->type, fleet->course.items, count, room, room + count};
}

/* What a job does with one load: the depot's parcels that leave the vehicle, and what comes on board of the rest. */
typedef struct {
    double parcels, pairs, returns;
    double aboard; /* that leave it too, but were there from the start */
} Flow;

static inline Flow with_site(Flow flow, const Handling *handling, int load, bool puts_down, bool takes_on)
{
    double off = puts_down * handling->off[load], on = takes_on * handling->on[load];
    if (handling->partner) {
        flow.pairs += on - off;
        return flow;
    }
    flow.returns += on;
    *(handling->carrier ? &flow.aboard : &flow.parcels) += off;
    return flow;
}

static inline bool is_among(const int16_t *sites, int count, int site)
{
    for (int i = 0; i < count; i++)
        if (sites[i] == site)
            return true;
    return false;
}

static Flow flow_of_sortie(const Fleet *fleet, const Job *job, int load)
{
    Flow flow = {0};
    for (int drop = 0; drop < job->sortie->drops; drop++) {
        const Handling *handling = &fleet->problem->handlings[job->sortie->parcels[drop]];
        if (!is_among(job->sortie->parcels, job->sortie->drops, handling->partner))
            flow = with_site(flow, handling, load, job->kind == LAUNCH, job->kind == RECOVER);
    }
    return flow;
}

static Flow flow_of_call(const Fleet *fleet, const Job *call, int load);

static inline Flow flow_of(const Fleet *fleet, const Job *job, int load)
{
    if (job->kind == SERVE)
        return with_site((Flow){0}, &fleet->problem->handlings[job->site], load, true, true);
    if (job->kind == LAUNCH || job->kind == RECOVER)
        return flow_of_sortie(fleet, job, load);
    return job->kind == CALL ? flow_of_call(fleet, job, load) : (Flow){0};
}

static Flow flow_of_call(const Fleet *fleet, const Job *call, int load)
{
    Flow flow = {0};
    FOR_ROUTES_FROM(route, fleet, fleet->problem->sites[call->site].station)
        for (const Job *there = route->set_out.next; there; there = there->next) {
            Flow supplied = flow_of(fleet, there, load);
            flow.parcels += supplied.parcels;
            flow.aboard += supplied.aboard;
        }
    return flow;
}

void weigh_course(Course course, int load)
{
    double *parcels = course.loading + course.count, pairs = course.type->aboard[load], returns = 0, ahead = 0;
    bool is_supplied = course.type->home->needs_call; /* by a truck that has them on board */
    for (int at = 0; at < course.count; at++) {
        Flow flow = flow_of(course.fleet, course.jobs[at], load);
        returns = loads_at(course.type, course.jobs[at]) ? 0 : returns + flow.returns;
        course.on_board[at] = (pairs += flow.pairs - !is_supplied * flow.aboard) + returns;
        ahead += parcels[at] = flow.parcels + is_supplied * flow.aboard;
    }
    if (ahead == 0)
        return;
    ahead = 0;
    for (int at = course.count - 1; at >= 0; at--) {
        course.on_board[at] += ahead;
        ahead = loads_at(course.type, course.jobs[at]) ? 0 : ahead + parcels[at];
    }
}

/* Each trip counts with its fullest leg. */
static double overload_of(Course course, double limit)
{
    double violation = 0, peak = 0;
    for (int at = 1; at < course.count; at++) {
        if (is_weighed(course.type, course.jobs[at - 1]->site, course.jobs[at]->site))
            peak = max(peak, course.on_board[at - 1]);
        if (ends_trip(course.jobs[at])) {
            violation += peak > 1e-9 ? overrun(peak, limit) : 0;
            peak = 0;
        }
    }
    return violation;
}

static inline bool takes_returns(const Fleet *fleet, const Job *job)
{
    return flow_of(fleet, job, PARCELS).returns > 0 || flow_of(fleet, job, WEIGHT).returns > 0;
}

static inline bool needs_loading(const Fleet *fleet, const Job *job)
{
    return flow_of(fleet, job, PARCELS).parcels > 0;
}

static inline bool is_for_depot(const Fleet *fleet, const Job *job)
{
    Flow flow = flow_of(fleet, job, PARCELS);
    return flow.parcels > 0 || (flow.aboard > 0 && !fleet->problem->handlings[job->site].mark) ||
           takes_returns(fleet, job);
}

/* The first loading of a day and the last unloading begin no further trip, so any vehicle may go to its depot for them.
 * The one takes the depot's own time, and the other none; but a drone always gets a fresh battery. */
static double depot_faults(Course course)
{
    const VehicleType *type = course.type;
    int last = course.count - 1, faults = 0;
    while (last > 0 && !is_for_depot(course.fleet, course.jobs[last]))
        last--;
    bool is_loaded = loads_at(type, course.jobs[0]), has_returns = false;
    for (int at = 1; at < course.count; at++) {
        const Job *job = course.jobs[at];
        bool is_depot = loads_at(type, job), is_first = is_depot && !is_loaded && !type->is_loaded,
             is_final = is_depot && at > last;
        if (job->kind == RELOAD) {
            double loading = is_final ? 0 : is_first ? type->handlings[job->site].setup : type->reload;
            course.loading[at] = type->flies ? max(loading, type->reload) : loading;
            faults += !(is_first || is_final || (type->reloads && (type->bases[job->site] & RELOADS)));
        }
        faults += !is_loaded && needs_loading(course.fleet, job);
        is_loaded |= is_depot;
        has_returns = !is_depot && (has_returns || takes_returns(course.fleet, job));
    }
    return faults + has_returns;
}

double course_violation(Course course)
{
    const VehicleType *type = course.type;
    double violation = type->roams || !loads_at(type, course.jobs[0]) ? depot_faults(course) : 0;
    for (int load = 0; load < course.fleet->problem->load_count; load++) {
        if (isinf(type->limits[load]))
            continue;
        weigh_course(course, load);
        violation += overload_of(course, type->limits[load]);
    }
    return violation;
}

int parted_ends(Fleet *fleet, const Route *route)
{
    const Handling *handlings = fleet->problem->handlings;
    uint64_t *holder = fleet->holders, vehicle = ++fleet->tick;
    int ends = 0;
    for (const Job *job = route->set_out.next; job; job = job->next) {
        int16_t own = (int16_t)job->site;
        bool flies = job->kind == LAUNCH || job->kind == RECOVER;
        const int16_t *sites = flies ? job->sortie->parcels : &own;
        uint64_t server = job->kind == LAUNCH ? ++fleet->tick : vehicle;
        for (int i = 0; i < (flies ? job->sortie->drops : job->kind == SERVE); i++) {
            const Handling *handling = &handlings[sites[i]];
            if (handling->collects)
                holder[sites[i]] = server;
            if (handling->partner && job->kind != RECOVER)
                ends +=
                    handling->collects || (holder[handling->partner] != vehicle && holder[handling->partner] != server)
                        ? 1
                        : -1;
        }
    }
    return ends;
}

double load_at_launch(const VehicleType *type, const int16_t *sites, int count, int load)
{
    double amount = 0;
    for (int i = 0; i < count; i++)
        if (!is_among(sites, i, type->handlings[sites[i]].partner))
            amount += type->handlings[sites[i]].off[load];
    return amount;
}

double sortie_overload(const Problem *problem, const VehicleType *type, const DroneType *drone, const int16_t *sites,
                       int count)
{
    double violation = 0;
    for (int load = 0; load < problem->load_count; load++) {
        if (isinf(drone->limits[load]))
            continue;
        double amount = load_at_launch(type, sites, count, load), peak = amount;
        for (int i = 0; i < count; i++) {
            amount += type->handlings[sites[i]].on[load] - type->handlings[sites[i]].off[load];
            if (i + 1 == count || is_weighed(type, sites[i], sites[i + 1]))
                peak = max(peak, amount);
        }
        violation += peak > 1e-9 ? overrun(peak, drone->limits[load]) : 0;
    }
    return violation;
}
