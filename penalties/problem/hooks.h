/* A user's local rules, as they hold for one type of vehicle. Where there are none, a type's `hooks` is NULL. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/api.h"

typedef struct {
    uint32_t key; /* 0 while the slot is empty */
    float violation;
    double cost;
} KnownLeg;

typedef struct Hooks {
    const TdVehicle *vehicle;
    void *state;
    /* Each of these four may be NULL. A sortie's time counts from the opening, and only in a clocked problem. */
    TdScore (*leg)(void *state, const TdVehicle *vehicle, int from, int to);
    TdScore (*sortie)(void *state, TdSortie *sortie, double begins);
    TdScore (*route)(void *state, TdRoute *route);
    const TdScore *services; /* by site */

    uint8_t *free_legs;   /* a bit for each leg that is known to have no fee, */
    KnownLeg *known_legs; /* and for the others a slot, which each takes from any other */
    bool *any_leg_fee;    /* whether one has been met so far, by any vehicle */
    double *longest;      /* the most time aloft of any sortie that has been allowed so far */
    uint32_t sites, slot_mask;
    const int *places; /* by site, and under 0 for anywhere. Legs and the ends of sorties are shown by these */
    int *customers;    /* room for a list of all sites */
} Hooks;

static inline TdScore fee_plus(TdScore sum, TdScore fee)
{
    return (TdScore){sum.violation + fee.violation, sum.cost + fee.cost};
}

static inline TdScore fee_minus(TdScore sum, TdScore fee)
{
    return (TdScore){sum.violation - fee.violation, sum.cost - fee.cost};
}

static inline bool is_free(TdScore fee) { return fee.violation == 0 && fee.cost == 0; }

static inline TdScore leg_fee(const Hooks *hooks, int from, int to)
{
    if (!hooks->leg || (from = hooks->places[from]) == (to = hooks->places[to]) || from < 0 || to < 0)
        return (TdScore){0};
    uint32_t key = (uint32_t)from * hooks->sites + (uint32_t)to;
    if (hooks->free_legs[key / 8] >> key % 8 & 1)
        return (TdScore){0};
    KnownLeg *known = &hooks->known_legs[key & hooks->slot_mask];
    if (known->key != key) {
        TdScore fee = hooks->leg(hooks->state, hooks->vehicle, from, to);
        if (is_free(fee)) {
            hooks->free_legs[key / 8] |= (uint8_t)(1 << key % 8);
            return fee;
        }
        *hooks->any_leg_fee = true;
        *known = (KnownLeg){key, fee.violation > 0 ? fmaxf((float)fee.violation, 1e-12f) : 0, fee.cost};
    }
    return (TdScore){known->violation, known->cost};
}

static inline TdScore service_fee(const Hooks *hooks, int site)
{
    return hooks->services ? hooks->services[site] : (TdScore){0};
}

/* For going to a site and serving it. */
static inline TdScore visit_fee(const Hooks *hooks, int from, int to)
{
    return fee_plus(leg_fee(hooks, from, to), service_fee(hooks, to));
}

/* Without its legs and services. */
static inline TdScore sortie_fee(const Hooks *hooks, TdSortie sortie, double begins)
{
    if (!hooks->sortie)
        return (TdScore){0};
    sortie.vehicle = hooks->vehicle;
    sortie.launch = hooks->places[sortie.launch] < 0 ? sortie.launch : hooks->places[sortie.launch];
    sortie.recover = hooks->places[sortie.recover] < 0 ? sortie.recover : hooks->places[sortie.recover];
    TdScore fee = hooks->sortie(hooks->state, &sortie, begins);
    if (fee.violation == 0 && sortie.airborne > *hooks->longest)
        *hooks->longest = sortie.airborne;
    return fee;
}

/* Most rules on sorties limit their length. So a search may, most of the time, pass over those that would be aloft for
 * longer than this. */
static inline double likely_longest(const Hooks *hooks)
{
    return hooks && hooks->sortie && *hooks->longest > 0 ? 1.02 * *hooks->longest : INFINITY;
}

/* A sortie to one customer. `launching` is how long its launch takes. */
typedef struct {
    int from, customer, to;
    double begins, launching, flying, airborne;
} Hop;

/* With its legs and its service. */
static inline TdScore hop_fee(const Hooks *hooks, Hop hop)
{
    TdScore fee = fee_plus(visit_fee(hooks, hop.from, hop.customer), leg_fee(hooks, hop.customer, hop.to));
    TdSortie sortie = {NULL,          hop.from,   hop.to,       1,
                       &hop.customer, hop.flying, hop.airborne, hop.launching + hop.airborne};
    return fee_plus(fee, sortie_fee(hooks, sortie, hop.begins));
}
