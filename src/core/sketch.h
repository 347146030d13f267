/* A plan without names or times, as C and Python hand it to each other: a list of strokes. A ROUTE is followed by
 * its STOPs, then by its SORTIEs, each with its PARCELs. */
#pragma once

#include "api.h"
#include "arena.h"

typedef struct {
    Arena *arena;
    Stroke *strokes;
    int count, capacity;
} Sketch;

static inline void sketch_add(Sketch *sketch, Stroke stroke)
{
    sketch->strokes =
        arena_reserve(sketch->arena, sketch->strokes, &sketch->capacity, sketch->count + 1, sizeof stroke);
    sketch->strokes[sketch->count++] = stroke;
}

static inline void sketch_route(Sketch *sketch, int vehicle) { sketch_add(sketch, (Stroke){ROUTE, vehicle, 0, 0}); }
static inline void sketch_stop(Sketch *sketch, int site) { sketch_add(sketch, (Stroke){STOP, site, 0, 0}); }
static inline void sketch_parcel(Sketch *sketch, int site) { sketch_add(sketch, (Stroke){PARCEL, site, 0, 0}); }

static inline void sketch_sortie(Sketch *sketch, int drone, int launch, int recover)
{
    sketch_add(sketch, (Stroke){SORTIE, drone, launch, recover});
}
