#include "plugin.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "facts.h"

struct Plugin {
    TdWriter writer; /* first, so that a pointer to it is one to the whole */
    Plan *written;
    const TdProblem *problem;
    RuleFunction rule;
    TdScore (*whole)(const TdProblem *, const int *, int);
    void (*spell)(const TdProblem *, const int *, int, TdWriter *);

    Penalty base;
    Moves moves;
    Score base_score; /* of the last proposal */
    Replay replay;
    Plan plan;
    int size, *site_of, *sites; /* of a tour; by node; and a tour as sites */

    /* `calls` is odd while the user's code runs. */
    atomic_ulong calls;
    atomic_bool closing;
    double patience;
    pthread_t watchdog;
};

static inline void count_call(Plugin *plugin)
{
    unsigned long calls = atomic_load_explicit(&plugin->calls, memory_order_relaxed);
    atomic_store_explicit(&plugin->calls, calls + 1, memory_order_relaxed);
}

static void *keep_watch(void *argument)
{
    Plugin *plugin = argument;
    unsigned long seen = 0;
    for (double since = wall_clock(); !plugin->closing; nanosleep(&(struct timespec){0, 5000000}, NULL)) {
        unsigned long calls = plugin->calls;
        if (calls != seen || calls % 2 == 0)
            seen = calls, since = wall_clock();
        else if (wall_clock() - since > plugin->patience)
            give_up("one call has not returned after %.2g s; is there an endless loop?", plugin->patience);
    }
    return NULL;
}

static TdScore checked(TdScore score)
{
    if (!(score.violation >= 0) || !isfinite(score.cost))
        give_up("it returned the violation %g and the cost %g; both must be numbers, the first 0 or more",
                score.violation, score.cost);
    score.violation = min(score.violation, 1e6);
    return score;
}

/* ---- An added rule ---- */

TdScore plugin_ask(Plugin *plugin, const TdPlan *plan)
{
    count_call(plugin);
    TdScore score = plugin->rule(plugin->problem, plan);
    count_call(plugin);
    return checked(score);
}

/* The base score with the rule's verdict on the plan in `plan`. */
static Score with_rule(Plugin *plugin, Score base)
{
    Replay *replay = &plugin->replay;
    replay->leg_count = 0;
    memset(replay->served, 0, (size_t)plugin->problem->sites * sizeof *replay->served);
    memset(replay->by_drone, 0, (size_t)plugin->problem->sites * sizeof *replay->by_drone);
    replay_plan(replay, &plugin->plan);
    plugin->plan.count = 0;
    TdScore added = plugin_ask(
        plugin, &(TdPlan){base.objective, replay->leg_count, replay->legs, replay->served, replay->by_drone});
    base.violation += added.violation;
    base.objective += added.cost;
    return base;
}

static Score score_with_rule(void *state, const int *tour)
{
    Plugin *plugin = state;
    Score base = plugin->base.score(plugin->base.state, tour);
    plugin->base.spell(plugin->base.state, tour, &plugin->plan);
    return with_rule(plugin, base);
}

static void spell_base(void *state, const int *tour, Plan *plan)
{
    Plugin *plugin = state;
    plugin->base.spell(plugin->base.state, tour, plan);
}

static Score after_move(Plugin *plugin, Score base)
{
    plugin->moves.spell(plugin->moves.state, &plugin->plan);
    return with_rule(plugin, plugin->base_score = base);
}

static Score propose(void *state, Rng *rng, double weight, double limit)
{
    (void)limit; /* the rule may take back what the variant adds, so no trial can be given up early */
    Plugin *plugin = state;
    return after_move(plugin, plugin->moves.propose(plugin->moves.state, rng, weight, INFINITY));
}

static Score accept(void *state, Score proposed)
{
    Plugin *plugin = state;
    plugin->moves.accept(plugin->moves.state, plugin->base_score);
    return proposed;
}

static void reject(void *state) { ((Plugin *)state)->moves.reject(((Plugin *)state)->moves.state); }
static void remember(void *state) { ((Plugin *)state)->moves.remember(((Plugin *)state)->moves.state); }
static Score recall(void *state)
{
    return after_move(state, ((Plugin *)state)->moves.recall(((Plugin *)state)->moves.state));
}
static void spell_moves(void *state, Plan *plan)
{
    ((Plugin *)state)->moves.spell(((Plugin *)state)->moves.state, plan);
}

static Score retire(void *state, Rng *rng, double weight)
{
    Plugin *plugin = state;
    Score base = plugin->moves.retire(plugin->moves.state, rng, weight);
    return isinf(base.objective) ? base : after_move(plugin, base);
}

static void fix_fleet(void *state) { ((Plugin *)state)->moves.fix_fleet(((Plugin *)state)->moves.state); }

