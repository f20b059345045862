#include "render/lod/method.h"

#include "base/kernel.h"

/* Cells of flat ground are still no wider than this many times the pixel error, so that an edit there
 * changes only triangles near it. */
#define WIDEST_CELL 8.0f

bool mrn_lod_use(MrnLodFrame *frame, const char *vertex_shader)
{
    return mrn_gl_use(frame->gl, vertex_shader, "surface.frag", frame->defines);
}

void mrn_lod_bind_vertices(const MrnBuffer *buffer)
{
    glBindBuffer(GL_ARRAY_BUFFER, buffer->name);
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    glVertexAttribPointer(0, 1, GL_FLOAT, GL_FALSE, sizeof(MrnGridVertex),
                          (void *)offsetof(MrnGridVertex, height));
    glVertexAttribPointer(1, 2, GL_INT, GL_FALSE, sizeof(MrnGridVertex), NULL);
}

static MrnBox with_walls(const MrnLodFrame *frame, MrnBox box)
{
    if (mrn_walls_meet(frame->walls, box.rect)) {
        box.low = mrn_min(box.low, frame->walls->foot);
        box.high = mrn_max(box.high, frame->walls->foot);
    }
    return box;
}

bool mrn_lod_sees(const MrnLodFrame *frame, const MrnFrustum *frustum, MrnBox box)
{
    return !mrn_rect_is_empty(box.rect) && mrn_frustum_meets(frustum, with_walls(frame, box));
}

void mrn_lod_add_wall(const MrnLodFrame *frame, MrnGridVertex from, MrnGridVertex to)
{
    mrn_walls_add(frame->walls, (MrnRimPoint){(float)from.x, (float)from.y, from.height},
                  (MrnRimPoint){(float)to.x, (float)to.y, to.height});
}

void mrn_lod_damage(MrnLodFrame *frame, MrnBox box)
{
    if (!frame->moved)
        frame->damage = mrn_rect_union(frame->damage, mrn_lens_cover(frame->lens, with_walls(frame, box)));
}

/* A cliff keeps its error however finely it is cut, so splitting ends where cells are a pixel wide. */
float mrn_lod_rate(const MrnLodFrame *frame, MrnBox box, float step, float error)
{
    const MrnLens *lens = frame->lens;
    float cell = step * (float)(MAX(lens->spacing[0], lens->spacing[1]) * lens->stretch) *
                 mrn_lens_get_scale(lens, box);
    float pixels = error * mrn_lens_get_upright_scale(lens, box);
    return mrn_clamp(pixels, cell / WIDEST_CELL, cell * mrn_max(frame->pixel_error, 1.0f)) /
           frame->pixel_error;
}

MrnFrustum mrn_lod_get_frustum(const MrnLodFrame *frame)
{
    return mrn_frustum_make(frame->lens,
                            mrn_rect_grow(mrn_lens_bounds(frame->lens), (int)ceilf(frame->pixel_error)));
}
