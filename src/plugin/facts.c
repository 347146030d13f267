#include "facts.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_USER_CODE = 70 };

typedef struct {
    int count;
    const char **names;
    double **values;
} Named;

typedef struct {
    TdProblem problem; /* first, so that a pointer to it is one to the whole */
    Named columns, params;
    Travel times[2];
} Facts;

_Noreturn void give_up(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    _exit(EXIT_USER_CODE);
}

static const double *find(const Named *named, const char *name)
{
    for (int i = 0; i < named->count; i++)
        if (!strcmp(named->names[i], name))
            return named->values[i];
    return NULL;
}

static const double *column(const TdProblem *problem, const char *name)
{
    const double *values = find(&((const Facts *)problem)->columns, name);
    if (!values)
        give_up("it reads the column \"%s\", and the site table has no such column of numbers", name);
    return values;
}

static double param(const TdProblem *problem, const char *name, double otherwise)
{
    const double *value = find(&((const Facts *)problem)->params, name);
    if (!value && isnan(otherwise))
        give_up("it needs --param %s=NUMBER", name);
    return value ? *value : otherwise;
}

static double travel_time(const TdProblem *problem, int flies, int from, int to)
{
    if (from < 0 || to < 0 || from >= problem->sites || to >= problem->sites)
        give_up("it asks for the time from site %d to site %d; sites are 0 to %d", from, to, problem->sites - 1);
    return leg(&((const Facts *)problem)->times[flies != 0], from, to);
}

/* The count, and then each name with its values. The file has no NaN, so an empty cell is written as -inf. */
static Named load_named(DroneFile *file, const char *key, int length)
{
    Cursor cursor = file_section(file, key);
    int count = next_int(&cursor, 0, 10000);
    Named named = {count, TAKE(file->arena, const char *, count), TAKE(file->arena, double *, count)};
    for (int i = 0; i < count; i++) {
        named.names[i] = next_text(&cursor);
        double *values = named.values[i] = next_numbers(&cursor, (size_t)length);
        for (int j = 0; j < length; j++)
            values[j] = values[j] == -INFINITY ? NAN : values[j];
    }
    return named;
}

TdProblem *facts_load(DroneFile *file)
{
    int sites = file_int(file, "sites", 1, MOST_SITES);
    Facts *facts = TAKE(file->arena, Facts, 1);
    facts->columns = load_named(file, "user_columns", sites);
    facts->params = load_named(file, "user_params", 1);
    facts->times[0] = travel_load(file, "user_truck_time", sites);
    facts->times[1] = travel_load(file, "user_drone_time", sites);
    const int *kinds = file_ints(file, "user_kinds", sites, TD_DEPOT, TD_LAUNCH);
    const double *x = find(&facts->columns, "x"), *y = find(&facts->columns, "y");
    if (!x || !y)
        file_fail(file, "user_columns", "lacks x or y");
    facts->problem = (TdProblem){sites, kinds, x, y, column, param, travel_time};
    return &facts->problem;
}
