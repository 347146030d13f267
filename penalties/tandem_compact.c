/* The compact encoding: one node a customer, with copies of the depot between routes. Each route is split into the
 * best plan for a truck and one drone that keeps its order. */
#include <string.h>

#include "tandem_split.h"

/* An estimate splits again this many positions either side of a cut, and then on to where truck and drone meet. */
enum { MARGIN = 2 };

/* What the last full scoring left at a site. */
typedef struct {
    int next;
    bool meets;  /* truck and drone are together here */
    Tally sum;   /* of its route up to here; cost and time hold only where they meet */
    bool leads;  /* it is the first of its route, */
    Tally route; /* which adds up to this */
} Memo;

typedef struct {
    const Tandem *tandem;
    Splitter splitter;
    int size;
    int *site_of; /* by node */
    int *path;    /* the tour scored last, as sites, with the depot once more at its end */
    int *depots;  /* by position in `path`: the next position of a depot, and `size` later the previous one */
    Memo *memos;  /* by site */
    int *stretch;
    bool reversible; /* a stretch takes about as much backwards as forwards */
} Compact;

static int split_route(Compact *compact, const int *path, int last) { return split(&compact->splitter, path, last); }

static bool is_unchanged(const Compact *compact, const int *path, int last)
{
    for (int i = 1; i < last; i++)
        if (compact->memos[path[i]].next != path[i + 1])
            return false;
    return compact->memos[path[1]].leads;
}

static void price_route(Compact *compact, const int *path, int last)
{
    int count = split_route(compact, path, last);
    const Step *steps = compact->splitter.steps;
    double load = 0;
    for (int i = 1; i < last; i++) {
        Memo *memo = &compact->memos[path[i]];
        memo->next = path[i + 1];
        memo->meets = memo->leads = false;
        memo->sum.load = load += compact->tandem->sites[path[i]].weight;
    }
    for (const Step *step = steps + 1; step < steps + count; step++) {
        Memo *memo = &compact->memos[path[step->to]];
        memo->meets = true;
        memo->sum = (Tally){step->sum.cost, step->sum.time, memo->sum.load, step->sum.violation};
    }
    Memo *first = &compact->memos[path[1]];
    first->leads = true;
    first->route = steps[0].sum;
    first->route.load = load;
}

static void lay_out(Compact *compact, const int *tour)
{
    int size = compact->size, *next = compact->depots, *previous = compact->depots + size;
    for (int i = 0; i < size; i++) {
        compact->path[i] = compact->site_of[tour[i]];
        previous[i] = compact->path[i] == DEPOT ? i : previous[i - 1];
    }
    for (int i = size - 1, depot = size; i >= 0; i--) {
        next[i] = depot;
        depot = compact->path[i] == DEPOT ? i : depot;
    }
}

static Score score(void *state, const int *tour)
{
    Compact *compact = state;
    Score total = {0};
    lay_out(compact, tour);
    for (int start = 0; start < compact->size; start = compact->depots[start]) {
        const int *path = compact->path + start;
        int last = compact->depots[start] - start;
        if (last == 1)
            continue;
        if (!is_unchanged(compact, path, last))
            price_route(compact, path, last);
        add_route(compact->tandem, &total, compact->memos[path[1]].route);
    }
    return total;
}

static void spell_route(const int *path, const Step *steps, int count, Sketch *plan)
{
    sketch_route(plan, 0);
    sketch_stop(plan, DEPOT);
    for (const Step *step = steps + count; step-- > steps;)
        for (int i = step->looped + 1; i <= step->to; i++)
            if (i != step->flown)
                sketch_stop(plan, path[i]);
    int launch = 0;
    for (const Step *step = steps + count; step-- > steps;) {
        int recover = launch + step->to - step->looped - (step->flown > 0);
        for (int i = step->from + 1; i <= step->looped; i++) {
            sketch_sortie(plan, 0, launch, launch);
            sketch_parcel(plan, path[i]);
        }
        if (step->flown) {
            sketch_sortie(plan, 0, launch, recover);
            sketch_parcel(plan, path[step->flown]);
        }
        launch = recover;
    }
}

static void spell(void *state, const int *tour, Sketch *plan)
{
    Compact *compact = state;
    score(compact, tour);
    for (int start = 0; start < compact->size; start = compact->depots[start]) {
        const int *path = compact->path + start;
        int last = compact->depots[start] - start;
        if (last > 1)
            spell_route(path, compact->splitter.steps, split_route(compact, path, last), plan);
    }
}

/* ---- Estimating: keep the old plan inside each piece, and split again only around the cuts. ---- */

typedef struct {
    Score total;
    Tally route;
    bool serves; /* the route has a customer */
    int length;  /* of the stretch that waits to be split */
} Draft;

static inline void add_tally(Tally *sum, Tally to, Tally from, double sign)
{
    sum->cost += sign * (to.cost - from.cost);
    sum->time += sign * (to.time - from.time);
    sum->load += sign * (to.load - from.load);
    sum->violation += sign * (to.violation - from.violation);
}

