/* Telling Moraine's own, unchanged files where no manifest lists them, as in what release 1 wrote. Their
 * contents and their times have to speak for them; in doubt, the answer is no. */
#pragma once

#include <stdbool.h>

/* Whether `path` came from the same export as `first`, which was that export's first file. */
bool mrn_evidence_of_same_export(const char *path, const char *first);

/* The --preset that the folder's import.json names, or NULL. */
char *mrn_evidence_dup_preset(const char *folder);
/* Whether `path` came from an export into `folder`, going by its import.json. */
bool mrn_evidence_of_preset(const char *path, const char *folder, bool is_tile);
