#include "render/passes/walls.h"

static const int outwards[MRN_N_WALLS][2] = {{0, 1}, {1, 0}, {0, -1}, {-1, 0}};

void mrn_walls_face(MrnWalls *walls, const MrnTerrain *terrain, const MrnLens *lens, float foot)
{
    walls->foot = foot;
    for (int wall = 0; wall < MRN_N_WALLS; wall++) {
        int east = outwards[wall][0], south = outwards[wall][1];
        MrnRect edge = {east > 0 ? terrain->width - 1 : 0, south > 0 ? terrain->height - 1 : 0,
                        east < 0 ? 1 : terrain->width, south < 0 ? 1 : terrain->height};
        double outside = (lens->pose.eye[0] - edge.x0 * lens->spacing[0]) * east +
                         (lens->pose.eye[1] - edge.y0 * lens->spacing[1]) * south;
        walls->edges[wall] = outside > 0.0 && !lens->orthographic ? edge : (MrnRect){0};
        if (!walls->corners[wall])
            walls->corners[wall] = g_array_new(FALSE, FALSE, sizeof(MrnRimPoint));
    }
}

bool mrn_walls_meet(const MrnWalls *walls, MrnRect samples)
{
    for (int wall = 0; wall < MRN_N_WALLS; wall++)
        if (!mrn_rect_is_empty(mrn_rect_intersect(walls->edges[wall], samples)))
            return true;
    return false;
}

static bool lies_on(MrnRect edge, MrnRimPoint point)
{
    return point.x >= (float)edge.x0 && point.x <= (float)(edge.x1 - 1) && point.y >= (float)edge.y0 &&
           point.y <= (float)(edge.y1 - 1);
}

void mrn_walls_add(MrnWalls *walls, MrnRimPoint from, MrnRimPoint to)
{
    for (int wall = 0; wall < MRN_N_WALLS; wall++) {
        if (!lies_on(walls->edges[wall], from) || !lies_on(walls->edges[wall], to))
            continue;
        MrnRimPoint from_foot = {from.x, from.y, walls->foot}, to_foot = {to.x, to.y, walls->foot};
        const MrnRimPoint corners[] = {from, from_foot, to, to, from_foot, to_foot};
        g_array_append_vals(walls->corners[wall], corners, G_N_ELEMENTS(corners));
    }
}

void mrn_walls_draw(MrnWalls *walls, MrnGl *gl, const char *defines)
{
    for (int wall = 0; wall < MRN_N_WALLS; wall++) {
        GArray *corners = walls->corners[wall];
        if (corners->len > 0 && mrn_gl_use(gl, "wall.vert", "wall.frag", defines)) {
            glUniform2f(mrn_gl_find_uniform(gl, "outward"), (float)outwards[wall][0],
                        (float)outwards[wall][1]);
            mrn_buffer_fill(gl, &walls->buffers[wall], GL_ARRAY_BUFFER, corners->data,
                            corners->len * sizeof(MrnRimPoint));
            glEnableVertexAttribArray(0);
            glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL);
            glDrawArrays(GL_TRIANGLES, 0, (GLsizei)corners->len);
        }
        g_array_set_size(corners, 0);
    }
}

void mrn_walls_clear(MrnWalls *walls, MrnGl *gl)
{
    for (int wall = 0; wall < MRN_N_WALLS; wall++) {
        mrn_buffer_clear(gl, &walls->buffers[wall]);
        g_clear_pointer(&walls->corners[wall], g_array_unref);
    }
}
