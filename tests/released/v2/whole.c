/* A whole penalty: it says from scratch what a tour means. This file works as it is:
 *
 *     truckdrone solve SITES --variant fstsp --penalty THIS_FILE
 *
 * Here the truck serves every second customer of the tour, and the drone those between. The plan is still checked
 * against the variant's rules. `truckdrone new-penalty --header` prints truckdrone.h. */
#include <truckdrone.h>

/* The site at a position; the tour closes at the depot. */
static int at(const int *tour, int size, int position) { return position < size ? tour[position] : tour[0]; }

/* Whether the drone serves the next customer. It may not be away from the first stop to the last. */
static int flies_next(int size, int position) { return position + 1 < size && size > 2; }

TdScore td_penalty(const TdProblem *problem, const int *tour, int size)
{
    double clock = 0;
    for (int i = 0; i < size; i += 1 + flies_next(size, i)) {
        int here = tour[i], next = at(tour, size, i + 1), after = at(tour, size, i + 2);
        if (flies_next(size, i))
            clock += fmax(td_truck_time(problem, here, after),
                          td_drone_time(problem, here, next) + td_drone_time(problem, next, after));
        else
            clock += td_truck_time(problem, here, next);
    }
    return (TdScore){.violation = 0, .cost = clock};
}

void td_spell(const TdProblem *problem, const int *tour, int size, TdWriter *plan)
{
    (void)problem;
    td_route(plan);
    for (int i = 0; i < size; i += 1 + flies_next(size, i))
        td_stop(plan, tour[i]);
    td_stop(plan, tour[0]);
    for (int i = 0; flies_next(size, i); i += 2) {
        td_sortie(plan, 0, i / 2, i / 2 + 1);
        td_parcel(plan, tour[i + 1]);
    }
}
