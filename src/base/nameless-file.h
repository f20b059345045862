/* Room on disk for what does not fit in memory. */
#pragma once

#include <stdint.h>

/* A new file for reading and writing that no folder lists, so that it goes when it is closed, or the program
 * killed. It lies in the folder MORAINE_SWAP, or else in the user's cache folder; `folder` is replaced by the
 * last that was tried. -1 with errno on failure. */
int mrn_nameless_file_open(char **folder);

/* The bytes by which such a file of `length` may grow, and leave some of the disk to others. */
uint64_t mrn_nameless_file_find_room(int descriptor, uint64_t length);
