/* penalty_calls FILE.drone: how many of the annealer's moves a second the penalty prices, when it redoes only what a
 * move changed and when it recomputes the whole tour. Both are shown the same annealed tour. */
#include <stdio.h>
#include <stdlib.h>

#include "anneal/anneal.h"
#include "library/model.h"

enum { ROOM = 1 << 24 };

static double calls_a_second(Model *model, Penalty penalty, int *tour)
{
    Rng rng = {1};
    Moves moves = tour_moves(&model->arena, &model->graph, &penalty, tour, &rng);
    moves.recall(moves.state);
    double began = wall_clock(), calls = 0;
    for (; wall_clock() - began < 1; calls += 1000)
        for (int call = 0; call < 1000; call++)
            moves.propose(moves.state, &rng, 1, INFINITY);
    return calls / (wall_clock() - began);
}

int main(int argc, char **argv)
{
    static char text[ROOM];
    FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
    Model *model = file && fread(text, 1, ROOM - 1, file) ? td_open(text) : NULL;
    if (!model || *td_error(model)) {
        fputs("usage: penalty_calls FILE.drone\n", stderr);
        return 2;
    }
    int *tour = TAKE(&model->arena, int, td_size(model));
    for (int node = 0; node < td_size(model); node++)
        tour[node] = node;
    td_anneal_tour(model, tour, &(Schedule){INFINITY, 20 * td_size(model), 1, 0.1, INFINITY, 0, 1, 0, {0}},
                   &(Monitor){0});

    Penalty whole = model->penalty;
    whole.estimate = NULL;
    whole.patch = NULL;
    double in_pieces = calls_a_second(model, model->penalty, tour), in_full = calls_a_second(model, whole, tour);
    printf("%.0f %.0f\n", in_pieces, in_full);
    td_close(model);
    return fclose(file);
}
