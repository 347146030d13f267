#include "event_tree.h"

/* A launch's `which` becomes the place of its sortie in the plan. */
static void write_sorties(const EventTree *tree, Plan *plan)
{
    int position = 0, count = 0;
    for (int i = tree->route.count - 1; i >= 0; i--) {
        Event *event = tree->route.items[i];
        position += event->what == ARRIVAL;
        if (event->what == DRONE_LAUNCH) {
            event->number = count++;
            event->which = plan->count;
            plan_add(plan, (PlanItem){SORTIE, 0, position, .type = event->drone_type});
        } else if (event->what == DROP) {
            plan_add_parcel(plan, event->which);
        } else if (event->what == RECOVERY) {
            plan->items[tree->events.items[event->which].which].recover = position;
        }
    }
}

static ItemKind own_job_at(const VehicleType *type, int site)
{
    return is_base(type, site) ? RELOAD_JOB : is_customer(&type->sites[site]) ? SERVE_JOB : CALL_JOB;
}

static void write_jobs(const EventTree *tree, const VehicleType *type, Plan *plan)
{
    int position = 0;
    for (int i = tree->route.count - 1; i >= 0; i--) {
        const Event *event = tree->route.items[i];
        position += event->what == ARRIVAL;
        if (event->what == OWN_JOB)
            plan_add(plan, (PlanItem){.kind = own_job_at(type, event->which), .which = position});
        else if (event->what == DRONE_LAUNCH)
            plan_add(plan, (PlanItem){.kind = LAUNCH_JOB, .which = event->number});
        else if (event->what == RECOVERY)
            plan_add(plan, (PlanItem){.kind = RECOVER_JOB, .which = tree->events.items[event->which].number});
    }
}

void events_write(EventTree *tree, int last_event, const VehicleType *type, Plan *plan)
{
    tree->route.count = 0;
    for (int event = last_event; event >= 0; event = tree->events.items[event].previous)
        LIST_ADD(tree->arena, tree->route, &tree->events.items[event]);
    plan_add_route(plan, type->number);
    plan_add_stop(plan, type->start);
    for (int i = tree->route.count - 1; i >= 0; i--)
        if (tree->route.items[i]->what == ARRIVAL)
            plan_add_stop(plan, tree->route.items[i]->which);
    write_sorties(tree, plan);
    if (type->rules.free_order)
        write_jobs(tree, type, plan);
}
