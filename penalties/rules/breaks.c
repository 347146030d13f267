#include "breaks.h"

#include "route/score.h"

Job *end_of_spell(const Job *start)
{
    Route *route = start->route;
    Job *job = &route->finish;
    int count = 0;
    FOR_BREAKS(rest, route) {
        job = start->kind == SET_OUT ? &rest->job : job;
        count++;
    }
    if (count > 1) /* the chain does not know their order */
        for (job = start->next; job->kind != BREAK && job->kind != FINISH;)
            job = job->next;
    return job;
}

double overwork(const Route *route, double delay)
{
    double over = 0;
    for (const Job *start = &route->set_out; start->kind != FINISH; start = end_of_spell(start)) {
        Spell spell = spell_after(start, delay);
        over += excess(spell.ends - spell.begins, route->type->rest.after);
    }
    return over;
}

/* The one that is bound by the two times, or else comes nearest to them. */
static Rest *nearest_to_times(const Route *route, double delay)
{
    const Break *rule = &route->type->rest;
    Rest *nearest = NULL;
    FOR_BREAKS(rest, route) {
        if (rest->terms.by_times)
            return rest;
        if (!nearest ||
            mistiming(rule, time_of_break(&rest->job, delay)) < mistiming(rule, time_of_break(&nearest->job, delay)))
            nearest = rest;
    }
    return nearest;
}

double break_violation(const Route *route, double delay)
{
    const Break *rule = &route->type->rest;
    if (rule->length == 0)
        return 0;
    Spell day = working_day(route, delay);
    const Rest *nearest = nearest_to_times(route, delay);
    if (!nearest)
        return is_due_by_times(rule, day) || excess(day.ends - day.begins + route->type->worked, rule->after) > 0;
    double amiss = hours_count(rule, day) ? overwork(route, delay) : 0;
    if (is_due_by_times(rule, day) && !nearest->terms.by_times)
        amiss += mistiming(rule, time_of_break(&nearest->job, delay));
    return amiss / route->type->rules.horizon;
}

void bind_break(Fleet *fleet, Route *route)
{
    const Break *rule = &route->type->rest;
    Rest *rest = nearest_to_times(route, 0);
    bool is_kept = is_due_by_times(rule, working_day(route, 0)) && mistiming(rule, begin_of(&rest->job)) == 0;
    if (!rest->terms.by_times && (is_kept || is_due_by_times(rule, working_day(route, longest_delay(route))))) {
        SAVE(fleet, &rest->terms);
        rest->terms.by_times = true;
        job_mark_stale(fleet, &rest->job);
        fleet_settle(fleet);
    }
}

void break_remove(Fleet *fleet, Route *route)
{
    FOR_BREAKS(rest, route)
        job_remove(fleet, &rest->job);
    if (route->opens > 0) {
        route_save(fleet, route);
        route->opens = 0;
        job_mark_stale(fleet, &route->set_out);
    }
}
