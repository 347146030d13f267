/* Rules of your own, added to any variant. This file works as it is; keep the functions that you need:
 *
 *     truckdrone solve SITES --penalty THIS_FILE --param price=2 --param heaviest=3
 *
 * Each returns a cost, which is added to the objective, and a violation, which is 0 unless it bans what it is shown.
 * That should grow with how badly the rule is broken. The variant's own rules are taken care of.
 * `truckdrone new-penalty --header` prints truckdrone.h, which has more rules and all that you can use here. */
#include <truckdrone.h>

/* One vehicle on one leg: here, a price on each unit of time in the air. */
TdScore td_leg_rule(const TdProblem *problem, const TdVehicle *vehicle, int from, int to)
{
    double time = td_drone_time(problem, from, to);
    return (TdScore){.cost = vehicle->flies && isfinite(time) ? td_param(problem, "price", 0.1) * time : 0};
}

/* One vehicle serving one customer: here, no heavy parcel flies. Any column of the site table can be read so. */
TdScore td_service_rule(const TdProblem *problem, const TdVehicle *vehicle, int customer)
{
    double weight = td_column(problem, "weight")[customer];
    return (TdScore){.violation = vehicle->flies && weight > td_param(problem, "heaviest", INFINITY)};
}

/* One sortie: here, a limit on its time aloft. */
TdScore td_sortie_rule(const TdProblem *problem, const TdSortie *sortie)
{
    return (TdScore){.violation = fmax(0, sortie->airborne / td_param(problem, "longest", INFINITY) - 1)};
}

/* One vehicle's day: here, overtime counts once more. */
TdScore td_route_rule(const TdProblem *problem, const TdRoute *route)
{
    return (TdScore){.cost = fmax(0, route->duration - td_param(problem, "shift", INFINITY))};
}
