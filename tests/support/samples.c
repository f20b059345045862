#include "support/samples.h"

#include "io/import/import.h"
#include "support/scratch.h"
#include "terrain/change.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <math.h>
#include <png.h>
#include <string.h>
#include <unistd.h>

double samples_hill(int x, int y)
{
    return 0.5 + 0.25 * sin(x * 0.071 + 0.3) * cos(y * 0.053) + 0.15 * sin(y * 0.113 + x * 0.031) +
           0.05 * sin(x * 0.37 - y * 0.41);
}

static unsigned level(int x, int y, int white)
{
    return (unsigned)lround(samples_hill(x, y) * white);
}

static void append_number(GByteArray *bytes, uint32_t number, int size, bool big_endian)
{
    for (int i = 0; i < size; i++)
        g_byte_array_append(bytes, &(uint8_t){(uint8_t)(number >> 8 * (big_endian ? size - 1 - i : i))}, 1);
}

GBytes *samples_bare(int width, int height, int bytes, bool big_endian)
{
    GByteArray *file = g_byte_array_new();
    for (int i = 0; i < width * height; i++) {
        uint32_t bits = level(i % width, i / width, bytes == 1 ? 255 : 65535);
        if (bytes == 4)
            memcpy(&bits, &(float){(float)samples_hill(i % width, i / width)}, sizeof bits);
        append_number(file, bits, bytes, big_endian);
    }
    return g_byte_array_free_to_bytes(file);
}

static void append_png(png_structp png, png_bytep bytes, size_t size)
{
    g_byte_array_append(png_get_io_ptr(png), bytes, (guint)size);
}

GBytes *samples_png(int width, int height, int color_type, int depth, bool interlaced, int filters)
{
    GByteArray *file = g_byte_array_new();
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, file, append_png, NULL);
    png_set_IHDR(png, info, (unsigned)width, (unsigned)height, depth, color_type, interlaced, 0, 0);
    png_set_gAMA(png, info, 0.25);
    png_set_filter(png, 0, filters);
    int white = (1 << depth) - 1, channels = png_get_channels(png, info);
    bool has_palette = color_type == PNG_COLOR_TYPE_PALETTE;
    png_color palette[256];
    for (int i = 0; has_palette && i <= white; i++)
        memset(&palette[i], 255 - i * 255 / white, sizeof *palette);
    if (has_palette)
        png_set_PLTE(png, info, palette, white + 1);
    png_write_info(png, info);
    png_set_packing(png);
    for (int line = 0, lines = png_set_interlace_handling(png) * height; line < lines; line++) {
        g_autoptr(GByteArray) row = g_byte_array_new();
        for (int i = 0; i < width * channels; i++) {
            unsigned sample = level(i / channels, line % height + i % channels, white);
            append_number(row, has_palette ? (unsigned)white - sample : sample, depth == 16 ? 2 : 1, true);
        }
        png_write_row(png, row->data);
    }
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    return g_byte_array_free_to_bytes(file);
}

GBytes *samples_picture(int width, int height, const char *type)
{
    g_autoptr(GdkPixbuf) picture = gdk_pixbuf_new(GDK_COLORSPACE_RGB, false, 8, width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            memset(gdk_pixbuf_get_pixels(picture) + y * gdk_pixbuf_get_rowstride(picture) + 3 * x,
                   (int)level(x, y, 255), 3);
    char *bytes = NULL;
    size_t size = 0;
    return gdk_pixbuf_save_to_buffer(picture, &bytes, &size, type, NULL, NULL) ? g_bytes_new_take(bytes, size)
                                                                               : NULL;
}

GBytes *samples_tga(int width, int height, bool with_runs)
{
    const uint8_t header[18] = {
        [2] = with_runs ? 11 : 3, [12] = (uint8_t)width, [14] = (uint8_t)height, [16] = 8};
    GByteArray *file = g_byte_array_append(g_byte_array_new(), header, sizeof header);
    for (int i = 0; i < width * height; i++) {
        /* A run of one and a literal of one, by turns. */
        append_number(file, i % 2 ? 128 : 0, with_runs, false);
        append_number(file, level(i % width, height - 1 - i / width, 255), 1, false);
    }
    return g_byte_array_free_to_bytes(file);
}

GBytes *samples_pgm(int width, int height, int white, bool as_text)
{
    g_autofree char *header =
        g_strdup_printf("P%d\n# 3 hills\n%d %d\n%d\n", as_text ? 2 : 5, width, height, white);
    GByteArray *file =
        g_byte_array_append(g_byte_array_new(), (const uint8_t *)header, (guint)strlen(header));
    for (int i = 0; i < width * height; i++) {
        char text[16];
        unsigned sample = level(i % width, i / width, white);
        if (as_text)
            g_byte_array_append(file, (const uint8_t *)text,
                                (guint)g_snprintf(text, sizeof text, "%u%c", sample,
                                                  i % 7 && i + 1 < width * height ? ' ' : '\n'));
        else
            append_number(file, sample, white > 255 ? 2 : 1, true);
    }
    return g_byte_array_free_to_bytes(file);
}

typedef struct {
    const char *rows;
    size_t row_bytes;
} Rows;

static void read_rows(int first, int count, void *samples, void *data)
{
    const Rows *rows = data;
    memcpy(samples, rows->rows + (size_t)first * rows->row_bytes, (size_t)count * rows->row_bytes);
}

MrnRaster samples_raster(int width, int height, int channels, MrnSampleType type, const void *rows)
{
    static Rows current;
    current = (Rows){rows, (size_t)(width * channels) << type};
    return (MrnRaster){width, height, channels, type, read_rows, &current};
}

void samples_write(const char *path, MrnRasterFormat format, const MrnRaster *raster)
{
    g_autoptr(MrnOutputSet) set = mrn_output_set_new();
    GError *error = NULL;
    if (mrn_raster_write(set, path, format, raster, NULL, &error))
        mrn_output_set_commit(set, &error);
    g_assert_no_error(error);
}

GBytes *samples_encode_png(const MrnRaster *raster)
{
    g_autoptr(MrnOutputSet) set = mrn_output_set_new();
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "never-committed.png", NULL);
    MrnOutput *output = mrn_output_set_add(set, path, NULL);
    g_assert_true(mrn_raster_append_png(output, raster, NULL, NULL) && mrn_output_close(output, NULL));
    return samples_load(mrn_output_get_temporary_path(output));
}

