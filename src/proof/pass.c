/* The cheapest relaxed tours, by labels. Forwards, with N(v) what a place remembers:
 *
 *     labels[to][step + size] = { (price + its price, (memory + places) & N(to)) :
 *         each operation, and each label in labels[from][step] that remembers none of its places }
 *
 * A label goes if another is no dearer and remembers no more. Backwards it is the same with the ends exchanged. */
#include "prover.h"

enum { TOURS = 64 }; /* that are kept at the last state, where no label makes another go */

typedef struct {
    Prover *prover;
    Sweep sweep;
    Pass *pass;
    const Pass *opposite;   /* or NULL */
    Span arcs[MOST_PLACES]; /* by the place that they lead to, in this direction */
} Walk;

/* The operations between two places, of one size. One is needless at the steps where a cheaper one has no more places
 * that either end remembers. Returns where the next group begins. */
static int add_group(Walk *walk, int first)
{
    Prover *prover = walk->prover;
    const Operation *operations = prover->operations.items, *leader = &operations[first];
    Set remembered = walk->sweep.memories[leader->from] | walk->sweep.memories[leader->to];
    int own = prover->arcs.count, at = first;
    for (; at < prover->operations.count; at++) {
        const Operation *operation = &operations[at];
        if (operation->from != leader->from || operation->to != leader->to || operation->size != leader->size)
            break;
        Arc arc = {operation->places & remembered,
                   operation->steps,
                   operation->price,
                   at,
                   walk->sweep.backwards ? operation->to : operation->from,
                   operation->size};
        for (int other = own; other < prover->arcs.count && arc.steps; other++)
            arc.steps &= prover->arcs.items[other].places & ~arc.places ? ~(Set)0 : ~prover->arcs.items[other].steps;
        if (arc.steps)
            PUSH(prover, prover->arcs, arc);
    }
    return at;
}

static void find_arcs(Walk *walk)
{
    Prover *prover = walk->prover;
    Span pairs[MOST_PLACES][MOST_PLACES] = {0};
    for (int at = 0; at < prover->operations.count; at++) {
        const Operation *operation = &prover->operations.items[at];
        Span *pair =
            walk->sweep.backwards ? &pairs[operation->from][operation->to] : &pairs[operation->to][operation->from];
        *pair = (Span){pair->beyond ? pair->first : at, at + 1};
    }
    prover->arcs.count = 0;
    for (int place = 0; place <= prover->end; place++) {
        mind_the_time(prover);
        walk->arcs[place].first = prover->arcs.count;
        for (const Span *pair = pairs[place]; pair <= pairs[place] + prover->end; pair++)
            for (int at = pair->first; at < pair->beyond;)
                at = add_group(walk, at);
        walk->arcs[place].beyond = prover->arcs.count;
    }
}

/* The step at an arc's other end, or NONE. */
static inline int step_before(const Walk *walk, const Arc *arc, int step)
{
    int other = walk->sweep.backwards ? step + arc->size : step - arc->size;
    return other >= 0 && other <= walk->prover->customers && arc->steps & only(min_int(step, other)) ? other : NONE;
}

/* From which on a label is of no use. */
static double highest_price(const Walk *walk, int place, int step)
{
    double most = walk->opposite ? walk->sweep.target - walk->opposite->least[place][step] : INFINITY;
    for (int at = walk->arcs[place].first; at < walk->arcs[place].beyond && isfinite(walk->sweep.beam); at++) {
        const Arc *arc = &walk->prover->arcs.items[at];
        int before = step_before(walk, arc, step);
        double more = arc->price + walk->sweep.beam;
        if (before != NONE && walk->pass->least[arc->other_end][before] + more < most)
            most = min(most, least_without(walk->pass, arc->other_end, before, arc->places, most - more) + more);
    }
    return most;
}

static void offer(Walk *walk, Label label, bool is_last)
{
    Pass *pass = walk->pass;
    int *position = is_last ? &(int){NONE} : index_find(walk->prover, label.memory);
    if (*position == NONE) {
        *position = pass->labels.count;
        PUSH(walk->prover, pass->labels, label);
    } else if (label.price < pass->labels.items[*position].price) {
        pass->labels.items[*position] = label;
    }
}

