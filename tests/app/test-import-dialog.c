#include "app/controls/number-entry.h"
#include "app/desk.h"
#include "app/import/import-dialog.h"
#include "app/import/import-preview.h"
#include "io/gdal/module.h"
#include "io/import/import.h"
#include "support/samples.h"

#include <string.h>

typedef struct {
    MrnImportDialog *dialog;
    const char *path;
    bool chosen, was_ready, unstep, stretch;
    MrnImportUse use;
    MrnTerrain *terrain; /* as it would open */
} Visit;

static void *part(const Visit *visit, const char *name)
{
    return gtk_widget_get_template_child(GTK_WIDGET(visit->dialog), MRN_TYPE_IMPORT_DIALOG, name);
}

static void take_choice(MrnImportDialog *dialog, const MrnImportChoice *choice, Visit *visit)
{
    *visit = (Visit){dialog,         visit->path,     true,       choice->terrain != NULL,
                     choice->unstep, choice->stretch, choice->use};
    visit->terrain = choice->terrain ? mrn_terrain_copy(choice->terrain)
                                     : mrn_import(visit->path, &choice->options, NULL, NULL, NULL);
}

static void begin(Visit *visit, const char *path)
{
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = mrn_import(path, NULL, &report, NULL, NULL);
    g_autoptr(MrnTerrain) open_ground = mrn_terrain_new(33, 17);
    mrn_terrain_set_georeference(open_ground, (double[]){1000, 1, 0, 2000, 0, -1}, NULL);
    *visit = (Visit){mrn_import_dialog_new(NULL, path, NULL, terrain, &report, open_ground), path};
    g_signal_connect(visit->dialog, "chosen", G_CALLBACK(take_choice), visit);
    gtk_window_present(GTK_WINDOW(visit->dialog));
}

static MrnTerrain *accept_choice(Visit *visit)
{
    g_signal_emit_by_name(part(visit, "accept"), "clicked");
    while (!visit->chosen)
        g_main_context_iteration(NULL, true);
    return visit->terrain;
}

static void type_number(const Visit *visit, const char *name, const char *text)
{
    gtk_editable_set_text(part(visit, name), text);
    g_signal_emit_by_name(part(visit, name), "activate");
}

static GdkTexture *get_preview(const Visit *visit)
{
    return mrn_import_preview_get_texture(part(visit, "preview"));
}

/* Returns once a reading has replaced the preview, or emptied it. */
static void choose(const Visit *visit, const char *name, guint position)
{
    g_autoptr(GdkTexture) before = g_object_ref(get_preview(visit));
    gtk_drop_down_set_selected(part(visit, name), position);
    while (get_preview(visit) == before)
        g_main_context_iteration(NULL, true);
}

/* The mean step in green from one pixel of the preview to the next. */
static double measure_contrast(const Visit *visit)
{
    GdkTexture *texture = get_preview(visit);
    int width = gdk_texture_get_width(texture), count = width * gdk_texture_get_height(texture);
    g_autofree uint32_t *pixels = g_new(uint32_t, (size_t)count);
    gdk_texture_download(texture, (uint8_t *)pixels, (size_t)width * 4);
    double sum = 0;
    for (int i = 1; i < count; i++)
        sum += abs((int)(pixels[i] >> 8 & 255) - (int)(pixels[i - 1] >> 8 & 255));
    return sum / count;
}

static void test_guesses_are_kept(void)
{
    Visit visit;
    begin(&visit, samples_save("a.pgm", samples_pgm(64, 40, 65535, false)));
    g_assert_false(gtk_widget_is_visible(part(&visit, "unstep")) ||
                   gtk_widget_is_visible(part(&visit, "raw_box")));
    g_autoptr(MrnTerrain) terrain = accept_choice(&visit);
    g_assert_true(visit.was_ready && visit.use == MRN_IMPORT_AS_TERRAIN);
    samples_assert_hill(terrain, 0, 8, 1e-3);
}

static void test_the_preview_follows_at_once(void)
{
    Visit visit;
    begin(&visit, samples_save("a.pgm", samples_pgm(64, 40, 255, false)));
    double guessed = measure_contrast(&visit);
    type_number(&visit, "white", "40");
    double steep = measure_contrast(&visit);
    type_number(&visit, "spacing_x", "30");
    g_assert_true(steep > 2 * guessed && measure_contrast(&visit) < guessed);
    type_number(&visit, "black", "50");
    gtk_check_button_set_active(part(&visit, "flip"), true);
    gtk_check_button_set_active(part(&visit, "unstep"), true);

    g_autoptr(MrnTerrain) terrain = accept_choice(&visit);
    g_assert_true(visit.unstep && terrain->spacing_y == 30 && terrain->range_min == 50 &&
                  terrain->range_max == 90);
    g_assert_cmpfloat_with_epsilon(mrn_grid_get_float(terrain->heights, 9, 0), 50 + 40 * samples_hill(9, 39),
                                   0.1);
}

static void test_the_range_shown_is_the_range_opened(void)
{
    Visit visit;
    begin(&visit, samples_save("a.pgm", samples_pgm(64, 40, 255, false)));
    type_number(&visit, "spacing_x", "30");
    g_autoptr(MrnTerrain) terrain = accept_choice(&visit);
    g_assert_cmpfloat(terrain->range_max, ==, 8);
}