static void split_stretch(Compact *compact, Draft *draft)
{
    int last = draft->length - 1;
    if (last > 0 && draft->serves) {
        split_route(compact, compact->stretch, last);
        add_tally(&draft->route, compact->splitter.steps[0].sum, (Tally){0}, 1);
    }
    compact->stretch[0] = compact->stretch[last];
    draft->length = 1;
}

static void end_route(Compact *compact, Draft *draft)
{
    if (draft->serves)
        add_route(compact->tandem, &draft->total, draft->route);
    *draft = (Draft){.total = draft->total, .length = 1};
    compact->stretch[0] = DEPOT;
}

static inline void extend(Compact *compact, Draft *draft, int site)
{
    compact->stretch[draft->length++] = site;
    draft->route.load += compact->tandem->sites[site].weight;
    draft->serves |= site != DEPOT;
    if (site == DEPOT) {
        split_stretch(compact, draft);
        end_route(compact, draft);
    }
}

/* Adds the old plan between two meeting points of one route, `low` before `high`. */
static void keep_between(Compact *compact, Draft *draft, int low, int high)
{
    const Memo *memos = compact->memos;
    const int *path = compact->path;
    int start = compact->depots[compact->size + low];
    Tally to = path[high] == DEPOT ? memos[path[start + 1]].route : memos[path[high]].sum;
    add_tally(&draft->route, to, path[low] == DEPOT ? (Tally){0} : memos[path[low]].sum, 1);
    draft->serves = true;
}

static inline bool meets(const Compact *compact, int position)
{
    int site = compact->path[position];
    return site == DEPOT || (!compact->tandem->windows && compact->memos[site].meets);
}

static void add_piece(Compact *compact, Draft *draft, Piece piece)
{
    const int *path = compact->path;
    const Site *sites = compact->tandem->sites;
    int way = piece.first <= piece.last ? 1 : -1;
    bool keeps = way > 0 || compact->reversible;
    /* The old plan is kept no further than `limit`. */
    int limit = piece.last;
    if (piece.last < compact->size && path[piece.last] != DEPOT)
        while (limit != piece.first && path[limit] != DEPOT &&
               ((piece.last - limit) * way < MARGIN || !meets(compact, limit)))
            limit -= way;

    for (int at = piece.first; (piece.last - at) * way >= 0; at += way) {
        extend(compact, draft, path[at]);
        while (keeps && (limit - at) * way > 0 && meets(compact, at) &&
               (path[at] == DEPOT || (at - piece.first) * way >= MARGIN)) {
            int to = way > 0 ? fewer(limit, compact->depots[at]) : more(limit, compact->depots[compact->size + at - 1]);
            if (path[at] == DEPOT && path[to] == DEPOT && to == at + way)
                break;
            split_stretch(compact, draft);
            keep_between(compact, draft, fewer(at, to), more(at, to));
            if (way < 0)
                draft->route.load += sites[path[to]].weight - sites[path[at]].weight;
            compact->stretch[0] = path[at = to];
            if (path[to] == DEPOT)
                end_route(compact, draft);
        }
    }
}

static Score estimate(void *state, const Piece *pieces, int count)
{
    Compact *compact = state;
    Draft draft = {0};
    for (int i = 0; i < count - 1; i++)
        add_piece(compact, &draft, pieces[i]);
    /* A tour that still ends as it did has no cut before the depot. */
    Piece tail = pieces[count - 1];
    bool uncut = tail.last == compact->size - 1;
    add_piece(compact, &draft, (Piece){tail.first, tail.last + uncut});
    if (!uncut)
        extend(compact, &draft, DEPOT);
    return draft.total;
}

static int *load_nodes(DroneFile *file, const Graph *graph, const Tandem *tandem)
{
    int *site_of = TAKE(file->arena, int, graph->size + tandem->size), count = 1;
    for (int site = 0; site < tandem->size; site++)
        if (tandem->sites[site].access != NOBODY)
            site_of[count++] = site;
    if (count != graph->dimension)
        file_fail(file, "DIMENSION", "must count the depot and the customers");
    return site_of;
}

Penalty tandem_compact(DroneFile *file, const Graph *graph)
{
    Arena *arena = file->arena;
    const Tandem *tandem = tandem_load(file);
    bool symmetric = tandem->truck_time.symmetric && tandem->drone_time.symmetric && !tandem->windows &&
                     (!tandem->by_cost || (tandem->truck_cost.symmetric && tandem->drone_cost.symmetric));
    Compact *compact = TAKE(arena, Compact, 1);
    *compact = (Compact){
        .tandem = tandem,
        .splitter = splitter_load(file, tandem),
        .size = graph->size,
        .site_of = load_nodes(file, graph, tandem),
        .path = TAKE(arena, int, graph->size + 1),
        .depots = TAKE(arena, int, 2 * graph->size),
        .memos = TAKE(arena, Memo, tandem->size),
        .stretch = TAKE(arena, int, graph->size + 2),
        .reversible = symmetric,
    };
    return (Penalty){compact, score, spell, estimate};
}
