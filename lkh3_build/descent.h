/* LKH's local search on the tours of a .drone problem, and the best of them so far. */
#pragma once

#include "adapter.h"

enum { KICK_NEIGHBOURS = 12 };

typedef struct {
    Model *model;
    int size;
    Rng rng;
    const int *neighbours;
    int *best, *current, *trial, *position;
    int *near_candidates; /* by node: how many of its candidate edges were chosen for their length */
    bool has_new_best;    /* since the others were chosen */
    Score best_score;
    double saved_at;
    bool unsaved;
} TourSearch;

TourSearch search_new(Model *model, const int *start);
void copy_tour(const TourSearch *search, int *to, const int *from);

/* Keeps the tour if it is the best so far. */
void consider(TourSearch *search, const int *tour, Score score);
/* Saving as we go leaves a tour behind even if this process is killed. */
void save(TourSearch *search, double interval);

/* Has LKH set up its nodes and their candidate edges. */
void start_lkh(TourSearch *search);

/* Runs LKH's local search from `tour`. It begins at the edges that `settled` lacks, among the first `active` nodes; or
 * without a settled tour, at all. Returns the tour's length. */
GainType descend(TourSearch *search, const int *tour, const int *settled, int active);

/* plan_kicks.c: spends the model's share of the budget for them, and returns the trials that are left. */
int search_with_plan_kicks(TourSearch *search);
