/* Opening the GDAL module. */
#include "io/gdal/module.h"

#include "io/files/installed.h"

#include <gmodule.h>

#ifdef MRN_GDAL_MODULE

static const MrnGdal *open_module(GError **error)
{
    g_autofree char *path = mrn_installed_find(MRN_GDAL_MODULE, "src/io/gdal");
    GModule *module = g_module_open(path, G_MODULE_BIND_LAZY | G_MODULE_BIND_LOCAL);
    const MrnGdal *(*start)(void) = NULL;
    if (!module || !g_module_symbol(module, MRN_GDAL_ENTRY, (void **)&start)) {
        mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("this format needs GDAL, which cannot be loaded: %s"),
                 g_module_error());
        return NULL;
    }
    g_module_make_resident(module);
    const MrnGdal *gdal = start();
    if (g_str_equal(gdal->version, MRN_VERSION))
        return gdal;
    mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("%s belongs to another version of Moraine"), path);
    return NULL;
}

const MrnGdal *mrn_gdal_load(GError **error)
{
    static GMutex mutex;
    static const MrnGdal *gdal;
    g_mutex_lock(&mutex);
    const MrnGdal *loaded = gdal = gdal ? gdal : open_module(error);
    g_mutex_unlock(&mutex);
    return loaded;
}

#else

const MrnGdal *mrn_gdal_load(GError **error)
{
    mrn_fail(error, MRN_ERROR_UNSUPPORTED,
             _("this format needs GDAL, which this build lacks; install libgdal-dev and build again"));
    return NULL;
}

#endif
