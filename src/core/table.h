/* A section with named columns. Their names follow its key, on that line, and the rows come below.
 *
 * A column that is left out says nothing: it is 0, or for a limit infinite. So a new one makes no new format. One that
 * the reader never asks for is an error, since it may be a rule. */
#pragma once

#include "drone_file.h"

enum { MOST_COLUMNS = 96 };

typedef struct {
    const char *name;
    Cursor cell; /* in the present row */
    bool is_known;
} Column;

typedef struct {
    Cursor rest;
    int width;
    Column columns[MOST_COLUMNS];
} Table;

Table file_table(DroneFile *file, const char *key);
int rows_left(const Table *table, int fewest, int most);
void next_row(Table *table);
void end_table(const Table *table);

/* A cell of the present row. */
double amount_in(Table *table, const char *name); /* finite, and not negative */
double limit_in(Table *table, const char *name);  /* the same, or infinite */
double number_in(Table *table, const char *name, double otherwise);
int int_in(Table *table, const char *name, int low, int high);
