#include "arena.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct Block {
    struct Block *next;
    max_align_t items[];
};

void arena_give_up(const Arena *arena)
{
    if (arena->escape)
        longjmp(*arena->escape, 1);
    fputs("truckdrone: out of memory\n", stderr);
    exit(1);
}

void *arena_take(Arena *arena, size_t count, size_t size)
{
    struct Block *block = calloc(1, sizeof *block + count * size);
    if (!block)
        arena_give_up(arena);
    block->next = arena->blocks;
    arena->blocks = block;
    return block->items;
}

void *arena_reserve(Arena *arena, void *items, int *capacity, int needed, size_t size)
{
    if (items && needed <= *capacity)
        return items;
    int larger = 2 * needed + 4;
    void *copy = arena_take(arena, (size_t)larger, size);
    if (items)
        memcpy(copy, items, (size_t)*capacity * size);
    *capacity = larger;
    return copy;
}

Arena *arena_within(Arena *outer)
{
    Arena *arena = TAKE(outer, Arena, 1);
    *arena = (Arena){.sibling = outer->inner, .escape = outer->escape};
    return outer->inner = arena;
}

void arena_free(Arena *arena)
{
    for (; arena->inner; arena->inner = arena->inner->sibling)
        arena_free(arena->inner);
    while (arena->blocks) {
        struct Block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
}
