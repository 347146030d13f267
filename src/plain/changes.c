#include "changes.h"

typedef struct {
    double cost, load;
} Sum;

static Sum sum_of(const Plain *plain, const Draft *draft)
{
    const Trucks *trucks = draft->route->trucks;
    int depot = trucks->type->depot, site = depot;
    Sum sum = {0};
    for (const Stretch *stretch = draft->stretches; stretch < draft->stretches + MOST_STRETCHES; stretch++) {
        if (!stretch->count)
            continue;
        const Stop *first = stretch->first, *last = last_of(*stretch);
        bool differs = stretch->count < 0 && !plain->cost.symmetric;
        sum.cost += cost_of(plain, site, first->site);
        sum.cost += differs ? first->back - last->back : fabs(last->cost - first->cost);
        sum.load += first < last ? last->load - first[-1].load : first->load - last[-1].load;
        site = last->site;
    }
    if (site != depot)
        sum.cost += cost_of(plain, site, depot) + trucks->fixed_cost;
    return sum;
}

static bool is_driven_by(Stretch stretch, const Trucks *trucks)
{
    return stretch.count > 0 && stretch.first->route->trucks == trucks;
}

/* A stretch that begins or ends a route of the same trucks has its times already. Only the others are walked. */
static double lateness_of(const Plain *plain, const Draft *draft, double most)
{
    const Trucks *trucks = draft->route->trucks;
    const Stretch *first = draft->stretches, *end = first + MOST_STRETCHES;
    const Stop *before = start_of(draft->route), *after = finish_of(draft->route);
    while (end > first && !end[-1].count)
        end--;
    if (end == first)
        return 0;
    if (is_driven_by(end[-1], trucks) && is_last(last_of(end[-1])))
        after = (--end)->first;
    if (first < end && is_driven_by(*first, trucks) && is_first(first->first))
        before = last_of(*first++);
    double clock = before->leaves, late = before->late + after->late_after;
    int site = before->site;
    for (const Stretch *stretch = first; stretch < end; stretch++)
        for (int done = 0; done != stretch->count && late <= most; done += direction_of(*stretch)) {
            int next = stretch->first[done].site;
            clock += leg(&plain->time, site, next);
            late += over(clock, plain->tasks[next].latest);
            clock = end_of_task(&plain->tasks[next], clock);
            site = next;
        }
    return late + over(clock + leg(&plain->time, site, after->site), after->due);
}

double price_of_change(const Plain *plain, const Change *change, double most)
{
    const Draft *first = change->drafts, *end = first + drafts_in(change);
    double price = 0;
    for (const Draft *draft = first; draft < end; draft++) {
        Sum sum = sum_of(plain, draft);
        price += sum.cost - draft->route->cost - plain->time_price * draft->route->late;
        if (draft > first)
            price += price_of_giving(plain, first->route, draft->route, sum.load - draft->route->load);
    }
    for (const Draft *draft = first; plain->is_timed && draft < end && price < most; draft++)
        price += plain->time_price * lateness_of(plain, draft, (most - price) / plain->time_price);
    return price;
}
