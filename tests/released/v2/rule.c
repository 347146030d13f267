/* Minimise the time that customers wait, all added up, in place of the time at which the truck is home. */
#include <truckdrone.h>

TdScore td_rule(const TdProblem *problem, const TdPlan *plan)
{
    double waiting = 0;
    for (int site = 0; site < problem->sites; site++)
        waiting += plan->served[site];
    /* What we return is added to the variant's objective, so taking that away replaces it. */
    return (TdScore){.violation = 0, .cost = waiting - plan->objective};
}
