#include "stretch.h"

bool may_give_stops(const Route *route)
{
    for (const Job *job = &route->set_out; job && route->type->rules.revisit; job = job->next)
        if (job->kind == VISIT && is_customer(&route->type->sites[job->site]))
            return false;
    return true;
}

void lift(Search *search, int list, Job *first, const Job *beyond)
{
    Fleet *fleet = search->fleet;
    search->lifted[list].count = 0;
    for (Job *stop = first, *next; stop != beyond; stop = next) {
        strip_stop(search, stop);
        next = stop->next->stop;
        job_remove(fleet, stop);
        if (stop->kind != VISIT)
            LIST_ADD(fleet->arena, search->lifted[list], stop);
    }
}

/* Returns the job after which the next one goes. A call that cannot stay is placed afresh later. */
static Job *lay_stop(Search *search, Job *stop, Job *after)
{
    if (stop->kind == CALL && !is_truck(after->route->type)) {
        removed_add(&search->removed, stop->site);
        return after;
    }
    job_insert(search->fleet, stop, after, stop);
    return stop;
}

void lay(Search *search, int list, Job *after, bool backwards)
{
    int count = search->lifted[list].count;
    for (int i = 0; i < count; i++)
        after = lay_stop(search, search->lifted[list].items[backwards ? count - 1 - i : i], after);
}

void lay_as_trip(Search *search, int list, Route *route, int first)
{
    Job *after = first_job_at(&route->finish)->previous;
    int count = search->lifted[list].count;
    if (count && !starts_trip(after->stop) && route->type->reloads) {
        Job *reload = reload_new(search->fleet, route->type->depot);
        job_insert(search->fleet, reload, after, reload);
        after = reload;
    }
    for (int i = 0; i < count; i++)
        after = lay_stop(search, search->lifted[list].items[(first + i) % count], after);
    join_empty_trip(search, route->last_trip.start);
}
