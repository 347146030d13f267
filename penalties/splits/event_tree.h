/* What happens on the many routes that the sortie split tries. Each is a chain of events, and they share their pasts.
 */
#pragma once

#include "penalty.h"

/* A stop's own job is its service, its call or its reload. */
typedef enum { ARRIVAL, OWN_JOB, DRONE_LAUNCH, DROP, RECOVERY } EventKind;

typedef struct {
    int previous; /* or -1 */
    EventKind what;
    int which;      /* a site; for a recovery, the event of its launch */
    int drone_type; /* of a launch */
    int number;     /* of a launch's sortie, once the route is written */
} Event;

typedef struct {
    Arena *arena;
    LIST(Event) events;
    LIST(Event *) route; /* the one that is being written, last event first */
} EventTree;

static inline int event_add(EventTree *tree, Event event)
{
    LIST_ADD(tree->arena, tree->events, event);
    return tree->events.count - 1;
}

/* Adds the route that ends with an event to a plan. */
void events_write(EventTree *tree, int last_event, const VehicleType *type, Plan *plan);
