#include "kick.h"

#include "changes.h"
#include "local_search.h"

typedef struct {
    double least, most;
} Range;

/* A ruin takes one string of stops, or the nearest customers, or else a string from each of the nearest routes. */
static const double ONE_STRING = 0.3, NEAREST = 0.15;
static const double LARGE_RUIN = 0.05;  /* the chance of removing three times as many */
static const double SPLIT_STRING = 0.3; /* that a string keeps a few stops in its middle */
static const double HASTY = 0.1;        /* that each customer goes beside its nearest, whatever that costs */
enum { FEWEST_REMOVED = 3, MOST_REMOVED = 16, LONGEST_STRING = 20, MOST_SPARED = 8, NEAR_STOPS = 24 };

/* A plan with more customers outgrows the cache, so nearly every ruin is near the last. */
enum { MOST_CACHED = 2000 };
static const double STAY_NEAR = 0.98;

/* Prices are drawn from these, in what a unit of load or time costs. Where insertion finds overloads cheap, the descent
 * must push others out, and finds plans that no greedy insertion would. */
static const Range INSERTING_LOAD = {0.1, 10}, INSERTING_TIME = {0.3, 100};
static const Range DESCENDING_LOAD = {3, 30}, DESCENDING_TIME = {2, 30};

/* ---- Ruin ---- */

static void note_removed(PlainSearch *search, const Stop *first, int count)
{
    for (const Stop *stop = first; stop < first + count; stop++) {
        removed_add(&search->removed, stop->site);
        search->plain->stop_of[stop->site] = NULL;
    }
}

/* Up to `length` stops in a row, round this one. */
static void remove_string(PlainSearch *search, Rng *rng, const Stop *stop, int length, bool is_split)
{
    PlainRoute *route = stop->route;
    length = min_int(length, length_of(route));
    int left = length_of(route) - length;
    int spared = is_split && length > 1 && left > 0 ? 1 + rng_below(rng, min_int(left, MOST_SPARED)) : 0;
    int lead = spared ? 1 + rng_below(rng, length - 1) : length;
    int position = (int)(stop - start_of(route)) - rng_below(rng, length + spared);
    const Stop *first = start_of(route) + max_int(1, min_int(position, 1 + left - spared));
    note_removed(search, first, lead);
    note_removed(search, first + lead + spared, length - lead);
    Draft draft = {route, {up_to(first - 1), {first + lead, spared}, from(first + length + spared)}};
    carry_out(search->plain, &(Change){{draft}});
}

static int choose_centre(PlainSearch *search, Rng *rng)
{
    const Plain *plain = search->plain;
    int near = random_nearby(&plain->neighbours, rng, search->centre, MOST_NEARBY);
    bool stays = search->customer_count > MOST_CACHED && plain->stop_of[near] && rng_chance(rng, STAY_NEAR);
    return search->centre = stays ? near : search->customers[rng_below(rng, search->customer_count)];
}

static void ruin(PlainSearch *search, Rng *rng)
{
    const Plain *plain = search->plain;
    int centre = choose_centre(search, rng), count = FEWEST_REMOVED + rng_below(rng, MOST_REMOVED - FEWEST_REMOVED + 1);
    count *= rng_chance(rng, LARGE_RUIN) ? 3 : 1;
    double draw = rng_uniform(rng);
    removed_clear(&search->removed);
    if (draw < ONE_STRING) {
        remove_string(search, rng, plain->stop_of[centre], count, false);
        return;
    }
    int longest = draw < ONE_STRING + NEAREST ? 1 : 1 + rng_below(rng, LONGEST_STRING);
    for (int rank = 0; rank < plain->neighbours.count && search->removed.count < count; rank++) {
        const Stop *stop = plain->stop_of[nearby(&plain->neighbours, centre, rank)];
        if (!stop || (longest > 1 && stop->route->is_touched))
            continue;
        int length = 1 + rng_below(rng, min_int(longest, length_of(stop->route)));
        remove_string(search, rng, stop, length, rng_chance(rng, SPLIT_STRING));
    }
}

/* ---- Recreate ---- */

static inline double price_on(const Plain *plain, const PlainRoute *route, int site)
{
    double load = plain->tasks[site].load, price = price_of_load(plain, route->room, load);
    return plain->has_full_depots ? price + price_of_load(plain, route->trucks->depot->room, load) : price;
}

static inline Spot dearer_by(Spot spot, double price) { return (Spot){spot.before, spot.price + price}; }

/* Beside so many of its nearest, at the depot legs of the routes that this step has touched, or with an idle truck. */
static Spot best_spot(Plain *plain, int site, int near_stops)
{
    Spot best = {NULL, INFINITY};
    for (int rank = 1; rank < plain->neighbours.count && near_stops > 0; rank++) {
        const Stop *near = plain->stop_of[nearby(&plain->neighbours, site, rank)];
        double price = near ? price_on(plain, near->route, site) : INFINITY;
        near_stops -= near != NULL;
        if (price < best.price)
            best = cheaper_spot(best, dearer_by(spot_beside(plain, plain->is_timed, near, site), price));
    }
    for (int number = 0; number < plain->touched.count; number++) {
        const PlainRoute *route = plain->touched.items[number];
        double price = length_of(route) ? price_on(plain, route, site) : INFINITY;
        if (price < best.price)
            best = cheaper_spot(best, dearer_by(spot_at_depot(plain, plain->is_timed, route, site), price));
    }
    for (Trucks *trucks = plain->trucks; trucks < plain->trucks + plain->problem->type_count; trucks++) {
        double least = trucks->fixed_cost + cost_of(plain, site, trucks->type->depot);
        if (least >= best.price || !has_spare_truck(plain, trucks))
            continue;
        const PlainRoute *route = idle_route(plain, trucks);
        double price = trucks->fixed_cost + price_on(plain, route, site);
        best = cheaper_spot(best, dearer_by(spot_after(plain, plain->is_timed, start_of(route), site), price));
    }
    return best;
}

static bool recreate(PlainSearch *search, Rng *rng)
{
    Removed *removed = &search->removed;
    double draw = rng_uniform(rng);
    const double *keys = draw < 0.2 ? search->loads : draw < 0.4 ? search->remoteness : search->nearness;
    removed_order(removed, rng, draw < 0.5 ? keys : NULL);
    int near_stops = rng_chance(rng, HASTY) ? 1 : NEAR_STOPS;
    for (const int *site = removed->sites; site < removed->sites + removed->count; site++) {
        Spot spot = best_spot(search->plain, *site, near_stops);
        if (!spot.before)
            return false;
        carry_out(search->plain, &(Change){{with_stop(spot.before, &(Stop){.site = *site})}});
    }
    return true;
}

static double draw_from(Range range, Rng *rng) { return geometric(range.least, range.most, rng_uniform(rng)); }

static void draw_prices(PlainSearch *search, Rng *rng, Range load, Range time)
{
    search->plain->load_price = search->load_cost * draw_from(load, rng);
    search->plain->time_price = search->time_cost * draw_from(time, rng);
}

bool kick(PlainSearch *search, Rng *rng, double limit)
{
    ruin(search, rng);
    draw_prices(search, rng, INSERTING_LOAD, INSERTING_TIME);
    if (!recreate(search, rng))
        return false;
    draw_prices(search, rng, DESCENDING_LOAD, DESCENDING_TIME);
    return descend_to_feasible(search->plain, rng, limit);
}
