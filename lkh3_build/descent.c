#include "descent.h"

enum { MOST_FOR_ALL_PAIRS = 2000 };

void copy_tour(const TourSearch *search, int *to, const int *from)
{
    memmove(to, from, (size_t)search->size * sizeof *to);
}

void save(TourSearch *search, double interval)
{
    if (!search->unsaved || wall_clock() - search->saved_at < interval)
        return;
    write_outtour(search->model, search->best, search->best_score);
    Score best = search->best_score;
    printff("best %.17g %.17g %.17g\n", best.violation, best.missed, best.objective);
    search->saved_at = wall_clock();
    search->unsaved = false;
}

void consider(TourSearch *search, const int *tour, Score score)
{
    if (integer_penalty(search->model, score) >= integer_penalty(search->model, search->best_score))
        return;
    copy_tour(search, search->best, tour);
    search->best_score = score;
    search->unsaved = search->has_new_best = true;
}

TourSearch search_new(Model *model, const int *start)
{
    Arena *arena = &model->arena;
    int size = model->graph.size;
    TourSearch search = {
        .model = model,
        .size = size,
        .rng = {Seed},
        .best = TAKE(arena, int, size),
        .current = TAKE(arena, int, size),
        .trial = TAKE(arena, int, size),
        .position = TAKE(arena, int, size),
        .near_candidates = TAKE(arena, int, size),
        .best_score = model_score(model, start),
        .unsaved = true,
    };
    copy_tour(&search, search.best, start);
    return search;
}

static void add_candidate(int node, int other)
{
    Node *from = &NodeSet[node + 1], *to = &NodeSet[other + 1];
    AddCandidate(from, to, C(from, to), 0);
}

/* LKH's own candidates keep clusters connected; near neighbours add the edges that a drone makes cheap. */
static void choose_candidates(TourSearch *search)
{
    Norm = 9999;
    if (search->size <= MOST_FOR_ALL_PAIRS)
        CreateCandidateSet();
    for (int node = 0; node < search->size; node++) {
        for (int slot = 0; slot < min_int(MaxCandidates, KICK_NEIGHBOURS); slot++)
            add_candidate(node, search->neighbours[node * KICK_NEIGHBOURS + slot]);
        for (const Candidate *edge = NodeSet[node + 1].CandidateSet; edge && edge->To; edge++)
            search->near_candidates[node]++;
    }
}

/* Under a penalty that decodes, good tours have long edges: from a vehicle's node to its district, across the customers
 * who are flown to, and from one window to the next. No measure of nearness finds them, but the best tour has them. */
static void learn_candidates(TourSearch *search)
{
    for (int i = 0; i < search->size; i++) {
        int node = search->best[i];
        if (search->near_candidates[node])
            NodeSet[node + 1].CandidateSet[search->near_candidates[node]].To = NULL;
        add_candidate(node, search->best[(i + 1) % search->size]);
        add_candidate(node, search->best[(i + search->size - 1) % search->size]);
    }
    search->has_new_best = false;
}

/* LKH is told of a plain tour of our size; the weights come from the graph. */
void start_lkh(TourSearch *search)
{
    search->neighbours = graph_neighbours(&search->model->arena, &search->model->graph, KICK_NEIGHBOURS, &search->rng);
    bridge_open(search->model);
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
    choose_candidates(search);
}

GainType descend(TourSearch *search, const int *tour, const int *settled, int active)
{
    if (Penalty && search->has_new_best)
        learn_candidates(search);
    for (int i = 0; i < search->size; i++) {
        int next = i + 1 < search->size ? i + 1 : 0;
        Link(&NodeSet[tour[i] + 1], &NodeSet[tour[next] + 1]);
        if (settled)
            NodeSet[settled[i] + 1].BestSuc = &NodeSet[settled[next] + 1];
    }
    for (int i = active; settled && i < search->size; i++)
        NodeSet[tour[i] + 1].BestSuc = NodeSet[tour[i] + 1].Suc;
    FirstNode = &NodeSet[1 + Random() % (unsigned)search->size];
    Trial = settled ? 2 : 1;
    if (HTable->Count > HashTableSize / 2)
        HashInitialize(HTable);
    if (Penalty)
        bridge_set_tour(tour);
    return LinKernighan();
}
