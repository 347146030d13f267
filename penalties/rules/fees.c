#include "fees.h"

#include "places.h"
#include "range.h"
#include "route/late_start.h"
#include "route/trip_wait.h"

/* Completes a sortie whose customers stand in the hooks' list, and asks about it. */
static TdScore ask(const Hooks *hooks, TdSortie sortie, double launching, double begins, SortieChange change)
{
    int *customers = hooks->customers;
    if (change.customer) {
        memmove(customers + change.slot + 1, customers + change.slot,
                (size_t)(sortie.customer_count++ - change.slot) * sizeof *customers);
        customers[change.slot] = change.customer;
    }
    sortie.customers = customers;
    sortie.flying += change.flying;
    sortie.airborne += change.longer;
    sortie.duration = launching + sortie.airborne;
    return sortie_fee(hooks, sortie, begins + change.put_off);
}

TdScore fee_of_sortie(const Sortie *sortie, SortieChange change)
{
    const Hooks *hooks = sortie->type->hooks;
    const Job *launch = &sortie->launch, *recovery = &sortie->recovery;
    if (!hooks->sortie)
        return (TdScore){0};
    for (int drop = 0; drop < sortie->drops; drop++)
        hooks->customers[drop] = sortie->parcels[drop];
    TdSortie shown = {.launch = launch->site, .recover = recovery->site, .customer_count = sortie->drops};
    shown.flying = sortie->flying;
    shown.airborne = sortie->until_arrival + recovery->drone_wait + recovery->duration;
    return ask(hooks, shown, launch->duration, begin_of(launch), change);
}

/* A break or a collection may come between a drone's loading and its launch. */
static const Job *before_take_off(const VehicleType *type, const Trip *trip)
{
    const Job *job = trip->start;
    while (job->next != trip->end && stays_for(type, job->next))
        job = job->next;
    return job;
}

TdScore fee_of_trip(const Trip *trip, SortieChange change)
{
    const VehicleType *type = trip->end->route->type;
    if (!type->hooks->sortie)
        return (TdScore){0};
    TdSortie shown = {.launch = trip->start->site, .recover = trip->end->site};
    const Job *aground = before_take_off(type, trip);
    bool flies = false;
    for (const Job *job = trip->start->next; job != trip->end->next; job = job->next) {
        shown.flying += job->drive;
        flies |= !stays_down_for(type, job);
        if (job->kind != SERVE)
            continue;
        type->hooks->customers[shown.customer_count++] = job->site;
        shown.flying += !is_aground(type, job) * job->duration;
        shown.airborne += !is_aground(type, job) * job->wait;
    }
    if ((!shown.customer_count || !flies) && !change.customer)
        return (TdScore){0};
    shown.flying -= type->launch_time + type->recovery_time;
    shown.airborne += shown.flying + type->recovery_time;
    return ask(type->hooks, shown, type->launch_time, aground->end, change);
}

TdScore round_trip_fee(const VehicleType *type, int customer, double begins)
{
    int home = type->depot;
    double flying = leg(&type->time, home, customer) + type->service[customer] + leg(&type->time, customer, home);
    Hop hop = {home, customer, home, begins, type->launch_time, flying, flying + type->recovery_time};
    return hop_fee(type->hooks, hop);
}

static TdScore fee_of_way(const Sortie *sortie)
{
    const Hooks *hooks = sortie->type->hooks;
    TdScore fee = {0};
    int here = sortie->launch.site;
    for (int drop = 0; drop < sortie->drops; here = sortie->parcels[drop++])
        fee = fee_plus(fee, visit_fee(hooks, here, sortie->parcels[drop]));
    return fee_plus(fee, leg_fee(hooks, here, sortie->recovery.site));
}

