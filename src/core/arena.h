/* Memory that is taken piece by piece and given back all at once. */
#pragma once

#include <setjmp.h>
#include <stddef.h>

typedef struct Arena {
    struct Block *blocks;
    struct Arena *inner, *sibling;
    jmp_buf *escape; /* where to go on if there is no more memory; without one the program ends */
} Arena;

/* `count` zeroed items. */
#define TAKE(arena, type, count) ((type *)arena_take(arena, (size_t)(count), sizeof(type)))

void *arena_take(Arena *arena, size_t count, size_t size);

/* Returns `items`, or a larger copy if `*capacity` is under `needed`. Doubling keeps that rare. */
void *arena_reserve(Arena *arena, void *items, int *capacity, int needed, size_t size);

/* For another thread to take from. It is given back with the outer one. */
Arena *arena_within(Arena *outer);

/* What happens if there is no more memory. */
_Noreturn void arena_give_up(const Arena *arena);

void arena_free(Arena *arena);

/* A list that grows in an arena. */
#define LIST(item)                                                                                                     \
    struct {                                                                                                           \
        item *items;                                                                                                   \
        int count, room;                                                                                               \
    }

#define LIST_ADD(arena, list, item)                                                                                    \
    do {                                                                                                               \
        if ((list).count == (list).room)                                                                               \
            (list).items = arena_reserve(arena, (list).items, &(list).room, (list).count + 1, sizeof *(list).items);   \
        (list).items[(list).count++] = item;                                                                           \
    } while (0)

/* Makes room for so many items, and leaves the count as it is. */
#define LIST_RESERVE(arena, list, needed)                                                                              \
    ((list).items = arena_reserve(arena, (list).items, &(list).room, needed, sizeof *(list).items))
