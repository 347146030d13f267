/* fuzz ROUNDS ITERATIONS FILE.drone...: searches each file as it is, then damages it at random ROUNDS times. Whatever
 * the reader lets through must be safe to score and spell. Meant to run under sanitizers, which make any fault a
 * failure. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "library/model.h"

enum { ROOM = 1 << 20 };

static const char *const ODDITIES[] = {
    "0",
    "1",
    "-1",
    "2",
    "3",
    "17",
    "inf",
    "-inf",
    "nan",
    "1e308",
    "1e-320",
    "30000",
    "200000",
    "2147483648",
    "0.5",
    "",
    "\n",
    ":",
    "EOF\n",
    "matrix",
    "sphere",
    "cost",
    "\nVEHICLES: 4\n",
    "\nsites: 3\n",
};

static void damage(char *text, Rng *rng)
{
    size_t length = strlen(text), at = (size_t)rng_below(rng, (int)length + 1);
    int kind = rng_below(rng, 20);
    if (kind < 12) { /* most of the meaning is just after a colon */
        at += strcspn(text + at, ":");
        at += strspn(text + at, ": \n");
    }
    if (kind == 19) {
        text[at] = '\0';
    } else if (kind == 18 && at < length) {
        text[at] = (char)(1 + rng_below(rng, 255));
    } else {
        const char *oddity = ODDITIES[rng_below(rng, sizeof ODDITIES / sizeof *ODDITIES)];
        size_t old = strcspn(text + at, kind == 17 ? "\n" : " \n");
        memmove(text + at + strlen(oddity), text + at + old, length - at - old + 1);
        memcpy(text + at, oddity, strlen(oddity));
    }
}

/* Returns whether the reader accepted the text. */
static bool exercise(const char *text, Rng *rng, double iterations, bool is_plain)
{
    Model *model = td_open(text, NULL, 0);
    bool accepted = !*td_error(model);
    if (accepted) {
        int size = td_size(model), count, *tour = malloc((size_t)size * sizeof *tour);
        for (int node = 0; node < size; node++)
            tour[node] = node;
        rng_shuffle(rng, tour + 1, size - 1);
        td_score(model, tour);
        Schedule schedule = {INFINITY, iterations, 1, 0.1, 20, true, 1, 0.5, {0}, 0.5, (double)rng_below(rng, 2),
                             20,       is_plain};
        if (iterations > 0)
            td_anneal_tour(model, tour, &schedule, &(Monitor){0});
        const PlanItem *plan = td_spell_tour(model, tour, &count);
        plan = td_schedule_plan(model, plan, true, &count);
        for (int workers = 1; iterations > 0 && workers <= 3; workers += 2) {
            schedule.slot = (Slot){0, workers, 1, 0};
            plan = td_anneal_plan(model, plan, &schedule, &(Monitor){0}, &count);
        }
        if (is_plain)
            td_depot_sets(model, 1, INFINITY, 1, (bool[64]){0}, 4);
        free(tour);
    }
    td_close(model);
    return accepted;
}

int main(int argc, char **argv)
{
    static char original[ROOM], text[2 * ROOM];
    Rng rng = {1};
    for (int i = 3; i < argc; i++) {
        FILE *file = fopen(argv[i], "rb");
        original[fread(original, 1, ROOM - 1, file)] = '\0';
        fclose(file);
        int rounds = atoi(argv[1]), accepted = 0;
        if (!exercise(original, &rng, atof(argv[2]), strstr(argv[i], "plain.drone"))) {
            fprintf(stderr, "%s: refused although undamaged\n", argv[i]);
            return 1;
        }
        for (int round = 0; round < rounds; round++) {
            strcpy(text, original);
            for (int times = 1 + rng_below(&rng, 3); times > 0; times--)
                damage(text, &rng);
            accepted += exercise(text, &rng, 0, false);
        }
        printf("%s: %d damaged copies, %d of them accepted\n", argv[i], rounds, accepted);
    }
    return argc < 4;
}
