/* The makespan of many vehicles, with a guide for annealing.
 *
 * A maximum hides every gain but the last vehicle's. The guide turns it into a soft maximum, in which all that finish
 * within about `softness` of the last have a say, and adds a little of the mean. */
#pragma once

#include "penalty.h"

static inline Score makespan_score(const double *finishes, int count, double softness)
{
    double latest = 0, total = 0, weight = 0;
    for (int i = 0; i < count; i++) {
        latest = max(latest, finishes[i]);
        total += finishes[i];
    }
    if (latest <= 0)
        return (Score){0};
    double width = softness * latest;
    for (int i = 0; i < count; i++)
        if (finishes[i] > latest - 12 * width)
            weight += exp((finishes[i] - latest) / width);
    return (Score){0, latest, width * log(weight) + 0.1 * total / count};
}

/* How much further past `target` something that ends at `finish` would end, if delayed. */
static inline double overshoot(double finish, double delay, double target)
{
    return max(finish + delay, target) - max(finish, target);
}
