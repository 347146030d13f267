/* Holds, under the free order. The endurance bounds the time from a launch to its recovery, and the shift that from
 * setting out to finishing. Where waiting makes such a span too long, its first job is put off, by no more than is
 * needed. Doing so until nothing moves gives the earliest times that keep these rules, if any do. */
#pragma once

#include "route.h"

/* The job whose being put off might mend the violation of this one, or NULL. */
static inline Job *job_to_hold(const Tandem *tandem, Job *job)
{
    if (job->kind == RECOVER && tandem->holds)
        return &job->sortie->launch;
    return job->kind == FINISH ? &job->route->set_out : NULL;
}

/* Raises the `not_before` of `first`, for the sake of `last`. False if that cannot help. */
bool hold_back(Fleet *fleet, Job *first, const Job *last);
