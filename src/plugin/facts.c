#include "facts.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/travel_file.h"

enum { EXIT_USER_CODE = 70 };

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

/* A name is an x and then its bytes in hexadecimal, so that it can hold anything. */
static const char *next_name(Cursor *cursor)
{
    const char *digits = next_text(cursor) + 1;
    char *name = TAKE(cursor->file->arena, char, strlen(digits) / 2 + 1);
    for (char *letter = name; digits[0] && digits[1]; digits += 2)
        *letter++ = (char)strtol((char[]){digits[0], digits[1], '\0'}, NULL, 16);
    return name;
}

static void load_vehicles(DroneFile *file, const Problem *problem, Facts *facts)
{
    Cursor cursor = file_section(file, "user_vehicles");
    facts->vehicle_count = next_int(&cursor, 1, MOST_TYPES);
    facts->vehicles = TAKE(file->arena, TdVehicle, facts->vehicle_count);
    for (TdVehicle *vehicle = facts->vehicles; vehicle < facts->vehicles + facts->vehicle_count; vehicle++) {
        vehicle->name = next_name(&cursor);
        vehicle->flies = next_int(&cursor, 0, 1);
    }
    facts->vehicle_of = arena_take(file->arena, (size_t)problem->type_count, sizeof *facts->vehicle_of);
    for (int type = 0; type < problem->type_count; type++)
        for (int number = 0; number <= problem->types[type].drone_types; number++)
            facts->vehicle_of[type][number] = next_int(&cursor, 0, facts->vehicle_count - 1);
}

Facts *facts_load(DroneFile *file, const Problem *problem)
{
    int sites = problem->size;
    Facts *facts = TAKE(file->arena, Facts, 1);
    facts->columns = load_named(file, "user_columns", sites);
    facts->params = load_named(file, "user_params", 1);
    facts->times[0] = travel_load(file, "user_truck_time", sites);
    facts->times[1] = travel_load(file, "user_drone_time", sites);
    facts->opening = file_number(file, "user_departure");
    const int *kinds = file_ints(file, "user_kinds", sites, TD_DEPOT, TD_PLACE);
    const double *x = find(&facts->columns, "x"), *y = find(&facts->columns, "y");
    if (!x || !y)
        file_fail(file, "user_columns", "lacks x or y");
    if (file_has(file, "user_hooks"))
        load_vehicles(file, problem, facts);
    int *place = TAKE(file->arena, int, 3 * sites), *partner = place + sites, *collects = partner + sites;
    for (int site = 0; site < sites; site++) {
        place[site] = problem->handlings[site].place;
        partner[site] = problem->handlings[site].partner;
        collects[site] = problem->handlings[site].collects;
    }
    facts->problem = (TdProblem){sites, kinds, x, y, column, param, travel_time, place, partner, collects};
    return facts;
}
