#include "travel.h"

#include <stdlib.h>

enum { LARGEST_TABLE = 1200 };

static const double RADIAN = 3.14159265358979323846 / 180;

/* On a sphere of radius 1, with x the longitude and y the latitude in degrees. */
static double great_circle(const Travel *travel, int from, int to)
{
    double north = sin((travel->y[to] - travel->y[from]) * RADIAN / 2);
    double east = sin((travel->x[to] - travel->x[from]) * RADIAN / 2);
    double squared = north * north + cos(travel->y[from] * RADIAN) * cos(travel->y[to] * RADIAN) * east * east;
    return 2 * asin(sqrt(min(squared, 1)));
}

double travel_measure(const Travel *travel, int from, int to)
{
    if (travel->metric == RADIAL)
        return from == to ? 0 : travel->y[from] + travel->x[to];
    double dx = travel->x[from] - travel->x[to], dy = travel->y[from] - travel->y[to];
    double distance = travel->metric == EUCLIDEAN   ? sqrt(dx * dx + dy * dy)
                      : travel->metric == MANHATTAN ? fabs(dx) + fabs(dy)
                                                    : great_circle(travel, from, to);
    double value = distance * travel->factor;
    return travel->step > 0 ? floor(value / travel->step + travel->rounding) * travel->step : value;
}

/* A square root is quicker than a table that has outgrown the cache. */
enum { LARGEST_STRAIGHT_TABLE = 300 };

