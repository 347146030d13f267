/* A plan without names, as C and Python hand it to each other: a list of items. A ROUTE is followed by its STOPs, then
 * by its SORTIEs, each with its PARCELs, and then by its jobs in their order, unless that is the fixed one. */
#pragma once

#include <stdbool.h>

#include "api.h"
#include "arena.h"

typedef struct {
    Arena *arena;
    PlanItem *items;
    int count, capacity;
} Plan;

static inline void plan_add(Plan *plan, PlanItem item)
{
    plan->items = arena_reserve(plan->arena, plan->items, &plan->capacity, plan->count + 1, sizeof item);
    plan->items[plan->count++] = item;
}

static inline void plan_add_route(Plan *plan, int vehicle)
{
    plan_add(plan, (PlanItem){.kind = ROUTE, .which = vehicle});
}
static inline void plan_add_stop(Plan *plan, int site) { plan_add(plan, (PlanItem){.kind = STOP, .which = site}); }
static inline void plan_add_parcel(Plan *plan, int site) { plan_add(plan, (PlanItem){.kind = PARCEL, .which = site}); }

static inline void plan_add_sortie(Plan *plan, int drone, int launch, int recover)
{
    plan_add(plan, (PlanItem){.kind = SORTIE, .which = drone, .launch = launch, .recover = recover});
}

static inline bool is_job(const PlanItem *item) { return item->kind >= SERVE_JOB; }

/* A route's items, part by part. */
typedef struct {
    const PlanItem *stops, *sorties, *jobs, *end;
} RouteItems;

static inline RouteItems route_items(const PlanItem *route, const PlanItem *end)
{
    RouteItems parts = {.stops = route + 1};
    const PlanItem *item = parts.stops;
    while (item < end && item->kind == STOP)
        item++;
    parts.sorties = item;
    while (item < end && (item->kind == SORTIE || item->kind == PARCEL))
        item++;
    parts.jobs = item;
    while (item < end && is_job(item))
        item++;
    parts.end = item;
    return parts;
}
