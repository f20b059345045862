/* An OpenGL context that needs no display, through EGL. */
#pragma once

#include "base/error.h"

typedef struct MrnOffscreen MrnOffscreen;

typedef enum {
    MRN_API_DESKTOP = 1 << 0,
    MRN_API_ES = 1 << 1,
    MRN_API_ANY = MRN_API_DESKTOP | MRN_API_ES,
} MrnApi;

/* Makes the context current on this thread, until it is freed. */
MrnOffscreen *mrn_offscreen_new(MrnApi api, GError **error);
void mrn_offscreen_free(MrnOffscreen *offscreen);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnOffscreen, mrn_offscreen_free)
