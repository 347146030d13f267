/* What a change to plain routes adds to their cost, with overloads and lateness at their present prices. */
#pragma once

#include "routes.h"

/* May give up with any price over `most`. */
double price_of_change(const Plain *plain, const Change *change, double most);

/* ---- Parts of a price. With a constant for `is_timed`, problems without times pay nothing for them. ---- */

static ALWAYS_INLINE double price_of_faults(const Plain *plain, const PlainRoute *route)
{
    return plain->load_price * over(0, route->room) + plain->time_price * route->late;
}

/* For so much more on a route, or at a depot. */
static inline double price_of_load(const Plain *plain, double room, double load)
{
    return plain->load_price * (over(load, room) - over(0, room));
}

/* Of the overloads of two routes and of their depots, after one has given the other so much. */
static ALWAYS_INLINE double overloads(const Plain *plain, const PlainRoute *gives, const PlainRoute *takes, double load)
{
    double overload = over(load, takes->room) + over(-load, gives->room);
    if (plain->has_full_depots && gives->trucks->depot != takes->trucks->depot)
        overload += over(load, takes->trucks->depot->room) + over(-load, gives->trucks->depot->room);
    return plain->load_price * overload;
}

static ALWAYS_INLINE double price_of_giving(const Plain *plain, const PlainRoute *gives, const PlainRoute *takes,
                                            double load)
{
    return overloads(plain, gives, takes, load) - overloads(plain, gives, takes, 0);
}

/* The way from one stop to a later one by a site alone, whose two legs cost so much; with the lateness that it adds. */
static ALWAYS_INLINE double price_of_way(const Plain *plain, bool is_timed, const Stop *before, int site,
                                         const Stop *after, double there, double further)
{
    if (!is_timed)
        return there + further;
    const Task *task = &plain->tasks[site];
    double arrives = before->leaves + time_of(plain, before->site, site, there);
    double goes_on = end_of_task(task, arrives) + time_of(plain, site, after->site, further);
    double late = before->late + over(arrives, task->latest) + over(goes_on, after->due) + after->late_after;
    return there + further + plain->time_price * (late - before->route->late);
}

/* A leg that leads from one route's head into a route's tail, in the place of the leg that led there. */
static ALWAYS_INLINE double price_of_link(const Plain *plain, bool is_timed, const Stop *head, const Stop *tail,
                                          double cost)
{
    if (!is_timed)
        return cost - tail->leg;
    double late = over(head->leaves + time_of(plain, head->site, tail->site, cost), tail->due);
    return cost - tail->leg + plain->time_price * (head->late + late + tail->late_after - tail->route->late);
}

/* Of leaving a stop out, apart from its load. */
static ALWAYS_INLINE double price_without(const Plain *plain, bool is_timed, const Stop *stop)
{
    if (!is_timed || stop->route->late == 0)
        return -stop->saving;
    double cost = cost_of(plain, stop[-1].site, stop[1].site);
    return price_of_link(plain, true, stop - 1, stop + 1, cost) - (cost - stop[1].leg) - stop->saving;
}

/* ---- A place for a site, apart from its load ---- */

static ALWAYS_INLINE Spot spot_between(const Plain *plain, bool is_timed, const Stop *before, const Stop *after,
                                       int site)
{
    double there = leg_to(&plain->cost, before->site, site), further = cost_of(plain, site, after->site);
    return (Spot){before, price_of_way(plain, is_timed, before, site, after, there, further) - after->leg};
}

static ALWAYS_INLINE Spot spot_after(const Plain *plain, bool is_timed, const Stop *before, int site)
{
    return spot_between(plain, is_timed, before, before + 1, site);
}

/* Of those before and after one stop. */
static ALWAYS_INLINE Spot cheaper_side(Spot before, Spot after)
{
    return (Spot){after.before - (before.price < after.price), min(before.price, after.price)};
}

static ALWAYS_INLINE Spot spot_beside(const Plain *plain, bool is_timed, const Stop *stop, int site)
{
    return cheaper_side(spot_after(plain, is_timed, stop - 1, site), spot_after(plain, is_timed, stop, site));
}

static inline Spot cheaper_spot(Spot one, Spot other) { return other.price < one.price ? other : one; }

/* On a route's first leg or its last. */
static ALWAYS_INLINE Spot spot_at_depot(const Plain *plain, bool is_timed, const PlainRoute *route, int site)
{
    return cheaper_spot(spot_after(plain, is_timed, start_of(route), site),
                        spot_after(plain, is_timed, finish_of(route) - 1, site));
}

/* ---- Common drafts ---- */

static inline Draft with_stop(const Stop *before, const Stop *stop)
{
    return (Draft){before->route, {up_to(before), lone(stop), from(before + 1)}};
}

static inline Draft without_stop(const Stop *stop) { return (Draft){stop->route, {up_to(stop - 1), from(stop + 1)}}; }

/* The route of `gone` without it, and with a stop after `before`, which may be `gone` itself. */
static inline Draft with_other_stop(const Stop *gone, const Stop *before, const Stop *stop)
{
    if (before < gone)
        return (Draft){gone->route, {up_to(before), lone(stop), onward(before + 1, gone - 1), from(gone + 1)}};
    return (Draft){gone->route, {up_to(gone - 1), onward(gone + 1, before), lone(stop), from(before + 1)}};
}
