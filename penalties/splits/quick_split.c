/* The recurrence of split.c for its commonest case, without branches: makespan, no loops, nobody drone-only.
 * It gives only the value, in single precision, so it serves estimates alone. For each customer the sorties to the
 * next LANES positions are priced side by side, and the labels of those positions stay in one register. */
#include <string.h>

#include "split.h"

enum { LANES = 8, BEHIND = 4, ROOM = QUICK_SPLIT_LONGEST + LANES + 1 };

typedef float Lanes __attribute__((vector_size(LANES * sizeof(float))));

typedef int Bits __attribute__((vector_size(sizeof(Lanes))));

/* C has no `?:` for vectors. */
#define WHERE(condition, a, b) ((Lanes)(((condition) & (Bits)(a)) | (~(condition) & (Bits)(b))))
#define NEVER ((Lanes){0} + INFINITY)
#define EACH_LANE _Pragma("GCC unroll 1") for (int lane = 0; lane < LANES; lane++)

/* One binary holds a version for each kind of processor, and the loader picks. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

bool quick_split_suits(const Splitter *splitter)
{
    const VehicleType *type = splitter->type;
    return !type->rules.by_cost && !type->rules.clocked && !type->rules.depot_wait_free && !splitter->any_drone_only &&
           type->drones->count > 0 && !type->drones->is_metered && splitter->loop_span == 0 &&
           splitter->span <= LANES && type->drones->launch_time == type->drones->depot_launch_time &&
           (type->drones->time.table || is_straight(&type->drones->time));
}

/* `onward[i][lane]` becomes the flight between positions i and i + 1 + lane. Lanes past `last` are never used.
 * Square roots side by side are quicker than looking each leg up, and need no table. */
static ALWAYS_INLINE void measure_flights(const Travel *air, const int *path, int last, Lanes *onward)
{
    if (is_straight(air)) {
        float x[ROOM], y[ROOM];
        memset(x + last + 1, 0, sizeof(Lanes)), memset(y + last + 1, 0, sizeof(Lanes));
        for (int i = 0; i <= last; i++) {
            x[i] = (float)((air->x[path[i]] - air->x[path[0]]) * air->factor);
            y[i] = (float)((air->y[path[i]] - air->y[path[0]]) * air->factor);
        }
        for (int i = 0; i < last; i++)
            EACH_LANE
            {
                float east = x[i + 1 + lane] - x[i], north = y[i + 1 + lane] - y[i];
                onward[i][lane] = sqrtf(east * east + north * north);
            }
        return;
    }
    for (int i = 0; i < last; i++) {
        const double *row = air->table + (size_t)path[i] * (size_t)air->size;
        EACH_LANE onward[i][lane] = (float)row[path[min_int(i + 1 + lane, last)]];
    }
}

FOR_EACH_PROCESSOR double quick_split(const VehicleType *type, const int *path, int last)
{
    const Travel *truck = &type->time;
    float handling = (float)(type->drones->launch_time + type->drones->recovery_time);
    float longest_flight = (float)(type->drones->endurance - endurance_used(type->drones, type->drones->launch_time, 0,
                                                                            0, type->drones->recovery_time, false));
    float longest_drive = type->rules.endurance_kind == FLIGHT ? INFINITY : longest_flight;

    float clock[ROOM], value[ROOM];
    Lanes onward[ROOM], ahead = NEVER;
    clock[0] = value[0] = 0;
    for (int j = 1; j <= last; j++)
        clock[j] = clock[j - 1] + (float)(type->service[path[j - 1]] + leg(truck, path[j - 1], path[j]));
    memset(clock + last + 1, 0, sizeof(Lanes));
    measure_flights(&type->drones->time, path, last, onward);

    for (int k = 1; k <= last; k++) {
        float driven = value[k - 1] + (clock[k] - clock[k - 1]);
        value[k] = driven < ahead[0] ? driven : ahead[0];
        ahead = (Lanes){ahead[1], ahead[2], ahead[3], ahead[4], ahead[5], ahead[6], ahead[7], INFINITY};
        if (k == last || type->access[path[k]] != BY_EITHER)
            continue;
        Lanes arrival, back = onward[k] + (float)type->drones->service[path[k]];
        memcpy(&arrival, clock + k + 1, sizeof arrival);
        arrival -=
            clock[k + 1] - clock[k - 1] - (float)(type->service[path[k - 1]] + leg(truck, path[k - 1], path[k + 1]));
        for (int i = max_int(0, k - BEHIND); i < k; i++) {
            Lanes driving = arrival - clock[i], flying = back + onward[i][k - i - 1];
            Lanes end = WHERE(driving > flying, driving, flying) + (value[i] + handling);
            if (longest_flight < INFINITY)
                end = WHERE((flying > longest_flight) | (driving > longest_drive), NEVER, end);
            ahead = WHERE(end < ahead, end, ahead);
        }
    }
    return value[last];
}
