/* The calls of api.h that put a user's code into a model, and ask it about a checked plan. */
#include "model.h"
#include "plugin/local.h"
#include "plugin/plan_rule.h"
#include "plugin/whole.h"

enum { LOCAL_HOOKS = LEG_HOOK | SERVICE_HOOK | SORTIE_HOOK | TIMED_SORTIE_HOOK | ROUTE_HOOK };

static const char NOT_PREPARED[] = "the .drone file was generated without a --penalty";

static void put_in(Model *model)
{
    Arena *arena = &model->arena;
    model->heeded &= code_hooks(model->code);
    if (model->heeded & LOCAL_HOOKS) {
        add_local_rules(arena, model->problem, model->code, model->heeded);
        model_load_penalty(model);
    }
    if (model->heeded & PLAN_HOOK)
        model->penalty = penalty_under_rule(arena, model->problem, model->code, model->penalty, model->graph.size);
    if (model->heeded & WHOLE_PENALTY)
        model->penalty = whole_penalty_of(arena, model->problem, model->code, model->site_of, model->graph.size);
}

/* The problem's times and flags are for the hooks that the file was written for. With none, it is only to be asked. */
static bool is_expected(const Model *model)
{
    int hooks = code_hooks(model->code) & ~NEVER_LOWERS, expected = model->expected & ~NEVER_LOWERS;
    return !expected || (model->version == 1 ? !(hooks & ~expected) : hooks == expected);
}

static const char *attach(Model *model)
{
    WHILE_MEMORY_LASTS(model, put_in(model));
    return model->is_out_of_memory ? td_error(model) : NULL;
}

const char *td_attach_library(Model *model, const char *library, double patience)
{
    if (!model->code)
        return NOT_PREPARED;
    const char *failure = code_load(model->code, library, patience);
    if (!failure && !is_expected(model))
        return "the .drone file was generated for a --penalty that defines other functions; generate it again";
    return failure ? failure : attach(model);
}

const char *td_attach_rules(Model *model, const UserRules *rules)
{
    if (!model->code)
        return NOT_PREPARED;
    model->code->rules = *rules;
    return attach(model);
}

int td_hooks(const Model *model) { return model->code ? code_hooks(model->code) : 0; }

TdScore td_ask_plan(Model *model, const TdPlan *plan) { return ask_plan(model->code, plan); }

TdScore td_ask_leg(Model *model, const TdVehicle *vehicle, int from, int to)
{
    return ask_leg(model->code, vehicle, from, to);
}

TdScore td_ask_service(Model *model, const TdVehicle *vehicle, int customer)
{
    return ask_service(model->code, vehicle, customer);
}

TdScore td_ask_sortie(Model *model, TdSortie *sortie, double begins) { return ask_sortie(model->code, sortie, begins); }

typedef struct {
    const int *customers;
    double distance;
} Given;

static const int *list_given(const TdRoute *route) { return ((const Given *)route->context)->customers; }

static double measure_given(const TdRoute *route) { return ((const Given *)route->context)->distance; }

TdScore td_ask_route(Model *model, TdRoute *route, const int *customers, double distance)
{
    route->list = list_given;
    route->measure = measure_given;
    route->context = &(Given){customers, distance};
    return ask_route(model->code, route);
}

void td_ask_leg_times(Model *model, const TdVehicle *vehicle, double *times, int places)
{
    for (int from = 0; from < places; from++)
        for (int to = 0; to < places; to++, times++)
            if (from != to)
                *times = ask_leg_time(model->code, vehicle, from, to, *times);
}
