/* PROJ opens whatever file a coordinate system names, and no sandbox stands between. So a text that may hold
 * one is searched first. */
#pragma once

#include "base/progress.h"
#include "io/files/source.h"

/* Fails if a .prj or a JSON has a PROJ string or a WKT that names a file. */
bool mrn_references_check_text(const MrnSource *source, MrnProgress *progress, GError **error);
/* The same for the parameters in a system's WKT 2, which are opened only for converting. Takes NULL. */
bool mrn_references_check_system(const char *wkt, GError **error);
