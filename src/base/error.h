/* What can go wrong, and gettext for the messages that say so. */
#pragma once

#include "config.h"

#include <glib.h>
#include <glib/gi18n-lib.h>
#include <stdbool.h>

#define MRN_ERROR (mrn_error_quark())

typedef enum {
    MRN_ERROR_USAGE,       /* an unknown name or a malformed value; exit status 2 */
    MRN_ERROR_INVALID,     /* well formed, but not possible on this terrain */
    MRN_ERROR_DAMAGED,     /* a file that is cut off or corrupt */
    MRN_ERROR_UNSUPPORTED, /* an unknown format, or a variant that is not read */
    MRN_ERROR_AMBIGUOUS,   /* a file that needs options to be read */
    MRN_ERROR_LIMIT,       /* past a stated limit, or past the memory available */
    MRN_ERROR_IO,
    MRN_ERROR_CANCELLED,
} MrnError;

GQuark mrn_error_quark(void);

/* Sets `error` and returns false, for `return mrn_fail(...)`. */
bool mrn_fail(GError **error, MrnError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Fails with "NAME: what errno says". */
bool mrn_fail_with_errno(GError **error, const char *name);
