#include "render/walls.h"

#include "terrain/kernel.h"

/* A stretch of wall is at most this many pixels long. */
#define STRETCH 8.0f

static const int outwards[MRN_N_WALLS][2] = {{0, 1}, {1, 0}, {0, -1}, {-1, 0}};

/* The samples of an edge. */
static MrnRect edge_of(const MrnTerrain *terrain, const int outward[2])
{
    return (MrnRect){outward[0] > 0 ? terrain->width - 1 : 0, outward[1] > 0 ? terrain->height - 1 : 0,
                     outward[0] < 0 ? 1 : terrain->width, outward[1] < 0 ? 1 : terrain->height};
}

static bool faces_eye(const MrnLens *lens, MrnRect edge, const int outward[2])
{
    return !lens->orthographic && (lens->pose.eye[0] - edge.x0 * lens->spacing[0]) * outward[0] +
                                          (lens->pose.eye[1] - edge.y0 * lens->spacing[1]) * outward[1] >
                                      0.0;
}

/* How far the samples between two rise above the line that joins them. */
static float find_bulge(const float *heights, int from, int to)
{
    float bulge = 0.0f, slope = (heights[to] - heights[from]) / (float)MAX(to - from, 1);
    for (int i = from + 1; i < to; i++)
        bulge = mrn_max(bulge, heights[i] - heights[from] - slope * (float)(i - from));
    return bulge;
}

/* The stretches do not depend on the ground's heights, so an edit moves only those over it. */
static GArray *build(const MrnLodFrame *frame, MrnRect edge, float foot)
{
    int count = (int)mrn_rect_area(edge), axis = mrn_rect_width(edge) == 1;
    g_autofree float *heights = g_new(float, count);
    mrn_grid_read(frame->terrain->heights, edge, heights);
    GArray *strip = g_array_new(FALSE, FALSE, sizeof(MrnVertex));
    for (int last = 0, at = 0, next = 0; last < count - 1; last = at, at = next) {
        int x = edge.x0 + (axis ? 0 : at), y = edge.y0 + (axis ? at : 0);
        MrnBox post = {
            {x, y, x + 1, y + 1}, foot, foot + (float)mrn_terrain_longer_extent(frame->terrain) / 4};
        float samples = STRETCH / (mrn_lens_get_scale(frame->lens, post) * (float)frame->lens->spacing[axis]);
        next = MIN(at + (int)mrn_clamp(samples, 1.0f, (float)count), count - 1);
        post.low = post.high = heights[at];
        float top = heights[at] + mrn_max(find_bulge(heights, last, at), find_bulge(heights, at, next)) +
                    0.5f * frame->pixel_error / mrn_lens_get_scale(frame->lens, post);
        const MrnVertex ends[2] = {{(uint16_t)x, (uint16_t)y, top}, {(uint16_t)x, (uint16_t)y, foot}};
        g_array_append_vals(strip, ends, 2);
    }
    return strip;
}

static void damage_difference(MrnLodFrame *frame, const GArray *before, const GArray *after)
{
    const MrnVertex *old = (const MrnVertex *)before->data, *fresh = (const MrnVertex *)after->data;
    int count = (int)after->len;
    for (int top = 0; top < count; top += 2) {
        if (old[top].height == fresh[top].height)
            continue;
        for (int i = MAX(top - 2, 0); i <= MIN(top + 2, count - 2); i += 2)
            mrn_lod_damage(frame, (MrnBox){{fresh[i].x, fresh[i].y, fresh[i].x + 1, fresh[i].y + 1},
                                           fresh[i + 1].height,
                                           mrn_max(old[i].height, fresh[i].height)});
    }
}

void mrn_walls_update(MrnWalls *walls, MrnLodFrame *frame, float foot)
{
    for (int wall = 0; wall < MRN_N_WALLS; wall++) {
        MrnRect edge = edge_of(frame->terrain, outwards[wall]);
        if (!frame->moved && mrn_rect_is_empty(mrn_rect_intersect(edge, frame->edited)))
            continue;
        g_autoptr(GArray) before = g_steal_pointer(&walls->strips[wall]);
        if (!faces_eye(frame->lens, edge, outwards[wall]))
            continue;
        GArray *strip = walls->strips[wall] = build(frame, edge, foot);
        mrn_buffer_fill(frame->gl, &walls->buffers[wall], GL_ARRAY_BUFFER, strip->data,
                        strip->len * sizeof(MrnVertex));
        if (before && !frame->moved)
            damage_difference(frame, before, strip);
    }
}

void mrn_walls_draw(const MrnWalls *walls, MrnGl *gl, const char *defines)
{
    for (int wall = 0; wall < MRN_N_WALLS; wall++) {
        if (!walls->strips[wall] || !mrn_gl_use(gl, "wall.vert", "wall.frag", defines))
            continue;
        glUniform2f(mrn_gl_find_uniform(gl, "outward"), (float)outwards[wall][0], (float)outwards[wall][1]);
        mrn_lod_bind_vertices(&walls->buffers[wall]);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, (GLsizei)walls->strips[wall]->len);
    }
}

void mrn_walls_clear(MrnWalls *walls, MrnGl *gl)
{
    for (int wall = 0; wall < MRN_N_WALLS; wall++) {
        mrn_buffer_clear(gl, &walls->buffers[wall]);
        g_clear_pointer(&walls->strips[wall], g_array_unref);
    }
}
