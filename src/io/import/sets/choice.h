/* Which of the files in a folder, an archive or a list are the terrain, and how they are joined. */
#pragma once

#include "io/import/decoding.h"

/* Files and folders, ending in NULL. Errors name the file that is at fault, from the folder of the first. */
bool mrn_paths_decode(const char *const *paths, MrnDecoding *decoding, GError **error);

/* The same for files that are all tiles with a georeference, or archives of such. */
bool mrn_namesakes_decode(const char *const *paths, MrnDecoding *decoding, GError **error);
