/* The memory that the tiles of all grids share. Past a budget, those not used for longest leave it: a tile
 * that a project or a journal holds is dropped, and any other waits in a swap file without a name, in the
 * folder MORAINE_SWAP or else the user's cache folder.
 *
 * Reading a tile back can fail, and so can writing it out; see base/fault.h. */
#pragma once

#include "base/fault.h"

#include <stdint.h>

/* The budgets that a person may ask for. */
#define MRN_LEAST_MEGABYTES 16
#define MRN_MOST_MEGABYTES (1 << 24)
/* Three quarters of the memory that other work leaves, or MORAINE_MEMORY megabytes. No budget exceeds the
 * former. */
#define MRN_AUTOMATIC_BUDGET UINT64_MAX

/* Tiles over a lowered budget leave at once. */
void mrn_store_set_budget(uint64_t bytes);

/* Reads a number of megabytes as `--memory` takes it, and sets the budget. Fails with MRN_ERROR_USAGE. */
bool mrn_store_parse_budget(const char *megabytes, GError **error);

/* Fails with MRN_ERROR_LIMIT unless tiles of `bytes` more fit in memory and on the swap disk together. Call
 * it before writing tiles whose number grows with the terrain, as mrn_memory_check() before other memory. */
bool mrn_store_check_room(uint64_t bytes, GError **error);

/* In bytes of cells. */
typedef struct {
    uint64_t in_memory, in_swap;
    uint64_t read_from_files; /* since the program started */
    uint64_t budget;          /* as of the last mrn_store_check_room() */
} MrnStoreUsage;

MrnStoreUsage mrn_store_get_usage(void);
