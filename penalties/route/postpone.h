/* The last touch to a plan. */
#pragma once

#include "penalty.h"

/* Writes a plan again with its jobs, and with the holds that it needs. If `postponing` and the order is free, each
 * vehicle also sets out as late as it can, and drones wait for windows on board rather than at their customers, as far
 * as no rule breaks, the objective is no worse and the vehicle comes home no later. On those terms, an order
 * is also handed over the first time that its vehicle is at its place. */
void schedule_plan(const Problem *problem, Arena *arena, const PlanItem *items, int count, bool postponing, Plan *plan);
