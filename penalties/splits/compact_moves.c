/* A move cuts the tour in a few places. Its estimate keeps the old plan inside each piece, and splits again only the
 * stretches around the cuts, from one point where truck and drone meet to another. Under a user's local rules
 * an estimate takes short cuts, and looks closer only at moves that are then under the bar. */
#include <stdlib.h>
#include <string.h>

#include "compact.h"

/* A stretch reaches at least this many positions to either side of its cut. */
enum { MARGIN = 2 };

typedef struct {
    Sum total;
    Tally route;
    Span span;   /* of the route, so far */
    bool turns;  /* a piece that is walked backwards keeps its old plan */
    int length;  /* of the stretch that waits to be split */
    Mark *marks; /* where the stretch begins among the new marks; NULL for a mere estimate */
} Draft;

static void split_stretch(Compact *compact, Draft *draft)
{
    const VehicleType *type = compact->type;
    int *path = compact->stretch, last = draft->length - 1;
    if (last == 0)
        return;
    Tally added = {0};
    if (compact->quick && !draft->marks && !compact->splitter.pays_fees && last <= QUICK_SPLIT_LONGEST &&
        path[0] != path[last]) {
        added.time = quick_split(compact->splitter.type, path, last);
    } else {
        int count =
            type->rules.clocked ? split_with_windows(compact, path, last) : split(&compact->splitter, path, last);
        added = compact->splitter.steps[0].sum;
        if (draft->marks) {
            mark_steps(compact, draft->marks, path, count, draft->route);
            draft->marks += last;
        }
    }
    for (int i = 1; i <= last; i++)
        added.load += type->sites[path[i]].load.weight;
    draft->route = tally_plus(draft->route, added, (Tally){0});
    path[0] = path[last];
    draft->length = 1;
}

/* `first` is the route's first mark, if it is an old one as it was. */
static inline void end_route(Compact *compact, Draft *draft, const Mark *first)
{
    if (!draft->marks && draft->span.end > draft->span.start + 1) {
        TdScore fee = {0};
        if (has_route_hook(compact->type))
            fee = first ? compact->route_fees[first->site] : own_fee(draft->span, draft->route);
        add_route(compact->type, &draft->total, draft->route, fee);
    }
    draft->route = (Tally){0};
    draft->span.start = draft->span.end;
}

static inline void extend(Compact *compact, Draft *draft, int site)
{
    compact->stretch[draft->length++] = site;
    draft->span.end += draft->length > 1;
    if (site == DEPOT && draft->length > 1) {
        split_stretch(compact, draft);
        end_route(compact, draft, NULL);
    }
}

/* `route` with the old plan from one meeting point to another of the same route, forwards or backwards. */
static inline Tally with_old_plan(const Compact *compact, Tally route, const Mark *from, const Mark *to)
{
    const Mark *low = from < to ? from : to, *high = from < to ? to : from;
    if (to < from)
        route.load += compact->type->sites[to->site].load.weight - compact->type->sites[from->site].load.weight;
    return tally_plus(route, high->sum, low->site == DEPOT ? (Tally){0} : low->sum);
}

static void keep_old_plan(Compact *compact, Draft *draft, const Mark *from, const Mark *to)
{
    split_stretch(compact, draft);
    for (const Mark *mark = from; draft->marks && mark != to;) {
        mark += from < to ? 1 : -1;
        *++draft->marks =
            (Mark){mark->site, mark->meets, mark->is_flown, with_old_plan(compact, draft->route, from, mark)};
    }
    draft->route = with_old_plan(compact, draft->route, from, to);
    draft->span.end += (int)labs(to - from);
    compact->stretch[0] = to->site;
    if (to->site == DEPOT)
        end_route(compact, draft, from->site != DEPOT ? NULL : from < to ? from + 1 : to + 1);
}

/* With time windows, what happens later on a route depends on all that came before. */
static inline bool can_join_at(const Compact *compact, int position, int from_cut)
{
    const Mark *mark = &compact->marks[position];
    return mark->site == DEPOT || (from_cut >= MARGIN && mark->meets && !compact->type->rules.clocked);
}

