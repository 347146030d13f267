/* The adapter makes LKH-3 search with one of our penalties. Only files in this folder see LKH's headers.
 * LKH's state is global, and so is what its callbacks need of ours. */
#pragma once

#include "LKH.h"

/* LKH has a variable of this name, and we a type. */
#define Penalty OurPenalty
#include "library/model.h"
#undef Penalty

static inline double time_limit(void) { return min(TimeLimit, TotalTimeLimit); }

/* callbacks.c: what LKH calls. */
void stop_on_signals(void);
bool out_of_time(void);
void interrupt_descent(bool interrupting); /* while that holds, LKH takes its time to be up */
void lend_weights(const Graph *graph);

/* bridge.c: the penalty as LKH sees it. `bridge_tour` is always the tour that LKH holds. */
void bridge_open(Model *model);
void bridge_set_tour(const int *tour);
void bridge_allow(int calls); /* after so many more of the penalty, the descent ends; INT_MAX is no limit */
int bridge_allowance(void);
const int *bridge_tour(void);
Score bridge_score(void);
GainType bridge_penalty(void);
GainType integer_penalty(const Model *model, Score score);

/* search.c and plain.c: a .drone problem, and any other that LKH knows. */
void search_drone_problem(Model *model, const int *start);
void search_plain_problem(void);

/* reading.c */
void read_problem_text(const char *text);

/* files.c */
char *read_text(const char *name);
Model *open_model(const char *text);
int *read_start_tour(Model *model);
void write_outtour(const Model *model, const int *tour, Score score);
