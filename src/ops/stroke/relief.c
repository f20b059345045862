#include "ops/stroke/relief.h"

#include "base/kernel.h"
#include "io/import/import.h"

#include <sys/stat.h>

/* The part of the shorter side over which an oblong relief fades out, as the brush's own falloff ends
 * only at the longer side. */
#define EDGE_FADE 0.2f

typedef struct {
    struct stat status;
    MrnRelief relief;
} Kept;

/* A stroke uses at most two: its shape and its stamp. */
static Kept kept[2];
static GMutex kept_lock;

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_ctim.tv_sec == b->st_ctim.tv_sec && a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

static bool read_relief(MrnRelief *relief, const char *path, GError **error)
{
    g_autoptr(MrnTerrain) source = mrn_import(path, NULL, NULL, NULL, error);
    if (!source)
        return false;
    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(source->heights, &lowest, &highest);
    if (highest <= lowest)
        return mrn_fail(error, MRN_ERROR_INVALID, _("%s: it is flat, so it gives no shape"), path);
    double half = mrn_terrain_longer_extent(source) / 2.0;
    *relief = (MrnRelief){mrn_grid_copy(source->heights), lowest, 1.0f / (highest - lowest),
                          (float)(half / source->spacing_x), (float)(half / source->spacing_y)};
    return true;
}

bool mrn_relief_load(MrnRelief *relief, const char *path, GError **error)
{
    Kept wanted = {0};
    if (stat(path, &wanted.status) != 0)
        return mrn_fail_with_errno(error, path);

    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&kept_lock);
    if (!same_file(&kept[0].status, &wanted.status)) {
        if (same_file(&kept[1].status, &wanted.status))
            wanted = kept[1];
        else if (read_relief(&wanted.relief, path, error))
            mrn_relief_clear(&kept[1].relief);
        else
            return false;
        kept[1] = kept[0];
        kept[0] = wanted;
    }
    *relief = kept[0].relief;
    relief->grid = mrn_grid_copy(relief->grid);
    return true;
}

void mrn_relief_clear(MrnRelief *relief)
{
    g_clear_pointer(&relief->grid, mrn_grid_free);
}

static float edge_fade(float position, float half_side)
{
    if (half_side > 0.99f)
        return fabsf(position) <= 1.0f ? 1.0f : 0.0f;
    return mrn_ease((1.0f - fabsf(position) / half_side) / EDGE_FADE);
}

float mrn_relief_at(const MrnRelief *relief, float x, float y)
{
    float middle_x = (float)(relief->grid->width - 1) / 2.0f,
          middle_y = (float)(relief->grid->height - 1) / 2.0f;
    float fade = edge_fade(x, middle_x / relief->cells_x) * edge_fade(y, middle_y / relief->cells_y);
    float height =
        mrn_grid_interpolate(relief->grid, middle_x + x * relief->cells_x, middle_y + y * relief->cells_y);
    return fade * (height - relief->lowest) * relief->scale;
}
