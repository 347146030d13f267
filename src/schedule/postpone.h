/* The last touch to a plan under the free order. */
#pragma once

#include "tandem.h"

/* Writes a plan again with its jobs and holds. If `postponing`, each truck also sets out as late as it can, and drones
 * wait for windows on board rather than at their customers, as far as no rule breaks and no truck comes home later. */
void tandem_schedule(const void *rules, Arena *arena, const PlanItem *items, int count, bool postponing, Plan *plan);
