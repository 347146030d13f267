#include "first_order.h"

enum { PATCH = 200 }; /* customers */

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

void order_in_patches(Search *search)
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
