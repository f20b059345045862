/* Keeping PROJ to its own data. It would open whatever file a coordinate system names, past GDAL's sandbox.
 */
#include <dlfcn.h>
#include <gmodule.h>
#include <proj.h>
#include <stdbool.h>
#include <stdio.h>

static bool is_own(const char *name, const char *const *folders)
{
    g_autofree char *folder = g_path_get_dirname(name);
    return g_strv_contains(folders, folder);
}

static PROJ_FILE_HANDLE *open_file(PJ_CONTEXT *context, const char *name, PROJ_OPEN_ACCESS access,
                                   void *folders)
{
    return access == PROJ_OPEN_ACCESS_READ_ONLY && is_own(name, folders)
               ? (PROJ_FILE_HANDLE *)fopen(name, "rbe")
               : NULL;
}

static size_t read_file(PJ_CONTEXT *context, PROJ_FILE_HANDLE *file, void *bytes, size_t size, void *unused)
{
    return fread(bytes, 1, size, (FILE *)file);
}

static int seek(PJ_CONTEXT *context, PROJ_FILE_HANDLE *file, long long offset, int whence, void *unused)
{
    return fseeko((FILE *)file, offset, whence) == 0;
}

static unsigned long long tell(PJ_CONTEXT *context, PROJ_FILE_HANDLE *file, void *unused)
{
    return (unsigned long long)ftello((FILE *)file);
}

static void close_file(PJ_CONTEXT *context, PROJ_FILE_HANDLE *file, void *unused)
{
    (void)fclose((FILE *)file);
}

static int exists(PJ_CONTEXT *context, const char *name, void *folders)
{
    return is_own(name, folders) && g_file_test(name, G_FILE_TEST_EXISTS);
}

static size_t refuse_writing(PJ_CONTEXT *context, PROJ_FILE_HANDLE *file, const void *bytes, size_t size,
                             void *unused)
{
    return 0;
}

static int refuse_change(PJ_CONTEXT *context, const char *name, void *unused)
{
    return FALSE;
}

static int refuse_renaming(PJ_CONTEXT *context, const char *name, const char *new_name, void *unused)
{
    return FALSE;
}

static void *list_folders(void *unused)
{
    char **folders = g_strsplit(proj_info().searchpath, G_SEARCHPATH_SEPARATOR_S, -1);
    for (char **folder = folders; *folder; folder++) {
        g_autofree char *name = g_strconcat(*folder, "/proj.db", NULL);
        g_free(*folder);
        *folder = g_path_get_dirname(name);
    }
    return folders;
}

/* GDAL hands out none of its contexts, and a new one inherits no file API. So this stands in for PROJ's
 * function: the linker looks in the module before the libraries that the module has loaded. */
G_MODULE_EXPORT PJ_CONTEXT *proj_context_create(void)
{
    static GOnce once = G_ONCE_INIT;
    static const PROJ_FILE_API api = {
        .version = 1,
        .open_cbk = open_file,
        .read_cbk = read_file,
        .write_cbk = refuse_writing,
        .seek_cbk = seek,
        .tell_cbk = tell,
        .close_cbk = close_file,
        .exists_cbk = exists,
        .mkdir_cbk = refuse_change,
        .unlink_cbk = refuse_change,
        .rename_cbk = refuse_renaming,
    };
    PJ_CONTEXT *(*create)(void) = (PJ_CONTEXT * (*)(void)) dlsym(RTLD_NEXT, "proj_context_create");
    PJ_CONTEXT *context = create();
    if (context)
        proj_context_set_fileapi(context, &api, g_once(&once, list_folders, NULL));
    return context;
}
