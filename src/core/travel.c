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

static bool has_wind(const Travel *travel) { return travel->wind_east != 0 || travel->wind_north != 0; }

/* As a share of the airspeed, for a drone that keeps its track. */
static double ground_speed(const Travel *travel, int from, int to)
{
    double east = travel->x[to] - travel->x[from], north = travel->y[to] - travel->y[from];
    if (travel->metric == SPHERE)
        east = remainder(east, 360) * cos((travel->y[from] + travel->y[to]) * RADIAN / 2);
    double length = sqrt(east * east + north * north);
    if (length == 0)
        return 1;
    double tailwind = (east * travel->wind_east + north * travel->wind_north) / length;
    double crosswind = (east * travel->wind_north - north * travel->wind_east) / length;
    return tailwind + sqrt(1 - crosswind * crosswind);
}

double travel_measure(const Travel *travel, int from, int to)
{
    if (from == to)
        return 0;
    if (travel->metric == RADIAL)
        return travel->y[from] + travel->x[to];
    double dx = travel->x[from] - travel->x[to], dy = travel->y[from] - travel->y[to];
    double distance = travel->metric == EUCLIDEAN   ? sqrt(dx * dx + dy * dy)
                      : travel->metric == MANHATTAN ? fabs(dx) + fabs(dy)
                                                    : great_circle(travel, from, to);
    if (travel->least > 0 && distance <= travel->least)
        return 0;
    if (has_wind(travel))
        distance /= ground_speed(travel, from, to);
    return in_steps(travel, distance * travel->factor) + travel->overhead;
}

/* A square root is quicker than a table that has outgrown the cache. */
enum { LARGEST_STRAIGHT_TABLE = 300 };

static Travel without_table(Travel travel)
{
    travel.symmetric = !has_wind(&travel);
    travel.euclidean = travel.metric == EUCLIDEAN && travel.symmetric && travel.overhead == 0 && travel.least == 0;
    travel.no_way = INFINITY;
    return travel;
}

Travel travel_from_points(Arena *arena, Travel points)
{
    Travel travel = without_table(points);
    int size = travel.size;
    if (size > (is_straight(&travel) ? LARGEST_STRAIGHT_TABLE : LARGEST_TABLE))
        return travel;
    double *table = TAKE(arena, double, size *size);
    for (int from = 0; from < size; from++) {
        for (int to = 0; to < from; to++) {
            double there = table[from * size + to] = travel_measure(&travel, from, to);
            table[to * size + from] = travel.symmetric ? there : travel_measure(&travel, to, from);
        }
    }
    travel.table = table;
    return travel;
}

Travel travel_from_table(DroneFile *file, const char *key, int size, const double *table)
{
    Travel travel = {.size = size, .table = table, .no_way = INFINITY, .symmetric = true};
    for (int from = 0; from < size; from++)
        for (int to = 0; to < size; to++) {
            if (!(leg(&travel, from, to) >= 0) || isinf(leg(&travel, from, to)))
                file_fail(file, key, "holds a negative or infinite value");
            travel.symmetric = travel.symmetric && leg(&travel, from, to) == leg(&travel, to, from);
        }
    return travel;
}

Travel travel_from_home(int size, const double *out, const double *back)
{
    return (Travel){.size = size, .metric = RADIAL, .x = out, .y = back, .no_way = INFINITY};
}

static void read_flight(Cursor *cursor, Travel *travel)
{
    travel->overhead = next_amount(cursor);
    travel->least = next_amount(cursor);
    travel->wind_east = next_number(cursor);
    travel->wind_north = next_number(cursor);
    if (!(hypot(travel->wind_east, travel->wind_north) < 1))
        file_fail(cursor->file, cursor->key, "has a wind that is no slower than the drone");
}

Travel travel_read(DroneFile *file, const char *key, int size)
{
    enum { PACKED = RADIAL + 1 };
    static const char *const METRICS[] = {"matrix", "euclidean", "manhattan", "sphere", "radial", "packed", NULL};
    Cursor cursor = file_section(file, key);
    int metric = next_choice(&cursor, METRICS);
    bool says_more = file_number(file, "truckdrone") > 1;
    if (metric == RADIAL) {
        const double *out = next_numbers(&cursor, (size_t)size);
        return travel_from_home(size, out, next_numbers(&cursor, (size_t)size));
    }
    if (metric == MATRIX || metric == PACKED) {
        double no_way = says_more ? next_limit(&cursor) : INFINITY;
        const double *table = (metric == PACKED ? next_packed : next_numbers)(&cursor, (size_t)size * (size_t)size);
        Travel travel = travel_from_table(file, key, size, table);
        travel.no_way = no_way;
        return travel;
    }
    Travel travel = {.size = size, .metric = (Metric)metric};
    travel.factor = next_amount(&cursor);
    travel.step = next_amount(&cursor);
    travel.rounding = says_more ? next_amount(&cursor) : TO_NEAREST;
    if (says_more && has_next(&cursor))
        read_flight(&cursor, &travel);
    travel.x = file_numbers(file, "x", size);
    travel.y = file_numbers(file, "y", size);
    for (int place = 0; place < size; place++)
        if (!(fabs(travel.x[place]) + fabs(travel.y[place]) < 1e30))
            file_fail(file, "x", "or y holds a number that is too large");
    return without_table(travel);
}

Travel travel_load(DroneFile *file, const char *key, int size)
{
    Travel travel = travel_read(file, key, size);
    return travel.table || travel.metric == RADIAL ? travel : travel_from_points(file->arena, travel);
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
