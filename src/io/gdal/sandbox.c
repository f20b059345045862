/* Keeping GDAL to the one file that it was asked to read. */
#include "io/gdal/module-private.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_vsi.h>
#include <errno.h>
#include <string.h>

#define PREFIX "/vsimoraine/"
#define STEM "terrain"

typedef struct {
    const MrnSource *source;
    MrnSource *companion; /* the source, unless it is the main one */
    uint64_t offset;
    bool at_end, holds_samples;
} Handle;

static _Thread_local struct {
    const MrnSource *source;
    const char *extension;
    bool is_label, read_past_end;
} shown;

/* World files, coordinate systems, headers, the samples of a large Erdas file, and the parts of a shapefile.
 */
static const char *const side_suffixes[] = {".tfw",  ".tifw", ".wld",  ".prj", ".ige", ".hdr", ".blw",
                                            ".bilw", ".j2w",  ".jp2w", ".shx", ".dbf", ".cpg", NULL};
/* After the whole name. */
static const char *const added_suffixes[] = {".aux.xml", ".msk", ".hdr", NULL};
static const char *const sample_suffixes[] = {".img", ".cub", ".qub", ".dat",  ".raw", ".bin",
                                              ".bil", ".dem", ".tif", ".tiff", ".jp2", NULL};

static MrnSource *open_samples(const char *name)
{
    g_autofree char *own = g_path_get_basename(shown.source->path);
    size_t stem = mrn_path_stem_length(own);
    bool is_namesake = mrn_path_stem_length(name) == stem && g_ascii_strncasecmp(name, own, stem) == 0;
    if (!is_namesake || !mrn_path_has_any_suffix(name, sample_suffixes))
        return NULL;
    return mrn_source_open_companion(shown.source, name + stem, false);
}

static MrnSource *open_side_file(const char *suffix)
{
    if (g_str_has_prefix(suffix, shown.extension) &&
        g_strv_contains(added_suffixes, suffix + strlen(shown.extension)))
        return mrn_source_open_companion(shown.source, suffix + strlen(shown.extension), true);
    MrnSource *file = g_strv_contains(side_suffixes, suffix)
                          ? mrn_source_open_companion(shown.source, suffix, false)
                          : NULL;
    /* GDAL is shown a NAME.tiff as a .tif, and so asks for that one's world file. */
    return !file && g_str_equal(suffix, ".tifw") ? mrn_source_open_companion(shown.source, ".tiffw", false)
                                                 : file;
}

static void *open_file(void *unused, const char *name, const char *access)
{
    errno = ENOENT;
    if (!shown.source || strpbrk(access, "wa+"))
        return NULL;
    const char *suffix = g_str_has_prefix(name, STEM ".") ? name + strlen(STEM) : "";
    Handle handle = {.holds_samples = true};
    if (g_str_equal(suffix, shown.extension))
        handle.source = shown.source;
    else if (shown.is_label)
        handle.source = handle.companion = open_samples(name);
    if (!handle.source) {
        handle.source = handle.companion = open_side_file(suffix);
        handle.holds_samples = false;
    }
    /* GDAL tries every driver on a side file, and netCDF's must see none that was not checked. */
    if (handle.companion && mrn_source_has_bytes(handle.companion, 0, "\x89HDF", 4)) {
        mrn_source_free(handle.companion);
        return NULL;
    }
    return handle.source ? g_memdup2(&handle, sizeof handle) : NULL;
}

static int close_file(void *file)
{
    mrn_source_free(((Handle *)file)->companion);
    g_free(file);
    return 0;
}

static int describe_file(void *unused, const char *name, VSIStatBufL *status, int flags)
{
    Handle *handle = open_file(NULL, name, "r");
    if (!handle)
        return -1;
    *status = (VSIStatBufL){.st_mode = S_IFREG | S_IRUSR, .st_size = (off_t)handle->source->size};
    return close_file(handle);
}

static vsi_l_offset tell(void *file)
{
    return ((Handle *)file)->offset;
}

static int seek(void *file, vsi_l_offset offset, int whence)
{
    Handle *handle = file;
    handle->offset = offset + (whence == SEEK_CUR   ? handle->offset
                               : whence == SEEK_END ? handle->source->size
                                                    : 0);
    handle->at_end = false;
    return 0;
}

static size_t read_file(void *file, void *bytes, size_t size, size_t count)
{
    Handle *handle = file;
    size_t present = MIN(size * count, handle->source->size - MIN(handle->offset, handle->source->size));
    handle->at_end = present < size * count;
    /* Drivers look at a fixed length of the start, however small the file is. */
    shown.read_past_end |= handle->at_end && handle->offset > 0 && handle->holds_samples;
    if (present == 0 || !mrn_source_read(handle->source, handle->offset, bytes, present, NULL))
        return 0;
    handle->offset += present;
    return present / size;
}

static int is_at_end(void *file)
{
    return ((Handle *)file)->at_end;
}

static CPLHTTPResult *refuse_request(const char *url, CSLConstList options, GDALProgressFunc progress,
                                     void *progress_data, CPLHTTPFetchWriteFunc write, void *write_data,
                                     void *data)
{
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("Moraine reads only local files");
    return result;
}

void mrn_sandbox_install(void)
{
    /* No address equals this, which closes /vsicurl/ and all that builds on it. */
    CPLSetConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
    CPLHTTPSetFetchCallback(refuse_request, NULL);
    OSRSetPROJEnableNetwork(FALSE);
    /* The tables of a GeoPackage could otherwise be views of any file. */
    CPLSetConfigOption("SPATIALITE_LOAD", "NO");
    CPLSetConfigOption("OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO");
    /* Other threads would not see the source. */
    CPLSetConfigOption("GDAL_NUM_THREADS", "1");

    VSIFilesystemPluginCallbacksStruct *callbacks = VSIAllocFilesystemPluginCallbacksStruct();
    callbacks->open = open_file;
    callbacks->close = close_file;
    callbacks->stat = describe_file;
    callbacks->tell = tell;
    callbacks->seek = seek;
    callbacks->read = read_file;
    callbacks->eof = is_at_end;
    VSIInstallPluginHandler(PREFIX, callbacks);
    VSIFreeFilesystemPluginCallbacksStruct(callbacks);
}

char *mrn_sandbox_enter(const MrnSource *source, const char *extension, bool is_label)
{
    shown.is_label = is_label;
    shown.source = source;
    shown.extension = extension;
    shown.read_past_end = false;
    return g_strconcat(PREFIX STEM, extension, NULL);
}

void mrn_sandbox_leave(void)
{
    shown.source = NULL;
    shown.read_past_end = false;
}

bool mrn_sandbox_read_past_end(void)
{
    return shown.read_past_end;
}

void mrn_sandbox_forget_past_end(void)
{
    shown.read_past_end = false;
}
