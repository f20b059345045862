/* Memory for the cells of tiles. The C library would keep what one thread frees from the others, and from the
 * system, so that a budget for tiles would not bound the process. */
#pragma once

#include "tiles/cell.h"

/* Aligned to a cache line, and not cleared. NULL if the system has no more. */
void *mrn_pool_take(MrnCellType type);
void mrn_pool_give_back(void *cells);

/* Returns to the system what was kept for reuse. */
void mrn_pool_trim(void);
