/* Small things that every search needs: bounds, a clock and random numbers. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

/* For the few functions of an inner loop that the compiler finds too long to put there. */
#define ALWAYS_INLINE inline __attribute__((always_inline))

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double min(double a, double b) { return a < b ? a : b; }
static inline double max(double a, double b) { return a > b ? a : b; }
static inline int min_int(int a, int b) { return a < b ? a : b; }
static inline int max_int(int a, int b) { return a > b ? a : b; }

/* So far along the way from one to the other, by equal factors. */
static inline double geometric(double from, double to, double share) { return from * pow(to / from, share); }

static inline double wall_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The SplitMix64 generator. Any value is a good seed. */
typedef struct {
    uint64_t state;
} Rng;

static inline uint64_t rng_bits(Rng *rng)
{
    uint64_t bits = rng->state += 0x9e3779b97f4a7c15u;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9u;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebu;
    return bits ^ (bits >> 31);
}

/* One of 0 .. count - 1. */
static inline int rng_below(Rng *rng, int count) { return (int)(((rng_bits(rng) >> 32) * (uint64_t)count) >> 32); }

/* A number in (0, 1]. */
static inline double rng_uniform(Rng *rng) { return (double)((rng_bits(rng) >> 11) + 1) * 0x1p-53; }

static inline bool rng_chance(Rng *rng, double probability) { return rng_uniform(rng) <= probability; }

static inline void rng_shuffle(Rng *rng, int *items, int count)
{
    for (int i = count - 1; i > 0; i--) {
        int other = rng_below(rng, i + 1), item = items[i];
        items[i] = items[other];
        items[other] = item;
    }
}

/* Insertion sort, for the few items of one move. */
static inline void sort_few(int *items, int count)
{
    for (int i = 1; i < count; i++) {
        int item = items[i], slot = i;
        for (; slot > 0 && items[slot - 1] > item; slot--)
            items[slot] = items[slot - 1];
        items[slot] = item;
    }
}
