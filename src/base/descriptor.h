/* Reading and writing at a place in an open file, without stopping short. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Both leave the cause of a failure in errno, which is 0 for a file that ends too soon. */
bool mrn_read_at(int descriptor, uint64_t offset, void *bytes, size_t size);
bool mrn_write_at(int descriptor, uint64_t offset, const void *bytes, size_t size);
