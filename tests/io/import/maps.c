#include "maps.h"

#include <archive.h>
#include <archive_entry.h>
#include <gdal_utils.h>
#include <locale.h>
#include <math.h>

static void put(GDALDatasetH map, int band, int x, int y, double value)
{
    g_assert_cmpint(
        GDALRasterIO(GDALGetRasterBand(map, band), GF_Write, x, y, 1, 1, &value, 1, 1, GDT_Float64, 0, 0), ==,
        CE_None);
}

GDALDatasetH maps_new(int bands)
{
    GDALDatasetH map =
        GDALCreate(GDALGetDriverByName("MEM"), "", MAPS_WIDTH, MAPS_HEIGHT, bands, GDT_Float64, NULL);
    for (int band = 1; band <= bands; band++)
        for (int y = 0; y < MAPS_HEIGHT; y++)
            for (int x = 0; x < MAPS_WIDTH; x++)
                put(map, band, x, y, maps_ground(x, y) + 1000 * (band - 1));
    return map;
}

GDALDatasetH maps_new_with_gap(double value)
{
    GDALDatasetH map = maps_new(2);
    for (int y = 0; y < MAPS_HEIGHT; y++) {
        for (int x = 0; x < MAPS_WIDTH; x++) {
            put(map, 1, x, y, maps_is_in_gap(x, y) ? value : maps_ground(x, y));
            put(map, 2, x, y, maps_is_in_gap(x, y) ? 0 : 255);
        }
    }
    return map;
}

static const char *finish(GDALDatasetH source, GDALDatasetH result, const char *path)
{
    g_assert_nonnull(result);
    GDALClose(result);
    GDALClose(source);
    return path;
}

const char *maps_translate(GDALDatasetH source, const char *path, const char *arguments)
{
    g_auto(GStrv) words = g_strsplit(arguments, " ", -1);
    GDALTranslateOptions *options = GDALTranslateOptionsNew(words, NULL);
    GDALDatasetH result = GDALTranslate(path, source, options, NULL);
    GDALTranslateOptionsFree(options);
    return finish(source, result, path);
}

const char *maps_warp(GDALDatasetH source, const char *path, const char *arguments)
{
    g_auto(GStrv) words = g_strsplit(arguments, " ", -1);
    GDALWarpAppOptions *options = GDALWarpAppOptionsNew(words, NULL);
    GDALDatasetH result = GDALWarp(path, NULL, 1, &source, options, NULL);
    GDALWarpAppOptionsFree(options);
    return finish(source, result, path);
}

const char *maps_cut(const char *path, const char *arguments)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_mkdir_with_parents(folder, 0777);
    maps_translate(maps_new(1), "whole.tif", MAPS_UTM);
    return maps_translate(GDALOpen("whole.tif", GA_ReadOnly), path, arguments);
}

const char *maps_pack(const char *path, const char *const *files)
{
    setlocale(LC_CTYPE, "C.UTF-8");
    struct archive *archive = archive_write_new();
    g_assert_cmpint(archive_write_set_format_filter_by_ext(archive, path), ==, ARCHIVE_OK);
    g_assert_cmpint(archive_write_open_filename(archive, path), ==, ARCHIVE_OK);
    for (; *files; files++) {
        g_autofree char *bytes = NULL;
        size_t size = 0;
        g_assert_true(g_file_get_contents(*files, &bytes, &size, NULL));
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, *files);
        archive_entry_set_size(entry, (la_int64_t)size);
        archive_entry_set_filetype(entry, AE_IFREG);
        g_assert_cmpint(archive_write_header(archive, entry), ==, ARCHIVE_OK);
        archive_write_data(archive, bytes, size);
        archive_entry_free(entry);
    }
    g_assert_cmpint(archive_write_free(archive), ==, ARCHIVE_OK);
    setlocale(LC_CTYPE, "C");
    return path;
}

void maps_assert_ground(const MrnTerrain *terrain, double scale, double offset, double tolerance)
{
    g_assert_cmpint(terrain->width, ==, MAPS_WIDTH);
    g_assert_cmpint(terrain->height, ==, MAPS_HEIGHT);
    for (int y = 0; y < MAPS_HEIGHT; y++) {
        for (int x = 0; x < MAPS_WIDTH; x++) {
            double found = mrn_grid_get_float(terrain->heights, x, y);
            g_assert_cmpfloat(fabs(found - scale * maps_ground(x, y) - offset), <=, tolerance);
        }
    }
}

void maps_assert_transform(const double found[6], const double expected[6])
{
    for (int i = 0; i < 6; i++)
        g_assert_cmpfloat(fabs(found[i] - expected[i]), <=, 1e-11 * MAX(fabs(expected[i]), 1));
}
