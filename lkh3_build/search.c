/* The search for a .drone problem: kick the tour, let LKH's LinKernighan descend, and keep or drop the result.
 * It differs from LKH's own FindTour in three ways: kicks are local, slightly worse tours are kept at first, and a
 * search that has stalled starts afresh. */
#include "adapter.h"

enum { ENUMERATED = 7, KICK_NEIGHBOURS = 12, MOST_FOR_ALL_PAIRS = 2000 };

typedef struct {
    Model *model;
    int size;
    Rng rng;
    const int *neighbours;
    int *best, *current, *trial, *position;
    Score best_score;
    double saved_at;
    bool unsaved;
} Search;

static void copy_tour(const Search *search, int *to, const int *from)
{
    memmove(to, from, (size_t)search->size * sizeof *to);
}

/* Saving as we go leaves a tour behind even if this process is killed. */
static void save(Search *search, double interval)
{
    if (!search->unsaved || wall_clock() - search->saved_at < interval)
        return;
    write_outtour(search->model, search->best, search->best_score);
    printff("best %.17g %.17g\n", search->best_score.violation, search->best_score.objective);
    search->saved_at = wall_clock();
    search->unsaved = false;
}

static bool consider(Search *search, const int *tour, Score score)
{
    if (whole_penalty(search->model, score) >= whole_penalty(search->model, search->best_score))
        return false;
    copy_tour(search, search->best, tour);
    search->best_score = score;
    return search->unsaved = true;
}

static void consider_both_ways(Search *search, const int *tour)
{
    consider(search, tour, model_score(search->model, tour));
    join_pieces(tour, (Piece[]){{0, 0}, {search->size - 1, 1}}, 2, search->trial);
    consider(search, search->trial, model_score(search->model, search->trial));
}

/* LKH's moves need room, and so few tours are quickly tried. */
static void enumerate(Search *search, int *tour, int fixed)
{
    if (fixed == search->size)
        consider(search, tour, model_score(search->model, tour));
    for (int i = fixed; i < search->size; i++) {
        int node = tour[i];
        tour[i] = tour[fixed], tour[fixed] = node;
        enumerate(search, tour, fixed + 1);
        tour[fixed] = tour[i], tour[i] = node;
    }
}

/* LKH's own candidates keep clusters connected; near neighbours add the edges that a drone makes cheap. */
static void choose_candidates(Search *search)
{
    Norm = 9999;
    if (search->size <= MOST_FOR_ALL_PAIRS)
        CreateCandidateSet();
    for (int node = 0; node < search->size; node++)
        for (int slot = 0; slot < min_int(MaxCandidates, KICK_NEIGHBOURS); slot++) {
            Node *from = &NodeSet[node + 1], *to = &NodeSet[search->neighbours[node * KICK_NEIGHBOURS + slot] + 1];
            AddCandidate(from, to, C(from, to), 0);
        }
}

/* Exchanges two stretches of `tour` whose ends lie near each other: a double bridge, or a move of one stretch. */
static void kick(Search *search, const int *tour, int *kicked)
{
    int size = search->size, cuts[4], count = 0, wanted = 3 + rng_below(&search->rng, 2);
    int node = rng_below(&search->rng, size);
    for (int i = 0; i < size; i++)
        search->position[tour[i]] = i;
    while (count < wanted) {
        int cut = max_int(1, search->position[node] + rng_below(&search->rng, 2)), i = 0;
        while (i < count && cuts[i] != cut)
            i++;
        if (i == count)
            cuts[count++] = cut;
        node = rng_chance(&search->rng, 0.1)
                   ? rng_below(&search->rng, size)
                   : search->neighbours[node * KICK_NEIGHBOURS + rng_below(&search->rng, KICK_NEIGHBOURS)];
    }
    sort_few(cuts, count);
    Piece pieces[5] = {{0, cuts[0] - 1}};
    for (int i = 1; i < count; i++)
        pieces[i] = (Piece){cuts[count - 1 - i], cuts[count - i] - 1};
    pieces[count] = (Piece){cuts[count - 1], size - 1};
    join_pieces(tour, pieces, count + (cuts[count - 1] < size), kicked);
}

/* Runs LKH's local search from `tour`, beginning at the edges that `settled` lacks. Returns the tour's length. */
static GainType descend(const Search *search, const int *tour, const int *settled)
{
    for (int i = 0; i < search->size; i++) {
        int next = i + 1 < search->size ? i + 1 : 0;
        Link(&NodeSet[tour[i] + 1], &NodeSet[tour[next] + 1]);
        if (settled)
            NodeSet[settled[i] + 1].BestSuc = &NodeSet[settled[next] + 1];
    }
    FirstNode = &NodeSet[1 + Random() % (unsigned)search->size];
    Trial = settled ? 2 : 1;
    if (HTable->Count > HashTableSize / 2)
        HashInitialize(HTable);
    if (Penalty)
        bridge_set_tour(tour);
    return LinKernighan();
}

