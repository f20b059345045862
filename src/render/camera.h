/* Where the ground is seen from. Points are metres east and south of the north-west sample, and a height. */
#pragma once

#include "terrain/pyramid.h"

#define MRN_FIELD_OF_VIEW 45.0 /* degrees, from the bottom of the picture to its top */

typedef enum {
    MRN_CAMERA_ORBIT,
    MRN_CAMERA_FLY,
    MRN_CAMERA_TOP, /* orthographic, at the scale that the others have at their target */
} MrnCameraKind;

typedef struct {
    MrnCameraKind kind;
    double target[3];
    double heading; /* degrees clockwise from north */
    double pitch;   /* degrees below the horizon; ignored from the top */
    double distance;
} MrnCamera;

typedef struct {
    double eye[3], right[3], up[3], forward[3];
} MrnPose;

MrnPose mrn_camera_get_pose(const MrnCamera *camera);
bool mrn_camera_equal(const MrnCamera *a, const MrnCamera *b);

/* `eye` and `target` must differ. */
MrnCamera mrn_camera_look_at(const double eye[3], const double target[3]);

/* Shows the whole terrain from the south. `aspect` is the picture's width over its height. */
void mrn_camera_frame(MrnCamera *camera, const MrnPyramid *ground, double aspect);

/* Turns by so many degrees, while `pivot` keeps its place in the picture. */
void mrn_camera_turn(MrnCamera *camera, const double pivot[3], double heading, double pitch);

/* Multiplies the distance to `pivot`, which keeps its place in the picture. */
void mrn_camera_zoom(MrnCamera *camera, const double pivot[3], double factor);

/* Moves by so many metres along a vector. */
void mrn_camera_move(MrnCamera *camera, const double direction[3], double metres);

/* Lifts an eye that is over the terrain, and under its ground or nearly so. */
void mrn_camera_keep_above(MrnCamera *camera, const MrnTerrain *terrain);

static inline double mrn_dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double mrn_radians(double degrees)
{
    return degrees * (G_PI / 180.0);
}
