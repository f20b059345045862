#include "render/lens.h"

#include "base/kernel.h"

#include <cglm/cglm.h>

/* Of the terrain's longer side. */
#define NEAREST_SHARE 1e-5
/* Pixels, for rounding and for the offsets of the samples that smooth edges. */
#define MARGIN 1

static double distance_outside(double position, double low, double high)
{
    return MAX(MAX(low - position, position - high), 0.0);
}

MrnLens mrn_lens_make(const MrnCamera *camera, const MrnTerrain *terrain, int width, int height)
{
    MrnLens lens = {
        .pose = mrn_camera_get_pose(camera),
        .width = width,
        .height = height,
        .orthographic = camera->kind == MRN_CAMERA_TOP,
        .focal = height / 2.0 / tan(mrn_radians(MRN_FIELD_OF_VIEW / 2.0)),
        .spacing = {terrain->spacing_x, terrain->spacing_y},
    };
    lens.stretch = lens.orthographic ? 1.0 : hypot(1.0, hypot(width, height) / 2.0 / lens.focal);
    if (lens.orthographic)
        lens.focal /= camera->distance;
    /* Heights play no part in the near plane, so that an edit leaves the depths elsewhere as they are. */
    double outside = hypot(distance_outside(lens.pose.eye[0], 0.0, mrn_terrain_extent_x(terrain)),
                           distance_outside(lens.pose.eye[1], 0.0, mrn_terrain_extent_y(terrain)));
    lens.near = fmax(NEAREST_SHARE * mrn_terrain_longer_extent(terrain), outside / 4.0);
    return lens;
}

MrnRay mrn_lens_get_ray(const MrnLens *lens, double x, double y)
{
    const MrnPose *pose = &lens->pose;
    double right = (x - lens->width / 2.0) / lens->focal, up = (lens->height / 2.0 - y) / lens->focal;
    MrnRay ray;
    for (int axis = 0; axis < 3; axis++) {
        double aside = right * pose->right[axis] + up * pose->up[axis];
        ray.origin[axis] = pose->eye[axis] + (lens->orthographic ? aside : 0.0);
        ray.direction[axis] = pose->forward[axis] + (lens->orthographic ? 0.0 : aside);
    }
    return ray;
}

bool mrn_lens_project(const MrnLens *lens, const double point[3], double *x, double *y)
{
    const MrnPose *pose = &lens->pose;
    double offset[3] = {point[0] - pose->eye[0], point[1] - pose->eye[1], point[2] - pose->eye[2]};
    double ahead = lens->orthographic ? 1.0 : mrn_dot(offset, pose->forward);
    if (!lens->orthographic && ahead < lens->near)
        return false;
    *x = lens->width / 2.0 + mrn_dot(offset, pose->right) * lens->focal / ahead;
    *y = lens->height / 2.0 - mrn_dot(offset, pose->up) * lens->focal / ahead;
    return true;
}

void mrn_lens_get_matrix(const MrnLens *lens, double x, double y, double width, double height, mat4 matrix)
{
    const MrnPose *pose = &lens->pose;
    double shift_x = (lens->width - 2.0 * x - width) / width;
    double shift_y = (2.0 * y + height - lens->height) / height;
    for (int column = 0; column < 4; column++) {
        bool axis = column < 3;
        double w = lens->orthographic ? !axis : axis ? pose->forward[column] : 0.0;
        double right = axis ? pose->right[column] : 0.0, up = axis ? pose->up[column] : 0.0;
        /* This only clips at the near plane. The depth that is tested comes from shaders/surface.frag. */
        double z = lens->orthographic || axis ? 0.0 : -lens->near;
        matrix[column][0] = (float)(2.0 * lens->focal / width * right + shift_x * w);
        matrix[column][1] = (float)(2.0 * lens->focal / height * up + shift_y * w);
        matrix[column][2] = (float)z;
        matrix[column][3] = (float)w;
    }
}

static void find_corners(const MrnLens *lens, MrnBox box, vec3 corners[2])
{
    const double *eye = lens->pose.eye;
    corners[0][0] = (float)(box.rect.x0 * lens->spacing[0] - eye[0]);
    corners[0][1] = (float)(box.rect.y0 * lens->spacing[1] - eye[1]);
    corners[0][2] = (float)(box.low - eye[2]);
    corners[1][0] = (float)((box.rect.x1 - 1) * lens->spacing[0] - eye[0]);
    corners[1][1] = (float)((box.rect.y1 - 1) * lens->spacing[1] - eye[1]);
    corners[1][2] = (float)(box.high - eye[2]);
}

