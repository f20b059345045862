/* Room on disk for what does not fit in memory. */
#pragma once

/* A new file for reading and writing that no folder lists, so that it goes when it is closed, or the program
 * killed. It lies in the folder MORAINE_SWAP, or else in the user's cache folder. -1 with errno on failure.
 */
int mrn_nameless_file_open(void);
