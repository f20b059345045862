/* Terrain-RGB tiles for web maps, with their TileJSON and a page that shows them in MapLibre. */
#include "io/presets/instructions.h"
#include "io/presets/mercator.h"

#define SIDE MRN_MERCATOR_TILE_SIDE
#define MOST_TILES 200000
/* Terrain-RGB counts decimetres from here, in 24 bits. */
#define LOWEST (-10000.0)
#define TOP_CODE 0xffffff

static bool lay_out(MrnPresetFolder *folder, GError **error)
{
    const MrnTerrain *terrain = folder->job->terrain;
    mrn_preset_lay_out_within(folder, terrain->width, terrain->height, MRN_MAX_SIDE);
    folder->layout = mrn_mercator_new(terrain, error);
    if (!folder->layout)
        return false;
    double count = mrn_mercator_count_tiles(folder->layout);
    return count <= MOST_TILES ||
           mrn_fail(error, MRN_ERROR_LIMIT,
                    _("that would be %.0f web tiles, and %d is the limit; crop or resize the terrain"), count,
                    MOST_TILES);
}

/* Beside the terrain it is 0, as a web map takes it to be where there is no tile. Browsers would spoil the
 * colours of transparent pixels. */
static void encode_rows(int first, int count, void *samples, void *data)
{
    const float *heights = (const float *)data + first * SIDE;
    uint8_t *to = samples;
    for (int i = 0; i < count * SIDE; i++) {
        double code = ((isnan(heights[i]) ? 0.0 : heights[i]) - LOWEST) * 10 + 0.5;
        for (int shift = 16; shift >= 0; shift -= 8)
            *to++ = (uint8_t)((int)CLAMP(code, 0, TOP_CODE) >> shift);
    }
}

static bool write_tile(MrnWebTile tile, const float *heights, const void *data, GError **error)
{
    const MrnExportJob *job = data;
    g_autofree char *level = g_strdup_printf("%s/%d", job->path, tile.zoom);
    g_autofree char *column = g_strdup_printf("%s/%d", level, tile.x);
    g_autofree char *path = g_strdup_printf("%s/%d.png", column, tile.y);
    MrnRaster raster = {SIDE, SIDE, 3, MRN_SAMPLE_U8, encode_rows, (void *)heights};
    return mrn_output_set_add_folder(job->set, level, error) &&
           mrn_output_set_add_folder(job->set, column, error) &&
           mrn_raster_write(job->set, path, MRN_RASTER_PNG, &raster, NULL, error);
}

static bool write_tiles(const MrnPresetFolder *folder, const MrnPresetPicture *picture, const char *path,
                        MrnProgress *progress, GError **error)
{
    return mrn_mercator_cut(folder->layout, folder->terrain, write_tile, folder->job, progress, error);
}

static char *make_tile_json(const MrnPresetFolder *folder)
{
    const MrnMercator *map = folder->layout;
    double bounds[4], centre[2];
    mrn_mercator_get_degrees(map, bounds, centre);
    return g_strdup_printf("{\n"
                           "  \"tilejson\": \"3.0.0\",\n"
                           "  \"tiles\": [\"{z}/{x}/{y}.png\"],\n"
                           "  \"encoding\": \"mapbox\",\n"
                           "  \"tileSize\": %d,\n"
                           "  \"minzoom\": 0,\n"
                           "  \"maxzoom\": %d,\n"
                           "  \"bounds\": [%s, %s, %s, %s],\n"
                           "  \"center\": [%s, %s, %d],\n"
                           "  \"heights\": [%s, %s]\n"
                           "}\n",
                           SIDE, map->zoom, mrn_number_text(bounds[0]).text, mrn_number_text(bounds[1]).text,
                           mrn_number_text(bounds[2]).text, mrn_number_text(bounds[3]).text,
                           mrn_number_text(centre[0]).text, mrn_number_text(centre[1]).text,
                           mrn_mercator_get_overview_zoom(map), mrn_typed(folder->min).text,
                           mrn_typed(folder->max).text);
}

static void fill(MrnPresetFolder *folder)
{
    const MrnMercator *map = folder->layout;
    mrn_preset_add_picture(folder, (MrnPresetPicture){.carries = MRN_CARRIES_HEIGHTS, .write = write_tiles},
                           "Z/X/Y.png");
    mrn_preset_add_text(folder, "tiles.json", make_tile_json);
    mrn_export_note(folder->job, _("zoom levels 0 to %d in Web Mercator, with height 0 around the terrain"),
                    map->zoom);
    if (map->is_cut)
        mrn_export_note(folder->job, _("web maps end at a latitude of 85°, so the rest is left out"));
    if (folder->min < LOWEST || folder->max > LOWEST + TOP_CODE / 10.0)
        mrn_export_note(folder->job,
                        _("Terrain-RGB holds heights from -10,000 to 1,667,721 m; the others are clipped"));
}

static void describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    const MrnMercator *map = folder->layout;
    mrn_steps_add(steps, MRN_STEP_NUMBERED, N_("To look at it, run this in the folder:"));
    mrn_steps_set(steps, NULL, "python3 -m http.server --bind 127.0.0.1");
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("Open this address in a browser. The page fetches MapLibre from unpkg.com."));
    mrn_steps_set(steps, NULL, "http://127.0.0.1:8000/index.html");
    mrn_steps_add(steps, MRN_STEP_NUMBERED,
                  N_("For a map of your own, put the folder on a web server, and add a source with:"));
    mrn_steps_set(steps, "type", "raster-dem");
    mrn_steps_set(steps, "tiles", "https://SERVER/FOLDER/{z}/{x}/{y}.png");
    mrn_steps_set(steps, "encoding", "mapbox");
    mrn_steps_set(steps, "tileSize", "%d", SIDE);
    mrn_steps_set(steps, "maxzoom", "%d", map->zoom);
    mrn_steps_add(steps, MRN_STEP_MORE,
                  N_("Or give it tiles.json as its url, once that has the same full address under tiles."));
}

const MrnPreset mrn_preset_web_tiles = {
    .name = "web-tiles",
    .label = "MapLibre, Mapbox",
    .hint = N_(
        "Terrain-RGB tiles for a web map, and a page that shows them. The terrain needs a place on Earth."),
    .sides = "any, with a georeference; up to 200,000 tiles",
    .own_range = true,
    .on_earth = true,
    .lay_out = lay_out,
    .choose_range = mrn_preset_choose_extremes,
    .fill = fill,
    .describe = describe,
    .script = "index.html",
};
