#include "io/project/project.h"

#include "io/project/state.h"

#include <string.h>

#define SIGNATURE "\x89MRN\r\n\x1a\n"

bool mrn_project_has_signature(const void *start, size_t size)
{
    return size >= MRN_SIGNATURE_SIZE && memcmp(start, SIGNATURE, MRN_SIGNATURE_SIZE) == 0;
}

MrnTerrain *mrn_project_read(FILE *file, MrnProgress *progress, GError **error)
{
    MrnRecordReader reader = {file};
    if (!mrn_record_read_start(&reader, SIGNATURE, error))
        return NULL;
    g_autoptr(MrnTerrain) terrain = mrn_state_read(&reader, NULL, progress, error);
    return terrain && mrn_state_compose(terrain, error) ? g_steal_pointer(&terrain) : NULL;
}

MrnTerrain *mrn_project_load(const char *path, MrnProgress *progress, GError **error)
{
    return mrn_state_load(path, mrn_project_read, progress, error);
}

bool mrn_project_save(const MrnTerrain *terrain, const char *path, MrnProgress *progress, GError **error)
{
    return mrn_state_save(path, SIGNATURE, terrain, &(MrnRecordWriter){0}, progress, error);
}
