/* A city centre: --param x=X --param y=Y --param radius=R, in the site table's coordinates. A truck pays --param toll=T
 * whenever it drives to a stop inside from one outside. Between two stops inside, it takes --param slower=F times as
 * long as usual. Drones pay nothing. */
#include <truckdrone.h>

static int is_inside(const TdProblem *problem, int site)
{
    double x = td_param(problem, "x", NAN), y = td_param(problem, "y", NAN);
    return hypot(problem->x[site] - x, problem->y[site] - y) < td_param(problem, "radius", NAN);
}

TdScore td_leg_rule(const TdProblem *problem, const TdVehicle *vehicle, int from, int to)
{
    int enters = !vehicle->flies && !is_inside(problem, from) && is_inside(problem, to);
    return (TdScore){.cost = enters ? td_param(problem, "toll", 10) : 0};
}

double td_leg_time(const TdProblem *problem, const TdVehicle *vehicle, int from, int to, double usual)
{
    int crawls = !vehicle->flies && is_inside(problem, from) && is_inside(problem, to);
    return crawls ? usual * td_param(problem, "slower", 1) : usual;
}
