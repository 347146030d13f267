/* incremental FILE.drone SEED STEPS: takes steps of ruin and recreate, and keeps, undoes, remembers and recalls them at
 * random. After each, the score and every job's labels must be those of the same plan timed from scratch. */
#include <stdio.h>
#include <stdlib.h>

#include "library/model.h"
#include "route/route_plan.h"
#include "search/search.h"
#include "route/slack.h"

enum { ROOM = 1 << 22 };

static int step;

static void expect(const char *what, double kept, double fresh)
{
    if (kept == fresh || fabs(kept - fresh) <= 1e-8 * (1 + fabs(fresh)))
        return;
    printf("step %d: %s is %.12g, and from scratch %.12g\n", step, what, kept, fresh);
    exit(1);
}

static void compare_jobs(const Route *kept, const Route *fresh, bool feasible, bool stations)
{
    for (const Job *a = &kept->set_out, *b = &fresh->set_out; a || b; a = a->next, b = b->next) {
        if (a->kind == VISIT || b->kind == VISIT) /* a plan does not say where in its stop a visit stands */
            return;
        expect("a job's kind", a->kind, b->kind);
        expect("a job's time", a->share.time, b->share.time);
        expect("the drones aloft", a->aloft, b->aloft);
        /* A span is only a guide where a late job is timed as if it were not, or where a station has a part in it. */
        if ((feasible && !stations) || !has_own_span(&kept->type->rules))
            expect("a job's slack", a->slack, b->slack);
        if (kept->type->rules.windows && (feasible || !stations))
            expect("a job's leeway", a->leeway, b->leeway);
    }
}

/* Holds that call for one another without end are given up after a while, which depends on where a pass began. */
static bool gave_up(const Route *route)
{
    bool any_held = false;
    for (const Job *job = &route->set_out; job; job = job->next)
        any_held |= job->held;
    return any_held && route->faults > 0;
}

static const Route *route_of(const Fleet *fleet, int customer)
{
    const Job *service = &fleet->services[customer];
    return service->sortie ? service->sortie->launch.route : service->route;
}

static void compare(const Search *search, Score kept, Fleet *scratch, Plan *plan)
{
    Fleet *fleet = search->fleet;
    for (int number = 0; number < scratch->routes.count; number++)
        route_clear(scratch, scratch->routes.items[number]);
    fleet_settle(scratch);
    plan->count = 0;
    fleet_write(fleet, plan);
    fleet_read(scratch, plan->items, plan->count);
    for (int site = 0; site < search->problem->size; site++)
        set_left_out(scratch, site, fleet->services[site].left_out);
    fleet_refresh(scratch);

    bool exact = true;
    for (int i = 0; i < search->customer_count; i++) {
        const Route *route = route_of(fleet, search->customers[i]), *again = route_of(scratch, search->customers[i]);
        if (route && (gave_up(route) || gave_up(again)))
            exact = false;
        else if (route && exact)
            compare_jobs(route, again, kept.violation == 0, search->problem->stations > 0);
    }
    Score fresh = fleet_score(scratch);
    expect("the customers missed", kept.missed, fresh.missed);
    expect("being feasible", kept.violation == 0, fresh.violation == 0);
    if (exact) {
        expect("the violation", kept.violation, fresh.violation);
        expect("the objective", kept.objective, fresh.objective);
        expect("the guide", kept.guide, fresh.guide);
    }
}

int main(int argc, char **argv)
{
    static char text[ROOM];
    FILE *file = argc == 4 ? fopen(argv[1], "r") : NULL;
    Model *model = file && fread(text, 1, ROOM - 1, file) ? td_open(text, NULL, 0) : NULL;
    if (!model || *td_error(model)) {
        fputs("usage: incremental FILE.drone SEED STEPS\n", stderr);
        return 2;
    }
    Rng rng = {(uint64_t)atoi(argv[2])};
    int count, *tour = TAKE(&model->arena, int, td_size(model));
    for (int node = 0; node < td_size(model); node++)
        tour[node] = node;
    const PlanItem *start = td_spell_tour(model, tour, &count);
    Moves moves = model_plan_moves(model, start, count, &rng);
    Search *search = moves.state;
    Fleet *scratch = fleet_new(&model->arena, search->problem);
    Plan plan = {.arena = &model->arena};

    Score current = moves.recall(search), remembered = current;
    for (step = 0; step < atoi(argv[3]); step++) {
        double weight = 10 * current.objective;
        Score proposed = moves.propose(search, &rng, weight, INFINITY);
        compare(search, proposed, scratch, &plan);
        if (penalised_cost(proposed, weight) < penalised_cost(current, weight) || rng_chance(&rng, 0.05))
            current = moves.accept(search, proposed);
        else
            moves.reject(search);
        if (rng_chance(&rng, 0.1)) {
            moves.remember(search);
            remembered = current;
        } else if (rng_chance(&rng, 0.02)) {
            moves.recall(search);
            current = remembered;
        }
        compare(search, current, scratch, &plan);
    }
    td_close(model);
    return fclose(file);
}
