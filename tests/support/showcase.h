/* A small terrain that uses everything a project can hold. */
#pragma once

#include "support/trial.h"

static inline MrnTerrain *showcase_new(int width, int height)
{
    g_autoptr(MrnTerrain) plain = ground_plane(width, height, 10.0f, 0.25f, 0.5f);
    plain->spacing_x = 2.0;
    plain->spacing_y = 3.0;
    plain->range_min = -5.0;
    plain->range_max = 60.0;
    plain->source_step = 0.125;
    mrn_terrain_set_georeference(plain, (double[]){500000.5, 2, 0, 4100000.25, 0, -3},
                                 "LOCAL_CS[\"a; b\nc\"]");
    plain->last_export = g_ref_string_new("/exports/hills.glb\nmax-error=0.5");
    plain->view = g_ref_string_new("shading=clay sun-azimuth=120");
    for (int plane = MRN_PLANE_FLOW; plane <= MRN_PLANE_SEDIMENT; plane++)
        mrn_grid_write(plain->planes[plane], (MrnRect){plane, 1, plane + 1, 2},
                       &(uint8_t){(uint8_t)(50 * plane)});
    uint8_t *texture = g_malloc((size_t)4 * MRN_TEXTURE_SIZE * MRN_TEXTURE_SIZE);
    for (int at = 0; at < 4 * MRN_TEXTURE_SIZE * MRN_TEXTURE_SIZE; at++)
        texture[at] = (uint8_t)(at % 4 * 60);
    plain->materials[1].texture = g_bytes_new_take(texture, (size_t)4 * MRN_TEXTURE_SIZE * MRN_TEXTURE_SIZE);

    return trial_run(
        plain, "material-add name='Glühender Sand' pattern=sand tint=ff8040 tile-size=7.5 base=true\n"
               "material-rule material=3 slope=20:60 elevation=5:50 curvature=-9:9 noise=0.1:0.9 flow=0:1 "
               "wear=0:0.5 sediment=0:0.75 feather=0.5 roughness=0.25 noise-size=11\n"
               "paint path=6,6;20,9 radius=5 material=2 strength=0.75\n"
               "tint path=10,10 radius=6 color=204080\n"
               "color-map balance=0.375\n"
               "hole path=4,15 radius=3\n"
               "select path=16,3 radius=5\n"
               "layer-add name=Mound\n"
               "raise path=12,12 radius=8 amount=4\n"
               "layer-set name=Mound opacity=0.5 locked=true\n"
               "layer-add name='Hidden 언덕'\n"
               "raise path=20,6 radius=6 amount=-2\n"
               "layer-set name='Hidden 언덕' visible=false\n"
               "road name=Lane path=2,3;12,6;24,4 width=3;4;5 falloff=2 material=4\n"
               "river name=Brook path=22,20;3,18 width=4 falloff=3 depth=1.5\n"
               "layer-add name=Top\n");
}
