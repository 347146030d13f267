#include "home_moves.h"

#include "insert.h"
#include "vehicles.h"

/* A station, or else a home that needs no call; NULL if none is found soon. */
static const Home *random_home(const Search *search, Rng *rng, bool station, bool open)
{
    const Problem *problem = search->problem;
    for (int tries = 0; tries < 4 * problem->home_count; tries++) {
        const Home *home = &problem->homes[rng_below(rng, problem->home_count)];
        if (home->needs_call == station && home_use(search->fleet, home)->open == open)
            return home;
    }
    return NULL;
}

static void shut_station(Search *search, const Home *station)
{
    Removed *removed = &search->removed;
    FOR_ROUTES_FROM(route, search->fleet, station)
        remove_route(search, route);
    remove_site(search, station->site);
    removed_drop(removed, station->site);
}

bool change_stations(Search *search, Rng *rng)
{
    int kind = rng_below(rng, 3);
    const Home *opened = kind > 0 ? random_home(search, rng, true, false) : NULL;
    bool is_full = search->fleet->totals.stations >= search->problem->most_stations;
    const Home *shut = kind < 2 || is_full ? random_home(search, rng, true, true) : NULL;
    if (shut)
        shut_station(search, shut);
    if (opened) {
        removed_add(&search->removed, opened->site);
        ruin_near(search, rng, opened->site, choose_size(search, rng) + rng_below(rng, 10));
    }
    return opened || shut;
}

void change_homes(const Pricing *pricing)
{
    Search *search = pricing->search;
    Fleet *fleet = search->fleet;
    int kind = rng_below(pricing->rng, 5);
    const Home *shut = kind > 0 ? random_home(search, pricing->rng, false, true) : NULL;
    search->favoured = kind != 1 ? random_home(search, pricing->rng, false, false) : NULL;
    search->banned = shut && !(search->favoured && search->favoured->site == shut->site) ? shut->site : NO_SITE;

    for (int i = 0; i < search->customer_count; i++) {
        Job *service = &fleet->services[search->customers[i]];
        if (service->route && starts_trip(service->previous))
            refit(pricing, service->trip, isinf(price_of_home(search, service->route->type->home)));
    }
    for (int number = 0; number < fleet->routes.count; number++) {
        Route *route = fleet->routes.items[number];
        const Home *home = route->type->home;
        if (!home->needs_call && isinf(price_of_home(search, home)))
            remove_route(search, route);
    }
}
