/* The VRP-D of Sacramento et al.: trucks from one depot, each with one drone, or with none.
 *
 * A tour is an order of the customers, with a copy of the depot wherever one truck's route ends and the next begins.
 * Each route is split into the best plan that keeps its order, as the one route of fstsp.c is. A move changes one or
 * two routes, so the others are not split again.
 *
 * A tour is infeasible where a route carries more than the capacity, with its drone's parcels; where it is home too
 * late or misses a window; or where it has no sortie for a customer who needs one. `route_violation` of splits/tally.h
 * adds those up. The objective is the routes' cost, or the time of the last. */
#include <string.h>

#include "splits/compact.h"

/* Copies the route that begins at `start` into `stretch`, and returns its last position there. */
static int take_route(Compact *compact, const int *tour, int start)
{
    int last = 0;
    compact->stretch[0] = DEPOT;
    do {
        last++;
        compact->stretch[last] = start + last < compact->size ? compact->site_of[tour[start + last]] : DEPOT;
    } while (compact->stretch[last] != DEPOT);
    return last;
}

/* The present marks of a route, if it is unchanged. */
static const Mark *find_route(const Compact *compact, const int *path, int last)
{
    if (!compact->whole || last == 1)
        return NULL;
    const Mark *marks = compact->marks + compact->position_of[path[1]] - 1;
    for (int i = 0; i <= last; i++)
        if (marks[i].site != path[i])
            return NULL;
    return marks;
}

static Score score(void *state, const int *tour)
{
    Compact *compact = state;
    begin_marking(compact);
    for (int start = 0, last; start < compact->size; start += last) {
        last = take_route(compact, tour, start);
        const Mark *known = find_route(compact, compact->stretch, last);
        if (known)
            memcpy(compact->spare + start + 1, known + 1, (size_t)last * sizeof(Mark));
        else
            mark_steps(compact, compact->spare + start, compact->stretch, split_route(compact, compact->stretch, last),
                       (Tally){0});
    }
    end_marking(compact);
    return marked_score(compact, 0, compact->size);
}

static void spell(void *state, const int *tour, Plan *plan)
{
    Compact *compact = state;
    for (int start = 0, last; start < compact->size; start += last)
        if ((last = take_route(compact, tour, start)) > 1)
            spell_route(compact->stretch, compact->splitter.steps, split_route(compact, compact->stretch, last), plan);
}

Penalty vrpd_penalty(DroneFile *file, const Graph *graph, const Problem *problem)
{
    return (Penalty){compact_load(file, graph, problem), score, spell, compact_estimate, compact_patch, compact_order};
}
