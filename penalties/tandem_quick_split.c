/* The recurrence of tandem_split.c for its commonest case, without branches: makespan, no loops, nobody drone-only.
 * It gives only the value, in single precision, so it serves estimates alone. For each customer the sorties to the
 * next LANES positions are priced side by side, in loops that compilers turn into vector instructions. */
#include "tandem_split.h"

enum { LANES = 8, ROOM = QUICK_SPLIT_LONGEST + LANES + 1 };

/* One binary holds a version for each kind of processor, and the loader picks. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

bool quick_split_suits(const Splitter *splitter)
{
    const Tandem *tandem = splitter->tandem;
    return !tandem->by_cost && !tandem->windows && !tandem->depot_wait_free && !splitter->any_drone_only &&
           tandem->drones > 0 && splitter->loop_span == 0 && splitter->span <= LANES &&
           tandem->launch_time == tandem->depot_launch_time && tandem->drone_time.table;
}

FOR_EACH_PROCESSOR double quick_split(const Tandem *tandem, const int *path, int last)
{
    const Site *sites = tandem->sites;
    const Travel *truck = &tandem->truck_time;
    const double *air = tandem->drone_time.table;
    int size = tandem->size;
    float handling = (float)(tandem->launch_time + tandem->recovery_time);
    float longest_flight =
        (float)(tandem->endurance - endurance_used(tandem, tandem->launch_time, 0, 0, tandem->recovery_time, false));
    float longest_drive = tandem->endurance_kind == FLIGHT ? INFINITY : longest_flight;

    float clock[ROOM], value[ROOM];
    int site[ROOM];
    clock[0] = value[0] = 0, site[0] = path[0];
    for (int j = 1; j <= last; j++) {
        clock[j] = clock[j - 1] + (float)(sites[path[j - 1]].truck_service + leg(truck, path[j - 1], path[j]));
        value[j] = INFINITY, site[j] = path[j];
    }
    for (int j = last + 1; j <= last + LANES; j++)
        clock[j] = value[j] = 0, site[j] = DEPOT;

    for (int k = 1; k <= last; k++) {
        float driven = value[k - 1] + (clock[k] - clock[k - 1]);
        value[k] = driven < value[k] ? driven : value[k];
        if (k == last || sites[site[k]].access != BY_EITHER)
            continue;
        float shortcut = clock[k + 1] - clock[k - 1] -
                         (float)(sites[site[k - 1]].truck_service + leg(truck, site[k - 1], site[k + 1]));
        float back[LANES], arrival[LANES], best[LANES];
        for (int lane = 0; lane < LANES; lane++) {
            back[lane] = (float)(air[site[k] * size + site[k + 1 + lane]] + sites[site[k]].drone_service);
            arrival[lane] = clock[k + 1 + lane] - shortcut;
            best[lane] = value[k + 1 + lane];
        }
        for (int i = k - 1; i >= 0 && i >= k - LANES; i--) {
            float out = (float)air[site[i] * size + site[k]], left = clock[i], start = value[i] + handling;
#pragma GCC unroll 1
            for (int lane = 0; lane < LANES; lane++) {
                float driving = arrival[lane] - left, flying = out + back[lane];
                float end = start + (driving > flying ? driving : flying);
                end = (flying > longest_flight) | (driving > longest_drive) ? INFINITY : end;
                best[lane] = end < best[lane] ? end : best[lane];
            }
        }
        for (int lane = 0; lane < LANES; lane++)
            value[k + 1 + lane] = best[lane];
    }
    return value[last];
}
