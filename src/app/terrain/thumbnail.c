#include "app/terrain/thumbnail.h"

#include "io/export/maps/shaded-map.h"

#include <math.h>

static GdkTexture *draw(const MrnTerrain *terrain)
{
    size_t row_bytes = 3 * (size_t)terrain->width;
    g_autoptr(GBytes) bytes =
        g_bytes_new_take(mrn_shaded_map_dup_pixels(terrain), row_bytes * terrain->height);
    return gdk_memory_texture_new(terrain->width, terrain->height, GDK_MEMORY_R8G8B8, bytes, row_bytes);
}

GdkTexture *mrn_thumbnail_new(const MrnSample *sample, int side, MrnProgress *progress, GError **error)
{
    double shrinking = (MAX(sample->width, sample->height) - 1.0) / (side - 1);
    MrnSample small = *sample;
    small.width = MAX(MRN_MIN_SIDE, 1 + (int)lround((sample->width - 1) / shrinking));
    small.height = MAX(MRN_MIN_SIDE, 1 + (int)lround((sample->height - 1) / shrinking));
    small.spacing *= shrinking;
    g_autoptr(MrnTerrain) terrain = mrn_sample_new(&small, progress, error);
    return terrain ? draw(terrain) : NULL;
}