static void test_the_wrong_order_shows_as_noise(void)
{
    Visit visit;
    begin(&visit, samples_save("a.raw", samples_bare(96, 96, 2, true)));
    g_assert_cmpuint(gtk_drop_down_get_selected(part(&visit, "raw_order")), ==, 1);
    double smooth = measure_contrast(&visit);
    choose(&visit, "raw_order", 0);
    g_assert_cmpfloat(measure_contrast(&visit), >, 5 * smooth);
    gtk_drop_down_set_selected(part(&visit, "raw_order"), 1);
    g_autoptr(MrnTerrain) terrain = accept_choice(&visit);
    samples_assert_hill(terrain, 0, 12, 1e-3);
}

static void test_a_layout_is_asked_for(void)
{
    Visit visit;
    begin(&visit, samples_save("strip.raw", samples_bare(1009, 3, 1, false)));
    g_assert_false(gtk_widget_get_sensitive(part(&visit, "accept")));
    type_number(&visit, "raw_width", "1000");
    g_assert_nonnull(strstr(gtk_label_get_text(part(&visit, "problem")), "does not fit"));
    type_number(&visit, "raw_width", "1009");
    g_autoptr(MrnTerrain) terrain = accept_choice(&visit);
    g_assert_true(terrain->width == 1009 && terrain->height == 3);
}

static void test_tiles_and_other_uses(void)
{
    Visit visit;
    samples_save("t_x0_y0.pgm", samples_pgm(32, 32, 255, false));
    begin(&visit, samples_save("t_x1_y0.pgm", samples_pgm(32, 32, 255, false)));
    g_autoptr(MrnTerrain) joined = accept_choice(&visit);
    g_assert_cmpint(joined->width, ==, 64);

    begin(&visit, samples_save("w.pgm", samples_pgm(9, 9, 255, false)));
    choose(&visit, "use", MRN_IMPORT_AS_WEIGHTS);
    g_assert_false(gtk_widget_is_visible(part(&visit, "black")));
    mrn_terrain_free(accept_choice(&visit));
    g_assert_cmpint(visit.use, ==, MRN_IMPORT_AS_WEIGHTS);
}

static void test_a_band_is_chosen(void)
{
    if (!mrn_gdal_load(NULL)) {
        g_test_skip("needs GDAL");
        return;
    }
    MrnRaster raster = samples_raster(2, 2, 2, MRN_SAMPLE_F32, (const float[]){1, 50, 2, 60, 3, 70, 4, 80});
    samples_write("bands.tif", MRN_RASTER_TIFF, &raster);
    Visit visit;
    begin(&visit, "bands.tif");
    g_assert_true(gtk_widget_is_visible(part(&visit, "band")));
    choose(&visit, "band", 1);
    g_autoptr(MrnTerrain) terrain = accept_choice(&visit);
    g_assert_cmpfloat(mrn_grid_get_float(terrain->heights, 1, 1), ==, 80);
}

static void test_a_map_is_placed_or_stretched(void)
{
    Visit visit;
    samples_save_text("west.wld", "2\n0\n0\n-2\n999.5\n1999\n");
    begin(&visit, samples_save("west.pgm", samples_pgm(9, 9, 255, false)));
    choose(&visit, "use", MRN_IMPORT_AS_COLOR_MAP);
    g_assert_nonnull(strstr(gtk_label_get_text(part(&visit, "summary")), "west.pgm covers 50 %"));
    gtk_check_button_set_active(part(&visit, "stretch"), true);
    mrn_terrain_free(accept_choice(&visit));
    g_assert_true(visit.stretch && visit.use == MRN_IMPORT_AS_COLOR_MAP);
}

static void test_closing_while_reading(void)
{
    Visit visit;
    begin(&visit, samples_save("a.raw", samples_bare(96, 96, 2, true)));
    gtk_drop_down_set_selected(part(&visit, "raw_order"), 0);
    g_object_add_weak_pointer(G_OBJECT(visit.dialog), (void **)&visit.dialog);
    gtk_window_destroy(GTK_WINDOW(visit.dialog));
    while (visit.dialog)
        g_main_context_iteration(NULL, true);
    g_assert_false(visit.chosen);
}

int main(int argc, char **argv)
{
    desk_init(&argc, &argv);
    g_test_add_func("/import-dialog/guesses-are-kept", test_guesses_are_kept);
    g_test_add_func("/import-dialog/the-preview-follows-at-once", test_the_preview_follows_at_once);
    g_test_add_func("/import-dialog/the-range-shown-is-the-range-opened",
                    test_the_range_shown_is_the_range_opened);
    g_test_add_func("/import-dialog/the-wrong-order-shows-as-noise", test_the_wrong_order_shows_as_noise);
    g_test_add_func("/import-dialog/a-layout-is-asked-for", test_a_layout_is_asked_for);
    g_test_add_func("/import-dialog/tiles-and-other-uses", test_tiles_and_other_uses);
    g_test_add_func("/import-dialog/a-band-is-chosen", test_a_band_is_chosen);
    g_test_add_func("/import-dialog/a-map-is-placed-or-stretched", test_a_map_is_placed_or_stretched);
    g_test_add_func("/import-dialog/closing-while-reading", test_closing_while_reading);
    return g_test_run();
}
