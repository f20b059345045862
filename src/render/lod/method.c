#include "render/lod/method.h"

#include "terrain/kernel.h"

/* Cells of flat ground are still no wider than this many times the pixel error, so that an edit there
 * changes only triangles near it. */
#define WIDEST_CELL 16.0f
/* Those of spiky ground are not split once they are narrower than the error: the spikes are then out of
 * place by no more than that. */
#define NARROWEST_CELL 1.0f

bool mrn_lod_use(MrnLodFrame *frame, const char *vertex_shader)
{
    return mrn_gl_use(frame->gl, vertex_shader, "surface.frag", frame->defines);
}

void mrn_lod_bind_vertices(const MrnBuffer *buffer)
{
    glBindBuffer(GL_ARRAY_BUFFER, buffer->name);
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    glVertexAttribPointer(0, 1, GL_FLOAT, GL_FALSE, sizeof(MrnVertex), (void *)offsetof(MrnVertex, height));
    glVertexAttribPointer(1, 2, GL_UNSIGNED_SHORT, GL_FALSE, sizeof(MrnVertex), NULL);
}

void mrn_lod_damage(MrnLodFrame *frame, MrnBox box)
{
    if (!frame->moved)
        frame->damage = mrn_rect_union(frame->damage, mrn_lens_cover(frame->lens, box));
}

float mrn_lod_rate(const MrnLodFrame *frame, MrnBox box, float step, float error)
{
    float cell = step * (float)MAX(frame->lens->spacing[0], frame->lens->spacing[1]);
    float metres = mrn_clamp(error, cell / WIDEST_CELL, cell / NARROWEST_CELL);
    return metres * mrn_lens_get_scale(frame->lens, box) / frame->pixel_error;
}

MrnFrustum mrn_lod_get_frustum(const MrnLodFrame *frame)
{
    return mrn_frustum_make(frame->lens,
                            mrn_rect_grow(mrn_lens_bounds(frame->lens), (int)ceilf(frame->pixel_error)));
}
