#include "drone_file.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char BLANKS[] = " \t\r\n";

/* A section begins at a line whose first word is followed by a colon, ends in _SECTION, or is EOF. */
static const char *body_after_key(const char *line, size_t length)
{
    const char *after = line + length + strspn(line + length, " \t");
    if (*after == ':')
        return after + 1;
    bool bare = (length == 3 && !strncmp(line, "EOF", 3)) || (length > 8 && !strncmp(line + length - 8, "_SECTION", 8));
    return bare ? after : NULL;
}

void file_index(DroneFile *file, const char *text)
{
    const char *end = text + strlen(text);
    int number = 1;
    for (const char *line = text; line < end; line += strcspn(line, "\n") + 1, number++) {
        size_t length = strcspn(line, " \t\r\n:");
        const char *body = length > 0 && length < 64 ? body_after_key(line, length) : NULL;
        if (!body)
            continue;
        if (file->count)
            file->sections[file->count - 1].end = line;
        file->sections = arena_reserve(file->arena, file->sections, &file->capacity, file->count + 1, sizeof(Section));
        file->sections[file->count++] = (Section){line, body, end, (int)length, number};
    }
}

static Section *find(const DroneFile *file, const char *key)
{
    for (int i = 0; i < file->count; i++) {
        Section *section = &file->sections[i];
        if ((size_t)section->key_length == strlen(key) && !strncmp(section->key, key, strlen(key)))
            return section;
    }
    return NULL;
}

void file_rewrite(DroneFile *file, const char *old_key, const char *key, const char *body)
{
    Section *section = find(file, old_key);
    *section = (Section){key, body, body + strlen(body), (int)strlen(key), section->line};
}

bool file_has(const DroneFile *file, const char *key) { return find(file, key) != NULL; }

_Noreturn void file_fail(DroneFile *file, const char *key, const char *cause)
{
    const Section *section = find(file, key);
    if (section)
        snprintf(file->error, sizeof file->error, "line %d: %s %s", section->line, key, cause);
    else
        snprintf(file->error, sizeof file->error, "%s %s", key, cause);
    longjmp(file->escape, 1);
}

Cursor file_section(DroneFile *file, const char *key)
{
    const Section *section = find(file, key);
    if (!section)
        file_fail(file, key, "is missing");
    return (Cursor){file, key, section->body, section->end};
}

bool has_next(const Cursor *cursor) { return cursor->at + strspn(cursor->at, BLANKS) < cursor->end; }

const char *next_word(Cursor *cursor)
{
    const char *word = cursor->at + strspn(cursor->at, BLANKS);
    if (word >= cursor->end)
        file_fail(cursor->file, cursor->key, "has too few values");
    cursor->at = word + strcspn(word, BLANKS);
    return word;
}

double next_number(Cursor *cursor)
{
    char *after;
    double number = strtod(next_word(cursor), &after);
    if (after != cursor->at || isnan(number))
        file_fail(cursor->file, cursor->key, "holds something that is not a number");
    return number;
}

double next_amount(Cursor *cursor)
{
    double number = next_number(cursor);
    if (number < 0 || number > 1e100)
        file_fail(cursor->file, cursor->key, "holds a negative or infinite value");
    return number;
}

double next_limit(Cursor *cursor)
{
    double number = next_number(cursor);
    if (number < 0)
        file_fail(cursor->file, cursor->key, "holds a negative value");
    return number;
}

int next_int(Cursor *cursor, int low, int high)
{
    double number = next_number(cursor);
    if (number < low || number > high || number != floor(number)) {
        char cause[96];
        snprintf(cause, sizeof cause, "holds %g where a whole number from %d to %d belongs", number, low, high);
        file_fail(cursor->file, cursor->key, cause);
    }
    return (int)number;
}

