/* Refusing work that would not fit, before it allocates. */
#pragma once

#include "base/error.h"

#include <stdint.h>

/* Bytes that this process can still take: the least of what the system, its control group and its
 * address-space limit allow. */
uint64_t mrn_memory_available(void);

/* Fails with MRN_ERROR_LIMIT unless `bytes` more fit. Call it before any allocation that grows with
 * the terrain or with a number from a file; for tiles, call mrn_store_check_room(). */
bool mrn_memory_check(uint64_t bytes, GError **error);

/* How many of `count` cells of `bytes` each fit in memory, in arrays whose indices have 32 bits. */
uint64_t mrn_memory_count_fitting(uint64_t count, int bytes);

/* Names a function that tries to free that many bytes, for a check that would otherwise fail. */
typedef void (*MrnReclaimFunc)(uint64_t bytes);
void mrn_memory_set_reclaimer(MrnReclaimFunc reclaim);
