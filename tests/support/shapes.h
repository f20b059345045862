/* Small vector files, and what became of them. */
#pragma once

#include "support/trial.h"

#include "ops/route/measure.h"

static inline void shapes_save_text(const char *path, const char *text)
{
    g_assert_true(g_file_set_contents(path, text, -1, NULL));
}

/* Writes map.geojson with a feature of that type for each of the `coordinates`, which are joined by "|".
 * Their property `name` is a, b and so on. */
static inline void shapes_save(const char *type, const char *coordinates)
{
    g_auto(GStrv) parts = g_strsplit(coordinates, "|", -1);
    g_autoptr(GString) text = g_string_new("{\"type\":\"FeatureCollection\",\"features\":[");
    for (int i = 0; parts[i]; i++)
        g_string_append_printf(text,
                               "%s{\"type\":\"Feature\",\"properties\":{\"name\":\"%c\"},\"geometry\":{"
                               "\"type\":\"%s\",\"coordinates\":[%s]}}",
                               i ? "," : "", 'a' + i % 26, type, parts[i]);
    shapes_save_text("map.geojson", g_string_append(text, "]}")->str);
}

/* Of the top layer. */
static inline MrnRoadMeasures shapes_measure(const MrnTerrain *terrain)
{
    MrnRoadMeasures measures;
    g_assert_true(mrn_road_measure(terrain, terrain->n_layers - 1, &measures, NULL, NULL));
    return measures;
}

static inline int shapes_byte_at(const MrnGrid *grid, int x, int y)
{
    return *(const uint8_t *)mrn_grid_get_cell(grid, x, y);
}

static inline bool shapes_is_paved(const MrnTerrain *terrain, int x, int y)
{
    return shapes_byte_at(terrain->layers[terrain->n_layers - 1].paint, x, y) > 127;
}

#define SHAPES_UTM_WKT                                                                                       \
    "PROJCS[\"UTM 32\",GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",6378137,298.257223563]],"    \
    "PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433]],PROJECTION[\"Transverse_Mercator\"],"      \
    "PARAMETER[\"central_meridian\",9],PARAMETER[\"scale_factor\",0.9996],PARAMETER[\"false_easting\","      \
    "500000],"                                                                                               \
    "UNIT[\"metre\",1]]"

/* 10 m cells in UTM. The sample (50, 50) lies at 9° east and 45° north, and the meridian runs down its
 * column. */
static inline MrnTerrain *shapes_new_place(void)
{
    MrnTerrain *terrain = ground_plane(101, 101, 0.25f, 0.5f, 0.0f);
    terrain->spacing_x = terrain->spacing_y = 10.0;
    mrn_terrain_set_georeference(terrain, (double[]){500000 - 505, 10, 0, 4982950.4 + 505, 0, -10},
                                 SHAPES_UTM_WKT);
    return terrain;
}
