#include "code.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

static inline void count_call(Code *code)
{
    unsigned long calls = atomic_load_explicit(&code->calls, memory_order_relaxed);
    atomic_store_explicit(&code->calls, calls + 1, memory_order_relaxed);
}

static void *keep_watch(void *argument)
{
    Code *code = argument;
    unsigned long seen = 0;
    for (double since = wall_clock(); !code->closing; nanosleep(&(struct timespec){0, 5000000}, NULL)) {
        unsigned long calls = code->calls;
        if (calls != seen || calls % 2 == 0)
            seen = calls, since = wall_clock();
        else if (wall_clock() - since > code->patience)
            give_up("one call has not returned after %.2g s; is there an endless loop?", code->patience);
    }
    return NULL;
}

/* ---- Loading ---- */

static void find_functions(Code *code, void *library)
{
    /* This is how POSIX has a function's address taken from dlsym. */
    *(void **)&code->rules.plan = dlsym(library, "td_rule");
    *(void **)&code->rules.leg = dlsym(library, "td_leg_rule");
    *(void **)&code->rules.service = dlsym(library, "td_service_rule");
    *(void **)&code->rules.leg_time = dlsym(library, "td_leg_time");
    *(void **)&code->rules.sortie = dlsym(library, "td_sortie_rule");
    *(void **)&code->rules.timed_sortie = dlsym(library, "td_timed_sortie_rule");
    *(void **)&code->rules.route = dlsym(library, "td_route_rule");
    *(void **)&code->penalty = dlsym(library, "td_penalty");
    *(void **)&code->spell = dlsym(library, "td_spell");
    const int *never_lowers = dlsym(library, "td_never_lowers");
    code->rules.never_lowers = never_lowers && *never_lowers;
}

/* The loader frees its text at its next call. It begins with the library's place in the cache, which tells nothing. */
static const char *kept_error(Code *code, const char *library)
{
    const char *said = dlerror();
    size_t length = strlen(library);
    bool names_it = !strncmp(said, library, length) && !strncmp(said + length, ": ", 2);
    snprintf(code->error, sizeof code->error, "%s", names_it ? said + length + 2 : said);
    return code->error;
}

const char *code_load(Code *code, const char *library, double patience)
{
    if (!(patience > 0))
        return "the seconds for a call must be more than 0";
    code->patience = patience;
    code->is_watched = pthread_create(&code->watchdog, NULL, keep_watch, code) == 0;
    if (!code->is_watched)
        return "no thread could be started to watch it";
    count_call(code); /* loading runs the library's constructors */
    void *handle = dlopen(library, RTLD_NOW | RTLD_LOCAL);
    count_call(code);
    if (!handle)
        return kept_error(code, library);
    const int *version = dlsym(handle, "td_api_version");
    if (!version || *version > TRUCKDRONE_API)
        return "it must #include <truckdrone.h>, of this release or an earlier one";
    find_functions(code, handle);
    bool has_rules = code_hooks(code) & ~(WHOLE_PENALTY | NEVER_LOWERS);
    if (has_rules ? code->penalty || code->spell : !code->penalty || !code->spell)
        return "it must define either rules, such as td_rule or td_leg_rule, or td_penalty and td_spell, and not both";
    return NULL;
}

void code_close(Code *code)
{
    code->closing = true;
    if (code->is_watched)
        pthread_join(code->watchdog, NULL);
}

int code_hooks(const Code *code)
{
    const UserRules *rules = &code->rules;
    return (rules->plan ? PLAN_HOOK : 0) | (rules->plan && rules->never_lowers ? NEVER_LOWERS : 0) |
           (rules->leg ? LEG_HOOK : 0) | (rules->service ? SERVICE_HOOK : 0) | (rules->leg_time ? LEG_TIME_HOOK : 0) |
           (rules->sortie ? SORTIE_HOOK : 0) | (rules->timed_sortie ? TIMED_SORTIE_HOOK : 0) |
           (rules->route ? ROUTE_HOOK : 0) | (code->penalty ? WHOLE_PENALTY : 0);
}

/* ---- Asking ---- */

static inline const TdProblem *begin_call(Code *code)
{
    count_call(code);
    return &code->facts->problem;
}

static inline TdScore end_call(Code *code, const char *name, TdScore score, bool may_lower)
{
    count_call(code);
    if (!(score.violation >= 0) || !isfinite(score.cost))
        give_up("%s returned the violation %g and the cost %g; both must be numbers, the first 0 or more and the "
                "second finite",
                name, score.violation, score.cost);
    if (score.cost < 0 && !may_lower)
        give_up("%s returned the cost %g; only a td_rule without td_never_lowers may lower the objective", name,
                score.cost);
    score.violation = min(score.violation, 1e6);
    return score;
}

/* The search and the checker add times up in different orders. That must not decide whether one is over a limit. */
static inline double rounded(double value)
{
    const double WHOLE = 0x1.8p52; /* a sum with this has no fraction */
    return fabs(value) < 1e6 ? (value * 1e9 + WHOLE - WHOLE) / 1e9 : value;
}

TdScore ask_leg(Code *code, const TdVehicle *vehicle, int from, int to)
{
    return end_call(code, "td_leg_rule", code->rules.leg(begin_call(code), vehicle, from, to), false);
}

TdScore ask_service(Code *code, const TdVehicle *vehicle, int customer)
{
    return end_call(code, "td_service_rule", code->rules.service(begin_call(code), vehicle, customer), false);
}

double ask_leg_time(Code *code, const TdVehicle *vehicle, int from, int to, double usual)
{
    double time = code->rules.leg_time(begin_call(code), vehicle, from, to, usual);
    count_call(code);
    if (!(time >= 0))
        give_up("td_leg_time returned %g from site %d to site %d; it must be 0 or more", time, from, to);
    return time;
}

TdScore ask_sortie(Code *code, TdSortie *sortie, double begins)
{
    double warp = max(0, sortie->flying - sortie->airborne); /* a late job sets the clock back */
    sortie->flying = rounded(sortie->flying);
    sortie->airborne = rounded(sortie->airborne + warp);
    sortie->duration = rounded(sortie->duration + warp);
    TdScore fee = {0};
    if (code->rules.sortie)
        fee = end_call(code, "td_sortie_rule", code->rules.sortie(begin_call(code), sortie), false);
    if (!code->rules.timed_sortie || isnan(begins))
        return fee;
    TdScore timed = code->rules.timed_sortie(begin_call(code), sortie, rounded(max(begins, code->facts->opening)));
    return fee_plus(fee, end_call(code, "td_timed_sortie_rule", timed, false));
}

TdScore ask_route(Code *code, TdRoute *route)
{
    route->weight = rounded(max(route->weight, 0));
    route->duration = rounded(max(route->duration, 0));
    return end_call(code, "td_route_rule", code->rules.route(begin_call(code), route), false);
}

TdScore ask_plan(Code *code, const TdPlan *plan)
{
    return end_call(code, "td_rule", code->rules.plan(begin_call(code), plan), !code->rules.never_lowers);
}

TdScore ask_penalty(Code *code, const int *tour, int size)
{
    return end_call(code, "td_penalty", code->penalty(begin_call(code), tour, size), true);
}

void ask_to_spell(Code *code, const int *tour, int size, TdWriter *writer)
{
    code->spell(begin_call(code), tour, size, writer);
    count_call(code);
}
