/* The fixed order of the jobs at a stop. The drones that are due are recovered in the order of their arrival. A reload
 * comes next. Loops are flown in rounds of as many as there are drones on board. Then the onward sorties are launched,
 * the customer is served or the station supplied, and at last the driver may rest. A drone rests before its reload. */
#pragma once

#include "route/route.h"

typedef enum { STARTING, RECOVERING, RELOADING, LOOPING, LAUNCHING, SERVING, RESTING, FINISHING } Stage;

static inline Stage fixed_stage(const Job *job)
{
    if (job->kind == LAUNCH || job->kind == RECOVER)
        return is_loop(job->sortie) ? LOOPING : job->kind == LAUNCH ? LAUNCHING : RECOVERING;
    if (job->kind == BREAK && job->route->type->flies)
        return RECOVERING;
    if (job->kind == BREAK && isfinite(as_rest(job)->terms.on_the_way))
        return STARTING;
    static const Stage STAGES[] = {[SET_OUT] = STARTING, [RELOAD] = RELOADING, [SERVE] = SERVING,   [CALL] = SERVING,
                                   [VISIT] = SERVING,    [BREAK] = RESTING,    [FINISH] = FINISHING};
    return STAGES[job->kind];
}

/* Of the jobs at a stop that are still to do, the one with the first turn is next. Equals keep their order. */
typedef struct {
    Stage stage;
    double arrival, launched;
} Turn;

/* `arrival` is the drone's, if the job is a recovery. */
static inline Turn fixed_turn(const Job *done, const Job *job, double arrival)
{
    if (job->kind == RECOVER)
        return (Turn){RECOVERING, arrival, job->sortie->launch.end};
    bool is_in_round = fixed_stage(job) == LOOPING && done->stop == job->stop && done->kind == LAUNCH;
    return (Turn){.stage = is_in_round && has_on_board(done, job->sortie->type) ? STARTING : fixed_stage(job)};
}

static inline bool comes_before(Turn a, Turn b)
{
    if (a.stage != b.stage)
        return a.stage < b.stage;
    return a.arrival != b.arrival ? a.arrival < b.arrival : a.launched < b.launched;
}
