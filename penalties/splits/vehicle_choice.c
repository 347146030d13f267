#include "vehicle_choice.h"

#include "rules/load.h"
#include "rules/shift.h"

static bool is_plain(const VehicleType *type)
{
    return is_truck(type) && !type->reloads && !type->carried && !type->hooks && !is_pooled(type) &&
           !type->rules.places && !type->rules.cargo && !type->has_range && type->home->cost == 0 &&
           isinf(type->home->capacity);
}

static bool drives_alike(const VehicleType *type, const VehicleType *own)
{
    return type->depot == own->depot && travel_equals(&type->time, &own->time) && type->service == own->service;
}

/* Sums say nothing of windows and breaks, so where there are any, it must do at the same times all that `own` can. */
static bool may_stand_in(const VehicleType *type, const VehicleType *own)
{
    if (type == own || !type->count || !is_plain(type))
        return false;
    return !own->rules.clocked ||
           (drives_alike(type, own) && type->earliest == own->earliest && type->latest >= own->latest &&
            type->shift >= own->shift && type->hourly_cost == own->hourly_cost && type->overtime_cost == 0 &&
            type->rest.length == 0 && (!own->rules.pickups || type->capacity.weight >= own->capacity.weight));
}

static Score rough_score(const VehicleType *type, const Task *tasks, int count, Load load)
{
    double cost = type->fixed_cost + type->trip_cost, time = type->loading, violation = 0;
    for (int i = 0, here = type->depot; i <= count; i++) {
        int next = i < count ? tasks[i].site : type->depot;
        double service = i < count ? type->service[next] : 0;
        cost += leg(&type->cost, here, next) + type->service_cost * service;
        time += drive_time(type, here, next) + service;
        violation += i < count && !(type->access[next] & BY_STOP);
        here = next;
    }
    violation += load_violation(type->capacity, load, 0) + return_violation(type, type->earliest + time);
    return (Score){violation, .objective = type->rules.by_cost ? cost + wages(type, time) : type->earliest + time};
}

Choices better_trucks(const Problem *problem, const VehicleType *own, const Task *tasks, int count)
{
    Choices choices = {0};
    /* A station's parcels are not known yet, and pickups weigh on each leg differently. */
    if (!count || problem->type_count == 1 || problem->stations || !is_plain(own) ||
        (own->rules.pickups && !own->rules.clocked))
        return choices;
    Load load = {0};
    for (int i = 0; i < count; i++)
        load = load_plus(load, problem->sites[tasks[i].site].load, 1);
    Score own_score = rough_score(own, tasks, count, load), scores[MOST_CHOICES];
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++) {
        if (!may_stand_in(type, own) || load_violation(type->capacity, load, 0) > own_score.violation)
            continue;
        Score score = rough_score(type, tasks, count, load);
        if (!score_beats(score, choices.count < MOST_CHOICES ? own_score : scores[MOST_CHOICES - 1]))
            continue;
        int slot = min_int(choices.count, MOST_CHOICES - 1);
        choices.count = slot + 1;
        for (; slot > 0 && score_beats(score, scores[slot - 1]); slot--) {
            scores[slot] = scores[slot - 1];
            choices.types[slot] = choices.types[slot - 1];
        }
        scores[slot] = score;
        choices.types[slot] = type;
    }
    return choices;
}
