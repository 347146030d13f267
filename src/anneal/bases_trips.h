/* A plan of the bases family as a set of trips, which is cheap to change and to copy. */
#pragma once

#include "bases.h"

enum { NONE = -1 };

typedef struct {
    int vehicle, first;
    int misplaced; /* customers whom the vehicle may not serve */
    Effort effort;
} Trip;

typedef struct {
    Trip *trips;
    int trip_count;
    int *next, *trip_of; /* by site; `next` is NONE at a trip's end */
    Workload *vehicles, *setups;
    double *room;
    Score score;
} Roster;

Roster roster_new(Arena *arena, const Bases *bases);
void roster_copy(const Bases *bases, Roster *to, const Roster *from);

/* Adds an empty trip, and returns its number. */
int roster_add_trip(const Bases *bases, Roster *roster, int vehicle);
/* Puts a customer on a trip, after another or (NONE) first. */
void roster_insert(const Bases *bases, Roster *roster, int trip, int after, int customer);
/* Takes the marked customers off a trip, and works out its effort anew. */
void roster_sweep_trip(const Bases *bases, Roster *roster, int trip, const bool *marked);
/* Drops empty trips, and sums up workloads and score. */
void roster_settle(const Bases *bases, Roster *roster);
void roster_spell(const Bases *bases, const Roster *roster, Plan *plan);

/* What one step minds when it looks for places. */
typedef struct {
    Rng *rng;
    double weight;    /* of a unit of violation */
    double objective; /* before the step */
    double blink;     /* the chance of overlooking a place */
    int favoured;     /* a setup to be used as if it were paid for, or NONE */
    int banned;       /* a base not to be used, or NONE */
} Outlook;

/* Puts a customer in the cheapest place, on a trip of its own if need be. Returns what that adds. */
double roster_place(const Bases *bases, Roster *roster, const Outlook *outlook, int customer);

/* Hands a whole trip to the vehicle for which it is cheapest, starting it at the best point of its round. If
 * `forced`, its own vehicle is no longer to be had; then false means that no other can take it. */
bool roster_rebase(const Bases *bases, Roster *roster, const Outlook *outlook, int trip, bool forced);
