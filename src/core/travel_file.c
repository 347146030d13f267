#include "travel_file.h"

#include <string.h>

static const Vector *on_sphere(Arena *arena, const Travel *travel)
{
    Vector *places = TAKE(arena, Vector, travel->size);
    for (int place = 0; place < travel->size; place++) {
        double east = travel->x[place] * RADIAN, north = travel->y[place] * RADIAN;
        places[place] = (Vector){cos(north) * cos(east), cos(north) * sin(east), sin(north)};
    }
    return places;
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
    return travel_without_table(travel);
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
