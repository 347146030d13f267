#include "rendezvous.h"

TdScore waits_score(const Route *route, double delay)
{
    const VehicleType *type = route->type;
    TdScore sum = {0};
    double waited = 0; /* by the truck, at its present place */
    for (const Job *job = route->set_out.next; job; job = job->next) {
        if (place_of(type, job->site) != place_of(type, job->previous->site))
            waited = 0;
        if (job->kind != RECOVER)
            continue;
        double lead = truck_lead(job, delay);
        sum = fee_plus(sum, rendezvous_score(&type->rules, lead, waited, job->sortie->ends_route));
        waited += max(lead, 0);
    }
    sum.violation *= route->driven.pace == usual_pace(&type->rules);
    return sum;
}
