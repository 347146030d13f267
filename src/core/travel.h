/* What a leg from one place to another takes: a time, a cost or an edge weight. */
#pragma once

#include "arena.h"
#include "basics.h"

typedef enum { MATRIX, EUCLIDEAN, MANHATTAN, SPHERE, RADIAL, GUIDED } Metric;

/* As a place: it is no way at all from any other, so a route that ends there ends at its last stop. */
enum { ANYWHERE = -1 };

enum { LARGEST_TABLE = 1200 }; /* places */

/* Halves round up, also when floating point has left them a hair short. */
static const double TO_NEAREST = 0.5 + 1e-9;

static const double RADIAN = 3.14159265358979323846 / 180;

typedef struct {
    double x, y, z;
} Vector;

typedef struct Travel {
    int size;
    const double *table; /* row by row; NULL where it would be too large, and legs are worked out when asked for */
    Metric metric;
    const double *x, *y;     /* if RADIAL, the ways from one home to each place and back; every leg goes by way of it */
    const Vector *on_sphere; /* or NULL: the places on a sphere of radius 1, which spare a leg its sines */
    double factor, step; /* a leg is its distance times `factor`, rounded to a multiple of `step` unless that is 0 */
    double rounding;     /* what is added, in steps, before the rest is cut off */
    double no_way;       /* a leg that is missing has this length */
    /* Of a flight: a time for climbing and descending, the distance up to which it takes nothing at all, and the wind
     * as a share of the airspeed. */
    double overhead, least, wind_east, wind_north;
    /* If GUIDED, the places stand on the sites of another, and a leg is the sum of both ways there, each up to a cap.
     * Otherwise `site_of` is there if several share a place, and `guide` is then any matrix between the places. */
    const struct Travel *guide;
    const int *site_of;
    const double *columns; /* or NULL: that matrix column by column, for the many legs to one place */
    double cap;
    bool symmetric;
    bool euclidean; /* it is such a distance times the factor, perhaps rounded, and no more */
} Travel;

Travel travel_from_home(int size, const double *out, const double *back);
Travel travel_from_points(Arena *arena, Travel points);
/* Notes what follows from its metric and its wind. */
Travel travel_without_table(Travel travel);
/* Unless that would be too large. */
Travel travel_with_table(Arena *arena, Travel travel);
/* Whether its legs are quicker to work out than to look up here and there. The splits read tables row by row. */
bool travel_scans_without_table(const Travel *travel);
bool travel_equals(const Travel *one, const Travel *other);
__attribute__((pure)) double travel_measure(const Travel *travel, int from, int to);

static inline bool is_straight(const Travel *travel) { return travel->euclidean && travel->step == 0; }

static inline double in_steps(const Travel *travel, double value)
{
    if (travel->step == 0)
        return value;
    double steps = value / travel->step + travel->rounding;
    return (steps < 0x1p62 ? (double)(int64_t)steps : steps) * travel->step; /* `floor` would be a call */
}

static ALWAYS_INLINE double leg(const Travel *travel, int from, int to)
{
    if (travel->table)
        return travel->table[(size_t)from * (size_t)travel->size + (size_t)to];
    if (!travel->euclidean)
        return travel_measure(travel, from, to);
    double dx = travel->x[from] - travel->x[to], dy = travel->y[from] - travel->y[to];
    return in_steps(travel, sqrt(dx * dx + dy * dy) * travel->factor);
}

/* From the site's own row of a table where it can be, since that row is in the cache. */
static ALWAYS_INLINE double leg_to(const Travel *travel, int from, int site)
{
    if (travel->symmetric)
        return leg(travel, site, from);
    if (!travel->columns || min_int(travel->site_of[from], travel->site_of[site]) == ANYWHERE)
        return leg(travel, from, site);
    return travel->columns[travel->site_of[site] * travel->guide->size + travel->site_of[from]];
}
