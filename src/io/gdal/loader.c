/* Finding and opening the GDAL module. */
#include "io/gdal/module.h"

#include <gmodule.h>
#include <sys/stat.h>

#ifdef MRN_GDAL_MODULE

/* No program lies deeper in a build tree than this. */
#define BUILD_DEPTH 3

/* A module that somebody else put near the program, in a folder such as /tmp, must not be run. */
static bool has_same_owner(const char *path, const char *program)
{
    struct stat first, second;
    return stat(path, &first) == 0 && stat(program, &second) == 0 && first.st_uid == second.st_uid;
}

/* In an installation that may have been moved, in the build tree, or else where it was to be installed. */
static char *find_module(void)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    for (int up = 0; program && up <= BUILD_DEPTH; up++) {
        g_autofree char *folder = g_path_get_dirname(program);
        g_autoptr(GString) path = g_string_new(folder);
        for (int i = 0; i < MAX(up, 1); i++)
            g_string_append(path, "/..");
        g_string_append_printf(path, "/%s/" MRN_GDAL_MODULE,
                               up == 0 ? MRN_RELATIVE_MODULE_DIR : "src/io/gdal");
        if (has_same_owner(path->str, program))
            return g_strdup(path->str);
    }
    return g_build_filename(MRN_MODULE_DIR, MRN_GDAL_MODULE, NULL);
}

static const MrnGdal *open_module(GError **error)
{
    g_autofree char *path = find_module();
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
