/* Takes changes back at a cost that depends on what was changed. Each record is saved before it is first written to.
 *
 * A trial ends in `journal_undo` or `journal_keep`. What was kept can still be taken back, as far as the last call of
 * `journal_remember`. A trial may hold trials of its own, between `journal_descend` and `journal_ascend`. A journal
 * that was never opened saves nothing. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "arena.h"

/* The first member of every record: the trial in which it was last saved. */
typedef uint64_t Stamp;

/* Entries one after another, each followed by its record's old content. Only a record's first entry counts. */
typedef struct {
    char *bytes;
    int length, room;
    Stamp since; /* it has all records that were saved in this trial or a later one, and kept */
} Log;

typedef struct {
    void *record;
    size_t size;
} LogEntry;

typedef struct {
    Arena *arena;
    Log logs[4]; /* what was kept, the trial, and trials within it */
    Log *top;
    Stamp trial;
} Journal;

void journal_open(Journal *journal, Arena *arena);
void journal_undo(Journal *journal);
void journal_keep(Journal *journal);

void journal_descend(Journal *journal);
/* For between the inner trials. */
void journal_ascend(Journal *journal);

/* Both end the present trial, and are not for those within it. */
void journal_remember(Journal *journal);
void journal_recall(Journal *journal);

static inline void log_append(Arena *arena, Log *log, LogEntry entry, const void *content)
{
    int length = log->length + (int)(sizeof entry + entry.size);
    if (length > log->room)
        log->bytes = arena_reserve(arena, log->bytes, &log->room, length, 1);
    memcpy(log->bytes + log->length, &entry, sizeof entry);
    memcpy(log->bytes + log->length + sizeof entry, content, entry.size);
    log->length = length;
}

/* Whether the present trial has saved a record. */
static inline bool is_in_trial(const Journal *journal, Stamp record) { return record >= journal->top->since; }

static inline void journal_save(Journal *journal, Stamp *record, size_t size)
{
    if (*record == journal->trial)
        return;
    log_append(journal->arena, journal->top, (LogEntry){record, size}, record);
    *record = journal->trial;
}
