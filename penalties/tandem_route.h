/* One truck with any number of drones, and its timetable: the rules of the family in full. */
#pragma once

#include "tandem.h"

typedef struct {
    int site;
    int aloft; /* drones in the air when the truck leaves */
    int landings, loops;
    /* The truck arrives, has recovered the drones due, has flown the loops, has launched, and leaves. */
    double arrives, recovered, looped, launched, leaves;
    double last_round; /* the longest flight in the last round of loops */
} Stop;

typedef struct {
    int launch, recover; /* positions among the stops */
    int drops;
    int16_t parcels[MOST_DROPS];
    double weight, flying;  /* `flying` is flight and service, without waiting */
    double starts, arrives; /* the end of the launch, and the arrival at the recovery site */
} Sortie;

typedef struct {
    Stop *stops;
    Sortie *sorties; /* in the order of launching */
    int stop_count, sortie_count, stop_room, sortie_room;
    Tally tally;
} Route;

/* Room to work in, for the functions below. */
typedef struct {
    const Tandem *tandem;
    Arena *arena;
    Sortie **aloft;
    int *busy_until;
    uint64_t *visited, visit; /* by site: the number of the last run that stopped there */
} Timekeeper;

Timekeeper timekeeper_new(Arena *arena, const Tandem *tandem);

/* Leaves only the depot, as first and last stop. */
void route_clear(Arena *arena, Route *route);
void route_copy(Arena *arena, Route *to, const Route *from);
void route_insert_stop(Arena *arena, Route *route, int position, int site);
/* The sortie is launched after the others of its stop, or before them; loops always come before onward sorties. */
Sortie *route_insert_sortie(Arena *arena, Route *route, int launch, int recover, int customer, bool first);

/* Restores the order of launching after launches or recoveries have moved. */
void route_sort_sorties(Route *route);

/* Reads the route that begins at `item`, and returns where the next begins. */
const PlanItem *route_read(Arena *arena, Route *route, const PlanItem *item, const PlanItem *end);

static inline bool route_is_idle(const Route *route) { return route->stop_count == 2 && route->sortie_count == 0; }

/* Works out all times, and the tally. */
void route_run(Timekeeper *keeper, Route *route);
void route_spell(Timekeeper *keeper, const Route *route, Plan *plan);
