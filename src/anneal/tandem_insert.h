/* Finding the best place for a customer in a tandem plan. */
#pragma once

#include "tandem_route.h"

/* From a moment at a stop: the least time until the route ends, and the latest that it may be without breaking a
 * window or the shift. With these, any change of that moment is priced in constant time. */
typedef struct {
    double remaining, latest;
} Outlook;

typedef struct {
    Outlook arrives, recovered, looped, leaves;
    double patience; /* how much longer the drones in the air can wait for the truck on the leg that begins here */
} Ahead;

typedef struct {
    Route route;
    Ahead *ahead; /* by stop */
    int ahead_room;
    bool surveyed; /* `ahead` is up to date */
} Truck;

typedef enum { NOWHERE, NEW_STOP, NEW_SORTIE, EXTRA_DROP } PlaceKind;

typedef struct {
    PlaceKind kind;
    double price;
    int truck;
    int first, second; /* the stop's position; the launch and the recovery; or the sortie and the place in it */
} Place;

/* What to look for, and how to weigh it. */
typedef struct {
    const Tandem *tandem;
    Rng *rng;
    int site;
    Access ways;
    double weight;   /* of a unit of violation */
    double makespan; /* of the plan as it stands */
    double thrift;   /* how much to mind using up a truck's or a drone's time where that costs nothing yet */
    double blink;    /* the chance of overlooking a place */
    double noise;    /* a later place must be cheaper by more than this */
    Place best;
} Quest;

/* Improves `quest->best` with the places on one truck, whose route must have been run. */
void seek_place(Quest *quest, Arena *arena, Truck *truck, int number);
