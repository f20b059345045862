#include "app/export/export-preview.h"

#include "mesh/mesh.h"
#include "terrain/hillshade.h"

#include <string.h>

static void draw_picture(cairo_t *cr, const MrnExportSummary *summary)
{
    int width = summary->picture_width, height = summary->picture_height;
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    const uint8_t *rgb = summary->picture;
    for (int y = 0; y < height; y++) {
        uint32_t *row =
            (uint32_t *)(cairo_image_surface_get_data(image) + y * cairo_image_surface_get_stride(image));
        for (int x = 0; x < width; x++, rgb += 3)
            row[x] = (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
    }
    cairo_surface_mark_dirty(image);
    cairo_save(cr);
    cairo_scale(cr, (mrn_rect_width(summary->window) - 1.0) / width,
                (mrn_rect_height(summary->window) - 1.0) / height);
    cairo_set_source_surface(cr, image, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
    cairo_paint(cr);
    cairo_restore(cr);
    cairo_surface_destroy(image);
}

/* From 0 to 1, under a sun in the north-west. */
static double get_light(const MrnVertex v[3], const MrnTerrain *terrain)
{
    double x1 = v[1].x - v[0].x, y1 = v[1].y - v[0].y, h1 = (double)v[1].height - v[0].height;
    double x2 = v[2].x - v[0].x, y2 = v[2].y - v[0].y, h2 = (double)v[2].height - v[0].height;
    double area = x1 * y2 - x2 * y1;
    double east = (h1 * y2 - h2 * y1) / area / terrain->spacing_x,
           south = (h2 * x1 - h1 * x2) / area / terrain->spacing_y;
    return mrn_hillshade_slope(MRN_SUNLIGHT_OF_MAPS, east, south);
}

/* Strokes the path with a width in pixels, whatever the scale. */
static void stroke(cairo_t *cr, double width)
{
    cairo_save(cr);
    cairo_identity_matrix(cr);
    cairo_set_line_width(cr, width);
    cairo_stroke(cr);
    cairo_restore(cr);
}

static void draw_triangles(cairo_t *cr, const GArray *corners, const MrnTerrain *terrain, double line_width)
{
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
    for (int lines = 0; lines < 2; lines++) {
        /* Smoothed fills would let the background through between them. */
        cairo_set_antialias(cr, lines ? CAIRO_ANTIALIAS_DEFAULT : CAIRO_ANTIALIAS_NONE);
        for (guint i = 0; i < corners->len; i += 3) {
            const MrnVertex *v = &g_array_index(corners, MrnVertex, i);
            for (int corner = 0; corner < 3; corner++)
                cairo_line_to(cr, v[corner].x, v[corner].y);
            cairo_close_path(cr);
            if (lines) {
                cairo_set_source_rgba(cr, 0.1, 0.12, 0.16, 0.4);
                stroke(cr, line_width);
            } else {
                double light = get_light(v, terrain);
                cairo_set_source_rgb(cr, 0.36 + 0.64 * light, 0.39 + 0.59 * light, 0.46 + 0.46 * light);
                cairo_fill(cr);
            }
        }
    }
}

static void draw_seams(cairo_t *cr, const MrnExportSummary *summary, const MrnTerrain *terrain,
                       double line_width)
{
    MrnRect whole = mrn_terrain_bounds(terrain);
    for (int column = 1; column < summary->across; column++) {
        cairo_move_to(cr, mrn_rect_split(whole, summary->across, 1, column).x0, 0);
        cairo_rel_line_to(cr, 0, terrain->height);
    }
    for (int row = 1; row < summary->down; row++) {
        cairo_move_to(cr, 0, mrn_rect_split(whole, 1, summary->down, row).y0);
        cairo_rel_line_to(cr, terrain->width, 0);
    }
    cairo_set_source_rgb(cr, 1.0, 0.47, 0.0);
    stroke(cr, line_width);
}

cairo_surface_t *mrn_export_preview_draw(const MrnExportSummary *summary, const MrnTerrain *terrain, int side)
{
    MrnRect window = summary->window;
    double across = mrn_rect_width(window) - 1, down = mrn_rect_height(window) - 1;
    double scale = side / fmax(across * terrain->spacing_x, down * terrain->spacing_y);
    int width = MAX((int)lround(across * terrain->spacing_x * scale), 1),
        height = MAX((int)lround(down * terrain->spacing_y * scale), 1);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    cairo_t *cr = cairo_create(surface);
    cairo_scale(cr, width / across, height / down);
    cairo_translate(cr, -window.x0, -window.y0);
    if (summary->picture)
        draw_picture(cr, summary);
    if (summary->corners)
        draw_triangles(cr, summary->corners, terrain, side / 500.0);
    draw_seams(cr, summary, terrain, side / 200.0);
    cairo_destroy(cr);
    return surface;
}

char *mrn_export_preview_dup_headline(const MrnExportSummary *summary)
{
    GString *text = g_string_new(NULL);
    if (summary->corners) {
        g_autofree char *count = g_strdup_printf("%'" G_GUINT64_FORMAT, summary->triangles);
        g_string_printf(text, _("%s triangles"), count);
    } else if (summary->is_lines) {
        g_string_assign(text, _("Map lines"));
    } else if (summary->across * summary->down > 1) {
        g_string_printf(text, _("%d × %d tiles of %d × %d pixels"), summary->across, summary->down,
                        summary->width, summary->height);
    } else {
        g_string_printf(text, _("%d × %d pixels"), summary->width, summary->height);
    }
    if (summary->bytes > 0) {
        g_autofree char *size = g_format_size(summary->bytes);
        g_string_append_printf(text, "  ·  ≈ %s", size);
    }
    return g_string_free(text, FALSE);
}

char *mrn_export_dup_sentence(const char *note)
{
    char first[8] = {0};
    g_unichar_to_utf8(g_unichar_totitle(g_utf8_get_char(note)), first);
    return g_strconcat(first, g_utf8_next_char(note), ".", NULL);
}

char *mrn_export_preview_dup_details(const MrnExportSummary *summary, const MrnTerrain *terrain, bool printed)
{
    g_autoptr(GPtrArray) lines = g_ptr_array_new_null_terminated(4, g_free, TRUE);
    const double *size = summary->size;
    if (summary->corners) {
        int places = MAX(size[0], size[1]) < 1000;
        g_ptr_array_add(lines, g_strdup_printf("%.*f × %.*f × %.*f %s", places, size[0], places, size[1],
                                               places, size[2], printed ? _("mm") : _("m")));
        if (summary->error >= 0.0)
            g_ptr_array_add(lines, g_strdup_printf(_("Within %.3g m of every sample."), summary->error));
        if (summary->texture_size > 0)
            g_ptr_array_add(
                lines, g_strdup_printf(_("Textures of %d pixels add to the size."), summary->texture_size));
        if (mrn_rect_area(summary->window) < mrn_rect_area(mrn_terrain_bounds(terrain)))
            g_ptr_array_add(lines, g_strdup(_("The preview is a close-up of the centre.")));
    } else {
        g_ptr_array_add(lines, g_strdup_printf("%g × %g %s", mrn_terrain_extent_x(terrain),
                                               mrn_terrain_extent_y(terrain), _("m")));
    }
    if (summary->contents)
        g_ptr_array_add(lines, mrn_export_dup_sentence(summary->contents));
    for (guint i = 0; i < summary->notes->len; i++)
        g_ptr_array_add(lines, mrn_export_dup_sentence(summary->notes->pdata[i]));
    return g_strjoinv("\n", (char **)lines->pdata);
}
