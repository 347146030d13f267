#include "journal.h"

static void begin_trial(Journal *journal)
{
    journal->top->length = 0;
    journal->top->since = ++journal->trial;
}

void journal_open(Journal *journal, Arena *arena)
{
    *journal = (Journal){.arena = arena, .logs[0].since = 1};
    journal->top = &journal->logs[1];
    begin_trial(journal);
}

/* Reads the entry at `*offset`, moves past it, and returns its content. */
static inline const char *next_entry(const Log *log, int *offset, LogEntry *entry)
{
    const char *at = log->bytes + *offset;
    memcpy(entry, at, sizeof *entry);
    *offset += (int)(sizeof *entry + entry->size);
    return at + sizeof *entry;
}

static inline Stamp stamp_of(const char *content)
{
    Stamp stamp;
    memcpy(&stamp, content, sizeof stamp);
    return stamp;
}

static void restore(Log *log)
{
    for (int offset = 0; offset < log->length;) {
        LogEntry entry;
        const char *content = next_entry(log, &offset, &entry);
        if (stamp_of(content) < log->since)
            memcpy(entry.record, content, entry.size);
    }
    log->length = 0;
}

void journal_undo(Journal *journal)
{
    restore(journal->top);
    begin_trial(journal);
}

void journal_keep(Journal *journal)
{
    Log *below = journal->top - 1;
    for (int offset = 0; offset < journal->top->length;) {
        LogEntry entry;
        const char *content = next_entry(journal->top, &offset, &entry);
        if (stamp_of(content) < below->since)
            log_append(journal->arena, below, entry, content);
    }
    begin_trial(journal);
}

void journal_descend(Journal *journal)
{
    journal->top++;
    begin_trial(journal);
}

void journal_ascend(Journal *journal) { journal->top--; }

void journal_remember(Journal *journal)
{
    begin_trial(journal);
    journal->logs[0].length = 0;
    journal->logs[0].since = journal->trial;
}

void journal_recall(Journal *journal)
{
    journal_undo(journal);
    restore(&journal->logs[0]);
}