/* A short tour is a good start for most penalties, and much quicker to find. */
static void warm_up(Search *search)
{
    double until = GetTime() + search->model->warm_up * min(TimeLimit, TotalTimeLimit);
    GainType shortest = PLUS_INFINITY;
    int criterion = GainCriterionUsed;
    GainCriterionUsed = 1;
    copy_tour(search, search->trial, search->best);
    for (int trial = 0; trial < min_int(2 * search->size, MaxTrials) && (trial == 0 || GetTime() < until); trial++) {
        GainType length = descend(search, search->trial, trial ? search->current : NULL);
        if (length < shortest) {
            shortest = length;
            Node *node = &NodeSet[1];
            for (int i = 0; i < search->size; i++, node = node->Suc)
                search->current[i] = node->Id - 1;
        }
        kick(search, search->current, search->trial);
    }
    GainCriterionUsed = criterion;
    consider_both_ways(search, search->current);
    HashInitialize(HTable);
}

static bool keeps(Search *search, Score new, Score old, double progress)
{
    if (new.violation != old.violation)
        return new.violation < old.violation;
    if (new.missed != old.missed)
        return new.missed < old.missed;
    double temperature = search->model->heat * (1 - progress) * old.objective / search->size;
    return new.objective + new.guide <= old.objective + old.guide - temperature * log(rng_uniform(&search->rng));
}

static void iterate(Search *search)
{
    Penalty = bridge_penalty;
    Score current = {.violation = INFINITY}, run_best = current;
    int stalled = 0;
    copy_tour(search, search->trial, search->best);
    for (int trial = 0; trial < MaxTrials && !out_of_time(); trial++) {
        descend(search, search->trial, isinf(current.violation) ? NULL : search->current);
        double progress = max((double)trial / MaxTrials, (GetTime() - StartTime) / min(TimeLimit, TotalTimeLimit));
        if (keeps(search, bridge_score(), current, min(progress, 1))) {
            copy_tour(search, search->current, bridge_tour());
            current = bridge_score();
        }
        consider(search, bridge_tour(), bridge_score());
        save(search, 0.2);

        stalled++;
        if (whole_penalty(search->model, current) < whole_penalty(search->model, run_best))
            run_best = current, stalled = 0;
        kick(search, search->current, search->trial);
        if (stalled > 5 * search->size + 50) {
            for (int i = 0; i < search->size / 4; i++) {
                kick(search, search->trial, search->current);
                kick(search, search->current, search->trial);
            }
            current = run_best = (Score){.violation = INFINITY};
            HashInitialize(HTable);
        }
    }
}

/* Has LKH set up its nodes for a plain tour of our size; the weights come from the graph. */
static void start_lkh(Search *search)
{
    char *text = TAKE(&search->model->arena, char, 200 + 16 * search->size), *end = text;
    end += sprintf(end, "TYPE: TSP\nDIMENSION: %d\nEDGE_WEIGHT_TYPE: SPECIAL\n", search->size);
    end += sprintf(end, "NODE_COORD_TYPE: TWOD_COORDS\nNODE_COORD_SECTION\n");
    for (int node = 1; node <= search->size; node++)
        end += sprintf(end, "%d 0 0\n", node);
    sprintf(end, "EOF\n");
    InitialTourFileName = NULL;
    Salesmen = 1;
    read_problem_text(text);
    lend_weights(&search->model->graph);
    Subgradient = 0;
    KickType = Kicks = 1; /* tells LinKernighan that tours come kicked */
    AllocateStructures();
}

void search_drone_problem(Model *model, const int *start)
{
    Arena *arena = &model->arena;
    int size = model->graph.size;
    Search search = {
        .model = model,
        .size = size,
        .rng = {Seed},
        .best = TAKE(arena, int, size),
        .current = TAKE(arena, int, size),
        .trial = TAKE(arena, int, size),
        .position = TAKE(arena, int, size),
        .best_score = model_score(model, start),
        .unsaved = true,
    };
    copy_tour(&search, search.best, start);
    save(&search, 0);
    if (size <= ENUMERATED) {
        copy_tour(&search, search.current, start);
        enumerate(&search, search.current, 1);
    } else {
        search.neighbours = graph_neighbours(arena, &model->graph, KICK_NEIGHBOURS, &search.rng);
        bridge_open(model, search.neighbours, KICK_NEIGHBOURS);
        start_lkh(&search);
        choose_candidates(&search);
        if (size == model->graph.dimension && MaxTrials > 0)
            warm_up(&search);
        iterate(&search);
    }
    save(&search, 0);
}
