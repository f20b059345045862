/* Pictures that lie on a terrain: colour maps and weight images. Errors start with the path. */
#pragma once

#include "io/import/report.h"
#include "terrain/terrain.h"

/* Any picture as an RGBA grid, not premultiplied and with no gamma applied. */
MrnGrid *mrn_picture_read(const char *path, MrnProgress *progress, GError **error);

/* The same, as it is to cover `terrain`: placed by its georeference if both have one, and else as it is, to
 * be stretched. A NULL terrain means to stretch it in any case. `report` may be NULL. */
MrnGrid *mrn_picture_lay(const char *path, const MrnTerrain *terrain, bool as_weights,
                         MrnImportReport *report, MrnProgress *progress, GError **error);

/* Replaces all paint by the weights in `paths` (ending in NULL), laid on the terrain in that way. A grey
 * picture is one material, RGB three and RGBA four; materials are added as needed. On failure nothing
 * changes. */
bool mrn_weights_import(MrnTerrain *terrain, const char *const *paths, bool stretch, MrnImportReport *report,
                        MrnProgress *progress, GError **error);

/* The weight images that belong with `path`, in order: NAME_1.EXT or NAME.EXT, then NAME_2.EXT and so on.
 * Just `path` if it is in no such series. */
char **mrn_weights_list_files(const char *path);
