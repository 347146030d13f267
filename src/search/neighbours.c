#include "neighbours.h"

#include "core/nearest.h"

static double shorter_way(const Travel *travel, int one, int other)
{
    return min(leg(travel, one, other), leg(travel, other, one));
}

/* Two standard deviations under the mean of a sample. Where both measure the same ways, that is the exact rate. */
static double low_rate(const Neighbours *neighbours, const Travel *travel)
{
    enum { SAMPLE = 100 };
    double count = 0, sum = 0, squares = 0;
    for (int drawn = 0; drawn < SAMPLE; drawn++) {
        int site = drawn * travel->size / SAMPLE;
        Neighbour other = neighbours_at(neighbours, site)[7 * drawn % neighbours->count];
        double way = shorter_way(travel, site, other.site);
        if (other.distance == 0 || way >= travel->no_way)
            continue;
        double rate = way / other.distance;
        count++;
        sum += rate;
        squares += rate * rate;
    }
    return count > 0 ? max(0, sum - 2 * sqrt(max(0, count * squares - sum * sum))) / count : 0;
}

/* What two windows add to the distance from one site to the other: for the wait and the lateness that cannot be avoided
 * if no stop comes between them. PyVRP has this measure with heavier weights, and credits it to Vidal, Crainic,
 * Gendreau and Prins (2013). */
static double misfit(const Problem *problem, int from, int to, double way)
{
    const double WAIT = 0.05, LATENESS = 0.5;
    const Site *first = &problem->sites[from], *second = &problem->sites[to];
    double takes = problem->types->service[from] + way;
    return WAIT * max(0, second->earliest - (first->latest + takes)) +
           LATENESS * max(0, first->earliest + takes - second->latest);
}

/* Under windows, many of the nearest sites are served at other times of the day. So of three times as many, those are
 * kept that could best be next to the site on a route. */
static int *nearest_in_time(Arena *arena, const Problem *problem, Rng *rng)
{
    const Travel *travel = nearness_of(problem);
    const int *candidates = nearest_places(arena, travel, CANDIDATES, CANDIDATES, rng);
    int *kept = TAKE(arena, int, problem->size *OTHERS);
    double distances[OTHERS];
    for (int site = 0; site < problem->size; site++) {
        Nearest nearest = {kept + site * OTHERS, distances, .count = OTHERS, .ties = OTHERS};
        for (int rank = 0; rank < CANDIDATES; rank++) {
            int other = candidates[site * CANDIDATES + rank];
            double way = shorter_way(travel, site, other);
            double idle = problem->sites[other].kind == TD_PLACE ? 1e100 : 0;
            nearest_meet(&nearest, other,
                         idle + way + min(misfit(problem, site, other, way), misfit(problem, other, site, way)));
        }
    }
    return kept;
}

Neighbours neighbours_of(Arena *arena, const Problem *problem, Rng *rng)
{
    const Travel *travel = nearness_of(problem);
    int count = min_int(problem->size, MOST_NEARBY);
    const int *nearest = heeds_windows(problem) ? nearest_in_time(arena, problem, rng)
                                                : nearest_places(arena, travel, OTHERS, MOST_NEARBY, rng);
    Neighbour *listed = TAKE(arena, Neighbour, problem->size * count);
    for (int site = 0; site < problem->size; site++)
        for (int rank = 0; rank < count; rank++) {
            int other = rank ? nearest[site * OTHERS + rank - 1] : site;
            listed[site * count + rank] = (Neighbour){other, (float)min(shorter_way(travel, site, other), 1e30)};
        }
    Rates *rates = TAKE(arena, Rates, problem->type_count);
    Neighbours neighbours = {count, listed, rates};
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++)
        rates[type->number] = (Rates){low_rate(&neighbours, &type->cost), low_rate(&neighbours, &type->time)};
    return neighbours;
}
