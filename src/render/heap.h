/* A priority queue of numbers, as a binary heap. All zeros is an empty one. */
#pragma once

#include <glib.h>

typedef struct {
    float priority;
    int value;
} MrnHeapItem;

typedef struct {
    MrnHeapItem *items; /* the first has the highest priority */
    int count, room;
} MrnHeap;

void mrn_heap_push(MrnHeap *heap, float priority, int value);
/* Takes out the first item, which must exist, and returns its value. */
int mrn_heap_pop(MrnHeap *heap);

void mrn_heap_clear(MrnHeap *heap);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnHeap, mrn_heap_clear)
