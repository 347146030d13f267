#include "model.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/plugin.h"
#include "search/postpone.h"
#include "version_1.h"

enum { FORMAT_VERSION = 2 };

/* The word after `penalty:` in a .drone file, and what it loads. */
static const struct {
    const char *name;
    Penalty (*load)(DroneFile *, const Graph *, const Problem *);
    Problem *(*version_1)(DroneFile *);
} KINDS[] = {
    {"fleet", fleet_tour, problem_load},
    {"tandem-compact", tandem_compact, version_1_tandem},
    {"tandem-flat", tandem_flat, version_1_tandem},
    {"stations", version_1_stations_tour, version_1_stations},
    {"bases", version_1_bases_tour, version_1_bases},
};

enum { KIND_COUNT = sizeof KINDS / sizeof *KINDS };

static void load(Model *model, const char *text)
{
    DroneFile *file = &model->file;
    const char *names[KIND_COUNT + 1] = {0};
    for (int i = 0; i < KIND_COUNT; i++)
        names[i] = KINDS[i].name;

    file_index(file, strcpy(TAKE(&model->arena, char, strlen(text) + 1), text));
    model->version = file_int(file, "truckdrone", 1, 1000000);
    if (model->version > FORMAT_VERSION)
        file_fail(file, "truckdrone", "gives a format version that this release cannot read; upgrade truckdrone");
    int kind = file_choice(file, "penalty", names);
    model->penalty_scale = file_number(file, "penalty_scale");
    model->heat = file_number(file, "heat");
    model->warm_up = file_number(file, "warm_up");
    model->graph = graph_load(file);
    model->problem = model->version == 1 ? KINDS[kind].version_1(file) : problem_load(file);
    model->penalty = KINDS[kind].load(file, &model->graph, model->problem);
    if (file_has(file, "user_kinds"))
        model->plugin = plugin_new(file, &model->graph, model->penalty, model->problem);
}

static void try_load(Model *model, const char *text)
{
    if (!setjmp(model->file.escape))
        load(model, text);
}

Model *td_open(const char *drone_text)
{
    Arena arena = {0};
    Model *model = TAKE(&arena, Model, 1);
    model->arena = arena;
    model->file.arena = model->plan.arena = &model->arena;

    /* The host program may have chosen a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), hosts = uselocale(plain);
    try_load(model, drone_text);
    uselocale(hosts);
    freelocale(plain);
    return model;
}

const char *td_error(const Model *model) { return model->file.error; }

void td_close(Model *model)
{
    if (model->plugin)
        plugin_close(model->plugin);
    Arena arena = model->arena; /* the model itself lives in it */
    arena_free(&arena);
}

double td_clock(void) { return wall_clock(); }

int td_size(const Model *model) { return model->graph.size; }

Score td_score(Model *model, const int *tour) { return model->penalty.score(model->penalty.state, tour); }

const PlanItem *td_spell_tour(Model *model, const int *tour, int *count)
{
    model->plan.count = 0;
    model->penalty.spell(model->penalty.state, tour, &model->plan);
    *count = model->plan.count;
    return model->plan.items;
}

const PlanItem *td_schedule_plan(Model *model, const PlanItem *plan, int postponing, int *count)
{
    Plan scheduled = {.arena = &model->arena};
    Arena scratch = {0};
    schedule_plan(model->problem, &scratch, plan, *count, postponing, &scheduled);
    arena_free(&scratch);
    *count = scheduled.count;
    return scheduled.items;
}

void td_anneal_tour(Model *model, int *tour, const Schedule *schedule, Monitor *monitor)
{
    Rng rng = {schedule->seed};
    Moves moves = tour_moves(&model->arena, &model->graph, &model->penalty, tour, &rng);
    anneal(&moves, schedule, &rng, monitor);
}

const PlanItem *td_anneal_plan(Model *model, const PlanItem *plan, const Schedule *schedule, Monitor *monitor,
                               int *count)
{
    Rng rng = {schedule->seed};
    Moves moves = plan_moves(model->problem, &model->arena, plan, *count, &rng);
    if (model->plugin)
        moves = plugin_moves(model->plugin, moves);
    anneal(&moves, schedule, &rng, monitor);
    model->plan.count = 0;
    moves.spell(moves.state, &model->plan);
    *count = model->plan.count;
    return model->plan.items;
}

const char *td_attach_library(Model *model, const char *library, double patience)
{
    if (!model->plugin)
        return "the .drone file was generated without a --penalty";
    const char *failure = plugin_load(model->plugin, library, patience);
    if (!failure)
        model->penalty = plugin_penalty(model->plugin);
    return failure;
}

void td_attach_rule(Model *model, TdScore (*rule)(const TdProblem *, const TdPlan *))
{
    plugin_set_rule(model->plugin, rule);
    model->penalty = plugin_penalty(model->plugin);
}

int td_is_whole(const Model *model) { return model->plugin && plugin_is_whole(model->plugin); }

TdScore td_ask(Model *model, const TdPlan *plan) { return plugin_ask(model->plugin, plan); }
