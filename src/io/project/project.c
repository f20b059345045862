#include "io/project.h"

#include "io/output.h"
#include "io/project/state.h"

#include <string.h>

#define SIGNATURE "\x89MRN\r\n\x1a\n"

bool mrn_project_has_signature(const void *start, size_t size)
{
    return size >= MRN_SIGNATURE_SIZE && memcmp(start, SIGNATURE, MRN_SIGNATURE_SIZE) == 0;
}

static MrnTerrain *read_project(FILE *file, MrnProgress *progress, GError **error)
{
    MrnRecordReader reader = {file};
    g_auto(MrnRecord) head = {0};
    if (!mrn_record_read_start(&reader, SIGNATURE, error) || !mrn_record_read(&reader, &head, error))
        return NULL;
    g_autoptr(MrnTerrain) terrain = mrn_state_read(&reader, &head, NULL, progress, error);
    return terrain && mrn_state_compose(terrain, error) ? g_steal_pointer(&terrain) : NULL;
}

MrnTerrain *mrn_project_load(const char *path, MrnProgress *progress, GError **error)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        mrn_fail_with_errno(error, path);
        return NULL;
    }
    MrnTerrain *terrain = read_project(file, progress, error);
    fclose(file);
    if (!terrain)
        g_prefix_error(error, "%s: ", path);
    return terrain;
}

static bool write_to_output(void *output, const void *bytes, size_t size, GError **error)
{
    return mrn_output_write(output, bytes, size, error);
}

bool mrn_project_save(const MrnTerrain *terrain, const char *path, MrnProgress *progress, GError **error)
{
    g_autoptr(MrnOutputSet) set = mrn_output_set_new();
    MrnRecordWriter writer = {write_to_output, mrn_output_set_add(set, path, error)};
    return writer.sink && mrn_record_write_start(&writer, SIGNATURE, error) &&
           mrn_state_write(&writer, terrain, NULL, progress, error) && mrn_output_set_commit(set, error);
}
