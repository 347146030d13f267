#include "slack.h"

/* Returns whether they have changed. */
static inline bool update(Fleet *fleet, Job *job)
{
    const Tandem *tandem = fleet->tandem;
    const Job *next = job->next;
    double slack = next ? next->wait + next->slack : 0, leeway = next ? next->wait + next->leeway : INFINITY;
    if (job->kind == LAUNCH) {
        const Job *recovery = &job->sortie->recovery;
        double waits = job->drone_wait + recovery->drone_wait;
        slack = min(slack, waits + recovery->slack);
        leeway = min(leeway, waits + recovery->leeway);
    }
    if (job->kind == LAUNCH || job->kind == SERVE)
        leeway = min(leeway, max(job->margin, 0));
    if (fabs(slack - job->slack) <= 1e-13 * tandem->horizon && (!tandem->windows || leeway == job->leeway))
        return false;
    job_save(fleet, job);
    job->slack = slack;
    job->leeway = leeway;
    return true;
}

void mend_slack(Fleet *fleet, Stretch stretch)
{
    const Job *before = stretch.first->previous;
    bool inside = true;
    int launches_due = 0; /* whose recoveries have changed */
    for (Job *job = stretch.last; job != &fleet->origin; job = job->previous) {
        inside &= job != before;
        bool changed = update(fleet, job) || inside;
        if (job->kind == RECOVER && changed) {
            job_save(fleet, &job->sortie->launch);
            job->sortie->launch.slack_stale = true;
            launches_due++;
        } else if (job->slack_stale) {
            job->slack_stale = false;
            launches_due--;
        }
        if (!changed && launches_due == 0)
            return;
    }
}
