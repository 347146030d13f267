#include "traffic.h"

#include "core/table.h"
#include "core/travel_file.h"

enum { MOST_PERIODS = 10000000 };

const Traffic *read_traffic(DroneFile *file, int sites)
{
    if (!file_has(file, "traffic"))
        return NULL;
    Table row = file_table(file, "traffic");
    int count = rows_left(&row, 1, MOST_PERIODS);
    Period *periods = TAKE(file->arena, Period, count);
    RoadClass *classes = TAKE(file->arena, RoadClass, count);
    Traffic *traffic = TAKE(file->arena, Traffic, 1);
    for (Period *period = periods; period < periods + count; period++) {
        next_row(&row);
        bool is_first = period == periods || isinf(period[-1].until);
        *period = (Period){is_first ? -INFINITY : period[-1].until, limit_in(&row, "until"), amount_in(&row, "factor")};
        if (period->until <= period->from || period->factor < 1 || period->factor > 1e12)
            file_fail(file, "traffic", "needs times that rise, and factors of 1 or more");
        if (is_first)
            classes[traffic->class_count++].periods = period;
        classes[traffic->class_count - 1].count++;
    }
    end_table(&row);
    if (isfinite(periods[count - 1].until))
        file_fail(file, "traffic", "must end each class of road with a period that lasts for ever");
    traffic->classes = classes;
    if (file_has(file, "road_classes"))
        traffic->class_of = travel_load(file, "road_classes", sites);
    return traffic;
}

double usual_between(const RoadClass *road, double from, double until)
{
    double usual = 0;
    for (const Period *period = period_at(road, from); from < until; from = period++->until)
        usual += (min(until, period->until) - from) / period->factor;
    return usual;
}

/* Its time is linear in its beginning, but where that or its end meets a change of speed. */
double slowest_drive(const RoadClass *road, double leaves, double sooner, double usual)
{
    double first = leaves - sooner, last = drive_from(road, leaves, usual);
    double slowest = max(last, drive_from(road, first, usual));
    for (const Period *period = period_at(road, first); period->until < leaves + last; period++) {
        double until_then = drive_until(road, period->until, usual);
        if (period->until < leaves)
            slowest = max(slowest, drive_from(road, period->until, usual));
        if (period->until - until_then > first)
            slowest = max(slowest, until_then);
    }
    return slowest;
}
