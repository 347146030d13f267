/* A rule of each local kind, with fees and bans all over. assorted.py says the same. */
#include <string.h>
#include <truckdrone.h>

static int mixed(int value, int number) { return (value * 31 + number) % 101; }

TdScore td_leg_rule(const TdProblem *problem, const TdVehicle *vehicle, int from, int to)
{
    (void)problem;
    int draw = mixed(mixed(mixed(7, (int)strlen(vehicle->name)), from), to);
    return (TdScore){draw < 5, 3 * (draw > 70)};
}

TdScore td_service_rule(const TdProblem *problem, const TdVehicle *vehicle, int customer)
{
    (void)problem;
    int draw = mixed(mixed(7, vehicle->name[0]), customer);
    return (TdScore){vehicle->flies && draw < 15, 4 * (draw > 60)};
}

double td_leg_time(const TdProblem *problem, const TdVehicle *vehicle, int from, int to, double usual)
{
    (void)problem;
    return usual * (mixed(mixed(mixed(7, vehicle->flies), to), from) > 70 ? 1.5 : 1);
}

TdScore td_sortie_rule(const TdProblem *problem, const TdSortie *sortie)
{
    (void)problem;
    int draw = mixed(7, sortie->launch);
    for (int i = 0; i < sortie->customer_count; i++)
        draw = mixed(draw, sortie->customers[i]);
    draw = mixed(draw, sortie->recover);
    return (TdScore){draw < 10, 0.05 * sortie->flying + 0.1 * sortie->airborne + 0.02 * sortie->duration + (draw > 50)};
}

TdScore td_timed_sortie_rule(const TdProblem *problem, const TdSortie *sortie, double begins)
{
    (void)problem, (void)sortie;
    return (TdScore){begins > 40 && begins < 50, 0.01 * begins};
}

TdScore td_route_rule(const TdProblem *problem, const TdRoute *route)
{
    (void)problem;
    const int *customers = td_customers(route);
    int odd = 0;
    for (int i = 0; i < route->customer_count; i++)
        odd += customers[i] % 2;
    return (TdScore){odd == 3, 0.001 * route->duration * route->duration + 0.1 * route->weight * odd +
                                   route->customer_count + route->home};
}
