/* What all shaders know about a frame: the block in shaders/frame.glsl. */
#pragma once

#include "render/shading/ground-textures.h"
#include "render/shading/light.h"

/* The heights that the picture is built around. They follow the ground between strokes. */
typedef struct {
    float low, high;
    float foot; /* of the walls */
} MrnHeightBounds;

typedef struct {
    const MrnTerrain *terrain;
    const MrnViewSettings *settings;
    const MrnLens *lens;
    const MrnGroundTextures *textures;
    const MrnLight *light;
    MrnHeightBounds height_bounds;
    double line_width; /* pixels of the picture, for marks */
} MrnFrameFacts;

/* The first sample of a pixel is at its centre; the others smooth edges. */
#define MRN_PIXEL_SAMPLES 5
extern const double mrn_sample_offsets[MRN_PIXEL_SAMPLES][2];

/* Fills `buffer` and binds it. */
void mrn_uniforms_upload(MrnGl *gl, MrnBuffer *buffer, const MrnFrameFacts *facts, int sample);

static inline float mrn_color_channel(uint32_t color, int channel)
{
    return (float)(color >> (16 - 8 * channel) & 255) / 255.0f;
}