static void add_piece(Compact *compact, Draft *draft, Piece piece)
{
    int way = piece.first <= piece.last ? 1 : -1, limit = piece.last;
    if (way < 0 && !draft->turns)
        limit = piece.first;
    while (limit != piece.first && !can_join_at(compact, limit, (piece.last - limit) * way))
        limit -= way;
    for (int at = piece.first; (piece.last - at) * way >= 0; at += way) {
        extend(compact, draft, compact->marks[at].site);
        while ((limit - at) * way > 0 && can_join_at(compact, at, (at - piece.first) * way)) {
            int to = way > 0 ? min_int(limit, compact->next[at]) : max_int(limit, compact->previous[at - 1]);
            keep_old_plan(compact, draft, compact->marks + at, compact->marks + to);
            at = to;
        }
    }
}

/* Adds the pieces as far as positions `from` and `to` of the new tour, outside which it must be the old one. */
static void add_pieces(Compact *compact, Draft *draft, const Piece *pieces, int count, int from, int to)
{
    /* A tour that still ends as it did has no cut before the depot. */
    bool uncut = pieces[count - 1].last == compact->size - 1;
    for (int i = 0; i < count; i++)
        add_piece(compact, draft, (Piece){i ? pieces[i].first : from, uncut && i == count - 1 ? to : pieces[i].last});
    if (!uncut)
        extend(compact, draft, DEPOT);
}

static Score guess(Compact *compact, const Piece *pieces, int count, bool turns)
{
    Draft draft = {.span = {compact, pieces, count, 0, 0}, .turns = turns};
    add_pieces(compact, &draft, pieces, count, 0, compact->size);
    return score_of_sum(draft.total);
}

static inline bool turns_any(const Piece *pieces, int count)
{
    for (const Piece *piece = pieces; piece < pieces + count; piece++)
        if (piece->first > piece->last + 2 * MARGIN)
            return true;
    return false;
}

/* The quick split knows no fees, and a plan that is turned round may have others. */
static Score guess_with_fees(Compact *compact, const Piece *pieces, int count, Bar bar)
{
    Splitter *splitter = &compact->splitter;
    if (compact->quick) {
        splitter->pays_fees = false;
        Score score = guess(compact, pieces, count, compact->reversible);
        splitter->pays_fees = true;
        if (is_over(score, bar))
            return score;
    }
    Score score = guess(compact, pieces, count, compact->reversible);
    if (is_over(score, bar) || !compact->reversible || !*splitter->is_lopsided || !turns_any(pieces, count))
        return score;
    return guess(compact, pieces, count, false);
}

Score compact_estimate(void *state, const Piece *pieces, int count, Bar bar)
{
    Compact *compact = state;
    Splitter *splitter = &compact->splitter;
    if (!splitter->pays_fees)
        return guess(compact, pieces, count, compact->reversible);
    splitter->type = likely_type(compact);
    splitter->watches_symmetry = false;
    Score score = guess_with_fees(compact, pieces, count, bar);
    splitter->watches_symmetry = compact->reversible && !*splitter->is_lopsided;
    splitter->type = compact->type;
    return score;
}

/* Marks change only from the meeting before the first cut to that after the last; later sums merely shift. */
Score compact_patch(void *state, const Piece *pieces, int count)
{
    Compact *compact = state;
    Mark *marks = compact->marks;
    Piece head = pieces[0], tail = pieces[count - 1];
    int from = head.last, to = tail.last == compact->size - 1 ? tail.first : compact->size;
    if (count == 1)
        return marked_score(compact, 0, 0);
    while (!can_join_at(compact, from, head.last - from))
        from--;
    while (!can_join_at(compact, to, to - tail.first))
        to++;
    Draft draft = {.marks = compact->spare + from,
                   .turns = compact->mirrored && !*compact->splitter.is_lopsided,
                   .route = marks[from].site == DEPOT ? (Tally){0} : marks[from].sum};
    compact->splitter.type = likely_type(compact);
    add_pieces(compact, &draft, pieces, count, from, to);
    split_stretch(compact, &draft);
    compact->splitter.type = compact->type;

    int end = marks[to].site == DEPOT ? to : compact->next[to];
    Tally shift = tally_plus((Tally){0}, compact->spare[to].sum, marks[to].sum);
    memcpy(marks + from + 1, compact->spare + from + 1, (size_t)(to - from) * sizeof *marks);
    for (int i = to + 1; i <= end; i++)
        marks[i].sum = tally_plus(marks[i].sum, shift, (Tally){0});
    int start = compact->previous[from];
    if (compact->several_routes)
        index_routes(compact, start, end);
    compact->whole = compact->several_routes && compact->type->rules.clocked && !compact->type->rules.sortie_hook;
    return marked_score(compact, start, end);
}
