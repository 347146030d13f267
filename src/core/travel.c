#include "travel.h"

enum { LARGEST_TABLE = 1500 };

/* On a sphere of radius 1, with x the longitude and y the latitude in degrees. */
static double great_circle(const Travel *travel, int from, int to)
{
    const double radian = 3.14159265358979323846 / 180;
    double north = sin((travel->y[to] - travel->y[from]) * radian / 2);
    double east = sin((travel->x[to] - travel->x[from]) * radian / 2);
    double squared = north * north + cos(travel->y[from] * radian) * cos(travel->y[to] * radian) * east * east;
    return 2 * asin(sqrt(lesser(squared, 1)));
}

double travel_measure(const Travel *travel, int from, int to)
{
    double dx = travel->x[from] - travel->x[to], dy = travel->y[from] - travel->y[to];
    double distance = travel->metric == EUCLIDEAN   ? sqrt(dx * dx + dy * dy)
                      : travel->metric == MANHATTAN ? fabs(dx) + fabs(dy)
                                                    : great_circle(travel, from, to);
    double value = distance * travel->factor;
    /* Halves round up, also when floating point has left them a hair short. */
    return travel->step > 0 ? floor(value / travel->step + 0.5 + 1e-9) * travel->step : value;
}

Travel travel_from_points(Arena *arena, Travel travel)
{
    int size = travel.size;
    travel.symmetric = true;
    if (size <= LARGEST_TABLE) {
        double *table = TAKE(arena, double, size *size);
        for (int from = 0; from < size; from++)
            for (int to = 0; to < from; to++)
                table[from * size + to] = table[to * size + from] = travel_measure(&travel, from, to);
        travel.table = table;
    }
    return travel;
}

Travel travel_from_table(DroneFile *file, const char *key, int size, const double *table)
{
    Travel travel = {.size = size, .table = table, .symmetric = true};
    for (int from = 0; from < size; from++)
        for (int to = 0; to < size; to++) {
            if (leg(&travel, from, to) < 0 || isinf(leg(&travel, from, to)))
                file_fail(file, key, "holds a negative or infinite value");
            travel.symmetric &= leg(&travel, from, to) == leg(&travel, to, from);
        }
    return travel;
}

Travel travel_load(DroneFile *file, const char *key, int size)
{
    static const char *const METRICS[] = {"matrix", "euclidean", "manhattan", "sphere", NULL};
    Cursor cursor = file_section(file, key);
    Travel travel = {.size = size, .metric = (Metric)next_choice(&cursor, METRICS)};
    if (travel.metric == MATRIX)
        return travel_from_table(file, key, size, next_numbers(&cursor, (size_t)size * (size_t)size));
    travel.factor = next_number(&cursor);
    travel.step = next_number(&cursor);
    travel.x = file_numbers(file, "x", size);
    travel.y = file_numbers(file, "y", size);
    return travel_from_points(file->arena, travel);
}

int *travel_neighbours(Arena *arena, const Travel *travel, int count, int ties, Dice *dice)
{
    int size = travel->size;
    int *neighbours = TAKE(arena, int, size *count), *order = TAKE(arena, int, size);
    double *distance = TAKE(arena, double, count + 1);
    for (int place = 0; place < size; place++)
        order[place] = place;
    for (int place = 0; place < size; place++) {
        int *row = neighbours + place * count, found = 0;
        shuffle(dice, order, size);
        for (int i = 0; i < size; i++) {
            int other = order[i], slot = found;
            double apart = leg(travel, place, other);
            if (!travel->symmetric)
                apart += leg(travel, other, place);
            while (slot > 0 && distance[slot - 1] > apart)
                slot--;
            if (other == place || slot == count || (slot >= ties && distance[slot - ties] == apart))
                continue;
            found = fewer(found + 1, count);
            for (int moved = found - 1; moved > slot; moved--) {
                row[moved] = row[moved - 1];
                distance[moved] = distance[moved - 1];
            }
            row[slot] = other;
            distance[slot] = apart;
        }
        for (int slot = found; slot < count; slot++)
            row[slot] = found ? row[slot - found] : place;
    }
    return neighbours;
}
