/* What a tour tells a vehicle to do, before a split has made trips and sorties of it. */
#pragma once

#include "penalty.h"

typedef enum { VEHICLE_NODE, STOP_NODE, SORTIE_NODE, RELOAD_NODE, OFF_ROAD_NODE, OPEN_NODE } Role;

typedef struct {
    int site;
    Role role;      /* at a stop, by a sortie, or whichever is better */
    int drone_type; /* of a sortie */
    int reloads;    /* whether a trip must begin with it; an int leaves no padding, so tasks compare as bytes */
} Task;

typedef struct {
    Role role;
    int which;      /* a type of vehicle, or else a site */
    int drone_type; /* of a sortie */
} TourNode;

/* Lists the tasks of the route that begins at `*item`, and moves on to the next. Each stop is followed by the customers
 * of the sorties that are launched there. A site comes once for each visit. Returns their number. */
int list_tasks(const Problem *problem, const PlanItem **item, const PlanItem *end, Task *tasks);
