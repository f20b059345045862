/* The netCDF library opens files by itself, past the sandbox. So it is handed the file in memory, once it is
 * known that nothing in it leads to another. */
#include "io/gdal/module-private.h"

#include <cpl_vsi.h>
#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef MRN_HAS_HDF5
#include <hdf5.h>
#include <hdf5_hl.h>
#endif

#define NAME "/vsimem/moraine/terrain.nc"

/* Neither library may be used by two threads. */
static GMutex mutex;
static struct {
    void *start;
    size_t size;
} mapping;

#ifdef MRN_HAS_HDF5
/* Stops at a link to another file, or at samples that are stored in others. */
static herr_t find_way_out(hid_t group, const char *name, const H5L_info_t *link, void *unused)
{
    if (link->type != H5L_TYPE_HARD)
        return link->type != H5L_TYPE_SOFT;
    hid_t object = H5Oopen(group, name, H5P_DEFAULT);
    if (object < 0)
        return -1;
    hid_t storage = H5Iget_type(object) == H5I_DATASET ? H5Dget_create_plist(object) : -1;
    herr_t found =
        storage >= 0 && (H5Pget_external_count(storage) != 0 || H5Pget_layout(storage) == H5D_VIRTUAL);
    if (storage >= 0)
        H5Pclose(storage);
    H5Oclose(object);
    return found;
}

static bool check_contained(void *bytes, size_t size, GError **error)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t file = H5LTopen_file_image(bytes, size, H5LT_FILE_IMAGE_DONT_COPY | H5LT_FILE_IMAGE_DONT_RELEASE);
    herr_t found = file < 0 ? -1 : H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, find_way_out, NULL);
    if (file >= 0)
        H5Fclose(file);
    if (found < 0)
        return mrn_fail(error, MRN_ERROR_DAMAGED,
                        _("the file is cut off, damaged or of an unsupported kind: %s"), "HDF5");
    return found == 0 || mrn_gdal_fail_reaching(error);
}
#else
static bool check_contained(void *bytes, size_t size, GError **error)
{
    return mrn_fail(error, MRN_ERROR_UNSUPPORTED,
                    _("netCDF-4 needs HDF5, which this build lacks; install libhdf5-dev and build again"));
}
#endif

char *mrn_netcdf_enter(const MrnSource *source, GError **error)
{
    g_mutex_lock(&mutex);
    uint8_t *bytes = NULL;
    if (source->contents) {
        bytes = (uint8_t *)g_bytes_get_data(source->contents, NULL) + source->start;
    } else {
        size_t lead = source->start % (uint64_t)sysconf(_SC_PAGESIZE);
        mapping.size = lead + source->size;
        mapping.start = mmap(NULL, mapping.size, PROT_READ, MAP_PRIVATE, source->descriptor,
                             (off_t)(source->start - lead));
        if (mapping.start == MAP_FAILED) {
            mapping.start = NULL;
            mrn_fail(error, MRN_ERROR_LIMIT, "%s", g_strerror(errno));
        }
        bytes = mapping.start ? (uint8_t *)mapping.start + lead : NULL;
    }
    if (!bytes || (source->head[0] != 'C' && !check_contained(bytes, source->size, error))) {
        mrn_netcdf_leave();
        return NULL;
    }
    VSIFCloseL(VSIFileFromMemBuffer(NAME, bytes, source->size, FALSE));
    return g_strdup(NAME);
}

void mrn_netcdf_leave(void)
{
    VSIUnlink(NAME);
    if (mapping.start)
        munmap(mapping.start, mapping.size);
    mapping.start = NULL;
    g_mutex_unlock(&mutex);
}
