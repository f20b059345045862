/* Exports of heights and other maps as raster files. */
#pragma once

#include "io/export/maps/map.h"

/* Whether the format can hold the map at the depth asked for. */
bool mrn_map_export_check(const char *path, MrnExportFormat format, const MrnExportOptions *options,
                          GError **error);

/* Sets `black`, `white` and `in_metres` for the picture's terrain and type, with a note if the range had to
 * be widened or will clip. */
void mrn_map_choose_range(MrnMapPicture *picture, const MrnExportJob *job);

MrnRasterFormat mrn_map_get_raster_format(MrnExportFormat format);

/* The picture that the options ask for, but for its `rect`. */
MrnMapPicture mrn_map_describe(const MrnExportJob *job);

bool mrn_map_export(const MrnExportJob *job, MrnProgress *progress, GError **error);

bool mrn_map_holds_floats(MrnExportFormat format, const MrnExportOptions *options);
