/* What the ground looks like at each place, however coarse the triangles there: its normals, tint, holes,
 * weights and colour map in pages, and the materials' detail textures. */
#pragma once

#include "render/settings.h"
#include "render/shading/pages.h"

typedef struct {
    MrnGl *gl;
    const MrnTerrain *terrain; /* borrowed during an update */
    MrnMask tint;
    bool textured, has_holes;
    bool has_heights;  /* in a last layer, for what is drawn by height: the triangles are too coarse for it */
    int weight_layers; /* four materials each; none unless textured */
    MrnPages *pages;
    MrnPages *color_pages; /* NULL without a colour map */
    int color_size[2];

    MrnTexture details;
    MrnMaterial looks[MRN_MAX_MATERIALS]; /* of the layers of `details`, without their paint */
    float averages[MRN_MAX_MATERIALS][3];
} MrnGroundTextures;

/* Follows a change of the terrain or the settings. Returns the samples whose look may change. Sets
 * `emptied` if pages must be chosen before the next frame. */
MrnRect mrn_ground_textures_update(MrnGroundTextures *textures, const MrnTerrain *terrain,
                                   const MrnViewSettings *settings, MrnChange change, bool *emptied);

/* As mrn_pages_choose(), after an update. */
MrnRect mrn_ground_textures_choose(MrnGroundTextures *textures, const MrnPyramid *ground, const MrnLens *lens,
                                   int *loads);

/* Smooth details are filtered between their levels, and along the slant at which they are seen. */
void mrn_ground_textures_set_filter(const MrnGroundTextures *textures, bool smooth);

void mrn_ground_textures_bind(const MrnGroundTextures *textures);

/* Leaves it empty, and fit for another terrain. */
void mrn_ground_textures_clear(MrnGroundTextures *textures);
