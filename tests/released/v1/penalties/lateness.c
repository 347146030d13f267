/* Lateness at a price. The site table's column `due` says when each customer expects the parcel (empty: any time),
 * and --param price=X is the cost of each unit of time after that. */
#include <truckdrone.h>

TdScore td_rule(const TdProblem *problem, const TdPlan *plan)
{
    const double *due = td_column(problem, "due");
    double lateness = 0;
    for (int site = 0; site < problem->sites; site++)
        if (plan->served[site] > due[site]) /* never true of NAN, an empty cell */
            lateness += plan->served[site] - due[site];
    return (TdScore){.violation = 0, .cost = td_param(problem, "price", 1) * lateness};
}
