/* Traffic by the time of day. A road vehicle moves at its usual speed over the factor in force, and changes speed on
 * the way, so leaving later never arrives sooner (Ichoua, Gendreau and Potvin). No factor is under 1, so a leg's usual
 * time is a bound. */
#pragma once

#include "core/drone_file.h"
#include "core/travel.h"

/* The last one of a class of road lasts for ever. */
typedef struct {
    double from, until, factor;
} Period;

typedef struct {
    const Period *periods;
    int count;
} RoadClass;

typedef struct {
    const RoadClass *classes;
    int class_count;
    Travel class_of; /* by leg; of size 0 if all are of the first */
} Traffic;

/* NULL if the file has none. */
const Traffic *read_traffic(DroneFile *file, int sites);

static inline const RoadClass *class_of(const Traffic *traffic, int from, int to)
{
    double number = traffic->class_of.size ? leg(&traffic->class_of, from, to) : 0;
    return &traffic->classes[number < traffic->class_count ? (int)number : 0];
}

static inline const Period *period_at(const RoadClass *road, double clock)
{
    const Period *period = road->periods;
    for (int count = road->count; count > 1; count -= count / 2)
        period += period[count / 2].from <= clock ? count / 2 : 0;
    return period;
}

/* How long a drive takes that usually takes so long. `*period` comes as that of its beginning, and is left as that of
 * its end. */
static inline double drive_through(const Period **period, double leaves, double usual)
{
    double clock = leaves;
    for (; usual * (*period)->factor > (*period)->until - clock; clock = (*period)++->until)
        usual -= ((*period)->until - clock) / (*period)->factor;
    return clock - leaves + usual * (*period)->factor;
}

static inline double drive_from(const RoadClass *road, double leaves, double usual)
{
    const Period *period = period_at(road, leaves);
    return drive_through(&period, leaves, usual);
}

/* The same for one that ends at a time. */
static inline double drive_until(const RoadClass *road, double arrives, double usual)
{
    const Period *period = period_at(road, arrives);
    double clock = arrives;
    for (; usual * period->factor > clock - period->from; clock = period--->from)
        usual -= (clock - period->from) / period->factor;
    return arrives - clock + usual * period->factor;
}

/* The usual time of the way that is driven between two times. */
double usual_between(const RoadClass *road, double from, double until);

/* The longest that a drive takes, which begins at a time or up to `sooner` before it. */
double slowest_drive(const RoadClass *road, double leaves, double sooner, double usual);
