#include "ops/heightmap.h"

#include "io/import/import.h"

#include <sys/stat.h>

typedef struct {
    struct stat status;
    MrnHeightmap map;
} Kept;

/* A stroke uses at most two: its shape and its stamp. */
static Kept kept[2];
static GMutex kept_lock;

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_ctim.tv_sec == b->st_ctim.tv_sec && a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

static bool read_file(MrnHeightmap *map, const char *path, GError **error)
{
    g_autoptr(MrnTerrain) source = mrn_import(path, NULL, NULL, NULL, error);
    if (source)
        *map = (MrnHeightmap){mrn_grid_copy(source->heights), source->spacing_x, source->spacing_y};
    return source;
}

bool mrn_heightmap_load(MrnHeightmap *map, const MrnOperation *operation, const char *name, GError **error)
{
    *map = mrn_heightmap_copy(
        mrn_operation_get_heightmap(operation, mrn_operation_find_parameter(operation, name)));
    if (map->heights)
        return true;
    const char *path = mrn_operation_get_text(operation, name);
    Kept wanted = {0};
    if (stat(path, &wanted.status) != 0)
        return mrn_fail_with_errno(error, path);

    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&kept_lock);
    if (!same_file(&kept[0].status, &wanted.status)) {
        if (same_file(&kept[1].status, &wanted.status))
            wanted = kept[1];
        else if (read_file(&wanted.map, path, error))
            mrn_heightmap_clear(&kept[1].map);
        else
            return false;
        kept[1] = kept[0];
        kept[0] = wanted;
    }
    *map = mrn_heightmap_copy(&kept[0].map);
    return true;
}
