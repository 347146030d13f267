#include "model.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

#include "plain/depot_sets.h"
#include "plain/plain_moves.h"
#include "plain/plain_parts.h"
#include "plugin/plan_rule.h"
#include "route/postpone.h"
#include "search/moves.h"
#include "search/parts.h"
#include "version_1.h"
#include "version_2.h"

enum { FORMAT_VERSION = 3 };

/* The word after `penalty:` in a .drone file of some versions, and what it loads. */
static const struct {
    int version;
    const char *name;
    PenaltyLoader *penalty;
    Problem *(*problem)(DroneFile *);
} KINDS[] = {
    {3, "fstsp", fstsp_penalty, problem_load},
    {3, "tspmd", tspmd_penalty, problem_load},
    {3, "vrpd", vrpd_penalty, problem_load},
    {3, "stations", stations_penalty, problem_load},
    {3, "bases", bases_penalty, problem_load},
    {3, "general", general_penalty, problem_load},
    {2, "fleet", general_penalty, problem_load},
    {2, "tandem-compact", vrpd_penalty, problem_load},
    {2, "tandem-flat", tspmd_penalty, problem_load},
    {1, "tandem-compact", vrpd_penalty, version_1_tandem},
    {1, "tandem-flat", tspmd_penalty, version_1_tandem},
    {1, "stations", version_1_stations_tour, version_1_stations},
    {1, "bases", version_1_bases_tour, version_1_bases},
};

enum { KIND_COUNT = sizeof KINDS / sizeof *KINDS };

void model_load_penalty(Model *model)
{
    model->penalty = KINDS[model->kind].penalty(&model->file, &model->graph, model->problem);
}

static Kicking read_kicking(DroneFile *file)
{
    Table row = file_table(file, "kicks");
    next_row(&row);
    Kicking kicking = {.free = min(amount_in(&row, "free"), 1)};
    kicking.judged = min(amount_in(&row, "judged"), 1 - kicking.free);
    kicking.steps = int_in(&row, "steps", 1, 100000000);
    kicking.calls = int_in(&row, "calls", 1, 100000000);
    kicking.schedule.hot = amount_in(&row, "hot");
    kicking.schedule.cold = amount_in(&row, "cold");
    kicking.schedule.cycle = max(limit_in(&row, "cycle"), 1);
    kicking.schedule.shaken = int_in(&row, "shaken", 0, 1);
    kicking.schedule.shrinking = min(amount_in(&row, "shrinking"), 1);
    end_table(&row);
    return kicking;
}

static void prepare_for_code(Model *model)
{
    DroneFile *file = &model->file;
    model->code = TAKE(&model->arena, Code, 1);
    model->code->facts = facts_load(file, model->problem);
    model->expected = file_hooks(file, "user_hooks");
    model->heeded = file_hooks(file, "user_heeded") & model->expected;
    model->site_of = file_ints(file, "user_nodes", model->graph.size, 0, model->problem->size - 1);
}

static void load(Model *model, const char *text)
{
    DroneFile *file = &model->file;
    file_index(file, strcpy(TAKE(&model->arena, char, strlen(text) + 1), text));
    model->version = file_int(file, "truckdrone", 1, 1000000);
    if (model->version > FORMAT_VERSION)
        file_fail(file, "truckdrone", "gives a format version that this release cannot read; upgrade truckdrone");
    if (model->version == 2)
        name_columns(file);
    const char *names[KIND_COUNT + 1] = {0};
    for (int i = 0; i < KIND_COUNT; i++)
        names[i] = KINDS[i].version == model->version ? KINDS[i].name : "";
    model->kind = file_choice(file, "penalty", names);
    model->penalty_scale = file_number(file, "penalty_scale");
    model->heat = file_number(file, "heat");
    model->warm_up = file_number(file, "warm_up");
    model->trial_calls = file_has(file, "trial_calls") ? file_int(file, "trial_calls", 1, 100000000) : INFINITY;
    if (file_has(file, "kicks"))
        model->kicking = read_kicking(file);
    model->graph = graph_load(file);
    model->problem = KINDS[model->kind].problem(file);
    model_load_penalty(model);
    if (file_has(file, "user_kinds"))
        prepare_for_code(model);
}

static void load_or_fail(Model *model, const char *text)
{
    if (!setjmp(model->file.escape))
        load(model, text);
}

static void try_load(Model *model, const char *text) { WHILE_MEMORY_LASTS(model, load_or_fail(model, text)); }

