/* What an operation would make of a terrain, worked out in the background as its parameters change: at a low
 * resolution first if it is slow, then in full. */
#pragma once

#include "ops/operation.h"
#include "terrain/pyramid.h"

typedef struct MrnPreview MrnPreview;

/* From the main loop, when there is something new to show, or an error. It may free the preview. */
typedef void (*MrnPreviewFunc)(void *data);

/* Works on a copy of `terrain`. */
MrnPreview *mrn_preview_new(const MrnTerrain *terrain, MrnPreviewFunc changed, void *data);
/* Cancels the work without waiting for it. */
void mrn_preview_free(MrnPreview *preview);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnPreview, mrn_preview_free)

/* Takes a copy of `operation` in place of any earlier one. */
void mrn_preview_request(MrnPreview *preview, const MrnOperation *operation);

/* The latest result, which may be coarse or of an earlier request; NULL at first and after an error. */
const MrnPyramid *mrn_preview_get_ground(const MrnPreview *preview);
const MrnTerrain *mrn_preview_get_terrain(const MrnPreview *preview);
/* Whether the last request has its full result, or its error. */
bool mrn_preview_is_final(const MrnPreview *preview);
const GError *mrn_preview_get_error(const MrnPreview *preview);
/* Of the full result, from 0 to 1. */
double mrn_preview_get_fraction(const MrnPreview *preview);
