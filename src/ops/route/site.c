#include "ops/route/site.h"

#include "base/memory.h"
#include "tiles/overview.h"

#define MOST_CELLS (2100 * 2100)
/* Finer cells than this part of the tightest bend would tell the search nothing. */
#define FINEST_CELL 0.3
/* Steps to eight neighbours make a distance up to this much too long. */
#define CHAMFER_EXCESS 1.083f

static MrnLattice lay_lattice(MrnRect rect, int step)
{
    int x = rect.x0 / step * step, y = rect.y0 / step * step;
    return (MrnLattice){x, y, MAX(2, (rect.x1 - 2 - x) / step + 2), MAX(2, (rect.y1 - 2 - y) / step + 2),
                        step};
}

static MrnLattice choose_lattice(const MrnTerrain *terrain, MrnRect rect, double radius, bool has_holes)
{
    /* A gap between holes may be little wider than the road. */
    double wanted = has_holes ? 1.0 : FINEST_CELL * radius / MAX(terrain->spacing_x, terrain->spacing_y);
    int step = (int)CLAMP(wanted, 1.0, MAX(1, MIN(mrn_rect_width(rect), mrn_rect_height(rect)) / 8));
    while (mrn_lattice_count(lay_lattice(rect, step)) > MOST_CELLS)
        step++;
    if (step > MRN_OVERVIEW_STEP / 2)
        step = (step + MRN_OVERVIEW_STEP - 1) / MRN_OVERVIEW_STEP * MRN_OVERVIEW_STEP;
    return lay_lattice(rect, step);
}

/* Gives no room to the cell nearest to each hole. */
static void mark_holes(MrnField *room, const MrnGrid *holes, MrnLattice lattice, MrnRect rect)
{
    g_autofree uint8_t *cells = g_malloc(MRN_TILE_CELLS);
    MrnRect tiles = mrn_grid_tiles_under(holes, rect);
    for (int row = tiles.y0; row < tiles.y1; row++)
        for (int column = tiles.x0; column < tiles.x1; column++) {
            if (!mrn_grid_has_tile(holes, column, row))
                continue;
            MrnRect part = mrn_grid_get_part(holes, column, row, rect).rect;
            mrn_grid_read(holes, part, cells);
            for (int y = part.y0, i = 0; y < part.y1; y++) {
                float *marks = mrn_field_row(room, (y - lattice.y + lattice.step / 2) / lattice.step);
                for (int x = part.x0; x < part.x1; x++)
                    if (cells[i++] >= MRN_HOLE_THRESHOLD)
                        marks[(x - lattice.x + lattice.step / 2) / lattice.step] = 0.0f;
            }
        }
}

/* One of the two passes of a chamfer distance: `direction` is 1 or -1. */
static void spread_room(const MrnSite *site, int direction)
{
    int width = site->room.width, height = site->room.height;
    float across = site->cell_x / CHAMFER_EXCESS, down = site->cell_y / CHAMFER_EXCESS;
    float aslant = hypotf(across, down);
    for (int passed = 0; passed < height; passed++) {
        float *row = mrn_field_row(&site->room, direction > 0 ? passed : height - 1 - passed);
        const float *last = passed > 0 ? row - direction * width : row;
        for (int x = 0; x < width; x++) {
            float corner = mrn_min(last[MAX(x - 1, 0)], last[MIN(x + 1, width - 1)]);
            row[x] = mrn_min(row[x], mrn_min(last[x] + down, corner + aslant));
        }
        for (int x = direction > 0 ? 1 : width - 2; x >= 0 && x < width; x += direction)
            row[x] = mrn_min(row[x], row[x - direction] + across);
    }
}

static void measure_room(MrnSite *site, const MrnTerrain *terrain, MrnLattice lattice, MrnRect rect)
{
    site->room = mrn_field_make(lattice.columns, lattice.rows);
    size_t count = mrn_field_count(&site->room);
    for (size_t i = 0; i < count; i++)
        site->room.cells[i] = site->extent_x + site->extent_y + (float)MRN_MAX_METRES;
    mark_holes(&site->room, terrain->planes[MRN_PLANE_HOLES], lattice, rect);
    spread_room(site, 1);
    spread_room(site, -1);
    float astray = (float)(hypot(terrain->spacing_x, terrain->spacing_y) * (lattice.step >> 1));
    for (size_t i = 0; i < count; i++)
        site->room.cells[i] -= astray;
}

bool mrn_site_read(MrnSite *site, const MrnTerrain *terrain, const MrnWayRules *rules, double margin,
                   GError **error)
{
    const MrnSplinePoint *a = &rules->from, *b = &rules->to;
    MrnRect rect = mrn_terrain_rect_of_box(terrain, MIN(a->x, b->x) - margin, MIN(a->y, b->y) - margin,
                                           MAX(a->x, b->x) + margin, MAX(a->y, b->y) + margin);
    bool has_holes = mrn_grid_has_tiles(terrain->planes[MRN_PLANE_HOLES], rect);
    MrnLattice lattice = choose_lattice(terrain, rect, rules->radius, has_holes);
    if (!mrn_memory_check(2 * sizeof(float) * mrn_lattice_count(lattice), error))
        return false;
    *site = (MrnSite){
        .west = lattice.x * terrain->spacing_x,
        .north = lattice.y * terrain->spacing_y,
        .extent_x = (float)((rect.x1 - 1 - lattice.x) * terrain->spacing_x),
        .extent_y = (float)((rect.y1 - 1 - lattice.y) * terrain->spacing_y),
        .cell_x = (float)(lattice.step * terrain->spacing_x),
        .cell_y = (float)(lattice.step * terrain->spacing_y),
        .heights = mrn_field_make(lattice.columns, lattice.rows),
    };
    mrn_grid_read_lattice(terrain->heights, lattice, site->heights.cells);
    if (has_holes)
        measure_room(site, terrain, lattice, (MrnRect){lattice.x, lattice.y, rect.x1, rect.y1});
    return true;
}

void mrn_site_clear(MrnSite *site)
{
    mrn_field_clear(&site->heights);
    mrn_field_clear(&site->room);
}

float mrn_site_room_at(const MrnSite *site, float x, float y)
{
    return site->room.cells ? mrn_field_interpolate(&site->room, x / site->cell_x, y / site->cell_y)
                            : INFINITY;
}

bool mrn_site_is_open(const MrnSite *site, float from_x, float from_y, float x, float y, float gap)
{
    if (!(x >= 0.0f && y >= 0.0f && x <= site->extent_x && y <= site->extent_y))
        return false;
    if (!site->room.cells)
        return true;
    /* From the end backwards, each time as far as there is certainly no hole. */
    float length = hypotf(x - from_x, y - from_y), least = mrn_max(0.25f * gap / length, 1e-3f);
    for (float along = 1.0f; along > 0.0f;) {
        float spare = mrn_site_room_at(site, mrn_mix(from_x, x, along), mrn_mix(from_y, y, along)) - gap;
        if (spare < 0.0f)
            return false;
        along -= mrn_max(spare / length, least);
    }
    return true;
}

bool mrn_site_lets_pass(const MrnSite *site, const MrnSplinePoint *from, const MrnSplinePoint *to,
                        const MrnWayRules *rules)
{
    return mrn_site_is_open(site, (float)(from->x - site->west), (float)(from->y - site->north),
                            (float)(to->x - site->west), (float)(to->y - site->north),
                            (float)rules->hole_gap);
}