/* Of the sortie or the drone's trip that a job ends, if the route sets out later by `delay`. */
static TdScore flight_fee(const Job *job, double delay)
{
    const VehicleType *type = job->route->type;
    if (job->kind == RECOVER) {
        double put_off = delay > 0 ? passed_on(&job->sortie->launch, delay) : 0;
        double longer = delay > 0 ? passed_on(job, delay) - put_off : 0;
        return fee_of_sortie(job->sortie, (SortieChange){.put_off = put_off, .longer = longer});
    }
    if (!type->flies || !ends_trip(job))
        return (TdScore){0};
    double hold = type->counts_waits ? max(trip_wait(job->trip).hold, passed_on(job->trip->start, delay)) : 0;
    const Job *aground = type->roams ? before_take_off(type, job->trip) : job->trip->start;
    hold = type->counts_waits ? max(0, hold - (aground->waited - job->trip->start->waited)) : 0;
    double saved = type->counts_waits ? min(hold, job->waited - job->wait - aground->waited) : 0;
    return fee_of_trip(job->trip, (SortieChange){.put_off = hold, .longer = -saved});
}

TdScore job_fee(const Job *job)
{
    const VehicleType *type = job->route->type;
    if (job->kind == SET_OUT)
        return (TdScore){0};
    TdScore fee = leg_fee(type->hooks, job->previous->site, job->site);
    if (job->kind == SERVE)
        return fee_plus(fee, service_fee(type->hooks, job->site));
    if (job->kind == RECOVER)
        fee = fee_plus(fee, fee_of_way(job->sortie));
    return type->counts_waits ? fee : fee_plus(fee, flight_fee(job, 0));
}

/* ---- A route's own rule ---- */

typedef struct {
    const Fleet *fleet;
    const Route *route;
    int extra; /* one more customer, or 0 */
} Listing;

/* Keeps those of a list that get a parcel from the depot. Returns its new end. */
static int *only_parcels(const Fleet *fleet, int *list, const int *end)
{
    for (const int *site = list; site < end; site++)
        if (fleet->problem->sites[*site].load.parcels > 0)
            *list++ = *site;
    return list;
}

static int *add_customers(const Fleet *fleet, const Route *route, int *list)
{
    for (const Job *job = route->set_out.next; job; job = job->next) {
        if (job->kind == SERVE)
            *list++ = job->site;
        for (int drop = 0; job->kind == LAUNCH && drop < job->sortie->drops; drop++)
            *list++ = job->sortie->parcels[drop];
        if (job->kind == CALL)
            FOR_ROUTES_FROM(supplied, fleet, fleet->problem->sites[job->site].station)
                list = only_parcels(fleet, list, add_customers(fleet, supplied, list));
    }
    return list;
}

static const int *list_customers(const TdRoute *shown)
{
    const Listing *listing = shown->context;
    int *customers = listing->route->type->hooks->customers;
    *add_customers(listing->fleet, listing->route, customers) = listing->extra;
    return customers;
}

static double measure_route(const TdRoute *shown)
{
    return range_of(((const Listing *)shown->context)->route).distance;
}

TdScore route_fee(const Fleet *fleet, const Route *route, int customer, double duration)
{
    const Hooks *hooks = route->type->hooks;
    if (!hooks->route)
        return (TdScore){0};
    Load load = customer ? fleet->problem->sites[customer].load : (Load){0};
    for (const Job *end = &route->finish; end->kind != SET_OUT; end = end->trip->start) {
        load.weight += end->trip->load.weight;
        load.parcels += end->trip->load.parcels;
    }
    Listing listing = {fleet, route, customer};
    if (route->type->rules.cargo) { /* the sums of trips have only the depot's parcels */
        const int *end = add_customers(fleet, route, hooks->customers);
        load = customer ? (Load){fleet->problem->sites[customer].drop, 0, 1} : (Load){0};
        for (const int *site = hooks->customers; site < end; site++)
            load = (Load){load.weight + fleet->problem->sites[*site].drop, 0, load.parcels + 1};
    }
    return hooks->route(hooks->state, &(TdRoute){hooks->vehicle, route->type->depot, (int)load.parcels, load.weight,
                                                 duration, list_customers, &listing, measure_route});
}

TdScore flights_fee(const Route *route, double delay)
{
    TdScore fee = {0};
    if (route->type->counts_waits && route->type->rules.sortie_hook)
        for (const Job *job = route->set_out.next; job; job = job->next)
            fee = fee_plus(fee, flight_fee(job, delay));
    return fee;
}
