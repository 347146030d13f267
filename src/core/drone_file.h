/* A .drone file as named sections of numbers and words (see docs/solver-files.md).
 *
 * A missing or malformed section does not return: it jumps to `escape`, leaving a message in `error`. All memory
 * is in the arena, so loading code needs no clean-up paths. */
#pragma once

#include <setjmp.h>
#include <stdbool.h>

#include "api.h"
#include "arena.h"

enum { MOST_SITES = 30000, MOST_NODES = 200000 };

typedef struct {
    const char *key, *body, *end;
    int key_length, line;
} Section;

typedef struct {
    Arena *arena;
    Section *sections;
    int count, capacity;
    const LentMatrix *lent;
    int lent_count;
    jmp_buf escape;
    char error[256];
} DroneFile;

/* Reads one section from left to right. */
typedef struct {
    DroneFile *file;
    const char *key, *at, *end;
} Cursor;

void file_index(DroneFile *file, const char *text);
/* Puts another section in the place of one that the file has. */
void file_rewrite(DroneFile *file, const char *old_key, const char *key, const char *body);
bool file_has(const DroneFile *file, const char *key);
_Noreturn void file_fail(DroneFile *file, const char *key, const char *cause);

Cursor file_section(DroneFile *file, const char *key);
bool has_next(const Cursor *cursor);
const char *next_word(Cursor *cursor); /* returns where it begins; it ends where the cursor then is */
double next_number(Cursor *cursor);
double next_amount(Cursor *cursor); /* finite, and not negative */
double next_limit(Cursor *cursor);  /* the same, or infinite */
int next_int(Cursor *cursor, int low, int high);
double *next_numbers(Cursor *cursor, size_t count);
/* One word of base 64, which holds so many doubles, each with its lowest byte first. */
double *next_packed(Cursor *cursor, size_t count);
const char *next_text(Cursor *cursor);
/* The index of the next word in `words`, a list that ends with NULL. */
int next_choice(Cursor *cursor, const char *const *words);

/* Sections that hold one thing, or one list. */
double file_number(DroneFile *file, const char *key);
int file_int(DroneFile *file, const char *key, int low, int high);
bool file_flag(DroneFile *file, const char *key);
int file_choice(DroneFile *file, const char *key, const char *const *words);
double *file_numbers(DroneFile *file, const char *key, int count);
double *file_amounts(DroneFile *file, const char *key, int count);
int *file_ints(DroneFile *file, const char *key, int count, int low, int high);

/* Sections that are left out where they say nothing. The first two give false and 0 then. */
bool flag_if_any(DroneFile *file, const char *key);
double amount_if_any(DroneFile *file, const char *key);
/* Into one member of each of `count` records. Returns whether the file has it. */
bool read_column(DroneFile *file, const char *key, double *first, size_t stride, int count, double (*next)(Cursor *));
#define READ_COLUMN(file, key, records, member, count, next)                                                           \
    read_column(file, key, &(records)->member, sizeof *(records), count, next)
