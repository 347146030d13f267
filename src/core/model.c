#include "model.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT_VERSION = 1 };

/* The word after `penalty:` in a .drone file, and what it loads. */
static const struct {
    const char *name;
    Penalty (*load)(DroneFile *, const Graph *);
} KINDS[] = {
    {"tandem-compact", tandem_compact},
};

enum { KIND_COUNT = sizeof KINDS / sizeof *KINDS };

static void load(Model *model, const char *text)
{
    DroneFile *file = &model->file;
    const char *names[KIND_COUNT + 1] = {0};
    for (int kind = 0; kind < KIND_COUNT; kind++)
        names[kind] = KINDS[kind].name;

    file_index(file, strcpy(TAKE(&model->arena, char, strlen(text) + 1), text));
    if (file_number(file, "truckdrone") != FORMAT_VERSION)
        file_fail(file, "truckdrone", "gives a format version that this release cannot read; upgrade truckdrone");
    int kind = file_choice(file, "penalty", names);
    model->penalty_scale = file_number(file, "penalty_scale");
    model->graph = graph_load(file);
    model->penalty = KINDS[kind].load(file, &model->graph);
}

static void try_load(Model *model, const char *text)
{
    if (!setjmp(model->file.escape))
        load(model, text);
}

Model *td_open(const char *drone_text)
{
    Arena arena = {0};
    Model *model = TAKE(&arena, Model, 1);
    model->arena = arena;
    model->file.arena = model->sketch.arena = &model->arena;

    /* The host program may have chosen a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), hosts = uselocale(plain);
    try_load(model, drone_text);
    uselocale(hosts);
    freelocale(plain);
    return model;
}

const char *td_error(const Model *model) { return model->file.error; }

void td_close(Model *model)
{
    Arena arena = model->arena; /* the model itself lives in it */
    arena_free(&arena);
}

int td_size(const Model *model) { return model->graph.size; }

Score td_score(Model *model, const int *tour) { return model->penalty.score(model->penalty.state, tour); }

const Stroke *td_spell(Model *model, const int *tour, int *count)
{
    model->sketch.count = 0;
    model->penalty.spell(model->penalty.state, tour, &model->sketch);
    *count = model->sketch.count;
    return model->sketch.strokes;
}
