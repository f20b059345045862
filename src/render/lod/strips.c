/* Every sample, with one draw call for each row of cells. */
#include "mesh/strip.h"
#include "render/lod/full-grid.h"

static void draw(void *state, MrnLodFrame *frame, const MrnFrustum *frustum)
{
    if (!mrn_full_grid_bind(state, frame))
        return;
    int columns = frame->terrain->width;
    for (int row = 0; row < frame->terrain->height - 1; row++, frame->draw_calls++)
        glDrawElements(GL_TRIANGLE_STRIP, 2 * columns, GL_UNSIGNED_INT,
                       (void *)(mrn_strip_row_start(columns, row) * sizeof(uint32_t)));
}

const MrnLodMethod mrn_lod_strips = {
    .create = mrn_full_grid_create,
    .destroy = mrn_full_grid_destroy,
    .update = mrn_full_grid_update,
    .draw = draw,
};
