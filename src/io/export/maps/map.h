/* One picture of a rectangle of the terrain, with a pixel for each sample. */
#pragma once

#include "io/export/export-job.h"
#include "io/export/maps/texels.h"
#include "io/formats/raster-writer.h"
#include "terrain/hillshade.h"

typedef struct {
    const MrnTerrain *terrain;
    MrnRect rect;
    MrnMap map;
    MrnSampleType type;
    bool south_first;

    double black, white; /* heights: the metres of 0 and of the largest value (for floats, 1) */
    bool in_metres;      /* heights: floats are left as they are */
    bool has_voids;      /* heights: holes are NaN */
    int first_material;  /* weights: the index of the material in the first channel */
    bool grey;           /* weights: one channel, not four */
    bool directx;        /* normals: green points south */
    bool inverted;       /* planes: white where there is none */
    MrnSunlight sun;     /* hillshade */
    int texture_size;    /* colour: pixels along the longer side, or 0 for one a sample */
} MrnMapPicture;

/* The ground's colour for a mesh over `rect`. */
static inline MrnMapPicture mrn_map_describe_texture(const MrnTerrain *terrain, MrnRect rect, int size)
{
    return (MrnMapPicture){
        .terrain = terrain, .rect = rect, .map = MRN_MAP_COLOR, .type = MRN_SAMPLE_U8, .texture_size = size};
}

int mrn_map_count_channels(MrnMap map, bool grey);

MrnTexels mrn_map_get_texels(const MrnMapPicture *picture);

/* All of a small picture. */
void *mrn_map_dup_samples(const MrnMapPicture *picture);
bool mrn_map_append_png(const MrnMapPicture *picture, MrnOutput *output, MrnProgress *progress,
                        GError **error);
bool mrn_map_write(const MrnMapPicture *picture, MrnOutputSet *set, const char *path, MrnRasterFormat format,
                   MrnProgress *progress, GError **error);
