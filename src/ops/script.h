/* Operations to be run in order, each with a note of where it was written. */
#pragma once

#include "ops/operation.h"

#define MRN_MAX_SCRIPT_BYTES ((size_t)256 << 20)
#define MRN_MAX_SCRIPT_OPERATIONS 1000000

typedef struct MrnScript MrnScript;

MrnScript *mrn_script_new(void);
void mrn_script_free(MrnScript *script);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnScript, mrn_script_free)

/* One operation a line, with # comments. Errors, now and when it runs, start with "NAME:LINE: " unless
 * `name` is NULL. */
bool mrn_script_add_text(MrnScript *script, const char *text, const char *name, GError **error);
bool mrn_script_add_file(MrnScript *script, const char *path, GError **error);

bool mrn_script_is_empty(const MrnScript *script);

/* Edits or replaces `*terrain`, and then works out its live layers. It stops at the first operation that
 * fails, keeping those before. */
bool mrn_script_apply(const MrnScript *script, MrnTerrain **terrain, MrnProgress *progress, GError **error);
