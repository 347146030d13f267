/* Breaks: a driver rests at a stop or on the way, and a drone only at home.
 *
 * One is due between two times, if the vehicle sets out before the first and is home after the second. A vehicle that
 * escapes that, as by setting out late, rests by the hours: so often that no spell of work is longer than `after`.
 * Where the rule `is_strict`, that holds for every day. */
#pragma once

#include "route/late_start.h"
#include "windows.h"

typedef struct {
    double begins, ends;
} Spell;

/* If the route set out later by `delay`. */
static inline Spell working_day(const Route *route, double delay)
{
    return (Spell){sets_out(route) + delay, route->total.time + passed_on(&route->finish, delay)};
}

static inline bool is_due_by_times(const Break *rest, Spell day)
{
    return rest->length > 0 && excess(rest->earliest, day.begins) > 0 && excess(day.ends, rest->latest) > 0;
}

static inline bool hours_count(const Break *rest, Spell day) { return rest->is_strict || !is_due_by_times(rest, day); }

static inline bool has_break(const Route *route)
{
    FOR_BREAKS(rest, route)
        return true;
    return false;
}

static inline Window window_of_break(const Job *job)
{
    const Break *rule = &job->route->type->rest;
    const Rest *rest = as_rest(job);
    return rest->terms.by_times ? (Window){max(rule->earliest, rest->terms.opens), rule->latest}
                                : (Window){rest->terms.opens, INFINITY};
}

/* The break or the finish that ends the spell after setting out, or after a break. */
Job *end_of_spell(const Job *start);

/* By how long the spells of work are over what the hours allow. */
double overwork(const Route *route, double delay);

/* Beyond what timing has counted, which holds a break to its two times unless it is by the hours. */
double break_violation(const Route *route, double delay);

/* For a settled route with breaks: the two times bind one of them, unless it can escape those. */
void bind_break(Fleet *fleet, Route *route);

/* Takes a route's breaks away, or its late start. */
void break_remove(Fleet *fleet, Route *route);

/* break_places.c: gives a settled route the breaks that it lacks, and moves or drops those that are late or needless.
 * With `rng`, a place is now and then overlooked. The fleet is left settled. */
void break_mend(Fleet *fleet, Route *route, Rng *rng);

/* ---- For both files ---- */

static inline double time_of_break(const Job *job, double delay) { return begin_of(job) + passed_on(job, delay); }

static inline Spell spell_after(const Job *start, double delay)
{
    const Job *end = end_of_spell(start);
    Spell day = working_day(start->route, delay);
    return (Spell){start->kind == BREAK ? time_of_break(start, delay) + start->duration
                                        : day.begins - start->route->type->worked,
                   end->kind == BREAK ? time_of_break(end, delay) : day.ends};
}

/* By how long a break that begins then misses the two times. */
static inline double mistiming(const Break *rest, double begins)
{
    return excess(rest->earliest, begins) + excess(begins, rest->latest);
}
