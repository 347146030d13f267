/* Sets of numbers under 64. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t Set;

static inline Set only(int member) { return (Set)1 << member; }

static inline int lowest_of(Set set) { return __builtin_ctzll(set); }

#define FOR_MEMBERS(member, set)                                                                                       \
    for (Set left_##member = (set), member = 0; left_##member && (member = lowest_of(left_##member), true);            \
         left_##member &= left_##member - 1)
