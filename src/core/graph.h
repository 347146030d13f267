/* The TSPLIB part of a .drone file: the nodes of a tour, and the edge weights that guide the search. */
#pragma once

#include "drone_file.h"
#include "travel.h"

typedef struct {
    int dimension; /* the nodes that the file lists; node 0 is where a tour starts */
    int size;      /* with them VEHICLES - 1 copies of node 0, which part one route from the next */
    Travel weights;
} Graph;

Graph graph_load(DroneFile *file);

/* `count` neighbours a node, as `nearest_places` gives them. */
int *graph_neighbours(Arena *arena, const Graph *graph, int count, Rng *rng);

static inline int graph_original(const Graph *graph, int node) { return node < graph->dimension ? node : 0; }

static inline double graph_weight(const Graph *graph, int from, int to)
{
    return leg(&graph->weights, graph_original(graph, from), graph_original(graph, to));
}
