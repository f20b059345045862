#include "mesh/holes.h"

bool mrn_holes_touch(const MrnTerrain *terrain, MrnRect rect)
{
    const MrnGrid *holes = terrain->planes[MRN_PLANE_HOLES];
    for (int row = rect.y0 >> MRN_TILE_SHIFT; row <= (rect.y1 - 1) >> MRN_TILE_SHIFT; row++)
        for (int column = rect.x0 >> MRN_TILE_SHIFT; column <= (rect.x1 - 1) >> MRN_TILE_SHIFT; column++) {
            if (!mrn_grid_has_tile(holes, column, row))
                continue;
            const uint8_t *tile = mrn_grid_get_cell(holes, column * MRN_TILE_SIZE, row * MRN_TILE_SIZE);
            MrnRect part = mrn_rect_intersect(rect, mrn_grid_tile_rect(holes, column, row));
            for (int y = part.y0; y < part.y1; y++)
                for (int x = part.x0; x < part.x1; x++)
                    if (tile[y % MRN_TILE_SIZE * MRN_TILE_SIZE + x % MRN_TILE_SIZE] >= MRN_HOLE_THRESHOLD)
                        return true;
        }
    return false;
}

bool mrn_holes_cut_cell(const MrnTerrain *terrain, int x, int y)
{
    return x >= 0 && y >= 0 && x < terrain->width - 1 && y < terrain->height - 1 &&
           mrn_holes_touch(terrain, (MrnRect){x, y, x + 2, y + 2});
}

void mrn_holes_mark_outline(const MrnTerrain *terrain, MrnRect rect, uint8_t *marks)
{
    int width = mrn_rect_width(rect), stride = width + 2;
    g_autofree uint8_t *rows = g_malloc(3 * (size_t)stride);
    for (int y = rect.y0; y < rect.y1; y++, marks += width) {
        mrn_grid_read(terrain->planes[MRN_PLANE_HOLES], (MrnRect){rect.x0 - 1, y - 1, rect.x1 + 1, y + 2},
                      rows);
        for (int x = 0; x < width; x++) {
            int cut = 0;
            for (int cell = 0; cell < 4; cell++) {
                const uint8_t *corner = rows + cell / 2 * stride + x + cell % 2;
                cut += MAX(MAX(corner[0], corner[1]), MAX(corner[stride], corner[stride + 1])) >=
                       MRN_HOLE_THRESHOLD;
            }
            marks[x] |= cut > 0 && cut < 4;
        }
    }
}
