#include "render/lod/full-grid.h"

#include "base/memory.h"
#include "mesh/strip.h"

/* A height and two indices, and a software renderer's own records of two triangles. */
#define BYTES_PER_SAMPLE 32

/* Whole rows are one range of the buffer; parts of rows are a range each. */
static void upload(MrnFullGrid *grid, const MrnTerrain *terrain, MrnRect rect)
{
    int rows = mrn_rect_width(rect) == terrain->width ? mrn_rect_height(rect) : 1;
    for (int y = rect.y0; y < rect.y1; y += rows) {
        MrnRect part = {rect.x0, y, rect.x1, y + rows};
        float *heights = mrn_buffer_map(grid->gl, &grid->heights, GL_ARRAY_BUFFER,
                                        ((size_t)y * terrain->width + rect.x0) * sizeof(float),
                                        mrn_rect_area(part) * sizeof(float));
        if (!heights)
            return;
        mrn_grid_read(terrain->heights, part, heights);
        mrn_buffer_unmap(grid->gl, GL_ARRAY_BUFFER);
    }
}

void *mrn_full_grid_create(MrnGl *gl, const MrnTerrain *terrain, GError **error)
{
    size_t samples = mrn_rect_area(mrn_terrain_bounds(terrain));
    if (samples > (size_t)MRN_FULL_GRID_MOST_SIDE * MRN_FULL_GRID_MOST_SIDE) {
        mrn_fail(error, MRN_ERROR_LIMIT, _("This method draws at most %d × %d samples; choose another"),
                 MRN_FULL_GRID_MOST_SIDE, MRN_FULL_GRID_MOST_SIDE);
        return NULL;
    }
    if (!mrn_memory_check(samples * BYTES_PER_SAMPLE, error))
        return NULL;
    MrnFullGrid *grid = g_new0(MrnFullGrid, 1);
    grid->gl = gl;
    mrn_buffer_fill(gl, &grid->heights, GL_ARRAY_BUFFER, NULL, samples * sizeof(float));
    upload(grid, terrain, mrn_terrain_bounds(terrain));
    mrn_buffer_fill_strip(gl, &grid->indices, terrain->width, terrain->height);
    return grid;
}

void mrn_full_grid_destroy(void *state)
{
    MrnFullGrid *grid = state;
    mrn_buffer_clear(grid->gl, &grid->heights);
    mrn_buffer_clear(grid->gl, &grid->indices);
    g_free(grid);
}

void mrn_full_grid_update(void *state, MrnLodFrame *frame)
{
    upload(state, frame->terrain, frame->edited);
    MrnRect cells = mrn_rect_intersect(mrn_rect_grow(frame->touched, 1), mrn_terrain_bounds(frame->terrain));
    mrn_lod_damage(frame, mrn_box_union(mrn_box_of_ground(frame->ground, cells), frame->replaced));
}

static MrnGridVertex get_vertex(const MrnTerrain *terrain, int x, int y)
{
    return (MrnGridVertex){x, y, mrn_grid_get_float(terrain->heights, x, y)};
}

static void add_walls(const MrnLodFrame *frame)
{
    for (int wall = 0; wall < MRN_N_WALLS; wall++) {
        MrnRect edge = frame->walls->edges[wall];
        int east = mrn_rect_width(edge) > 1, south = !east;
        for (int x = edge.x0, y = edge.y0; x + east < edge.x1 && y + south < edge.y1; x += east, y += south)
            mrn_lod_add_wall(frame, get_vertex(frame->terrain, x, y),
                             get_vertex(frame->terrain, x + east, y + south));
    }
}

bool mrn_full_grid_bind(const MrnFullGrid *grid, MrnLodFrame *frame)
{
    if (!mrn_lod_use(frame, "grid.vert"))
        return false;
    glUniform1i(mrn_gl_find_uniform(frame->gl, "columns"), frame->terrain->width);
    glBindBuffer(GL_ARRAY_BUFFER, grid->heights.name);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 1, GL_FLOAT, GL_FALSE, 0, NULL);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, grid->indices.name);
    add_walls(frame);
    frame->triangles += (int64_t)mrn_strip_count_triangles(frame->terrain->width, frame->terrain->height);
    return true;
}