static void gather(Walk *walk, int place, int step, bool is_last)
{
    const Pass *pass = walk->pass;
    double most = highest_price(walk, place, step);
    index_clear(&walk->prover->index);
    for (int at = walk->arcs[place].first; at < walk->arcs[place].beyond && most > -INFINITY; at++) {
        Arc arc = walk->prover->arcs.items[at];
        int before = step_before(walk, &arc, step);
        if (before == NONE || !(pass->least[arc.other_end][before] + arc.price < most))
            continue;
        Span span = pass->states[arc.other_end][before];
        Set remembered = walk->sweep.memories[place];
        for (int from = span.first; from < span.beyond; from++) {
            Label label = pass->labels.items[from];
            if (label.price + arc.price >= most)
                break;
            if (label.memory & arc.places)
                continue;
            offer(walk, (Label){label.price + arc.price, (label.memory | arc.places) & remembered, from, arc.operation},
                  is_last);
            if (is_last || !(label.memory & remembered)) /* no dearer one could do better */
                break;
        }
    }
}

static int by_price(const void *a, const void *b)
{
    const Label *one = a, *other = b;
    if (one->price != other->price)
        return one->price < other->price ? -1 : 1;
    return one->memory != other->memory ? (one->memory < other->memory ? -1 : 1) : one->operation - other->operation;
}

static bool is_dominated(const Label *label, const Label *first, const Label *beyond)
{
    for (const Label *other = first; other < beyond; other++)
        if (!(other->memory & ~label->memory))
            return true;
    return false;
}

/* Returns how many of the labels from one on are left. */
static int sift(Walk *walk, int place, int step, int first, bool is_last)
{
    int count = walk->pass->labels.count - first, kept = 0;
    if (count == 0)
        return 0;
    Label *labels = walk->pass->labels.items + first;
    qsort(labels, (size_t)count, sizeof *labels, by_price);
    for (int at = 0; at < count && !is_last; at++) {
        if (at % 1024 == 1023)
            mind_the_time(walk->prover);
        double room = walk->sweep.target - labels[at].price;
        bool can_end = !walk->opposite || least_without(walk->opposite, place, step, labels[at].memory, room) < room;
        if (can_end && !is_dominated(&labels[at], labels, labels + kept))
            labels[kept++] = labels[at];
    }
    return is_last ? min_int(count, TOURS) : kept;
}

static Span last_state(const Prover *prover, Sweep sweep)
{
    const Pass *pass = &prover->passes[sweep.shelf][sweep.backwards];
    return sweep.backwards ? pass->states[START][0] : pass->states[prover->end][prover->customers];
}

/* Only the drive to the end takes no step, so within a step the places' own order will do. */
double make_pass(Prover *prover, Sweep sweep)
{
    Pass *pass = &prover->passes[sweep.shelf][sweep.backwards];
    Walk walk = {
        prover, sweep, pass, isinf(sweep.target) ? NULL : &prover->passes[sweep.pruned_by][!sweep.backwards], {{0}}};
    find_arcs(&walk);
    pass->labels.count = 0;
    int places = prover->end + 1, states = (prover->customers + 1) * places;
    for (int done = 0; done < states; done++) {
        int state = sweep.backwards ? states - 1 - done : done, step = state / places, place = state % places;
        int first = pass->labels.count;
        mind_the_time(prover);
        if (done == 0)
            PUSH(prover, pass->labels, (Label){0, 0, NONE, NONE});
        else
            gather(&walk, place, step, done == states - 1);
        pass->labels.count = first + sift(&walk, place, step, first, done == states - 1);
        pass->states[place][step] = (Span){first, pass->labels.count};
        pass->least[place][step] = pass->labels.count > first ? pass->labels.items[first].price : INFINITY;
    }
    Span last = last_state(prover, sweep);
    return last.first < last.beyond ? pass->labels.items[last.first].price : INFINITY;
}

static Visit *spell_way(const Prover *prover, int way, Visit *visit)
{
    if (way == NONE || prover->ways.items[way].before == NONE)
        return visit;
    visit = spell_way(prover, prover->ways.items[way].before, visit);
    *visit = (Visit){PASSES, prover->ways.items[way].at};
    return visit + 1;
}

int spell_tour(const Prover *prover, Sweep sweep, int rank, Visit *visits, double *time)
{
    const Label *labels = prover->passes[sweep.shelf][sweep.backwards].labels.items;
    Span last = last_state(prover, sweep);
    int chain[MOST_PLACES], count = 0;
    for (int at = last.first + rank; at < last.beyond && labels[at].before != NONE; at = labels[at].before)
        chain[count++] = labels[at].operation;
    Visit *visit = visits;
    *time = 0;
    for (int done = 0; done < count; done++) {
        const Operation *operation = &prover->operations.items[chain[sweep.backwards ? done : count - 1 - done]];
        if (operation->flown >= 0)
            *visit++ = (Visit){FLIES, operation->flown};
        visit = spell_way(prover, operation->way, visit);
        *visit++ = (Visit){operation->to == operation->from ? STAYS : MEETS, operation->to};
        *time += operation->time;
    }
    return (int)(visit - visits);
}
