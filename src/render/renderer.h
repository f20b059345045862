/* Draws a scene into a picture of its own, and from then on redraws only the pixels that change. Every call
 * needs the OpenGL context that the renderer was made in to be current. */
#pragma once

#include "render/passes/mark-painter.h"
#include "render/scene.h"

#define MRN_MAX_PICTURE_SIDE 8192

typedef struct MrnRenderer MrnRenderer;

typedef struct {
    int width, height;
    /* Above 0 while the camera moves: the share of each side that is really drawn, with few pages loaded.
     * The next frame without it makes up for both. */
    double draft_scale;
    /* Leaves shadows as they are, as during a stroke: another may follow at once. */
    bool between_strokes;
} MrnFrameRequest;

typedef struct {
    /* Of the terrain's surface, in the last frame that drew any pixels. */
    int64_t triangles;
    int draw_calls;
    /* Of the last frame. */
    MrnRect redrawn;
    uint64_t uploaded; /* bytes */
    uint64_t held;     /* bytes in buffers and textures */
} MrnRenderStatistics;

MrnRenderer *mrn_renderer_new(GError **error);
void mrn_renderer_free(MrnRenderer *renderer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MrnRenderer, mrn_renderer_free)

/* Brings the picture up to date with a scene that has a terrain. MRN_ERROR_LIMIT means that the method
 * declines the terrain, or that the pixels or the triangles are too many; after any other
 * failure the renderer is of no more use. */
bool mrn_renderer_draw(MrnRenderer *renderer, MrnScene *scene, MrnFrameRequest request, GError **error);

/* Makes the next frame redraw every pixel. */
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
