#include "table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static _Noreturn void fail_for(const Table *table, const char *cause, const char *name)
{
    char text[160];
    snprintf(text, sizeof text, "%s: %.60s", cause, name);
    file_fail(table->rest.file, table->rest.key, text);
}

Table file_table(DroneFile *file, const char *key)
{
    Cursor names = file_section(file, key);
    Table table = {.rest = names};
    table.rest.at = names.end = names.at + strcspn(names.at, "\n");
    while (has_next(&names) && table.width < MOST_COLUMNS)
        table.columns[table.width++].name = next_text(&names);
    if (!table.width || has_next(&names))
        file_fail(file, key, "needs the names of its columns on its own line, and no more than 96");
    return table;
}

int rows_left(const Table *table, int fewest, int most)
{
    int cells = 0;
    for (Cursor cursor = table->rest; has_next(&cursor); cells++)
        next_word(&cursor);
    if (cells % table->width || cells / table->width < fewest || cells / table->width > most)
        file_fail(table->rest.file, table->rest.key, "has too few or too many values");
    return cells / table->width;
}

void next_row(Table *table)
{
    if (!table->width)
        file_fail(table->rest.file, table->rest.key, "is missing");
    for (Column *column = table->columns; column < table->columns + table->width; column++) {
        column->cell = table->rest;
        next_word(&table->rest);
    }
}

void end_table(const Table *table)
{
    for (const Column *column = table->columns; column < table->columns + table->width; column++)
        if (!column->is_known)
            fail_for(table, "has a column that this release does not know; upgrade truckdrone", column->name);
}

static bool find(Table *table, const char *name, Cursor *cell)
{
    for (Column *column = table->columns; column < table->columns + table->width; column++) {
        if (!strcmp(column->name, name)) {
            *cell = column->cell;
            return column->is_known = true;
        }
    }
    return false;
}

double amount_in(Table *table, const char *name)
{
    Cursor cell;
    return find(table, name, &cell) ? next_amount(&cell) : 0;
}

double limit_in(Table *table, const char *name)
{
    Cursor cell;
    return find(table, name, &cell) ? next_limit(&cell) : INFINITY;
}

double number_in(Table *table, const char *name, double otherwise)
{
    Cursor cell;
    return find(table, name, &cell) ? next_number(&cell) : otherwise;
}

int int_in(Table *table, const char *name, int low, int high)
{
    Cursor cell;
    if (find(table, name, &cell))
        return next_int(&cell, low, high);
    if (low > 0 || high < 0)
        fail_for(table, "lacks a column", name);
    return 0;
}