const char *samples_save(const char *path, GBytes *bytes)
{
    g_assert_true(g_file_set_contents_full(path, g_bytes_get_data(bytes, NULL),
                                           (gssize)g_bytes_get_size(bytes), G_FILE_SET_CONTENTS_NONE, 0666,
                                           NULL));
    g_assert_cmpint(truncate(path, (off_t)g_bytes_get_size(bytes)), ==, 0);
    g_bytes_unref(bytes);
    return path;
}

const char *samples_save_text(const char *path, const char *text)
{
    return samples_save(path, g_bytes_new(text, strlen(text)));
}

GBytes *samples_load(const char *path)
{
    char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(path, &bytes, &size, NULL));
    return g_bytes_new_take(bytes, size);
}

MrnTerrain *samples_try(const char *path, const char *options, MrnImportReport *report, GError **error)
{
    g_auto(MrnImportOptions) parsed = {0};
    g_auto(GStrv) words = g_strsplit(options, " ", -1);
    for (char **word = words; *word; word++) {
        g_auto(GStrv) halves = g_strsplit(*word, "=", 2);
        g_assert_true(mrn_import_options_set(&parsed, halves[0], halves[1], NULL));
    }
    return mrn_import(path, &parsed, report, NULL, error);
}

MrnTerrain *samples_open(const char *path, const char *options, MrnImportReport *report)
{
    GError *error = NULL;
    MrnTerrain *terrain = samples_try(path, options, report, &error);
    g_assert_no_error(error);
    return terrain;
}

void samples_assert_refused(const char *path, const char *options, const char *words)
{
    GError *error = NULL;
    g_assert_null(samples_try(path, options, NULL, &error));
    g_assert_true(g_str_has_prefix(error->message, path) && !strchr(error->message, '\n'));
    assert_error_says(error, words);
}

void samples_assert_hill(const MrnTerrain *terrain, double low, double high, double tolerance)
{
    for (int y = 0; y < terrain->height; y++)
        for (int x = 0; x < terrain->width; x++)
            if (!(fabs(mrn_grid_get_float(terrain->heights, x, y) -
                       (low + (high - low) * samples_hill(x, y))) <= tolerance))
                g_error("at %d, %d is %g, not %g", x, y, mrn_grid_get_float(terrain->heights, x, y),
                        low + (high - low) * samples_hill(x, y));
}

bool samples_has_note(const MrnImportReport *report, const char *words)
{
    for (guint i = 0; i < report->notes->len; i++)
        if (strstr(report->notes->pdata[i], words))
            return true;
    return false;
}

void samples_assert_prefixes_refused(const char *path, size_t dense)
{
    g_autoptr(MrnTerrain) whole = samples_open(path, "", NULL);
    g_autoptr(GBytes) bytes = samples_load(path);
    for (size_t size = g_bytes_get_size(bytes), stride = size / 61 + 1; size > 0;) {
        size -= size > dense && size + 8 < g_bytes_get_size(bytes) ? MIN(stride, size - dense) : 1;
        g_assert_cmpint(truncate(path, (off_t)size), ==, 0);
        g_autoptr(GError) error = NULL;
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain = samples_try(path, "", &report, &error);
        /* Nothing marks the end of a text grid, so a cut in its last number can only be warned of. */
        if (terrain && !mrn_terrain_equal(terrain, whole) && !samples_has_note(&report, "cut off"))
            g_error("%s opens as another terrain when cut to %zu of %zu bytes", path, size,
                    g_bytes_get_size(bytes));
        g_assert_true(terrain || g_str_has_prefix(error->message, path));
    }
}
