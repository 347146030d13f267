/* No drone may enter a circle: --param x=X --param y=Y --param radius=R, in the site table's coordinates. */
#include <truckdrone.h>

/* The least distance from the origin to the segment from (ax, ay) to (bx, by). */
static double clearance(double ax, double ay, double bx, double by)
{
    double dx = bx - ax, dy = by - ay, squared = dx * dx + dy * dy;
    double along = squared > 0 ? fmin(fmax(-(ax * dx + ay * dy) / squared, 0), 1) : 0;
    return hypot(ax + along * dx, ay + along * dy);
}

TdScore td_rule(const TdProblem *problem, const TdPlan *plan)
{
    double x = td_param(problem, "x", NAN), y = td_param(problem, "y", NAN), radius = td_param(problem, "radius", NAN);
    TdScore score = {0};
    for (const TdLeg *leg = plan->legs; leg < plan->legs + plan->leg_count; leg++) {
        if (!leg->flies)
            continue;
        double gap = clearance(problem->x[leg->from] - x, problem->y[leg->from] - y, problem->x[leg->to] - x,
                               problem->y[leg->to] - y);
        /* A deeper cut counts for more, which shows the search the way out. */
        if (gap < radius)
            score.violation += 1 - gap / radius;
    }
    return score;
}
