/* The FSTSP of Murray and Chu, and the TSP-D of Agatz et al.: one truck with one drone.
 *
 * A tour is an order of the customers. The penalty is that of the best plan that keeps the order: splits/split.c picks
 * who is flown to, from which stop before and to which stop after.
 *
 * That split never makes a sortie that overruns the endurance or the battery: `offer_sorties_from` and `add_loops`
 * pass it over, by `endurance_used` of rules/endurance.h. So such a limit makes a plan longer, and not infeasible,
 * unless a customer whom only the drone may serve is left with no sortie.
 *
 * The violation is the sum of that, missed windows, an overrun shift, too heavy a load and a late return: see
 * `route_violation` of splits/tally.h. The objective is the cost, or else the time at which the truck is home. */
#include "splits/compact.h"

/* The tour's sites, from the depot round to the depot. */
static const int *path_of(Compact *compact, const int *tour)
{
    for (int position = 0; position < compact->size; position++)
        compact->stretch[position] = compact->site_of[tour[position]];
    compact->stretch[compact->size] = DEPOT;
    return compact->stretch;
}

static Score score(void *state, const int *tour)
{
    Compact *compact = state;
    const int *path = path_of(compact, tour), last = compact->size;
    begin_marking(compact);
    mark_steps(compact, compact->spare, path, split_route(compact, path, last), (Tally){0});
    end_marking(compact);
    return marked_score(compact, 0, last);
}

static void spell(void *state, const int *tour, Plan *plan)
{
    Compact *compact = state;
    const int *path = path_of(compact, tour);
    if (compact->size > 1)
        spell_route(path, compact->splitter.steps, split_route(compact, path, compact->size), plan);
}

Penalty fstsp_penalty(DroneFile *file, const Graph *graph, const Problem *problem)
{
    Compact *compact = compact_load(file, graph, problem);
    if (compact->several_routes || compact->type->count > 1)
        file_fail(file, "penalty", "is for one truck");
    return (Penalty){compact, score, spell, compact_estimate, compact_patch, compact_order};
}
