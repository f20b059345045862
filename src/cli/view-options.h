/* The view options of `render`. */
#pragma once

#include "render/renderer.h"

typedef struct {
    MrnViewSettings settings;
    int width, height, frames;
    bool json;
    bool saved_view; /* start from the view that the project keeps */
    unsigned given;  /* private: the settings that options have set */
    bool top;        /* look straight down, orthographically */
    MrnQuality quality;
    bool has_camera; /* else the whole terrain is framed */
    /* X east, Y up and Z south of the terrain's centre at height 0. */
    double eye[3], target[3];
} MrnViewOptions;

/* Sets `options` to the defaults. Parsing stores into it, so it must outlive the group. */
GOptionGroup *mrn_view_options_group(MrnViewOptions *options);

/* Takes from `saved` the settings that no option has set. */
void mrn_view_options_fall_back(MrnViewOptions *options, const MrnViewSettings *saved);
