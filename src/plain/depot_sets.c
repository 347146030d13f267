#include "depot_sets.h"

#include <string.h>

enum { MOST_SAMPLED = 600, PRICINGS = 25, CYCLES = 8, STEPS_A_HOME = 30 };

typedef struct {
    int homes, customers;       /* the latter are a sample, whose loads stand for all */
    double *costs, *capacities; /* by home */
    float *loads, *shares;      /* by customer; and what each pays, home by home */
    double load, share,
        room_price; /* of all customers; their least shares; that of a unit that no depot has room for */
    float *least;   /* these four are room for `estimate` */
    int *chosen;
    double *sent, *steps;
} Rough;

/* A set, with a price for each unit of load at each depot. */
typedef struct {
    bool *is_open;
    double *prices;
    double cost;
    bool holds_all;
} Choice;

/* What a customer pays for a round trip on the home's largest trucks; at least as much as one of all on one route. */
static double share_at(const Problem *problem, const Home *home, int site, double reach, int customers)
{
    const VehicleType *type = &problem->types[home->first_type];
    for (const VehicleType *other = type; other < problem->types + home->first_type + home->type_count; other++)
        type = other->capacity.weight > type->capacity.weight ? other : type;
    double trip = reach * (leg(&type->cost, home->site, site) + leg(&type->cost, site, home->site));
    double share = max(problem->sites[site].load.weight / (type->capacity.weight + 1e-100), 1.0 / customers);
    return min(share, 1) * (trip + type->fixed_cost + type->trip_cost);
}

/* Its own, or that of all its trucks. */
static double capacity_at(const Problem *problem, const Home *home)
{
    double capacity = 0;
    for (int type = home->first_type; type < home->first_type + home->type_count; type++)
        capacity += problem->types[type].count ? problem->types[type].count * problem->types[type].capacity.weight : 0;
    return min(capacity, home->capacity);
}

static Rough rough_model(Arena *arena, const Problem *problem, double reach, Rng *rng)
{
    int *sites = TAKE(arena, int, problem->size), all = 0, homes = problem->home_count;
    double load = 0, sampled_load = 1e-100;
    for (int site = 0; site < problem->size; site++)
        if (is_customer(&problem->sites[site]))
            load += problem->sites[sites[all++] = site].load.weight;
    rng_shuffle(rng, sites, all);
    int count = min_int(all, MOST_SAMPLED);
    Rough rough = {homes,
                   count,
                   TAKE(arena, double, homes),
                   TAKE(arena, double, homes),
                   TAKE(arena, float, count),
                   TAKE(arena, float, homes *count),
                   load,
                   .least = TAKE(arena, float, count),
                   TAKE(arena, int, count),
                   TAKE(arena, double, homes),
                   TAKE(arena, double, homes)};
    for (int customer = 0; customer < count; customer++)
        sampled_load += problem->sites[sites[customer]].load.weight;
    for (int customer = 0; customer < count; customer++) {
        double least = INFINITY;
        rough.loads[customer] = (float)(problem->sites[sites[customer]].load.weight * load / sampled_load);
        for (int home = 0; home < homes; home++) {
            double share = share_at(problem, &problem->homes[home], sites[customer], reach, all) * all / count;
            least = min(least, rough.shares[home * count + customer] = (float)min(share, 1e30));
        }
        rough.share += least;
    }
    for (int home = 0; home < homes; home++) {
        rough.costs[home] = problem->homes[home].cost;
        rough.capacities[home] = min(capacity_at(problem, &problem->homes[home]), load);
        rough.room_price += 2 * (rough.costs[home] + rough.share) / max(rough.capacities[home], load / homes) / homes;
    }
    return rough;
}

/* Gives each customer to the depot that is cheapest at the prices, and returns what they all pay. */
static double assign(Rough *rough, const Choice *choice)
{
    int count = rough->customers, *restrict chosen = rough->chosen;
    float *restrict least = rough->least;
    for (int customer = 0; customer < count; customer++)
        least[customer] = INFINITY;
    for (int home = 0; home < rough->homes; home++) {
        const float *shares = rough->shares + home * count, *loads = rough->loads, price = (float)choice->prices[home];
        rough->sent[home] = 0;
        if (!choice->is_open[home])
            continue;
        for (int customer = 0; customer < count; customer++) {
            float pays = shares[customer] + price * loads[customer];
            chosen[customer] += (pays < least[customer]) * (home - chosen[customer]);
            least[customer] = pays < least[customer] ? pays : least[customer];
        }
    }
    double paid = 0;
    for (int customer = 0; customer < count; customer++) {
        paid += least[customer];
        rough->sent[chosen[customer]] += rough->loads[customer];
    }
    return paid;
}

static double room_of(const Rough *rough, const Choice *choice)
{
    double room = 0;
    for (int home = 0; home < rough->homes; home++)
        room += choice->is_open[home] * rough->capacities[home];
    return room;
}

/* The Lagrangian bound of the capacities, until it is over `limit`. A price goes on rising or falling faster until it
 * has gone too far. A set that is too small is treated as large enough, for a price, so that a search can pass it. */
