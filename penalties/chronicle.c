#include "chronicle.h"

/* A launch's `which` becomes the place of its sortie in the plan. */
static void write_sorties(const Chronicle *chronicle, Plan *plan)
{
    int position = 0, count = 0;
    for (int i = chronicle->route.count - 1; i >= 0; i--) {
        Event *event = chronicle->route.items[i];
        position += event->what == ARRIVAL;
        if (event->what == DRONE_LAUNCH) {
            event->number = count++;
            event->which = plan->count;
            plan_add(plan, (PlanItem){SORTIE, 0, position, .type = event->drone_type});
        } else if (event->what == DROP) {
            plan_add_parcel(plan, event->which);
        } else if (event->what == RECOVERY) {
            plan->items[chronicle->events.items[event->which].which].recover = position;
        }
    }
}

static ItemKind own_job_at(const VehicleType *type, int site)
{
    return site == type->depot ? RELOAD_JOB : is_customer(&type->sites[site]) ? SERVE_JOB : CALL_JOB;
}

static void write_jobs(const Chronicle *chronicle, const VehicleType *type, Plan *plan)
{
    int position = 0;
    for (int i = chronicle->route.count - 1; i >= 0; i--) {
        const Event *event = chronicle->route.items[i];
        position += event->what == ARRIVAL;
        if (event->what == OWN_JOB)
            plan_add(plan, (PlanItem){.kind = own_job_at(type, event->which), .which = position});
        else if (event->what == DRONE_LAUNCH)
            plan_add(plan, (PlanItem){.kind = LAUNCH_JOB, .which = event->number});
        else if (event->what == RECOVERY)
            plan_add(plan, (PlanItem){.kind = RECOVER_JOB, .which = chronicle->events.items[event->which].number});
    }
}

void chronicle_write(Chronicle *chronicle, int last_event, const VehicleType *type, Plan *plan)
{
    chronicle->route.count = 0;
    for (int event = last_event; event >= 0; event = chronicle->events.items[event].previous)
        LIST_ADD(chronicle->arena, chronicle->route, &chronicle->events.items[event]);
    plan_add_route(plan, type->number);
    plan_add_stop(plan, type->depot);
    for (int i = chronicle->route.count - 1; i >= 0; i--)
        if (chronicle->route.items[i]->what == ARRIVAL)
            plan_add_stop(plan, chronicle->route.items[i]->which);
    write_sorties(chronicle, plan);
    if (type->rules.free_order)
        write_jobs(chronicle, type, plan);
}
