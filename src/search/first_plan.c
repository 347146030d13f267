#include "first_plan.h"

#include "route/best_attempt.h"
#include "rules/breaks.h"
#include "rules/cargo.h"
#include "rules/reloads.h"
#include "visits.h"

enum { PATCH = 200, FEWEST_FOR_PATCHES = 600 }; /* customers */

/* ---- A large plan is built patch by patch, so that each customer finds neighbours on a route already ---- */

/* Moves a site from the removed to the end of `order`. */
static void take(Removed *removed, int *order, int *count, int site)
{
    if (removed->contains[site])
        order[(*count)++] = site;
    removed->contains[site] = false;
}

/* Near the last patch, whose routes have room left, and far from home, since those who are left over pay most there. */
static int next_beginning(const Search *search, int last)
{
    const Removed *removed = &search->removed;
    const Travel *travel = nearness_of(search->problem);
    int best = NO_SITE;
    double least = INFINITY;
    for (const int *site = removed->sites; site < removed->sites + removed->count; site++) {
        if (!removed->contains[*site])
            continue;
        double key = (last == NO_SITE ? 0 : leg(travel, last, *site)) - search->remoteness[*site] / 2;
        if (best == NO_SITE || key < least) {
            best = *site;
            least = key;
        }
    }
    return best;
}

static void order_in_patches(Search *search)
{
    Removed *removed = &search->removed;
    int *order = TAKE(search->fleet->arena, int, removed->count), count = 0;
    while (count < removed->count) {
        int first = count;
        take(removed, order, &count, next_beginning(search, count ? order[count - 1] : NO_SITE));
        for (int at = first; at < count && count - first < PATCH; at++) /* breadth first */
            for (int rank = 1; rank < search->neighbours.count; rank++)
                take(removed, order, &count, nearby(&search->neighbours, order[at], rank));
    }
    for (int i = 0; i < count; i++) {
        removed->sites[i] = order[i];
        removed->contains[order[i]] = true;
    }
}

/* ---- A place's price is an estimate, so each is tried, and taken back if it breaks a rule after all ---- */

static double faults_of(const Fleet *fleet)
{
    Score score = fleet_score_at_least(fleet);
    return score.violation + score.missed;
}

/* Ends a trial. */
static bool keep_if_within(Fleet *fleet, double most)
{
    bool is_within = faults_of(fleet) <= most;
    (is_within ? journal_keep : journal_undo)(&fleet->journal);
    journal_remember(&fleet->journal);
    return is_within;
}

/* On the best route, or the next best, and at last on a vehicle of its own. */
static bool insert_harmlessly(Pricing pricing, int customer, bool grounded)
{
    Search *search = pricing.search;
    double before = faults_of(search->fleet);
    for (search->shunned_count = 0;; search->shunned_count++) {
        search->shuns_busy_routes = search->shunned_count == MOST_SHUNNED;
        recreate_customer(pricing, customer, grounded && !search->shuns_busy_routes);
        const Route *tried = route_of(&search->fleet->services[customer]);
        bool is_kept = keep_if_within(search->fleet, before);
        if (is_kept || search->shuns_busy_routes)
            return is_kept;
        search->shunned[search->shunned_count] = tried;
    }
}

static void insert_with_care(Pricing pricing, int customer, bool grounded)
{
    Search *search = pricing.search;
    bool is_placed = insert_harmlessly(pricing, customer, grounded);
    search->shunned_count = 0;
    search->shuns_busy_routes = false;
    double most = search->rules.best_attempt ? faults_of(search->fleet) + UNSAFE_FLIGHT / 2 : INFINITY;
    for (int by_stop = 0; !is_placed && by_stop < 2; by_stop++) {
        recreate_customer(pricing, customer, by_stop);
        is_placed = keep_if_within(search->fleet, most);
    }
    if (!is_placed) {
        leave_unserved(search, customer);
        keep_if_within(search->fleet, INFINITY);
    }
}

static void mend_reloads_and_breaks(Fleet *fleet)
{
    for (int number = 0; number < fleet->routes.count; number++) {
        double before = faults_of(fleet);
        reloads_mend(fleet, fleet->routes.items[number], NULL);
        break_mend(fleet, fleet->routes.items[number], NULL);
        keep_if_within(fleet, before);
    }
}

/* For the best attempt. A sortie's loss may leave another waiting for longer, so the route is then looked at anew. */
static void ground_unsafe_flights(Search *search, Route *route)
{
    for (Job *job = &route->set_out; job; job = job->next) {
        if (!is_unsafe(job) || (job->kind != RECOVER && stop_before(job)->kind != SERVE))
            continue;
        remove_site(search, job->kind == RECOVER ? job->sortie->parcels[0] : stop_before(job)->site);
        fleet_settle(search->fleet);
        job = &route->set_out;
    }
}

void build_first_plan(Pricing pricing)
{
    Search *search = pricing.search;
    Fleet *fleet = search->fleet;
    Removed *removed = &search->removed;
    fleet_settle(fleet);
    for (int number = 0; search->rules.best_attempt && number < fleet->routes.count; number++)
        ground_unsafe_flights(search, fleet->routes.items[number]);
    remove_partners(search);
    fleet_settle(fleet);
    recreate_stations(pricing);
    journal_open(&fleet->journal, fleet->arena);
    mend_reloads_and_breaks(fleet);
    if (removed->count == search->customer_count && removed->count > FEWEST_FOR_PATCHES)
        order_in_patches(search);
    else
        order_removed(search, pricing.rng);
    /* Sorties need stops to fly between, which the greedy choice would seldom make. */
    double grounding = search->traits.sorties ? search->params.grounding * rng_uniform(pricing.rng) / 2 : 0;
    for (int next = 0; next < removed->count; next++)
        if (is_waiting(search, removed->sites[next]))
            insert_with_care(pricing, removed->sites[next], rng_chance(pricing.rng, grounding));
    tidy_visits(search);
    keep_if_within(fleet, INFINITY);
    mend_reloads_and_breaks(fleet);
}
