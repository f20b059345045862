/* What an earlier export to the same place wrote, and this one does not: further tiles, levels of detail and
 * pictures of weights, side files, a preset's holes. Only Moraine's own files go, and only if unchanged.
 *
 * Outside a preset's folder, exports with and without tiles, levels of detail or grey weights have other
 * names, stand side by side, and leave each other alone. */
#pragma once

#include "io/export/export-job.h"

/* Once all the job's files are in its set: adds the removals and the manifest, so that they are committed
 * with the rest, and notes what stays behind and could mislead. */
bool mrn_leftovers_clear(const MrnExportJob *job, GError **error);
