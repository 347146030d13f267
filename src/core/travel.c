#include "travel.h"

#include <string.h>

enum { LARGEST_TABLE = 1200 };

static const Vector *on_sphere(Arena *arena, const Travel *travel)
{
    Vector *places = TAKE(arena, Vector, travel->size);
    for (int place = 0; place < travel->size; place++) {
        double east = travel->x[place] * RADIAN, north = travel->y[place] * RADIAN;
        places[place] = (Vector){cos(north) * cos(east), cos(north) * sin(east), sin(north)};
    }
    return places;
}

static inline double arc_between(Vector one, Vector other)
{
    double x = one.x - other.x, y = one.y - other.y, z = one.z - other.z, squared = x * x + y * y + z * z;
    double chord = sqrt(squared);
    /* Up to 127 km on the earth, this series is good to 13 digits. */
    return chord < 0.02 ? chord * (1 + squared * (1.0 / 24 + squared * (3.0 / 640))) : 2 * asin(min(chord / 2, 1));
}

/* On a sphere of radius 1, with x the longitude and y the latitude in degrees. */
static double great_circle(const Travel *travel, int from, int to)
{
    if (travel->on_sphere)
        return arc_between(travel->on_sphere[from], travel->on_sphere[to]);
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

static double guided(const Travel *travel, int from, int to)
{
    double there = min(leg(travel->guide, from, to), travel->cap);
    double back = travel->guide->symmetric ? there : min(leg(travel->guide, to, from), travel->cap);
    return in_steps(travel, (there + back) * travel->factor);
}

double travel_measure(const Travel *travel, int from, int to)
{
    if (from == to)
        return 0;
    if (travel->metric == GUIDED)
        return guided(travel, travel->site_of[from], travel->site_of[to]);
    if (travel->metric == RADIAL)
        return travel->y[from] + travel->x[to];
    if (travel->site_of) {
        int here = travel->site_of[from], there = travel->site_of[to];
        if (here == there || here == ANYWHERE || there == ANYWHERE)
            return 0;
        if (travel->guide)
            return leg(travel->guide, here, there);
    }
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
enum { LARGEST_STRAIGHT_TABLE = 300, LARGEST_ROUNDED_TABLE = 600 };

static Travel without_table(Travel travel)
{
    travel.symmetric = !has_wind(&travel);
    travel.euclidean = travel.metric == EUCLIDEAN && travel.symmetric && travel.overhead == 0 && travel.least == 0;
    travel.no_way = INFINITY;
    return travel;
}

Travel travel_with_table(Arena *arena, Travel travel)
{
    int size = travel.size;
    if (travel.table || size > LARGEST_TABLE)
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

Travel travel_from_points(Arena *arena, Travel points)
{
    Travel travel = points.site_of ? points : without_table(points);
    return is_straight(&travel) && travel.size > LARGEST_STRAIGHT_TABLE ? travel : travel_with_table(arena, travel);
}

/* Matrices are equal only if they are the same one. */
bool travel_equals(const Travel *one, const Travel *other)
{
    if (one->metric == MATRIX || one->metric == RADIAL)
        return one->metric == other->metric && one->table == other->table && one->x == other->x &&
               one->guide == other->guide;
    bool same_steps = one->factor == other->factor && one->step == other->step && one->rounding == other->rounding;
    bool same_flight = one->overhead == other->overhead && one->least == other->least &&
                       one->wind_east == other->wind_east && one->wind_north == other->wind_north;
    return one->metric == other->metric && same_steps && same_flight;
}

bool travel_scans_without_table(const Travel *travel)
{
    return travel->euclidean && travel->size > LARGEST_ROUNDED_TABLE;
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

/* Whoever lends it has checked its values. */
static Travel borrow(Cursor *cursor, int size)
{
    const DroneFile *file = cursor->file;
    if (!file->lent_count)
        file_fail(cursor->file, cursor->key, "is lent, and a file cannot hold such a matrix");
    Travel travel = {.size = size, .no_way = next_limit(cursor)};
    travel.symmetric = next_int(cursor, 0, 1);
    LentMatrix matrix = file->lent[next_int(cursor, 0, file->lent_count - 1)];
    if (matrix.count != (size_t)size * (size_t)size)
        file_fail(cursor->file, cursor->key, "is lent a matrix of another size");
    travel.table = matrix.legs;
    return travel;
}

static Travel read_legs(DroneFile *file, const char *key, int size)
{
    enum { PACKED = RADIAL + 1, LENT };
    static const char *const METRICS[] = {"matrix", "euclidean", "manhattan", "sphere",
                                          "radial", "packed",    "lent",      NULL};
    Cursor cursor = file_section(file, key);
    int metric = next_choice(&cursor, METRICS);
    bool is_after_version_1 = file_number(file, "truckdrone") > 1;
    if (metric == LENT)
        return borrow(&cursor, size);
    if (metric == RADIAL) {
        double *ways = TAKE(file->arena, double, 2 * size);
        for (int way = 0; way < 2 * size; way++)
            ways[way] = next_amount(&cursor);
        return travel_from_home(size, ways, ways + size);
    }
    if (metric == MATRIX || metric == PACKED) {
        double no_way = is_after_version_1 ? next_limit(&cursor) : INFINITY;
        const double *table = (metric == PACKED ? next_packed : next_numbers)(&cursor, (size_t)size * (size_t)size);
        Travel travel = travel_from_table(file, key, size, table);
        travel.no_way = no_way;
        return travel;
    }
    Travel travel = {.size = size, .metric = (Metric)metric};
    travel.factor = next_amount(&cursor);
    travel.step = next_amount(&cursor);
    travel.rounding = is_after_version_1 ? next_amount(&cursor) : TO_NEAREST;
    if (is_after_version_1 && has_next(&cursor))
        read_flight(&cursor, &travel);
    travel.x = file_numbers(file, "x", size);
    travel.y = file_numbers(file, "y", size);
    for (int place = 0; place < size; place++)
        if (!(fabs(travel.x[place]) + fabs(travel.y[place]) < 1e30))
            file_fail(file, "x", "or y holds a number that is too large");
    if (metric == SPHERE && size > LARGEST_TABLE)
        travel.on_sphere = on_sphere(file->arena, &travel);
    return without_table(travel);
}

enum { LARGEST_TURNED_TABLE = 1500 };

static const double *turned(Arena *arena, const Travel *matrix)
{
    int size = matrix->size;
    double *columns = matrix->symmetric ? NULL : TAKE(arena, double, size *size);
    for (int from = 0; columns && from < size; from++)
        for (int to = 0; to < size; to++)
            columns[to * size + from] = leg(matrix, from, to);
    return columns;
}

/* The same between sites that stand on its places. */
static Travel between_sites(Arena *arena, Travel places, const int *place_of, int size)
{
    Travel travel = places;
    travel.size = size;
    travel.site_of = place_of;
    travel.table = NULL;
    if (places.metric == MATRIX) {
        travel.guide = memcpy(TAKE(arena, Travel, 1), &places, sizeof places);
        travel.columns = size > LARGEST_TABLE && places.size <= LARGEST_TURNED_TABLE ? turned(arena, &places) : NULL;
        return travel;
    }
    double *x = TAKE(arena, double, size), *y = TAKE(arena, double, size);
    for (int site = 0; site < size; site++) {
        x[site] = places.x[max_int(place_of[site], 0)];
        y[site] = places.y[max_int(place_of[site], 0)];
        travel.euclidean &= place_of[site] != ANYWHERE;
    }
    travel.x = x;
    travel.y = y;
    travel.on_sphere = places.metric == SPHERE && size > LARGEST_TABLE ? on_sphere(arena, &travel) : NULL;
    return travel;
}

const int *read_places(DroneFile *file, int size)
{
    return file_has(file, "places") ? file_ints(file, "place", size, ANYWHERE, file_int(file, "places", 1, size) - 1)
                                    : NULL;
}

Travel travel_read(DroneFile *file, const char *key, int size)
{
    Cursor cursor = file_section(file, key);
    if (!file_has(file, "places") || !strncmp(next_word(&cursor), "radial", 6))
        return read_legs(file, key, size);
    Travel places = read_legs(file, key, file_int(file, "places", 1, size));
    return between_sites(file->arena, places, read_places(file, size), size);
}

Travel travel_load(DroneFile *file, const char *key, int size)
{
    Travel travel = travel_read(file, key, size);
    return travel.table || travel.metric == RADIAL ? travel : travel_from_points(file->arena, travel);
}
