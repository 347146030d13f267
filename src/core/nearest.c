#include "nearest.h"

#include <stdlib.h>

static void meet_all(Nearest *nearest, const Travel *travel, int place, const int *order, int first)
{
    for (int i = 0; i < travel->size; i++) {
        int other = order[first + i < travel->size ? first + i : first + i - travel->size];
        if (other != place)
            nearest_meet(nearest, other,
                         leg(travel, place, other) + (travel->symmetric ? 0 : leg(travel, other, place)));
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
                        nearest_meet(nearest, other - 1, leg(travel, place, other - 1));
        }
        if (nearest->found == nearest->count)
            last = min_int(last, ring + 1);
    }
}

int *nearest_places(Arena *arena, const Travel *travel, int count, int ties, Rng *rng)
{
    int size = travel->size;
    int *neighbours = TAKE(arena, int, size *count), *order = TAKE(arena, int, size);
    double *distances = TAKE(arena, double, count);
    for (int place = 0; place < size; place++)
        order[place] = place;
    rng_shuffle(rng, order, size);
    bool has_grid = !travel->table && travel->metric != GUIDED && travel->metric != MATRIX;
    Grid grid = has_grid ? grid_of(arena, travel, order) : (Grid){0};
    for (int place = 0; place < size; place++) {
        Nearest nearest = {neighbours + place * count, distances, 0, count, ties};
        if (!has_grid)
            meet_all(&nearest, travel, place, order, rng_below(rng, size));
        else
            meet_around(&nearest, travel, place, &grid);
        for (int slot = nearest.found; slot < count; slot++)
            nearest.places[slot] = nearest.found ? nearest.places[slot - nearest.found] : place;
    }
    return neighbours;
}
