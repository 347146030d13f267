/* Reading the problem and the start tour, and writing the result. */
#include <errno.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "adapter.h"

char *read_text(const char *name)
{
    FILE *file = fopen(name, "rb");
    long length = file && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;
    char *text = length >= 0 && length < INT_MAX ? calloc((size_t)length + 1, 1) : NULL;
    if (!text || fseek(file, 0, SEEK_SET) || fread(text, 1, (size_t)length, file) != (size_t)length)
        eprintf("%s: cannot be read: %s", name, strerror(errno));
    fclose(file);
    return text;
}

/* `solve` lends large matrices as open files, whose numbers it lists, so that all its workers share one copy. */
Model *open_model(const char *text)
{
    static LentMatrix *matrices;
    char *numbers = getenv("TRUCKDRONE_MATRICES");
    int count = 0;
    while (numbers && *numbers) {
        int file = (int)strtol(numbers, &numbers, 10);
        struct stat about;
        void *legs =
            fstat(file, &about) ? MAP_FAILED : mmap(NULL, (size_t)about.st_size, PROT_READ, MAP_SHARED, file, 0);
        if (legs == MAP_FAILED || !(matrices = realloc(matrices, (size_t)(count + 1) * sizeof *matrices)))
            eprintf("a matrix cannot be shared: %s", strerror(errno));
        matrices[count++] = (LentMatrix){legs, (size_t)about.st_size / sizeof(double)};
    }
    return td_open(text, matrices, count);
}

int *read_start_tour(Model *model)
{
    int size = model->graph.size, first = 0;
    int *tour = TAKE(&model->arena, int, 2 * size);
    bool *seen = TAKE(&model->arena, bool, size);
    char *text = InitialTourFileName ? read_text(InitialTourFileName) : NULL;
    char *at = text ? strstr(text, "TOUR_SECTION") : NULL;
    if (text && !at)
        eprintf("%s: has no TOUR_SECTION", InitialTourFileName);
    if (at)
        at += strcspn(at, "\n");
    for (int i = 0; i < size; i++) {
        long node = at ? strtol(at, &at, 10) : i + 1;
        if (node < 1 || node > size || seen[node - 1])
            eprintf("%s: entry %d of TOUR_SECTION: a tour holds each of 1 to %d once", InitialTourFileName, i + 1,
                    size);
        seen[node - 1] = true;
        tour[i] = tour[size + i] = (int)node - 1;
        first = node == 1 ? i : first;
    }
    free(text);
    return tour + first;
}

static void write_tour_to(const char *name, const Model *model, const int *tour, Score score)
{
    int size = model->graph.size;
    double length = 0;
    for (int i = 0; i < size; i++)
        length += graph_weight(&model->graph, tour[i], tour[(i + 1) % size]);

    char *draft = malloc(strlen(name) + 32);
    sprintf(draft, "%s.%ld.part", name, (long)getpid());
    FILE *file = fopen(draft, "w");
    if (file) {
        fprintf(file, "NAME: outtour\nCOMMENT: Cost = %lld_%.0f, truckdrone format %d\n",
                (long long)integer_penalty(model, score), length, model->version);
        fprintf(file, "TYPE: TOUR\nDIMENSION: %d\nTOUR_SECTION\n", size);
        for (int i = 0; i < size; i++)
            fprintf(file, "%d\n", tour[i] + 1);
        fputs("-1\nEOF\n", file);
    }
    if (!file || fclose(file) || rename(draft, name))
        eprintf("%s: cannot be written: %s", name, strerror(errno));
    free(draft);
}

/* LKH's WriteTour is not used: it may turn the tour round, and it skips tours with a penalty. */
void write_outtour(const Model *model, const int *tour, Score score)
{
    if (OutputTourFileName)
        write_tour_to(OutputTourFileName, model, tour, score);
    if (TourFileName)
        write_tour_to(TourFileName, model, tour, score);
}