Model *td_open(const char *drone_text, const LentMatrix *matrices, int count)
{
    Model *model = calloc(1, sizeof *model);
    if (!model)
        return NULL;
    model->file.arena = model->plan.arena = model->scheduled.arena = &model->arena;
    model->file.lent = matrices;
    model->file.lent_count = count;

    /* The host program may have chosen a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), hosts = uselocale(plain);
    try_load(model, drone_text);
    uselocale(hosts);
    freelocale(plain);
    return model;
}

const char *td_error(const Model *model) { return td_is_out_of_memory(model) ? "out of memory" : model->file.error; }

int td_is_out_of_memory(const Model *model) { return !model || model->is_out_of_memory; }

void td_close(Model *model)
{
    if (!model)
        return;
    if (model->code)
        code_close(model->code);
    arena_free(&model->arena);
    free(model);
}

double td_clock(void) { return wall_clock(); }

int td_size(const Model *model) { return model->graph.size; }

Score td_score(Model *model, const int *tour)
{
    volatile Score score = {.violation = INFINITY};
    WHILE_MEMORY_LASTS(model, score = model_score(model, tour));
    return score;
}

static const PlanItem *written(const Model *model, const Plan *plan, int *count)
{
    *count = model->is_out_of_memory ? 0 : plan->count;
    return plan->items;
}

const PlanItem *td_spell_tour(Model *model, const int *tour, int *count)
{
    model->plan.count = 0;
    WHILE_MEMORY_LASTS(model, model->penalty.spell(model->penalty.state, tour, &model->plan));
    return written(model, &model->plan, count);
}

const PlanItem *td_schedule_plan(Model *model, const PlanItem *plan, int postponing, int *count)
{
    model->scheduled.count = 0;
    WHILE_MEMORY_LASTS(model,
                       schedule_plan(model->problem, &model->scratch, plan, *count, postponing, &model->scheduled));
    arena_free(&model->scratch);
    return written(model, &model->scheduled, count);
}

static void anneal_tour(Model *model, int *tour, const Schedule *schedule, Monitor *monitor)
{
    Rng rng = {schedule->seed};
    Moves moves = tour_moves(&model->arena, &model->graph, &model->penalty, tour, &rng);
    anneal(&moves, (Help){0}, schedule, &rng, monitor);
}

void td_anneal_tour(Model *model, int *tour, const Schedule *schedule, Monitor *monitor)
{
    WHILE_MEMORY_LASTS(model, anneal_tour(model, tour, schedule, monitor));
}

Moves model_plan_moves(Model *model, const PlanItem *plan, int count, Rng *rng)
{
    Arena *arena = &model->arena;
    Moves moves = plan_moves(model->problem, arena, plan, count, rng);
    return model->heeded & td_hooks(model) & PLAN_HOOK ? moves_under_rule(arena, model->problem, model->code, moves)
                                                       : moves;
}

/* As one of the schedule's workers. */
static void anneal_in_slot(Model *model, const Moves *moves, Sharing sharing, const Schedule *schedule, Rng *rng,
                           Monitor *monitor)
{
    int worker = schedule->slot.worker, team = max_int(1, min_int(schedule->slot.workers, sharing.most));
    if (worker == 0) {
        Schedule longer = *schedule;
        longer.deadline += (team - 1) * schedule->slot.closing;
        anneal(moves, (Help){.team = team_new(sharing, &model->arena, team)}, &longer, rng, monitor);
    } else if (worker >= team) {
        anneal(moves, (Help){0}, schedule, rng, monitor);
    }
}

static const Plan *spelt(Model *model, const Moves *moves)
{
    model->plan.count = 0;
    moves->spell(moves->state, &model->plan);
    return &model->plan;
}

/* Ruin and recreate builds the first plan in any case, and writes the last with its jobs. */
static void anneal_plan(Model *model, const PlanItem *plan, int count, const Schedule *schedule, Monitor *monitor)
{
    Rng rng = {schedule->seed};
    Arena *arena = &model->arena;
    Moves moves = model_plan_moves(model, plan, count, &rng), plain;
    int smallest = schedule->slot.smallest_part;
    if (td_hooks(model)) {
        anneal_in_slot(model, &moves, (Sharing){0}, schedule, &rng, monitor);
    } else if (schedule->descends && plain_moves(arena, moves.state, spelt(model, &moves), &rng, &plain)) {
        anneal_in_slot(model, &plain, plain_sharing(&plain, arena, smallest), schedule, &rng, monitor);
        moves.replace(moves.state, spelt(model, &plain), &rng);
    } else {
        anneal_in_slot(model, &moves, plan_sharing(&moves, arena, smallest), schedule, &rng, monitor);
    }
    spelt(model, &moves);
}

const PlanItem *td_anneal_plan(Model *model, const PlanItem *plan, const Schedule *schedule, Monitor *monitor,
                               int *count)
{
    WHILE_MEMORY_LASTS(model, anneal_plan(model, plan, *count, schedule, monitor));
    return written(model, &model->plan, count);
}

int td_depot_sets(Model *model, double reach, double deadline, unsigned long long seed, bool *sets, int most)
{
    volatile int count = 0;
    WHILE_MEMORY_LASTS(
        model, count = find_depot_sets(&model->scratch, model->problem, reach, deadline, &(Rng){seed}, sets, most));
    arena_free(&model->scratch);
    return count;
}
