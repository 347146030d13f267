/* Removing nearby customers from a tandem plan, and the sorties that hang on their stops. */
#include "tandem_fleet.h"

/* Takes a site off its route, and with it the parcels of the sorties that begin or end there. */
static void condemn(Fleet *fleet, const Route *route, int site)
{
    if (!is_customer(fleet, site))
        return;
    removed_add(&fleet->removed, site);
    for (const Sortie *sortie = route->sorties; sortie < route->sorties + route->sortie_count; sortie++)
        if (route->stops[sortie->launch].site == site || route->stops[sortie->recover].site == site)
            for (int drop = 0; drop < sortie->drops; drop++)
                removed_add(&fleet->removed, sortie->parcels[drop]);
}

static void condemn_string(Fleet *fleet, Rng *rng, const Route *route, int site, int length)
{
    int position = 1;
    while (position < route->stop_count - 1 && route->stops[position].site != site)
        position++;
    int first = max_int(1, position - rng_below(rng, length));
    for (int i = first; position < route->stop_count - 1 && i < min_int(first + length, route->stop_count - 1); i++)
        condemn(fleet, route, route->stops[i].site);
    condemn(fleet, route, site);
}

void fleet_close_gaps(Fleet *fleet, Route *route)
{
    int *renumbered = fleet->renumbered =
        arena_reserve(fleet->arena, fleet->renumbered, &fleet->renumbered_room, route->stop_count, sizeof(int));
    int stops = 0;
    for (int position = 0; position < route->stop_count; position++) {
        if (route->stops[position].site >= 0)
            route->stops[stops++].site = route->stops[position].site;
        renumbered[position] = stops - 1;
    }
    route->stop_count = stops;
    for (Sortie *sortie = route->sorties; sortie < route->sorties + route->sortie_count; sortie++) {
        sortie->launch = renumbered[sortie->launch];
        sortie->recover = renumbered[sortie->recover];
    }
}

static void sweep(Fleet *fleet, Route *route)
{
    const bool *removed = fleet->removed.holds;
    int sorties = 0;
    for (Sortie *sortie = route->sorties; sortie < route->sorties + route->sortie_count; sortie++) {
        int drops = 0;
        for (int drop = 0; drop < sortie->drops; drop++)
            if (!removed[sortie->parcels[drop]])
                sortie->parcels[drops++] = sortie->parcels[drop];
        if ((sortie->drops = drops) > 0)
            route->sorties[sorties++] = *sortie;
    }
    route->sortie_count = sorties;
    for (Stop *stop = route->stops; stop < route->stops + route->stop_count; stop++)
        if (removed[stop->site])
            stop->site = -1;
    fleet_close_gaps(fleet, route);
}

void fleet_ruin(Fleet *fleet, Rng *rng)
{
    Removed *removed = &fleet->removed;
    int seed = fleet->customers[rng_below(rng, fleet->customer_count)], wanted = ruin_size(rng, fleet->customer_count);
    int longest = rng_chance(rng, 0.5) ? 1 : 1 + rng_below(rng, wanted);
    bool scattered = rng_chance(rng, 0.05);
    for (int rank = 0; rank < nearby_count(removed) && removed->count < wanted; rank++) {
        int site = scattered ? rng_below(rng, removed->size) : nearby(removed, seed, rank);
        if (!is_customer(fleet, site) || removed->holds[site])
            continue;
        /* Strings are for exchanging parts of routes, so they are taken from different ones where there are several. */
        if (longest > 1 && fleet->used > 1 && fleet->is_touched[fleet->truck_of[site]] && rng_chance(rng, 0.9))
            continue;
        condemn_string(fleet, rng, fleet_touch(fleet, fleet->truck_of[site]), site, 1 + rng_below(rng, longest));
    }
    for (int i = 0; i < fleet->touched_count; i++) {
        sweep(fleet, &fleet->trucks[fleet->touched[i]].route);
        fleet_run(fleet, fleet->touched[i]);
    }
}
