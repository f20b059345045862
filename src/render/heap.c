#include "render/heap.h"

void mrn_heap_push(MrnHeap *heap, float priority, int value)
{
    if (heap->count == heap->room) {
        heap->room = 2 * heap->room + 64;
        heap->items = g_renew(MrnHeapItem, heap->items, heap->room);
    }
    int at = heap->count++;
    for (; at > 0 && heap->items[(at - 1) / 2].priority < priority; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = (MrnHeapItem){priority, value};
}

int mrn_heap_pop(MrnHeap *heap)
{
    MrnHeapItem *items = heap->items, last = items[--heap->count];
    int value = items[0].value, at = 0;
    for (int child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        if (child + 1 < heap->count && items[child + 1].priority > items[child].priority)
            child++;
        if (items[child].priority <= last.priority)
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return value;
}

void mrn_heap_clear(MrnHeap *heap)
{
    g_free(heap->items);
    *heap = (MrnHeap){0};
}
