#include "homes.h"

#include "cargo.h"

static const Home *first_at_site_of(const Problem *problem, const Home *home)
{
    while (home > problem->homes && home[-1].site == home->site)
        home--;
    return home;
}

static bool is_at(const Problem *problem, const Home *home, int site)
{
    return home < problem->homes + problem->home_count && home->site == site;
}

const Home *open_at_site_of(const Fleet *fleet, const Home *home)
{
    for (const Home *other = first_at_site_of(fleet->problem, home); is_at(fleet->problem, other, home->site); other++)
        if (home_use(fleet, other)->open)
            return other;
    return NULL;
}

static void count(Fleet *fleet, const Home *home, bool has_open_rival)
{
    HomeUse *use = home_use(fleet, home);
    Totals *totals = &fleet->totals;
    bool open = home->needs_call ? fleet->services[home->site].route != NULL : use->vehicles > 0 || use->is_visited;
    Score score = {.objective = open && fleet->problem->rules.by_cost ? home->cost : 0};
    score.violation = overrun(use->load.weight, home->capacity) + (open ? has_open_rival : use->vehicles > 0);
    if (open == use->open && score.violation == use->score.violation)
        return;
    SAVE(fleet, use);
    SAVE(fleet, totals);
    totals->stations += home->needs_call * (open - use->open);
    totals->score.objective += score.objective - use->score.objective;
    replace_violation(&totals->score.violation, &totals->faults, score.violation, use->score.violation);
    use->open = open;
    use->score = score;
}

void count_home(Fleet *fleet, const Home *home)
{
    bool any_open = false;
    for (const Home *other = first_at_site_of(fleet->problem, home); is_at(fleet->problem, other, home->site);
         other++) {
        count(fleet, other, any_open);
        any_open |= home_use(fleet, other)->open;
    }
}

/* Enters the trips of a route that load at a depot. */
static void add_trips_from(HomeUse *use, const Route *route, int depot)
{
    for (const Job *end = &route->finish; end->kind != SET_OUT; end = end->trip->start) {
        use->is_visited |= end->kind == RELOAD && end->site == depot && loads_at(route->type, end);
        if (loading_for(end)->site == depot) {
            use->load.weight += end->trip->load.weight;
            use->is_visited |= end->trip->load.parcels > 0;
        }
    }
}

void count_shared_depots(Fleet *fleet)
{
    const Problem *problem = fleet->problem;
    for (const Home *home = problem->homes; home < problem->homes + problem->home_count; home++) {
        if (home->needs_call)
            continue;
        HomeUse *use = home_use(fleet, home);
        SAVE(fleet, use);
        use->load.weight = use->is_visited = 0;
        for (int number = 0; number < fleet->routes.count; number++)
            add_trips_from(use, fleet->routes.items[number], home->site);
        count_home(fleet, home);
    }
}
