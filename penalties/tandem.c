#include "tandem.h"

#include "endurance.h"

static void load_sites(DroneFile *file, Tandem *tandem)
{
    int size = tandem->size;
    const int *access = file_ints(file, "access", size, NOBODY, BY_EITHER);
    const int *launch_site = file_ints(file, "launch_site", size, 0, 1);
    const double *weight = file_numbers(file, "weight", size);
    const double *truck_service = file_numbers(file, "truck_service", size);
    const double *drone_service = file_numbers(file, "drone_service", size);
    const double *earliest = file_numbers(file, "earliest", size), *latest = file_numbers(file, "latest", size);
    if (access[DEPOT] != NOBODY)
        file_fail(file, "access", "must begin with 0, for the depot");

    tandem->sites = TAKE(file->arena, Site, size);
    for (int i = 0; i < size; i++) {
        tandem->sites[i] = (Site){(Access)access[i], launch_site[i], weight[i], truck_service[i],
                                  drone_service[i],  earliest[i],    latest[i]};
        tandem->windows |= earliest[i] > 0 || isfinite(latest[i]);
    }
}

/* Files of version 1 know only the fixed order and no loading, and their `shift` covers the depot's closing. */
static void load_day(DroneFile *file, Tandem *tandem)
{
    static const char *const ORDERS[] = {"fixed", "free", NULL};
    bool first_version = file_number(file, "truckdrone") == 1;
    double shift = file_number(file, "shift"), closing = first_version ? INFINITY : file_number(file, "closing");
    tandem->free_order = !first_version && file_choice(file, "job_order", ORDERS);
    tandem->loading = first_version ? 0 : file_number(file, "loading");

    for (int site = 0; site < tandem->size; site++)
        tandem->late_starts |= tandem->free_order && tandem->sites[site].earliest > 0;
    tandem->shift = tandem->late_starts ? shift : INFINITY;
    tandem->latest_return = tandem->late_starts ? closing : min(shift, closing);
    bool may_wait = tandem->late_starts || (tandem->free_order && tandem->drones > 1);
    tandem->holds = may_wait && endurance_counts_waiting(tandem);
}

Tandem *tandem_load(DroneFile *file)
{
    static const char *const OBJECTIVES[] = {"makespan", "cost", NULL};
    static const char *const ENDURANCE_KINDS[] = {"flight", "airborne", "sortie", NULL};
    Tandem *tandem = TAKE(file->arena, Tandem, 1);
    tandem->size = file_int(file, "sites", 1, MOST_SITES);
    load_sites(file, tandem);

    tandem->by_cost = file_choice(file, "objective", OBJECTIVES);
    tandem->trucks = file_int(file, "trucks", 1, MOST_SITES);
    tandem->drones = file_int(file, "CAPACITY", 0, MOST_SITES);
    tandem->drops = file_int(file, "drops", 1, MOST_DROPS);
    tandem->loops = file_flag(file, "loops");
    tandem->revisit = file_flag(file, "revisit");
    tandem->depot_to_depot = file_flag(file, "depot_to_depot");
    tandem->depot_wait_free = file_flag(file, "depot_wait_free");
    tandem->endurance_kind = (EnduranceKind)file_choice(file, "endurance_kind", ENDURANCE_KINDS);
    tandem->endurance = file_number(file, "endurance");
    tandem->launch_time = file_number(file, "launch_time");
    tandem->depot_launch_time = file_number(file, "depot_launch_time");
    tandem->recovery_time = file_number(file, "recovery_time");
    tandem->capacity = file_number(file, "capacity");
    tandem->payload = file_number(file, "payload");
    tandem->fixed_cost = file_number(file, "fixed_cost");
    tandem->horizon = file_number(file, "horizon");
    load_day(file, tandem);

    tandem->truck_time = travel_load(file, "truck_time", tandem->size);
    tandem->drone_time = travel_load(file, "drone_time", tandem->size);
    if (tandem->by_cost) {
        tandem->truck_cost = travel_load(file, "truck_cost", tandem->size);
        tandem->drone_cost = travel_load(file, "drone_cost", tandem->size);
    }
    return tandem;
}
