/* Roads, rivers and contours as GeoJSON. */
#pragma once

#include "io/export/export-job.h"

/* Fails if there would be nothing to write, or too many contours. Adds the notes. */
bool mrn_geojson_check(const MrnExportJob *job, GError **error);
bool mrn_geojson_export(const MrnExportJob *job, MrnProgress *progress, GError **error);