static void estimate(Rough *rough, Choice *choice, double limit)
{
    double room = room_of(rough, choice), fixed = 0;
    for (int home = 0; home < rough->homes; home++) {
        fixed += choice->is_open[home] * rough->costs[home];
        rough->steps[home] = 0.1 * rough->share / (rough->load + 1e-100);
    }
    choice->holds_all = room >= rough->load;
    choice->cost = fixed + (choice->holds_all ? 0 : rough->room_price * (rough->load - room));
    double opening = choice->cost, stretch = choice->holds_all ? 1 : rough->load / (room + 1e-100);
    for (int pricing = 0; pricing < PRICINGS && choice->cost <= limit; pricing++) {
        double bound = opening + assign(rough, choice);
        bool is_settled = true;
        for (int home = 0; home < rough->homes; home++) {
            double capacity = stretch * rough->capacities[home], *price = &choice->prices[home],
                   *step = &rough->steps[home];
            if (!choice->is_open[home] || (*price == 0 && rough->sent[home] <= capacity))
                continue;
            bound -= *price * capacity;
            *step *= (rough->sent[home] > capacity) == (*step > 0) ? 1.3 : -0.5;
            *price = max(0, *price + *step);
            is_settled = false;
        }
        choice->cost = max(choice->cost, bound);
        if (is_settled)
            break;
    }
}

/* Opens other depots than this one until there is room for all, and shuts others while there still is. */
static void make_up_for(const Rough *rough, Choice *choice, int changed, Rng *rng)
{
    double room = room_of(rough, choice);
    for (int tries = 0; tries < 3 * rough->homes; tries++) {
        int home = rng_below(rng, rough->homes);
        bool is_open = choice->is_open[home], is_needed = room - is_open * rough->capacities[home] < rough->load;
        if (home == changed || rough->costs[home] == 0 || is_needed == is_open)
            continue;
        choice->is_open[home] = is_needed;
        room += is_needed ? rough->capacities[home] : -rough->capacities[home];
    }
}

/* Opens or shuts one depot, or a few, of which then the first is shut and the second opened. */
static void change(const Rough *rough, Choice *choice, Rng *rng)
{
    int count = 1 + rng_below(rng, 2) + (rng_chance(rng, 0.2) ? rng_below(rng, 3) : 0), home = 0;
    for (int done = 0; done < count; done++) {
        home = rng_below(rng, rough->homes);
        for (int tries = 0; count > 1 && done < 2 && choice->is_open[home] == done && tries < 4 * rough->homes; tries++)
            home = rng_below(rng, rough->homes);
        choice->is_open[home] = !choice->is_open[home] || rough->costs[home] == 0;
    }
    if (rng_chance(rng, 0.3))
        make_up_for(rough, choice, home, rng);
}

/* The cheapest sets so far, in order. */
typedef struct {
    bool *sets;
    double *costs;
    int count, most;
} Ranking;

static void enter(Ranking *ranking, const Choice *choice, size_t homes)
{
    int rank = 0;
    for (int other = 0; other < ranking->count; other++) {
        if (!memcmp(ranking->sets + (size_t)other * homes, choice->is_open, homes))
            return;
        rank += ranking->costs[other] <= choice->cost;
    }
    if (rank == ranking->most)
        return;
    ranking->count = min_int(ranking->count + 1, ranking->most);
    size_t later = (size_t)(ranking->count - 1 - rank);
    bool *set = ranking->sets + (size_t)rank * homes;
    memmove(set + homes, set, later * homes);
    memmove(ranking->costs + rank + 1, ranking->costs + rank, later * sizeof(double));
    memcpy(set, choice->is_open, homes);
    ranking->costs[rank] = choice->cost;
}

int find_depot_sets(Arena *arena, const Problem *problem, double reach, double deadline, Rng *rng, bool *sets, int most)
{
    const double HOT = 0.03, COLD = 0.001; /* shares of the cost */
    Rough rough = rough_model(arena, problem, reach, rng);
    size_t homes = (size_t)rough.homes;
    Ranking ranking = {sets, TAKE(arena, double, most), 0, most};
    Choice current = {TAKE(arena, bool, homes), TAKE(arena, double, homes), 0, false};
    Choice trial = {TAKE(arena, bool, homes), TAKE(arena, double, homes), 0, false};
    memset(current.is_open, true, homes);
    estimate(&rough, &current, INFINITY);
    enter(&ranking, &current, homes);
    for (int step = 0, cycle = STEPS_A_HOME * rough.homes; step < CYCLES * cycle && wall_clock() < deadline; step++) {
        memcpy(trial.is_open, current.is_open, homes);
        memcpy(trial.prices, current.prices, homes * sizeof(double));
        change(&rough, &trial, rng);
        double heat = geometric(HOT, COLD, (double)(step % cycle) / cycle);
        double limit = current.cost * (1 - heat * log(rng_uniform(rng)));
        estimate(&rough, &trial, max(limit, ranking.count < most ? INFINITY : ranking.costs[most - 1]));
        if (trial.holds_all && isfinite(trial.cost))
            enter(&ranking, &trial, homes);
        if (trial.cost <= limit) {
            Choice before = current;
            current = trial;
            trial = before;
        }
    }
    return ranking.count;
}
