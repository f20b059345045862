#include "render/camera.h"

#include "base/kernel.h"

#define FRAMING_PITCH 36.0
/* The share of the picture that a framed terrain may take. */
#define FRAMING_FILL 0.92
#define FRAMING_POINTS 9
#define FRAMING_ROUNDS 6

MrnPose mrn_camera_get_pose(const MrnCamera *camera)
{
    double east = sin(mrn_radians(camera->heading)), north = cos(mrn_radians(camera->heading));
    bool top = camera->kind == MRN_CAMERA_TOP;
    double down = top ? 1.0 : sin(mrn_radians(camera->pitch));
    double level = top ? 0.0 : cos(mrn_radians(camera->pitch));
    MrnPose pose = {
        .right = {north, east, 0.0},
        .up = {east * down, -north * down, level},
        .forward = {east * level, -north * level, -down},
    };
    for (int axis = 0; axis < 3; axis++)
        pose.eye[axis] = camera->target[axis] - pose.forward[axis] * camera->distance;
    return pose;
}

bool mrn_camera_equal(const MrnCamera *a, const MrnCamera *b)
{
    return a->kind == b->kind && a->target[0] == b->target[0] && a->target[1] == b->target[1] &&
           a->target[2] == b->target[2] && a->heading == b->heading && a->pitch == b->pitch &&
           a->distance == b->distance;
}

MrnCamera mrn_camera_look_at(const double eye[3], const double target[3])
{
    double east = target[0] - eye[0], north = eye[1] - target[1], down = eye[2] - target[2];
    return (MrnCamera){
        .target = {target[0], target[1], target[2]},
        .heading = atan2(east, north) * MRN_DEGREES_PER_RADIAN,
        .pitch = atan2(down, hypot(east, north)) * MRN_DEGREES_PER_RADIAN,
        .distance = hypot(hypot(east, north), down),
    };
}

/* Backs away until a net of points on and under the ground fits, then centres what is seen. */
static void fit(MrnCamera *camera, const MrnTerrain *terrain, MrnBounds bounds, double aspect)
{
    MrnPose pose = mrn_camera_get_pose(camera);
    double slope = FRAMING_FILL * tan(mrn_radians(MRN_FIELD_OF_VIEW / 2.0));
    double top = -INFINITY, bottom = -INFINITY, side = 0.0;
    for (int i = 0; i < 2 * FRAMING_POINTS * FRAMING_POINTS; i++) {
        int column = i / 2 % FRAMING_POINTS, row = i / 2 / FRAMING_POINTS;
        double x = mrn_terrain_extent_x(terrain) * column / (FRAMING_POINTS - 1);
        double y = mrn_terrain_extent_y(terrain) * row / (FRAMING_POINTS - 1);
        double height = i % 2 ? bounds.low : mrn_terrain_height_at(terrain, x, y);
        double offset[3] = {x - camera->target[0], y - camera->target[1], height - camera->target[2]};
        double ahead = camera->kind == MRN_CAMERA_TOP ? 0.0 : mrn_dot(offset, pose.forward);
        top = fmax(top, mrn_dot(offset, pose.up) / slope - ahead);
        bottom = fmax(bottom, -mrn_dot(offset, pose.up) / slope - ahead);
        side = fmax(side, fabs(mrn_dot(offset, pose.right)) / (slope * aspect) - ahead);
    }
    camera->distance = fmax(side, fmax(top, bottom));
    mrn_camera_move(camera, pose.up, (top - bottom) * slope / 2.0);
}

void mrn_camera_frame(MrnCamera *camera, const MrnPyramid *ground, double aspect)
{
    const MrnTerrain *terrain = mrn_pyramid_get_terrain(ground);
    MrnBounds bounds = mrn_pyramid_measure(ground, mrn_terrain_bounds(terrain));
    *camera = (MrnCamera){
        .kind = camera->kind,
        .target = {mrn_terrain_extent_x(terrain) / 2.0, mrn_terrain_extent_y(terrain) / 2.0,
                   ((double)bounds.low + bounds.high) / 2.0},
        .pitch = FRAMING_PITCH,
    };
    for (int round = 0; round < FRAMING_ROUNDS; round++)
        fit(camera, terrain, bounds, aspect);
}

void mrn_camera_turn(MrnCamera *camera, const double pivot[3], double heading, double pitch)
{
    MrnPose before = mrn_camera_get_pose(camera);
    double offset[3];
    for (int axis = 0; axis < 3; axis++)
        offset[axis] = camera->target[axis] - pivot[axis];
    camera->heading = remainder(camera->heading + heading, 360.0);
    if (camera->kind != MRN_CAMERA_TOP)
        camera->pitch = CLAMP(camera->pitch + pitch, -80.0, 90.0);
    MrnPose after = mrn_camera_get_pose(camera);
    for (int axis = 0; axis < 3; axis++)
        camera->target[axis] = pivot[axis] + mrn_dot(offset, before.right) * after.right[axis] +
                               mrn_dot(offset, before.up) * after.up[axis] +
                               mrn_dot(offset, before.forward) * after.forward[axis];
}

void mrn_camera_zoom(MrnCamera *camera, const double pivot[3], double factor)
{
    for (int axis = 0; axis < 3; axis++)
        camera->target[axis] = pivot[axis] + (camera->target[axis] - pivot[axis]) * factor;
    camera->distance *= factor;
}

void mrn_camera_move(MrnCamera *camera, const double direction[3], double metres)
{
    for (int axis = 0; axis < 3; axis++)
        camera->target[axis] += direction[axis] * metres;
}

void mrn_camera_keep_above(MrnCamera *camera, const MrnTerrain *terrain)
{
    MrnPose pose = mrn_camera_get_pose(camera);
    double x = pose.eye[0], y = pose.eye[1];
    if (camera->kind == MRN_CAMERA_TOP || x < 0.0 || y < 0.0 || x > mrn_terrain_extent_x(terrain) ||
        y > mrn_terrain_extent_y(terrain))
        return;
    double clearance = 1.5 * fmin(terrain->spacing_x, terrain->spacing_y);
    camera->target[2] += fmax(mrn_terrain_height_at(terrain, x, y) + clearance - pose.eye[2], 0.0);
}