Moves plugin_moves(Plugin *plugin, Moves base)
{
    plugin->moves = base;
    return (Moves){
        .state = plugin,
        .size = base.size,
        .batch = base.batch,
        .propose = propose,
        .accept = accept,
        .reject = base.reject ? reject : NULL,
        .remember = remember,
        .recall = recall,
        .spell = spell_moves,
        .retire = base.retire ? retire : NULL,
        .fix_fleet = fix_fleet,
    };
}

/* ---- A whole penalty ---- */

static const int *as_sites(Plugin *plugin, const int *tour)
{
    for (int i = 0; i < plugin->size; i++)
        plugin->sites[i] = plugin->site_of[tour[i]];
    return plugin->sites;
}

static Score score_whole(void *state, const int *tour)
{
    Plugin *plugin = state;
    count_call(plugin);
    TdScore score = checked(plugin->whole(plugin->problem, as_sites(plugin, tour), plugin->size));
    count_call(plugin);
    return (Score){.violation = score.violation, .objective = score.cost};
}

static void write_item(TdWriter *writer, int kind, int which, int launch, int recover)
{
    Plugin *plugin = (Plugin *)writer;
    Plan *plan = plugin->written;
    ItemKind before = plan->count ? plan->items[plan->count - 1].kind : STOP;
    if (kind < ROUTE || kind > PARCEL || (kind != ROUTE && !plan->count) || (kind == PARCEL && before < SORTIE))
        give_up("td_spell must begin with td_route, and put each td_parcel after a td_sortie");
    if ((kind == STOP || kind == PARCEL) && (which < 0 || which >= plugin->problem->sites))
        give_up("td_spell names site %d; sites are 0 to %d", which, plugin->problem->sites - 1);
    if (plan->count > 100 * plugin->problem->sites + 100)
        give_up("td_spell writes on and on; is there an endless loop?");
    plan_add(plan, (PlanItem){.kind = (ItemKind)kind, .which = which, .launch = launch, .recover = recover});
}

static void spell_whole(void *state, const int *tour, Plan *plan)
{
    Plugin *plugin = state;
    plugin->written = plan;
    count_call(plugin);
    plugin->spell(plugin->problem, as_sites(plugin, tour), plugin->size, &plugin->writer);
    count_call(plugin);
}

/* ---- Loading ---- */

Plugin *plugin_new(DroneFile *file, const Graph *graph, Penalty base, const Problem *problem)
{
    Arena *arena = file->arena;
    Plugin *plugin = TAKE(arena, Plugin, 1);
    plugin->writer.add = write_item;
    plugin->problem = facts_load(file);
    plugin->base = base;
    int sites = plugin->problem->sites;
    plugin->replay = (Replay){.arena = arena,
                              .fleet = fleet_new(arena, problem),
                              .departure = file_number(file, "user_departure"),
                              .served = TAKE(arena, double, sites),
                              .by_drone = TAKE(arena, int, sites)};
    plugin->plan.arena = arena;
    plugin->size = graph->size;
    plugin->site_of = file_ints(file, "user_nodes", graph->size, 0, sites - 1);
    plugin->sites = TAKE(arena, int, graph->size);
    return plugin;
}

const char *plugin_load(Plugin *plugin, const char *library, double patience)
{
    plugin->patience = patience;
    if (pthread_create(&plugin->watchdog, NULL, keep_watch, plugin)) {
        plugin->patience = 0;
        return "no thread could be started to watch it";
    }
    count_call(plugin); /* loading runs the library's constructors */
    void *handle = dlopen(library, RTLD_NOW | RTLD_LOCAL);
    count_call(plugin);
    if (!handle)
        return dlerror();
    const int *version = dlsym(handle, "td_api_version");
    if (!version || *version > TRUCKDRONE_API)
        return "it must #include <truckdrone.h>, of this release or an earlier one";
    /* This is how POSIX has a function's address taken from dlsym. */
    *(void **)&plugin->rule = dlsym(handle, "td_rule");
    *(void **)&plugin->whole = dlsym(handle, "td_penalty");
    *(void **)&plugin->spell = dlsym(handle, "td_spell");
    if (plugin->rule ? plugin->whole || plugin->spell : !plugin->whole || !plugin->spell)
        return "it must define either td_rule, or td_penalty and td_spell";
    return NULL;
}

void plugin_set_rule(Plugin *plugin, RuleFunction rule) { plugin->rule = rule; }

void plugin_close(Plugin *plugin)
{
    plugin->closing = true;
    if (plugin->patience > 0)
        pthread_join(plugin->watchdog, NULL);
}

bool plugin_is_whole(const Plugin *plugin) { return plugin->whole != NULL; }

Penalty plugin_penalty(Plugin *plugin)
{
    if (plugin->whole)
        return (Penalty){plugin, score_whole, spell_whole, NULL, NULL};
    return (Penalty){plugin, score_with_rule, spell_base, NULL, NULL};
}
