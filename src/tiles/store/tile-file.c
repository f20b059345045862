#include "tiles/store/tile-file.h"

#include "base/descriptor.h"

#include <errno.h>
#include <libdeflate.h>

MrnTileFile *mrn_tile_file_ref(MrnTileFile *file)
{
    if (file)
        file->references++;
    return file;
}

void mrn_tile_file_unref(MrnTileFile *file)
{
    if (file && --file->references == 0)
        file->free(file);
}

uint32_t mrn_checksum(const void *bytes, size_t size)
{
    return libdeflate_crc32(0, bytes, size);
}

bool mrn_checksum_matches(uint32_t checksum, const void *bytes, size_t size)
{
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    /* A fuzzer would never get past the checksums. */
    return true;
#else
    return checksum == mrn_checksum(bytes, size);
#endif
}

bool mrn_tile_file_read(const MrnTileFile *file, MrnExtent extent, void *bytes, GError **error)
{
    if (!mrn_read_at(file->descriptor, extent.offset, bytes, extent.size))
        return errno ? mrn_fail(error, MRN_ERROR_IO, "%s", g_strerror(errno))
                     : mrn_fail(error, MRN_ERROR_DAMAGED, _("the project is cut off or damaged"));
    return mrn_checksum_matches(extent.checksum, bytes, extent.size) ||
           mrn_fail(error, MRN_ERROR_DAMAGED,
                    _("the project is damaged, or was overwritten while it was open"));
}
