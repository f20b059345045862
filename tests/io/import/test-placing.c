/* Tiles, colour maps and weight images go where their georeference puts them. */
#include "maps.h"
#include "support/samples.h"
#include "support/trial.h"
#include "terrain/weights.h"

#include <glib/gstdio.h>

/* The numbers count from the south-east, the tiles overlap, and one has a scale of its own. */
static void test_tiles_go_where_they_belong(void)
{
    maps_cut("t_1_1.tif", "-srcwin 0 0 23 18");
    maps_cut("t_0_1.tif", "-srcwin 20 0 20 18 -ot Int16 -scale 0 1000 0 10000 -a_scale 0.1");
    maps_cut("t_1_0.tif", "-srcwin 0 15 23 15 -ot Int16");
    maps_cut("t_0_0.tif", "-srcwin 20 15 20 15");
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open("t_0_0.tif", "join-tiles", &report);
    maps_assert_ground(terrain, 1, 0, 1e-4);
    maps_assert_transform(terrain->georeference.transform, MAPS_TRANSFORM);
    g_assert_cmpint(report.voids, ==, 0);

    g_remove("t_1_1.tif");
    g_autoptr(MrnTerrain) gapped = samples_open("t_0_0.tif", "join-tiles", &report);
    g_assert_cmpint(report.voids, ==, 20 * 15);
    g_assert_cmpfloat(trial_at(gapped, 2, 20), ==, maps_ground(2, 20));
}

static void test_tiles_named_by_hemisphere(void)
{
    maps_cut("n01_w001.asc", "-srcwin 0 0 40 16");
    maps_cut("s01_e000.asc", "-srcwin 0 15 40 15");
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) alone = samples_open("s01_e000.asc", "", &report);
    g_assert_true(alone->height == 15 && report.guessed == MRN_GUESSED_TILES);
    g_autoptr(MrnTerrain) terrain = samples_open("s01_e000.asc", "join-tiles", NULL);
    maps_assert_ground(terrain, 1, 0, 0);
}

/* Green, with red over the terrain's columns 10 to 19 and rows 5 to 9. It reaches from 100 m west of the
 * terrain to its column 30, in pixels of 2 m. */
static const char *save_photo(const char *path, const char *system)
{
    GDALDatasetH photo = GDALCreate(GDALGetDriverByName("MEM"), "", 200, 250, 3, GDT_Byte, NULL);
    GDALFillRaster(GDALGetRasterBand(photo, 2), 255, 0);
    uint8_t red[3] = {255, 0, 0};
    g_assert_cmpint(
        GDALDatasetRasterIO(photo, GF_Write, 100, 75, 50, 25, red, 1, 1, GDT_Byte, 3, NULL, 0, 0, 0), ==,
        CE_None);
    maps_translate(photo, "photo.tif", "-a_srs EPSG:32632 -a_ullr 499900 5000100 500300 4999600");
    g_autofree char *arguments = g_strconcat("-overwrite -t_srs ", system, NULL);
    return maps_warp(GDALOpen("photo.tif", GA_ReadOnly), path, arguments);
}

static void assert_color(const MrnTerrain *terrain, int x, int y, uint32_t expected)
{
    const uint8_t *color = mrn_grid_get_cell(terrain->color, x * terrain->color->width / (MAPS_WIDTH - 1),
                                             y * terrain->color->height / (MAPS_HEIGHT - 1));
    g_assert_cmphex((uint32_t)color[0] << 24 | (uint32_t)color[1] << 16 | (uint32_t)color[2] << 8 | color[3],
                    ==, expected);
}

static void assert_material(const MrnTerrain *terrain, int x, int y, int material)
{
    uint8_t weights[MRN_MAX_MATERIALS];
    mrn_weights_read(terrain, (MrnLattice){x, y, 1, 1, 1}, weights);
    g_assert_cmpint(weights[material], ==, 255);
}

static void test_pictures_are_placed(void)
{
    static const char *const systems[] = {"EPSG:32632", "EPSG:4326", "EPSG:3857", "EPSG:32634"};
    maps_translate(maps_new(1), "ground.tif", MAPS_UTM);
    for (size_t i = 0; i < G_N_ELEMENTS(systems); i++) {
        save_photo("laid.tif", systems[i]);
        g_auto(MrnImportReport) report = {0};
        g_autoptr(MrnTerrain) terrain =
            samples_open("ground.tif", "color-map=laid.tif weights=laid.tif", &report);
        g_assert_true(samples_has_note(&report, "laid.tif covers"));
        static const int spots[][3] = {{11, 6, 0}, {18, 8, 0}, {8, 7, 1},
                                       {21, 7, 1}, {15, 3, 1}, {15, 11, 1}};
        for (size_t k = 0; k < G_N_ELEMENTS(spots); k++) {
            assert_color(terrain, spots[k][0], spots[k][1], spots[k][2] ? 0x00ff00ff : 0xff0000ff);
            assert_material(terrain, spots[k][0], spots[k][1], spots[k][2]);
        }
        assert_color(terrain, 38, 15, 0);
    }
}

static void test_stretching_and_refusing(void)
{
    maps_translate(GDALOpen(save_photo("laid.tif", "EPSG:32632"), GA_ReadOnly), "laid.png",
                   "-co WORLDFILE=YES");
    g_remove("laid.png.aux.xml");
    g_autoptr(MrnTerrain) ground =
        samples_open(maps_translate(maps_new(1), "ground.tif", MAPS_UTM), "", NULL);
    g_autoptr(MrnTerrain) placed = trial_run(ground, "color-map file=laid.png");
    assert_color(placed, 11, 6, 0xff0000ff);
    g_autoptr(MrnTerrain) stretched = trial_run(ground, "color-map file=laid.png stretch=true");
    assert_color(stretched, 11, 6, 0x00ff00ff);
    assert_color(stretched, 24, 10, 0xff0000ff);

    maps_translate(GDALOpen("laid.tif", GA_ReadOnly), "far.tif", "-a_srs EPSG:32633");
    trial_assert_refused(ground, "color-map file=far.tif", "does not overlap");
    trial_assert_refused(ground, "weights files=far.tif", "does not overlap");
}

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    GDALAllRegister();
    g_test_add_func("/placing/tiles-go-where-they-belong", test_tiles_go_where_they_belong);
    g_test_add_func("/placing/tiles-named-by-hemisphere", test_tiles_named_by_hemisphere);
    g_test_add_func("/placing/pictures-are-placed", test_pictures_are_placed);
    g_test_add_func("/placing/stretching-and-refusing", test_stretching_and_refusing);
    return g_test_run();
}
