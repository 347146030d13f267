#include "graph.h"

#include "nearest.h"
#include "travel_file.h"

static Travel load_points(DroneFile *file, int dimension, Metric metric)
{
    double *x = TAKE(file->arena, double, dimension), *y = TAKE(file->arena, double, dimension);
    Cursor cursor = file_section(file, "NODE_COORD_SECTION");
    for (int node = 0; node < dimension; node++) {
        next_int(&cursor, node + 1, node + 1);
        x[node] = next_int(&cursor, 0, 100000000);
        y[node] = next_int(&cursor, 0, 100000000);
    }
    Travel points = {
        .size = dimension, .metric = metric, .x = x, .y = y, .factor = 1, .step = 1, .rounding = TO_NEAREST};
    return travel_from_points(file->arena, points);
}

/* A matrix of the nodes could be many times as large as that of the sites. */
static Travel load_guided(DroneFile *file, int dimension)
{
    int sites = file_int(file, "sites", 1, MOST_SITES);
    Travel *guide = TAKE(file->arena, Travel, 1);
    *guide = travel_read(file, "guide", sites);
    Travel weights = {
        .size = dimension, .metric = GUIDED, .guide = guide, .step = 1, .rounding = TO_NEAREST, .symmetric = true};
    weights.site_of = file_ints(file, "guide_sites", dimension, 0, sites - 1);
    Cursor row = file_section(file, "guide_scale");
    weights.factor = next_amount(&row);
    weights.cap = next_amount(&row);
    return weights;
}

Graph graph_load(DroneFile *file)
{
    static const char *const TYPES[] = {[MATRIX] = "EXPLICIT", [EUCLIDEAN] = "EUC_2D", [MANHATTAN] = "MAN_2D", NULL};
    Graph graph = {.dimension = file_int(file, "DIMENSION", 1, MOST_NODES)};
    graph.size = graph.dimension + (file_has(file, "VEHICLES") ? file_int(file, "VEHICLES", 1, MOST_SITES) - 1 : 0);
    if (file->lent_count && file_has(file, "guide")) {
        graph.weights = load_guided(file, graph.dimension);
        return graph;
    }
    Metric metric = (Metric)file_choice(file, "EDGE_WEIGHT_TYPE", TYPES);
    if (metric == MATRIX) {
        Cursor cursor = file_section(file, "EDGE_WEIGHT_SECTION");
        double *table = next_numbers(&cursor, (size_t)graph.dimension * (size_t)graph.dimension);
        graph.weights = travel_from_table(file, cursor.key, graph.dimension, table);
        if (!graph.weights.symmetric)
            file_fail(file, cursor.key, "is not symmetric");
    } else {
        graph.weights = load_points(file, graph.dimension, metric);
    }
    return graph;
}

int *graph_neighbours(Arena *arena, const Graph *graph, int count, Rng *rng)
{
    const int *originals = nearest_places(arena, &graph->weights, count, 2, rng);
    int *neighbours = TAKE(arena, int, graph->size *count);
    int copies = graph->size - graph->dimension;
    for (int node = 0; node < graph->size; node++)
        for (int slot = 0; slot < count; slot++) {
            int other = originals[graph_original(graph, node) * count + slot];
            int copy = other == 0 ? rng_below(rng, copies + 1) : 0;
            neighbours[node * count + slot] = copy ? graph->dimension + copy - 1 : other;
        }
    return neighbours;
}
