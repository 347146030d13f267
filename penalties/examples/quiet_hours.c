/* No drone may be out between two times: --param from=T --param until=T, on the problem's clock. Where the input has
 * times of day, those are minutes after midnight. */
#include <truckdrone.h>

TdScore td_timed_sortie_rule(const TdProblem *problem, const TdSortie *sortie, double begins)
{
    double from = td_param(problem, "from", NAN), until = td_param(problem, "until", NAN);
    double overlap = fmin(begins + sortie->duration, until) - fmax(begins, from);
    /* The more of the sortie falls into the quiet hours, the worse. */
    return (TdScore){.violation = overlap > 1e-9 ? overlap / sortie->duration : 0};
}
