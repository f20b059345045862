/* Tiles that only their names place: NAME_x0_y0.png or NAME_0_0.png. `files` are MrnMember. */
#pragma once

#include "io/import/decoding.h"

/* The paths of the tiles of the set that `path` is in, itself included; none if it has no such name. */
GPtrArray *mrn_named_tiles_list(const char *path);
bool mrn_named_tiles_are_one_set(const GPtrArray *files);

/* Whether the set is complete, and its numbers look like those of tiles rather than dates or map sheets. */
bool mrn_named_tiles_measure(const GPtrArray *files, int *columns, int *rows);

bool mrn_named_tiles_decode(const GPtrArray *files, MrnDecoding *whole, GError **error);
