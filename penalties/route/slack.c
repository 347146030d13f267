#include "slack.h"

#include "route_score.h"
#include "rules/swaps.h"
#include "rules/ways.h"

/* Returns whether they have changed. */
static inline bool update(Fleet *fleet, Job *job)
{
    const VehicleType *type = job->route->type;
    const Job *next = job->next;
    double slack = next                         ? next->wait + next->slack
                   : has_own_span(&type->rules) ? INFINITY
                                                : 0,
           leeway = next ? next->wait + next->leeway : INFINITY;
    if (type->traffic && next && next->drive > 0 && isfinite(leeway) && !is_on_the_way(next)) {
        Way way = way_before(next);
        leeway = max(0, leeway + next->drive - drive_until(way.road, job->end + next->drive + leeway, way.usual));
    }
    if (job->kind == LAUNCH) {
        const Job *recovery = &job->sortie->recovery;
        double waits = job->drone_wait + recovery->drone_wait;
        slack = min(slack, waits + recovery->slack);
        leeway = min(leeway, waits + recovery->leeway);
    }
    const Job *launch = job->kind == RECOVER && type->longest_swap > 0 ? launch_waiting_for(job) : NULL;
    if (launch) {
        slack = min(slack, launch->slack);
        leeway = min(leeway, launch->leeway);
    }
    if (type->rules.clocked)
        leeway = min(leeway, window_margin(job));
    if (has_own_span(&type->rules))
        slack = min(slack, job->route->span - span_after(fleet, job));
    if ((slack == job->slack || fabs(slack - job->slack) <= 1e-13 * type->rules.horizon) &&
        (!type->rules.clocked || leeway == job->leeway))
        return false;
    SAVE(fleet, job);
    job->slack = slack;
    job->leeway = leeway;
    return true;
}

void mend_slack(Fleet *fleet, Stretch stretch)
{
    const Job *before = stretch.first->previous;
    bool inside = true;
    int launches_due = 0; /* whose recoveries have changed */
    double swap = stretch.last->route->type->longest_swap;
    double swapping = 0; /* how much further back a recovery may lie that a changed job waits for */
    for (Job *job = stretch.last; job != &fleet->origin; job = job->previous) {
        inside &= job != before;
        bool changed = update(fleet, job) || inside;
        if (job->kind == RECOVER && changed) {
            SAVE(fleet, &job->sortie->launch);
            job->sortie->launch.slack_stale = true;
            launches_due++;
        } else if (job->slack_stale) {
            job->slack_stale = false;
            launches_due--;
        }
        swapping = changed ? swap * (1 + 1e-6) : swapping - time_passed(job);
        if (!changed && launches_due == 0 && swapping <= 0)
            return;
    }
}
