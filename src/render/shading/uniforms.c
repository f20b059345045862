#include "render/shading/uniforms.h"

#include <cglm/cglm.h>

/* How much haze there is across the terrain's longer side. */
#define HAZE 0.42
/* Water hides the ground at this share of the span of heights. */
#define WATER_CLARITY 0.06

const double mrn_sample_offsets[MRN_PIXEL_SAMPLES][2] = {
    {0.0, 0.0}, {0.2, 0.4}, {-0.2, -0.4}, {0.4, -0.2}, {-0.4, 0.2}};

typedef struct {
    mat4 projection;
    vec4 eye, spacing, last, forward, picture, ray_corner, ray_x, ray_y;
    vec4 sun, sun_color, sky_color, horizon_color, zenith_color, background, haze, water;
    vec4 light_place, color_place, ramp, lines;
    vec4 materials[MRN_MAX_MATERIALS];
} Uniforms;

static void put(vec4 to, double x, double y, double z, double w)
{
    glm_vec4_copy((vec4){(float)x, (float)y, (float)z, (float)w}, to);
}

static void describe_view(Uniforms *to, const MrnFrameFacts *facts, int sample)
{
    const MrnLens *lens = facts->lens;
    const MrnPose *pose = &lens->pose;
    const double *spacing = lens->spacing, *offset = mrn_sample_offsets[sample];
    mrn_lens_get_matrix(lens, offset[0], offset[1], lens->width, lens->height, to->projection);
    put(to->eye, pose->eye[0] / spacing[0], pose->eye[1] / spacing[1], pose->eye[2], lens->orthographic);
    put(to->spacing, spacing[0], spacing[1], 1.0 / spacing[0], 1.0 / spacing[1]);
    put(to->last, facts->terrain->width - 1, facts->terrain->height - 1, facts->height_bounds.foot,
        lens->near);
    put(to->forward, pose->forward[0], pose->forward[1], pose->forward[2], 1.0 / lens->focal);
    for (int axis = 0; axis < 3; axis++) {
        double right = pose->right[axis] / lens->focal, up = pose->up[axis] / lens->focal;
        to->ray_x[axis] = (float)right;
        to->ray_y[axis] = (float)up;
        to->ray_corner[axis] =
            (float)(right * (offset[0] - lens->width / 2.0) - up * (offset[1] + lens->height / 2.0));
    }
    put(to->picture, lens->width, lens->height, facts->line_width, 0.0);
}

static void describe_light(Uniforms *to, const MrnViewSettings *settings)
{
    double azimuth = mrn_radians(settings->sun_azimuth), altitude = mrn_radians(settings->sun_altitude);
    put(to->sun, sin(azimuth) * cos(altitude), -cos(azimuth) * cos(altitude), sin(altitude), 0.0);
    /* A low sun shines through more air, which takes its blue; the exposure makes up for part of its
     * slant. */
    double air = 1.0 / (sin(altitude) + 0.09), strength = 1.16 / (0.35 + 0.85 * sin(altitude));
    put(to->sun_color, strength * exp(-0.02 * air), strength * exp(-0.065 * air),
        strength * exp(-0.145 * air), 0.0);
    float day = (float)fmin(sin(altitude) / 0.38, 1.0);
    glm_vec3_lerp((vec3){0.2f, 0.22f, 0.34f}, (vec3){0.27f, 0.345f, 0.47f}, day, to->sky_color);
    glm_vec3_lerp((vec3){0.66f, 0.38f, 0.24f}, (vec3){0.52f, 0.61f, 0.72f}, day, to->horizon_color);
    glm_vec3_lerp((vec3){0.02f, 0.06f, 0.2f}, (vec3){0.02f, 0.19f, 0.52f}, day, to->zenith_color);
    for (int channel = 0; channel < 3; channel++)
        to->background[channel] = mrn_color_channel(settings->background, channel);
}

/* Haze starts where the terrain does, so that it is as clear from afar as from its edge. */
static void describe_air(Uniforms *to, const MrnFrameFacts *facts)
{
    const MrnLens *lens = facts->lens;
    double extent = mrn_terrain_longer_extent(facts->terrain);
    double span = fmax(facts->height_bounds.high - facts->height_bounds.low, 1e-3 * extent);
    MrnBox foot = {mrn_terrain_bounds(facts->terrain), facts->height_bounds.foot, facts->height_bounds.foot};
    if (!facts->settings->plain && !lens->orthographic)
        put(to->haze, lens->focal / mrn_lens_get_scale(lens, foot), HAZE / extent, 0.0, 0.0);
    put(to->water, facts->settings->water_level, 1.0 / (WATER_CLARITY * span), 0.0, 0.0);
    put(to->ramp, facts->height_bounds.low, 1.0 / span, facts->terrain->color_balance, 0.0);
}

static void describe_ground(Uniforms *to, const MrnFrameFacts *facts)
{
    const MrnTerrain *terrain = facts->terrain;
    const MrnTexture *light = &facts->light->texture;
    const int *color = facts->textures->color_size;
    double step = facts->light->map.step;
    put(to->light_place, 1.0 / (step * light->width), 1.0 / (step * light->height), 0.5 / light->width,
        0.5 / light->height);
    put(to->color_place, color[0] / (terrain->width - 1.0), color[1] / (terrain->height - 1.0), color[0] - 1,
        color[1] - 1);
    double contours = facts->settings->contour_interval, grid = facts->settings->grid_interval;
    put(to->lines, contours > 0.0 ? 1.0 / contours : 0.0, grid > 0.0 ? 1.0 / grid : 0.0, 0.0, 0.0);
    for (int i = 0; i < terrain->n_materials; i++) {
        const float *mean = facts->textures->averages[i];
        put(to->materials[i], mean[0], mean[1], mean[2], 1.0 / terrain->materials[i].tile_size);
    }
}

void mrn_uniforms_upload(MrnGl *gl, MrnBuffer *buffer, const MrnFrameFacts *facts, int sample)
{
    Uniforms uniforms = {0};
    describe_view(&uniforms, facts, sample);
    describe_light(&uniforms, facts->settings);
    describe_air(&uniforms, facts);
    describe_ground(&uniforms, facts);
    uniforms.haze[2] = (float)sample / MRN_PIXEL_SAMPLES;
    mrn_buffer_fill(gl, buffer, GL_UNIFORM_BUFFER, &uniforms, sizeof uniforms);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer->name);
}
