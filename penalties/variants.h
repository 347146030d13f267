/* What one variant's penalty takes over from another. */
#pragma once

#include "splits/drivers.h"

/* ---- bases.c ---- */

/* For a tour in which every customer follows the node of its vehicle. */
TourScore score_on_the_road;

/* ---- stations.c ---- */

/* Gives each vehicle the tasks that follow its node, and lists the customers who are off the road. */
void hand_out_tasks(Reader *reader, const int *tour);
/* Once the trucks' routes are built, so that the times of their calls are known. */
void fly_to_the_rest(Reader *reader);
/* Adds the drones that have no node to a new reader. */
Penalty with_stationed_drones(Penalty penalty);

/* ---- general.c ---- */

Penalty general_tour(Arena *arena, const Problem *problem, const TourNode *nodes, int size);
