/* The way back from a plan to a tour of the fleet encoding. */
#pragma once

#include "tasks.h"

typedef struct PlanOrder PlanOrder;

PlanOrder *plan_order_new(Arena *arena, const Problem *problem, const TourNode *nodes, int size);

/* See `order` in penalty.h. */
int plan_order(PlanOrder *order, const Plan *plan, int *tour);
