/* changes < FILE.drone: makes random changes to plain routes, and prints each one's price and what it turned out to
 * add. Most of the plans break rules. */
#include <stdio.h>

#include "library/model.h"
#include "plain/changes.h"
#include "plain/plain_moves.h"

/* Worked out from the sites alone. */
static double whole_price(const Plain *plain)
{
    double price = 0, sent[16] = {0};
    FOR_BUSY_ROUTES(route, plain) {
        const Trucks *trucks = route->trucks;
        double load = 0, clock = trucks->task.earliest + trucks->task.service, late = 0;
        for (const Stop *stop = start_of(route) + 1; stop <= finish_of(route); stop++) {
            Task task = stop < finish_of(route) ? plain->tasks[stop->site] : trucks->task;
            price += leg(&trucks->type->cost, stop[-1].site, stop->site);
            clock += leg(&trucks->type->time, stop[-1].site, stop->site);
            late += max(0, clock - task.latest);
            clock = max(min(clock, task.latest), task.earliest) + task.service;
            load += task.load;
        }
        sent[trucks->depot - plain->depots] += load;
        price += trucks->fixed_cost + plain->load_price * max(0, load - trucks->capacity) + plain->time_price * late;
    }
    for (int home = 0; home < plain->problem->home_count; home++)
        price += plain->load_price * max(0, sent[home] - plain->depots[home].capacity);
    return price;
}

static Stretch either_way(Stretch stretch, Rng *rng) { return rng_chance(rng, 0.3) ? backwards(stretch) : stretch; }

static Change random_change(Plain *plain, const Stop *one, const Stop *other, Rng *rng)
{
    const Stop *first = one < other ? one : other, *last = one < other ? other : one;
    if (one->route == other->route) {
        Stretch middle = either_way(onward(first + 1, last), rng);
        return (Change){{{one->route, {up_to(first - 1), middle, lone(first), from(last + 1)}}}};
    }
    Stretch head = either_way(up_to(other), rng), tail = either_way(from(one), rng);
    if (rng_chance(rng, 0.2)) {
        PlainRoute *idle = idle_route(plain, &plain->trucks[rng_below(rng, plain->problem->type_count)]);
        return (Change){{{one->route, {up_to(one - 1)}}, {idle, {tail}}}};
    }
    return (Change){{{one->route, {up_to(one - 1), from(other + 1)}}, {other->route, {head, tail}}}};
}

int main(void)
{
    static char text[1 << 20];
    text[fread(text, 1, sizeof text - 1, stdin)] = 0;
    Model *model = td_open(text, NULL, 0);
    Rng rng = {1};
    Plan plan = {.arena = &model->arena};
    Moves first = model_plan_moves(model, NULL, 0, &rng), moves;
    first.spell(first.state, &plan);
    if (!plain_moves(&model->arena, first.state, &plan, &rng, &moves))
        return 1;
    PlainSearch *search = moves.state;
    Plain *plain = search->plain;
    plain->load_price = 3;
    plain->time_price = 2;
    for (int done = 0; done < 300; done++) {
        const Stop *one = plain->stop_of[search->customers[rng_below(&rng, search->customer_count)]];
        const Stop *other = plain->stop_of[search->customers[rng_below(&rng, search->customer_count)]];
        Change change = random_change(plain, one, other, &rng);
        double before = whole_price(plain), price = price_of_change(plain, &change, INFINITY);
        carry_out(plain, &change);
        printf("%.9f %.9f\n", price, whole_price(plain) - before);
        if (done % 3 == 0)
            (rng_chance(&rng, 0.5) ? keep_changes : undo_changes)(plain);
    }
    td_close(model);
    return 0;
}
