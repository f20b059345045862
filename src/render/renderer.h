/* Draws a scene into a picture of its own, and from then on redraws only the pixels that change. Every call
 * needs the OpenGL context that the renderer was made in to be current. */
#pragma once

#include "render/passes/mark-painter.h"
#include "render/passes/picture.h"
#include "render/scene.h"

typedef struct MrnRenderer MrnRenderer;

typedef struct {
    int width, height;
    /* Above 0 while the camera moves: the share of each side that is really drawn, with few pages loaded,
     * and in software from baked pages. The next frame without it makes up for all that. */
    double draft_scale;
    /* Leaves shadows as they are, as during a stroke: another may follow at once. */
    bool between_strokes;
    MrnQuality quality;
    bool patient; /* waits for the light, and for all pages even in a draft */
} MrnFrameRequest;

typedef struct {
    /* Of the terrain's surface, in the last frame that drew any pixels. */
    int64_t triangles;
    int draw_calls;
    /* Of the last frame. */
    MrnRect redrawn;
    bool whole;        /* that is all of the picture */
    uint64_t uploaded; /* bytes */
    bool baked;        /* it used baked pages */
    uint64_t held;     /* bytes in buffers and textures */
} MrnRenderStatistics;

MrnRenderer *mrn_renderer_new(GError **error);
void mrn_renderer_free(MrnRenderer *renderer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnRenderer, mrn_renderer_free)

/* Lets light be baked in the background. `notify` is then called from another thread when a frame should be
 * drawn to show it. */
void mrn_renderer_set_notify(MrnRenderer *renderer, void (*notify)(void *data), void *data);
bool mrn_renderer_awaits_light(const MrnRenderer *renderer);

/* Whether OpenGL runs on the processor. */
bool mrn_renderer_is_software(const MrnRenderer *renderer);

/* The most pixels along a side of a picture. */
int mrn_renderer_get_limit(const MrnRenderer *renderer);

/* Brings the picture up to date with a scene that has a terrain. MRN_ERROR_LIMIT means that the method
 * declines the terrain, or that the pixels or the triangles are too many; after any other
 * failure the renderer is of no more use. */
bool mrn_renderer_draw(MrnRenderer *renderer, MrnScene *scene, MrnFrameRequest request, GError **error);

/* Makes the next frame draw everything anew, as it must if the driver may have lost what was drawn. */
void mrn_renderer_invalidate(MrnRenderer *renderer);

/* Whether pixels were drawn whose edges are not smooth yet. */
bool mrn_renderer_is_rough(const MrnRenderer *renderer);

/* Right after a draw: adds one more sample to those pixels, at the cost of drawing them. */
bool mrn_renderer_refine(MrnRenderer *renderer, const MrnScene *scene, GError **error);

/* After a draw: copies the picture into a framebuffer of the requested size, and draws the marks on top. */
bool mrn_renderer_present(MrnRenderer *renderer, const MrnScene *scene, GLuint framebuffer,
                          const MrnMarks *marks, GError **error);

/* The picture of a frame that is no draft: rows of RGB bytes from the top. */
uint8_t *mrn_renderer_dup_pixels(MrnRenderer *renderer);

MrnRenderStatistics mrn_renderer_get_statistics(const MrnRenderer *renderer);
