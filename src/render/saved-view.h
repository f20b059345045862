/* How a project was last looked at, as the text that it keeps in `MrnTerrain.view`: words of the form
 * key=value, with numbers joined by commas. */
#pragma once

#include "render/scene.h"

typedef struct {
    MrnViewSettings settings; /* but for the tint and the background */
    MrnViewExtras extras;
    MrnCamera camera;
    bool framed;      /* the camera shows the whole terrain, so that only its kind counts */
    double extent[2]; /* of the terrain that the camera was placed over */
} MrnSavedView;

char *mrn_saved_view_dup_text(const MrnSavedView *view);

/* Never fails, and `text` may be NULL. What is missing or out of range keeps its default, and unknown keys
 * are passed over. A camera that is incomplete is framed. */
MrnSavedView mrn_saved_view_parse(const char *text);

/* Gives the saved camera to a scene that has a terrain. Returns false, having set only its kind, if the
 * terrain is to be framed instead: also when that has another extent by now, or has left the picture. */
bool mrn_saved_view_place_camera(const MrnSavedView *view, MrnScene *scene);
