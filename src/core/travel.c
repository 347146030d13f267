#include "travel.h"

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

Travel travel_without_table(Travel travel)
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
    Travel travel = points.site_of ? points : travel_without_table(points);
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

Travel travel_from_home(int size, const double *out, const double *back)
{
    return (Travel){.size = size, .metric = RADIAL, .x = out, .y = back, .no_way = INFINITY};
}