Travel travel_from_points(Arena *arena, Travel travel)
{
    int size = travel.size;
    travel.symmetric = true;
    travel.no_way = INFINITY;
    if (size <= (is_straight(&travel) ? LARGEST_STRAIGHT_TABLE : LARGEST_TABLE)) {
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
    Travel travel = {.size = size, .table = table, .no_way = INFINITY, .symmetric = true};
    for (int from = 0; from < size; from++)
        for (int to = 0; to < size; to++) {
            if (leg(&travel, from, to) < 0 || isinf(leg(&travel, from, to)))
                file_fail(file, key, "holds a negative or infinite value");
            travel.symmetric &= leg(&travel, from, to) == leg(&travel, to, from);
        }
    return travel;
}

Travel travel_from_home(int size, const double *out, const double *back)
{
    return (Travel){.size = size, .metric = RADIAL, .x = out, .y = back, .no_way = INFINITY};
}

Travel travel_load(DroneFile *file, const char *key, int size)
{
    static const char *const METRICS[] = {"matrix", "euclidean", "manhattan", "sphere", "radial", NULL};
    Cursor cursor = file_section(file, key);
    Travel travel = {.size = size, .metric = (Metric)next_choice(&cursor, METRICS)};
    bool says_more = file_number(file, "truckdrone") > 1;
    if (travel.metric == RADIAL) {
        const double *out = next_numbers(&cursor, (size_t)size);
        return travel_from_home(size, out, next_numbers(&cursor, (size_t)size));
    }
    if (travel.metric == MATRIX) {
        double no_way = says_more ? next_limit(&cursor) : INFINITY;
        travel = travel_from_table(file, key, size, next_numbers(&cursor, (size_t)size * (size_t)size));
        travel.no_way = no_way;
        return travel;
    }
    travel.factor = next_amount(&cursor);
    travel.step = next_amount(&cursor);
    travel.rounding = says_more ? next_amount(&cursor) : TO_NEAREST;
    travel.x = file_numbers(file, "x", size);
    travel.y = file_numbers(file, "y", size);
    for (int place = 0; place < size; place++)
        if (!(fabs(travel.x[place]) + fabs(travel.y[place]) < 1e30))
            file_fail(file, "x", "or y holds a number that is too large");
    return travel_from_points(file->arena, travel);
}

/* The nearest places found so far. */
typedef struct {
    int *places;
    double *distances;
    int found, count, ties;
} Nearest;

static inline void meet(Nearest *nearest, int place, double distance)
{
    int slot = nearest->found;
    while (slot > 0 && nearest->distances[slot - 1] > distance)
        slot--;
    if (slot == nearest->count || (slot >= nearest->ties && nearest->distances[slot - nearest->ties] == distance))
        return;
    nearest->found = min_int(nearest->found + 1, nearest->count);
    for (int moved = nearest->found - 1; moved > slot; moved--) {
        nearest->places[moved] = nearest->places[moved - 1];
        nearest->distances[moved] = nearest->distances[moved - 1];
    }
    nearest->places[slot] = place;
    nearest->distances[slot] = distance;
}

static void meet_all(Nearest *nearest, const Travel *travel, int place, const int *order, int first)
{
    for (int i = 0; i < travel->size; i++) {
        int other = order[first + i < travel->size ? first + i : first + i - travel->size];
        if (other != place)
            meet(nearest, other, leg(travel, place, other) + (travel->symmetric ? 0 : leg(travel, other, place)));
    }
}

/* Places with coordinates, sorted into the squares of a grid. */
typedef struct {
    int side, *first, *next, *column, *row;
} Grid;

static Grid grid_of(Arena *arena, const Travel *travel, const int *order)
{
    int size = travel->size, side = (int)sqrt(size / 4.0) + 1;
    Grid grid = {side, TAKE(arena, int, side *side), TAKE(arena, int, size), TAKE(arena, int, size),
                 TAKE(arena, int, size)};
    double left = INFINITY, bottom = INFINITY, extent = 1e-300;
    double narrowing = travel->metric == SPHERE ? fabs(cos(travel->y[0] * RADIAN)) : 1;
    for (int place = 0; place < size; place++)
        left = min(left, travel->x[place]), bottom = min(bottom, travel->y[place]);
    for (int place = 0; place < size; place++)
        extent = max(extent, max((travel->x[place] - left) * narrowing, travel->y[place] - bottom));
    for (int i = 0; i < size; i++) {
        int place = order[i];
        grid.column[place] = (int)min((travel->x[place] - left) * narrowing / extent * side, side - 1);
        grid.row[place] = (int)min((travel->y[place] - bottom) / extent * side, side - 1);
        int *first = &grid.first[grid.row[place] * side + grid.column[place]];
        grid.next[place] = *first; /* both count from 1 */
        *first = place + 1;
    }
    return grid;
}

/* Looks through ever wider rings of squares, and one more once there are enough. That is near enough to exact. */
static void meet_around(Nearest *nearest, const Travel *travel, int place, const Grid *grid)
{
    for (int ring = 0, last = grid->side; ring <= last; ring++) {
        for (int row = max_int(0, grid->row[place] - ring); row <= min_int(grid->side - 1, grid->row[place] + ring);
             row++) {
            int stride = abs(row - grid->row[place]) == ring ? 1 : 2 * ring;
            for (int column = grid->column[place] - ring; column <= grid->column[place] + ring; column += stride)
                for (int other = column < 0 || column >= grid->side ? 0 : grid->first[row * grid->side + column]; other;
                     other = grid->next[other - 1])
                    if (other - 1 != place)
                        meet(nearest, other - 1, leg(travel, place, other - 1));
        }
        if (nearest->found == nearest->count)
            last = min_int(last, ring + 1);
    }
}

int *travel_neighbours(Arena *arena, const Travel *travel, int count, int ties, Rng *rng)
{
    int size = travel->size;
    int *neighbours = TAKE(arena, int, size *count), *order = TAKE(arena, int, size);
    double *distances = TAKE(arena, double, count);
    for (int place = 0; place < size; place++)
        order[place] = place;
    rng_shuffle(rng, order, size);
    Grid grid = travel->table ? (Grid){0} : grid_of(arena, travel, order);
    for (int place = 0; place < size; place++) {
        Nearest nearest = {neighbours + place * count, distances, 0, count, ties};
        if (travel->table)
            meet_all(&nearest, travel, place, order, rng_below(rng, size));
        else
            meet_around(&nearest, travel, place, &grid);
        for (int slot = nearest.found; slot < count; slot++)
            nearest.places[slot] = nearest.found ? nearest.places[slot - nearest.found] : place;
    }
    return neighbours;
}
