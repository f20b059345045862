/* The file in which changed tiles wait while memory is short. It has no name, so it ends with the process. */
#pragma once

#include "base/error.h"
#include "tiles/cell.h"

#include <stdint.h>

/* A tile's place in the file; 0 is none. */
typedef uint32_t MrnSwapSlot;

/* Errors name the folder. */
MrnSwapSlot mrn_swap_write(const void *cells, MrnCellType type, GError **error);
bool mrn_swap_read(MrnSwapSlot slot, void *cells, MrnCellType type, GError **error);
void mrn_swap_release(MrnSwapSlot slot, MrnCellType type);

/* Fails with MRN_ERROR_LIMIT unless the disk has room for `bytes` more. */
bool mrn_swap_check_room(uint64_t bytes, GError **error);

uint64_t mrn_swap_get_used(void);
