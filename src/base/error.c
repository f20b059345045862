#include "base/error.h"

#include <errno.h>

/* G_DEFINE_QUARK caches it without a lock. */
GQuark mrn_error_quark(void)
{
    return g_quark_from_static_string("moraine_error");
}

bool mrn_fail(GError **error, MrnError code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(MRN_ERROR, code, format, arguments));
    va_end(arguments);
    return false;
}

bool mrn_fail_with_errno(GError **error, const char *name)
{
    return mrn_fail(error, MRN_ERROR_IO, "%s: %s", name, g_strerror(errno));
}
