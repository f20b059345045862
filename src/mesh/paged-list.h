/* A list of vertices, triangles or normals that is kept in tiles, and so leaves memory when they do
 * (tiles/store.h). All zeros is an empty list. Threads may read one at once, but not while it is written. */
#pragma once

#include "tiles/store/tile.h"

#include <string.h>

/* Every record is three numbers of 32 bits. */
#define MRN_RECORD_BYTES ((size_t)12)
#define MRN_RECORDS_A_PAGE (4 * (size_t)MRN_TILE_CELLS / MRN_RECORD_BYTES)

typedef struct {
    MrnTile **pages;
    size_t n_pages;
    size_t length; /* one past the last record that was written */
} MrnPagedList;

void mrn_paged_list_clear(MrnPagedList *list);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnPagedList, mrn_paged_list_clear)

/* The list grows as needed. Each call has a cost of its own, so write many records at a time. */
void mrn_paged_list_write(MrnPagedList *list, size_t first, size_t count, const void *records);
void mrn_paged_list_read(const MrnPagedList *list, size_t first, size_t count, void *records);

/* Adds all the records of another list. */
void mrn_paged_list_append_all(MrnPagedList *list, const MrnPagedList *other);

static inline void mrn_paged_list_append(MrnPagedList *list, size_t count, const void *records)
{
    mrn_paged_list_write(list, list->length, count, records);
}

static inline void mrn_paged_list_get(const MrnPagedList *list, size_t index, void *record)
{
    const char *page = mrn_tile_glance(list->pages[index / MRN_RECORDS_A_PAGE]);
    memcpy(record, page + index % MRN_RECORDS_A_PAGE * MRN_RECORD_BYTES, MRN_RECORD_BYTES);
}