float mrn_lens_get_scale(const MrnLens *lens, MrnBox box)
{
    if (lens->orthographic)
        return (float)lens->focal;
    vec3 corners[2], nearest;
    find_corners(lens, box, corners);
    for (int axis = 0; axis < 3; axis++)
        nearest[axis] = mrn_clamp(0.0f, corners[0][axis], corners[1][axis]);
    return (float)lens->focal / mrn_max(glm_vec3_norm(nearest), (float)lens->near);
}

/* What shows of an upright metre is less from above, which bounds it for one box; and the lens's pitch bounds
 * it for the whole picture. */
float mrn_lens_get_upright_scale(const MrnLens *lens, MrnBox box)
{
    if (lens->orthographic)
        return (float)lens->focal;
    vec3 corners[2];
    find_corners(lens, box, corners);
    float east = mrn_max(-corners[0][0], corners[1][0]), south = mrn_max(-corners[0][1], corners[1][1]);
    float up = mrn_clamp(0.0f, corners[0][2], corners[1][2]), level = east * east + south * south;
    float share = up == 0.0f ? 1.0f : sqrtf(level / (level + up * up)), stretch = (float)lens->stretch;
    double lean = fabs(lens->pose.forward[2]) / 2.0 / lens->focal;
    double across = lens->width * lean, along = fabs(lens->pose.up[2]) + lens->height * lean;

    float depth = 0.0f, scale = mrn_lens_get_scale(lens, box) * stretch;
    for (int axis = 0; axis < 3; axis++)
        depth += corners[lens->pose.forward[axis] < 0.0][axis] * (float)lens->pose.forward[axis];
    if (depth > 0.0f)
        scale = mrn_min(scale, (float)lens->focal / depth);
    return scale * mrn_min(share * stretch, (float)sqrt(across * across + along * along));
}

MrnRect mrn_lens_cover(const MrnLens *lens, MrnBox box)
{
    if (mrn_rect_is_empty(box.rect))
        return (MrnRect){0};
    double left = lens->width, top = lens->height, right = 0.0, bottom = 0.0;
    for (int corner = 0; corner < 8; corner++) {
        double point[3] = {(corner & 1 ? box.rect.x1 - 1 : box.rect.x0) * lens->spacing[0],
                           (corner & 2 ? box.rect.y1 - 1 : box.rect.y0) * lens->spacing[1],
                           corner & 4 ? box.high : box.low};
        double x = 0.0, y = 0.0;
        if (!mrn_lens_project(lens, point, &x, &y)) {
            MrnFrustum all = mrn_frustum_make(lens, mrn_lens_bounds(lens));
            return mrn_frustum_meets(&all, box) ? mrn_lens_bounds(lens) : (MrnRect){0};
        }
        left = MIN(left, x - MARGIN);
        top = MIN(top, y - MARGIN);
        right = MAX(right, x + MARGIN);
        bottom = MAX(bottom, y + MARGIN);
    }
    MrnRect pixels = {(int)MAX(left, 0.0), (int)MAX(top, 0.0), (int)ceil(MIN(right, lens->width)),
                      (int)ceil(MIN(bottom, lens->height))};
    return mrn_rect_intersect(pixels, mrn_lens_bounds(lens));
}

MrnFrustum mrn_frustum_make(const MrnLens *lens, MrnRect pixels)
{
    MrnFrustum frustum = {.lens = lens};
    mat4 matrix;
    pixels = mrn_rect_grow(pixels, MARGIN);
    mrn_lens_get_matrix(lens, pixels.x0, pixels.y0, mrn_rect_width(pixels), mrn_rect_height(pixels), matrix);
    glm_frustum_planes(matrix, frustum.planes);
    /* There is no far plane, and from straight above no near one either. */
    for (int plane = lens->orthographic ? GLM_NEAR : GLM_FAR; plane <= GLM_FAR; plane++)
        glm_vec4_copy(frustum.planes[GLM_LEFT], frustum.planes[plane]);
    return frustum;
}

bool mrn_frustum_meets(const MrnFrustum *frustum, MrnBox box)
{
    vec3 corners[2];
    find_corners(frustum->lens, box, corners);
    return glm_aabb_frustum(corners, (vec4 *)frustum->planes);
}

MrnBox mrn_box_union(MrnBox a, MrnBox b)
{
    if (mrn_rect_is_empty(a.rect))
        return b;
    if (mrn_rect_is_empty(b.rect))
        return a;
    return (MrnBox){mrn_rect_union(a.rect, b.rect), mrn_min(a.low, b.low), mrn_max(a.high, b.high)};
}
