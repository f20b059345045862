/* With a decimal comma, number entries follow the locale, while files and scripts do not. */
#include "app/controls/number-entry.h"
#include "app/editor.h"
#include "io/export/export.h"
#include "io/import/import.h"
#include "support/showcase.h"

#include <locale.h>

static bool has_comma_locale;

static bool use_commas(void)
{
    has_comma_locale = has_comma_locale || scratch_make_comma_locale();
    if (has_comma_locale)
        g_assert_nonnull(setlocale(LC_NUMERIC, "comma"));
    return has_comma_locale;
}

static const char *type_into(MrnNumberEntry *entry, const char *text)
{
    gtk_editable_set_text(GTK_EDITABLE(entry), text);
    g_signal_emit_by_name(entry, "activate");
    return gtk_editable_get_text(GTK_EDITABLE(entry));
}

static void test_entries(Editor *editor, const void *unused)
{
    if (!use_commas())
        return;
    MrnNumberEntry *radius = desk_find(editor->window, MRN_TYPE_NUMBER_ENTRY);
    g_assert_cmpstr(type_into(radius, "7.25"), ==, "7,25 m");
    g_assert_cmpstr(type_into(radius, "12,5"), ==, "12,5 m");
    /* Marks between thousands are refused, rather than read as decimals. */
    g_assert_cmpstr(type_into(radius, "1.234,5"), ==, "12,5 m");

    editor_click_at(editor, 128.0, 128.0);
    g_autofree char *script = mrn_document_dup_script(mrn_session_get_document(editor->session));
    g_assert_nonnull(strstr(script, "radius=12.5"));
    setlocale(LC_NUMERIC, "C");
}

static GBytes *write_showcase(const char *path)
{
    g_autoptr(MrnTerrain) terrain = showcase_new(17, 9);
    terrain->spacing_x = terrain->spacing_y = 2.5;
    g_assert_true(mrn_export(terrain, path, NULL, NULL, NULL, NULL));
    g_autoptr(GFile) file = g_file_new_for_path(path);
    return g_file_load_bytes(file, NULL, NULL, NULL);
}

static void test_files(void)
{
    static const char *const paths[] = {"a.moraine", "a.png", "a.r16", "a.asc", "a.exr"};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autoptr(GBytes) plain = write_showcase(paths[i]);
        if (!use_commas())
            return;
        g_autoptr(GBytes) german = write_showcase(paths[i]);
        g_assert_true(g_bytes_equal(plain, german));
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) opened = mrn_import(paths[i], &(MrnImportOptions){0}, &report, NULL, NULL);
        g_assert_cmpfloat(opened->spacing_x, ==, 2.5);
        setlocale(LC_NUMERIC, "C");
    }
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    editor_add_test("/locale/entries", test_entries);
    g_test_add_func("/locale/files", test_files);
    return g_test_run();
}
