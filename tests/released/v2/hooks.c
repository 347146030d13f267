/* Every local rule at once. */
#include <truckdrone.h>

TdScore td_leg_rule(const TdProblem *problem, const TdVehicle *vehicle, int from, int to)
{
    return (TdScore){.cost = !vehicle->flies && from < to ? td_param(problem, "toll", 1) : 0};
}

double td_leg_time(const TdProblem *problem, const TdVehicle *vehicle, int from, int to, double usual)
{
    (void)problem;
    return !vehicle->flies && (from + to) % 2 ? 1.1 * usual : usual;
}

TdScore td_service_rule(const TdProblem *problem, const TdVehicle *vehicle, int customer)
{
    (void)problem;
    return (TdScore){.violation = vehicle->flies && customer == 3};
}

TdScore td_sortie_rule(const TdProblem *problem, const TdSortie *sortie)
{
    (void)problem, (void)sortie;
    return (TdScore){.cost = 0.5};
}

TdScore td_route_rule(const TdProblem *problem, const TdRoute *route)
{
    (void)problem;
    return (TdScore){.cost = 0.01 * route->duration};
}
