#include "app/tools/presets.h"

#include "io/files/output.h"

static char *dup_path(void)
{
    return g_build_filename(g_get_user_config_dir(), "moraine", "brush-presets.ini", NULL);
}

/* A file that cannot be read is an error, so that it is not written over. */
static GKeyFile *read_file(GError **error)
{
    g_autofree char *path = dup_path();
    g_autoptr(GKeyFile) file = g_key_file_new();
    if (!g_file_test(path, G_FILE_TEST_EXISTS) ||
        g_key_file_load_from_file(file, path, G_KEY_FILE_KEEP_COMMENTS, error))
        return g_steal_pointer(&file);
    g_prefix_error(error, "%s: ", path);
    return NULL;
}

char **mrn_presets_dup_names(void)
{
    g_autoptr(GKeyFile) file = read_file(NULL);
    return file ? g_key_file_get_groups(file, NULL) : g_new0(char *, 1);
}

MrnOperation *mrn_presets_load(const char *name, GError **error)
{
    g_autoptr(GKeyFile) file = read_file(error);
    g_autofree char *line = file ? g_key_file_get_string(file, name, "operation", error) : NULL;
    g_autoptr(MrnOperation) operation = line ? mrn_operation_parse(line, error) : NULL;
    if (operation && !mrn_operation_get_type(operation)->brush) {
        mrn_fail(error, MRN_ERROR_INVALID, _("“%s” is not a brush"), name);
        return NULL;
    }
    return g_steal_pointer(&operation);
}

bool mrn_presets_store(const char *name, const MrnOperation *operation, GError **error)
{
    g_autoptr(GKeyFile) file = read_file(error);
    if (!file)
        return false;
    g_autofree char *group =
        g_strdelimit(g_strdelimit(g_strdelimit(g_strdup(name), "[", '('), "]", ')'), "\t\r\n", ' ');
    if (operation) {
        g_autofree char *line = mrn_operation_dup_line(operation);
        g_key_file_set_string(file, group, "operation", line);
    } else {
        g_key_file_remove_group(file, group, NULL);
    }
    gsize size = 0;
    g_autofree char *text = g_key_file_to_data(file, &size, NULL), *path = dup_path(),
                    *folder = g_path_get_dirname(path);
    return (g_mkdir_with_parents(folder, 0700) == 0 || mrn_fail_with_errno(error, folder)) &&
           mrn_output_replace(path, text, size, error);
}
