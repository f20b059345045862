/* Every sample, as one strip with degenerate triangles in one draw call: the reference. */
#include "mesh/strip.h"
#include "render/lod/full-grid.h"

static void draw(void *state, MrnLodFrame *frame, const MrnFrustum *frustum)
{
    if (!mrn_full_grid_bind(state, frame))
        return;
    size_t count = mrn_strip_count_indices(frame->terrain->width, frame->terrain->height);
    glDrawElements(GL_TRIANGLE_STRIP, (GLsizei)count, GL_UNSIGNED_INT, NULL);
    frame->draw_calls++;
}

const MrnLodMethod mrn_lod_brute = {
    .create = mrn_full_grid_create,
    .destroy = mrn_full_grid_destroy,
    .update = mrn_full_grid_update,
    .draw = draw,
};
