#include "homes.h"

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
    bool open = home->needs_call ? fleet->services[home->site].route != NULL : use->vehicles > 0;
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
