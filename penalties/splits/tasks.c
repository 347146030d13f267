#include "tasks.h"

int list_tasks(const Problem *problem, const PlanItem **item, const PlanItem *end, Task *tasks)
{
    const VehicleType *type = &problem->types[(*item)->which];
    RouteItems parts = route_items(*item, end);
    const PlanItem *stops = parts.stops, *next = parts.sorties;
    int count = 0, last = (int)(next - stops) - 1;
    bool reloads = false;
    for (int position = 0; position <= last; position++) {
        if (position == 0 || position == last || is_base(type, stops[position].which)) {
            reloads = type->reloads && position > 0 && position < last;
        } else {
            tasks[count++] = (Task){stops[position].which, STOP_NODE, 0, reloads};
            reloads = false;
        }
        while (next < end && next->kind == SORTIE && next->launch <= position) {
            int drone_type = next->type;
            for (next++; next < end && next->kind == PARCEL; next++, reloads = false)
                tasks[count++] = (Task){next->which, SORTIE_NODE, drone_type, reloads};
        }
    }
    *item = parts.end;
    return count;
}
