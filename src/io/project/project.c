#include "io/project/project.h"

#include "io/project/state.h"

#include <string.h>

bool mrn_project_has_signature(const void *start, size_t size)
{
    return size >= MRN_SIGNATURE_SIZE &&
           memcmp(start, mrn_container_signature(MRN_HOME_PROJECT), MRN_SIGNATURE_SIZE) == 0;
}

MrnTerrain *mrn_project_open(const char *path, GPtrArray *notes, MrnProgress *progress, GError **error)
{
    return mrn_state_load(path, MRN_HOME_PROJECT, notes, progress, error);
}

bool mrn_project_save(const MrnTerrain *terrain, const char *path, MrnProgress *progress, GError **error)
{
    g_autoptr(MrnContainer) present = mrn_container_find(path);
    MrnStateTarget target = {.kind = MRN_HOME_PROJECT, .path = path};
    target.present = present && present->kind == MRN_HOME_PROJECT ? present : NULL;
    g_autoptr(MrnContainer) saved = mrn_state_write(terrain, &target, progress, error);
    return saved;
}
