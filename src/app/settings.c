#include "app/settings.h"

#include "config.h"

#include <gtk/gtk.h>

#define MAX_RECENT 10

char *mrn_find_beside_program(const char *const *relative_paths)
{
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = program ? g_path_get_dirname(program) : NULL;
    for (; folder && *relative_paths; relative_paths++) {
        g_autofree char *path = g_canonicalize_filename(*relative_paths, folder);
        if (g_file_test(path, G_FILE_TEST_IS_DIR))
            return g_steal_pointer(&path);
    }
    return NULL;
}

static GSettingsSchema *find_schema_in(const char *relative_path)
{
    g_autofree char *folder = mrn_find_beside_program((const char *[]){relative_path, NULL});
    g_autoptr(GSettingsSchemaSource) source =
        folder ? g_settings_schema_source_new_from_directory(folder, NULL, FALSE, NULL) : NULL;
    return source ? g_settings_schema_source_lookup(source, MRN_APP_ID, FALSE) : NULL;
}

GSettings *mrn_settings_new(void)
{
    /* Installed; unpacked, with the prefix's schemas not compiled; in the build tree. */
    static const char *const folders[] = {"../share/glib-2.0/schemas", "../share/moraine", "../../data"};
    g_autoptr(GSettingsSchema) schema = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(folders) && !schema; i++)
        schema = find_schema_in(folders[i]);
    return schema ? g_settings_new_full(schema, NULL, NULL) : g_settings_new(MRN_APP_ID);
}

void mrn_settings_add_recent(const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autofree char *uri = g_file_get_uri(file);
    gtk_recent_manager_add_item(gtk_recent_manager_get_default(), uri);

    g_autoptr(GSettings) settings = mrn_settings_new();
    g_auto(GStrv) old = g_settings_get_strv(settings, "recent-files");
    const char *recent[MAX_RECENT + 1] = {uri};
    for (int from = 0, to = 1; old[from] && to < MAX_RECENT; from++)
        if (!g_str_equal(old[from], uri))
            recent[to++] = old[from];
    g_settings_set_strv(settings, "recent-files", recent);
}