double *next_numbers(Cursor *cursor, size_t count)
{
    /* A count that the text cannot hold is refused before its memory is taken. */
    if (count > (size_t)(cursor->end - cursor->at))
        file_fail(cursor->file, cursor->key, "has too few values");
    double *numbers = TAKE(cursor->file->arena, double, count);
    for (size_t i = 0; i < count; i++)
        numbers[i] = next_number(cursor);
    return numbers;
}

double *next_packed(Cursor *cursor, size_t count)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    unsigned char value_of[256];
    memset(value_of, 64, sizeof value_of);
    for (int digit = 0; digit < 64; digit++)
        value_of[(int)DIGITS[digit]] = (unsigned char)digit;
    const char *digit = next_word(cursor);
    if ((size_t)(cursor->at - digit) * 6 < count * 64)
        file_fail(cursor->file, cursor->key, "has too few values");
    double *numbers = TAKE(cursor->file->arena, double, count);
    unsigned pending = 0, bits = 0, seen = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t word = 0;
        for (int byte = 0; byte < 8; byte++) {
            for (; bits < 8; bits += 6) {
                unsigned value = value_of[(unsigned char)*digit++];
                pending = (pending & 0xff) << 6 | value;
                seen |= value;
            }
            bits -= 8;
            word |= (uint64_t)(pending >> bits & 0xff) << 8 * byte;
        }
        memcpy(&numbers[i], &word, sizeof word);
    }
    if (seen >= 64)
        file_fail(cursor->file, cursor->key, "holds something that is not base 64");
    return numbers;
}

const char *next_text(Cursor *cursor)
{
    const char *word = next_word(cursor);
    return memcpy(TAKE(cursor->file->arena, char, cursor->at - word + 1), word, (size_t)(cursor->at - word));
}

int next_choice(Cursor *cursor, const char *const *words)
{
    const char *word = next_word(cursor);
    size_t length = (size_t)(cursor->at - word);
    for (int i = 0; words[i]; i++)
        if (strlen(words[i]) == length && !strncmp(words[i], word, length))
            return i;
    file_fail(cursor->file, cursor->key, "holds a word that this version does not know");
}

double file_number(DroneFile *file, const char *key)
{
    Cursor cursor = file_section(file, key);
    return next_number(&cursor);
}

int file_int(DroneFile *file, const char *key, int low, int high)
{
    Cursor cursor = file_section(file, key);
    return next_int(&cursor, low, high);
}

bool file_flag(DroneFile *file, const char *key) { return file_int(file, key, 0, 1); }

int file_choice(DroneFile *file, const char *key, const char *const *words)
{
    Cursor cursor = file_section(file, key);
    return next_choice(&cursor, words);
}

double *file_numbers(DroneFile *file, const char *key, int count)
{
    Cursor cursor = file_section(file, key);
    return next_numbers(&cursor, (size_t)count);
}

double *file_amounts(DroneFile *file, const char *key, int count)
{
    Cursor cursor = file_section(file, key);
    double *values = TAKE(file->arena, double, count);
    for (int i = 0; i < count; i++)
        values[i] = next_amount(&cursor);
    return values;
}

int *file_ints(DroneFile *file, const char *key, int count, int low, int high)
{
    Cursor cursor = file_section(file, key);
    int *values = TAKE(file->arena, int, count);
    for (int i = 0; i < count; i++)
        values[i] = next_int(&cursor, low, high);
    return values;
}

bool flag_if_any(DroneFile *file, const char *key) { return file_has(file, key) && file_flag(file, key); }

double amount_if_any(DroneFile *file, const char *key) { return file_has(file, key) ? *file_amounts(file, key, 1) : 0; }

bool read_column(DroneFile *file, const char *key, double *first, size_t stride, int count, double (*next)(Cursor *))
{
    if (!file_has(file, key))
        return false;
    Cursor cursor = file_section(file, key);
    for (int record = 0; record < count; record++)
        *(double *)((char *)first + (size_t)record * stride) = next(&cursor);
    return true;
}
