/* What the files of the GDAL module share. */
#pragma once

#include "io/gdal/module.h"

#include <ogr_srs_api.h>

/* Makes GDAL's own ways to the network refuse, and installs the file system below. */
void mrn_sandbox_install(void);

/* Shows `source` and its side files to GDAL in this thread, read-only, and returns the name that it has
 * there. Whatever names a file holds, they are looked up in that file system, where nothing else exists. */
char *mrn_sandbox_enter(const MrnSource *source, const char *extension);
void mrn_sandbox_leave(void);
/* Whether anything but the start of the source was asked for and found missing. */
bool mrn_sandbox_read_past_end(void);

/* NULL unless `wkt` is understood. */
OGRSpatialReferenceH mrn_system_parse(const char *wkt);
bool mrn_system_describe(const char *wkt, double points[3][2], MrnMapSystem *system);
char *mrn_system_read_prj(const char *text);
char *mrn_system_write_prj(const char *wkt);
/* The same system, without a vertical part that is not in metres. */
OGRSpatialReferenceH mrn_system_parse_for_metres(const char *wkt);
