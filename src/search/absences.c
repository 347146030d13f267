#include "absences.h"

enum { TRIED = 3 };                                /* of the absent, in a step */
static const double NEAR_ABSENT = 0.3, RUIN = 0.7; /* the chance of a ruin at one of them; its size, of the usual */
static const double HEAT = 0.1;                    /* for steps that leave the same ones out */

/* Each pair counts at its collection. */
static void list_absent(Search *search)
{
    search->absent.count = 0;
    for (const int *site = search->customers; site < search->customers + search->customer_count; site++) {
        bool counts = !partner_of(search->problem, *site) || search->problem->handlings[*site].collects;
        if (counts && search->fleet->services[*site].left_out)
            LIST_ADD(search->fleet->arena, search->absent, *site);
    }
}

/* Returns false if it gave up, since those who were left out had more absences than `allowed`. */
static bool recreate_feasibly(Search *search, Rng *rng, double allowed)
{
    search->absences_allowed = allowed;
    return recreate(strict_pricing(search, rng), INFINITY);
}

void begin_absences(Search *search, Rng *rng)
{
    /* From so high a start, it takes long before two may make way for one. */
    for (int site = 0; site < search->problem->size; site++)
        search->absences[site] += 2 * search->customer_count;
    recreate_feasibly(search, rng, INFINITY);
    list_absent(search);
}

static int random_absent(const Search *search, Rng *rng)
{
    return search->absent.items[rng_below(rng, search->absent.count)];
}

static void ruin_for_absent(Search *search, Rng *rng)
{
    int site = random_absent(search, rng), partner = partner_of(search->problem, site);
    int count = (int)ceil(RUIN * choose_size(search, rng));
    begin_step(search);
    if (!rng_chance(rng, NEAR_ABSENT)) {
        ruin_near(search, rng, random_customer(search, rng), count);
    } else if (partner && rng_chance(rng, 0.5)) {
        ruin_near(search, rng, site, 1 + (count + 1) / 2);
        ruin_near(search, rng, partner, (count + 1) / 2);
    } else {
        ruin_near(search, rng, partner && rng_chance(rng, 0.5) ? partner : site, 1 + count);
    }
    for (int tried = 0; tried < TRIED; tried++)
        remove_site(search, tried ? random_absent(search, rng) : site);
    remove_partners(search);
}

/* Of those who have a place. The score itself counts each who has none as a violation too. */
static bool keeps_rules(Fleet *fleet)
{
    fleet_score(fleet); /* times the routes as they are driven */
    return fleet->totals.score.violation == 0;
}

static void take_step_for_absent(Search *search, Rng *rng)
{
    Fleet *fleet = search->fleet;
    double cost = fleet->totals.score.objective, allowed = 0;
    ruin_for_absent(search, rng);
    for (const int *site = search->absent.items; site < search->absent.items + search->absent.count; site++)
        allowed += search->removed.contains[*site] * search->absences[*site];
    bool is_sound = recreate_feasibly(search, rng, allowed) && keeps_rules(fleet);
    double limit = cost - HEAT * search->stake / search->customer_count * log(rng_uniform(rng));
    if (is_sound && (search->absences_allowed > 0 || fleet->totals.score.objective <= limit)) {
        journal_keep(&fleet->journal);
        list_absent(search);
    } else {
        journal_undo(&fleet->journal);
    }
    for (const int *site = search->absent.items; site < search->absent.items + search->absent.count; site++) {
        search->absences[*site]++;
        search->absences[partner_of(search->problem, *site)]++; /* site 0 is no customer */
    }
}

void take_in_absent(Search *search, Rng *rng, int steps)
{
    for (; steps > 0 && search->absent.count; steps--)
        take_step_for_absent(search, rng);
}
