/* A rule of your own, added to any variant. This file works as it is:
 *
 *     truckdrone solve SITES --variant fstsp --penalty THIS_FILE --param price=2 --param latest=500
 *
 * `truckdrone new-penalty --header` prints truckdrone.h, which describes all that you can use here. */
#include <truckdrone.h>

/* Called for each plan that the search tries. The variant's own rules are taken care of. */
TdScore td_rule(const TdProblem *problem, const TdPlan *plan)
{
    TdScore score = {.violation = 0, .cost = 0};

    /* A cost, which is added to the objective: here a price on each unit of time in the air. */
    double price = td_param(problem, "price", 0.1);
    for (int i = 0; i < plan->leg_count; i++) {
        const TdLeg *leg = &plan->legs[i];
        if (leg->flies)
            score.cost += price * (leg->arrives - leg->departs);
    }

    /* A hard rule: here, no drone delivers after a given time. The violation should grow with how badly the rule is
     * broken. A column of the site table would be read with td_column(problem, "name")[site]. */
    double latest = td_param(problem, "latest", INFINITY);
    for (int site = 0; site < problem->sites; site++)
        if (plan->by_drone[site] && plan->served[site] > latest)
            score.violation += 1 - latest / plan->served[site];

    return score;
}
