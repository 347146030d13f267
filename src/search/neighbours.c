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

Neighbours neighbours_of(Arena *arena, const Problem *problem, Rng *rng)
{
    const Travel *travel = nearness_of(problem);
    int count = min_int(problem->size, MOST_NEARBY);
    const int *nearest = nearest_places(arena, travel, MOST_NEARBY - 1, MOST_NEARBY, rng);
    Neighbour *listed = TAKE(arena, Neighbour, problem->size * count);
    for (int site = 0; site < problem->size; site++)
        for (int rank = 0; rank < count; rank++) {
            int other = rank ? nearest[site * (MOST_NEARBY - 1) + rank - 1] : site;
            listed[site * count + rank] = (Neighbour){other, (float)min(shorter_way(travel, site, other), 1e30)};
        }
    Rates *rates = TAKE(arena, Rates, problem->type_count);
    Neighbours neighbours = {count, listed, rates};
    for (const VehicleType *type = problem->types; type < problem->types + problem->type_count; type++)
        rates[type->number] = (Rates){low_rate(&neighbours, &type->cost), low_rate(&neighbours, &type->time)};
    return neighbours;
}
