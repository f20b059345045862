/* A camera in front of a picture of some size: the arithmetic between the ground and pixels. Pixels are
 * counted from the top left. Matrices take metres from the eye, which keeps floats exact enough. */
#pragma once

#include "render/camera.h"
#include "terrain/pick.h"

#include <cglm/types.h>

typedef struct {
    MrnPose pose;
    int width, height;
    bool orthographic;
    double focal;   /* pixels that a metre takes one metre ahead; if orthographic, anywhere */
    double stretch; /* how much larger a thing looks in a corner of the picture than in its centre */
    double near;
    double spacing[2];
} MrnLens;

/* The space over some samples, between two heights. With an empty rectangle it holds nothing. */
typedef struct {
    MrnRect rect;
    float low, high;
} MrnBox;

/* The space seen through a rectangle of pixels. */
typedef struct {
    const MrnLens *lens;
    vec4 planes[6];
} MrnFrustum;

MrnLens mrn_lens_make(const MrnCamera *camera, const MrnTerrain *terrain, int width, int height);

static inline MrnRect mrn_lens_bounds(const MrnLens *lens)
{
    return (MrnRect){0, 0, lens->width, lens->height};
}

/* The ray through a place in the picture. Its direction advances one metre along the line of sight. */
MrnRay mrn_lens_get_ray(const MrnLens *lens, double x, double y);

/* Returns false for a point behind the near plane. */
bool mrn_lens_project(const MrnLens *lens, const double point[3], double *x, double *y);

/* From metres east, south and up of the eye to clip space, for the given part of the picture. */
void mrn_lens_get_matrix(const MrnLens *lens, double x, double y, double width, double height, mat4 matrix);

/* The pixels that a metre takes at the nearest point of a box. */
float mrn_lens_get_scale(const MrnLens *lens, MrnBox box);

/* The most pixels that an upright metre takes in the part of a box that is in view. Without perspective it
 * counts as if seen from the side, which keeps detail in wireframes. */
float mrn_lens_get_upright_scale(const MrnLens *lens, MrnBox box);

/* A rectangle around all the pixels that a box may touch. */
MrnRect mrn_lens_cover(const MrnLens *lens, MrnBox box);

/* The frustum borrows the lens. */
MrnFrustum mrn_frustum_make(const MrnLens *lens, MrnRect pixels);
bool mrn_frustum_meets(const MrnFrustum *frustum, MrnBox box);

static inline MrnBox mrn_box_make(MrnRect rect, MrnBounds bounds)
{
    return (MrnBox){rect, bounds.low, bounds.high};
}

/* The box that holds the ground over some samples. */
static inline MrnBox mrn_box_of_ground(const MrnPyramid *ground, MrnRect rect)
{
    return mrn_box_make(rect, mrn_pyramid_measure(ground, rect));
}

MrnBox mrn_box_union(MrnBox a, MrnBox b);
