/* Draws the cursor and the guides over a finished picture, so that moving them redraws no ground. */
#pragma once

#include "render/gl.h"
#include "render/lens.h"
#include "render/marks.h"

typedef struct {
    const MrnBrushCursor *cursor; /* or NULL */
    const MrnGuide *guides;
    int n_guides;
    double line_width; /* pixels */
} MrnMarks;

typedef struct {
    MrnGl *gl;
    GBytes *image; /* in `brush` */
    MrnTexture brush;
    MrnBuffer capsules;
} MrnMarkPainter;

/* Draws into the bound framebuffer, whose size is that of `window`. The depths of the picture, which was
 * taken through `lens`, and its uniforms must be bound. */
void mrn_mark_painter_draw(MrnMarkPainter *painter, const MrnMarks *marks, const MrnPyramid *ground,
                           const MrnLens *lens, const MrnLens *window);

void mrn_mark_painter_clear(MrnMarkPainter *painter);
