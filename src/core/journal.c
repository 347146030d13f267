#include "journal.h"

void journal_open(Journal *journal, Arena *arena)
{
    *journal = (Journal){.arena = arena, .trial = 1, .first_unremembered = 1};
}

/* Reads the entry at `*offset`, moves past it, and returns its content. */
static inline const char *next_entry(const Log *log, int *offset, LogEntry *entry)
{
    const char *at = log->bytes + *offset;
    memcpy(entry, at, sizeof *entry);
    *offset += (int)(sizeof *entry + entry->size);
    return at + sizeof *entry;
}

static void restore(Log *log)
{
    for (int offset = 0; offset < log->length;) {
        LogEntry entry;
        const char *content = next_entry(log, &offset, &entry);
        memcpy(entry.record, content, entry.size);
    }
    log->length = 0;
}

void journal_undo(Journal *journal)
{
    restore(&journal->trial_log);
    journal->trial++;
}

void journal_keep(Journal *journal)
{
    for (int offset = 0; offset < journal->trial_log.length;) {
        LogEntry entry;
        const char *content = next_entry(&journal->trial_log, &offset, &entry);
        Stamp saved_before;
        memcpy(&saved_before, content, sizeof saved_before);
        if (saved_before < journal->first_unremembered)
            log_append(journal->arena, &journal->kept_log, entry, content);
    }
    journal->trial_log.length = 0;
    journal->trial++;
}

void journal_remember(Journal *journal)
{
    journal->kept_log.length = 0;
    journal->first_unremembered = journal->trial;
}

void journal_recall(Journal *journal) { restore(&journal->kept_log); }
