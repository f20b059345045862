/* Only a mesh of points is reprojected, since a projection is smooth and far slower than a filter. */
#include "io/import/warp.h"

#include "base/kernel.h"
#include "io/gdal/module.h"
#include "io/import/place.h"
#include "terrain/georeference.h"

#include <string.h>

#define MESH_CELLS 128
#define MESH_SIDE (MESH_CELLS + 1)
#define MESH_POINTS (MESH_SIDE * MESH_SIDE)
/* A colour map has at most this many pixels, or four times the picture's. */
#define MOST_PIXELS (8192.0 * 8192.0)
/* A coarse picture still gets a sharp outline. */
#define LEAST_SIDE 1024
#define WIDEST_FILTER 256.0
/* Of the picture, at once. */
#define MOST_READ_PIXELS ((size_t)1 << 19)

typedef struct {
    const MrnGrid *picture;
    bool as_weights;
    /* Where points from one corner sample of the terrain to the other lie in the picture, in pixels from its
     * corner; NaN where the projection has no place for them. */
    double mesh[2][MESH_POINTS];
    double period; /* the pixels round the globe in a picture in degrees, else 0 */
    double radius[2];
    MrnGrid *result;
    atomic_llong covered;
} Warp;

static bool make_mesh(Warp *warp, const MrnGeoreference *place, const MrnTerrain *terrain, GError **error)
{
    const MrnGeoreference *ground = &terrain->georeference;
    double inverse[6];
    if (!mrn_transform_invert(place->transform, inverse))
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the size of a cell must be above 0"));
    for (int i = 0; i < MESH_POINTS; i++) {
        int column = i % MESH_SIDE, row = i / MESH_SIDE;
        double point[2] = {0.5 + (terrain->width - 1.0) * column / MESH_CELLS,
                           0.5 + (terrain->height - 1.0) * row / MESH_CELLS};
        mrn_transform_apply(ground->transform, point);
        warp->mesh[0][i] = point[0];
        warp->mesh[1][i] = point[1];
    }
    if (!mrn_place_systems_agree(ground->wkt, place->wkt)) {
        const MrnGdal *gdal = mrn_gdal_load(error);
        if (!gdal)
            return false;
        if (!gdal->reproject(ground->wkt, place->wkt, MESH_POINTS, warp->mesh[0], warp->mesh[1]))
            return mrn_fail(error, MRN_ERROR_INVALID,
                            _("its coordinate system cannot be converted to the terrain’s"));
    }
    for (int i = 0; i < MESH_POINTS; i++) {
        double point[2] = {warp->mesh[0][i], warp->mesh[1][i]};
        mrn_transform_apply(inverse, point);
        warp->mesh[0][i] = point[0];
        warp->mesh[1][i] = point[1];
    }
    if (mrn_place_is_in_degrees(place) && mrn_transform_is_north_up(place->transform))
        warp->period = 360 / place->transform[1];
    return true;
}

/* From one position in the picture to another, the short way round the globe. */
static double get_step(const Warp *warp, int axis, double from, double to)
{
    double step = to - from;
    return axis == 0 && warp->period > 0 && fabs(step) > warp->period / 2 ? remainder(step, warp->period)
                                                                          : step;
}

/* The pixels of the picture along each of its axes, for one cell of the mesh east and south. They are taken
 * where the terrain comes nearest to the picture's centre. */
static void measure_mesh(const Warp *warp, double steps[2][2])
{
    double nearest = INFINITY;
    for (int i = 0; i < MESH_POINTS - MESH_SIDE; i++) {
        double here[2][2], sum = 0;
        for (int axis = 0; axis < 2; axis++) {
            here[axis][0] = get_step(warp, axis, warp->mesh[axis][i], warp->mesh[axis][i + 1]);
            here[axis][1] = get_step(warp, axis, warp->mesh[axis][i], warp->mesh[axis][i + MESH_SIDE]);
            sum += here[axis][0] + here[axis][1];
        }
        double distance = hypot(get_step(warp, 0, warp->picture->width / 2.0, warp->mesh[0][i]),
                                warp->mesh[1][i] - warp->picture->height / 2.0);
        if (i % MESH_SIDE < MESH_CELLS && distance < nearest && isfinite(sum)) {
            nearest = distance;
            memcpy(steps, here, sizeof here);
        }
    }
}

static void choose_size(Warp *warp, const MrnTerrain *terrain)
{
    double steps[2][2] = {{0}}, samples[2] = {terrain->width, terrain->height}, sides[2];
    measure_mesh(warp, steps);
    for (int i = 0; i < 2; i++)
        sides[i] = CLAMP(hypot(steps[0][i], steps[1][i]) * MESH_CELLS, MIN(samples[i] - 1, LEAST_SIDE), 1e12);
    double most = MAX(MOST_PIXELS, 4.0 * warp->picture->width * warp->picture->height);
    double shrink = MIN(MIN(1, sqrt(most / (sides[0] * sides[1]))), MRN_MAX_SIDE / MAX(sides[0], sides[1]));
    for (int i = 0; i < 2; i++)
        sides[i] = warp->as_weights ? samples[i] : MAX(round(sides[i] * shrink), 1);
    warp->result = mrn_grid_new((int)sides[0], (int)sides[1], MRN_CELL_RGBA);
    for (int axis = 0; axis < 2; axis++) {
        double radius = MESH_CELLS * hypot(steps[axis][0] / (sides[0] - warp->as_weights),
                                           steps[axis][1] / (sides[1] - warp->as_weights));
        warp->radius[axis] = radius < 1.001 ? 1 : MIN(radius, WIDEST_FILTER);
    }
}

/* Weights lie on the samples, and the pixels of a colour map between them. */
static double to_mesh(const Warp *warp, int pixel, int pixels)
{
    return MESH_CELLS * (warp->as_weights ? pixel / (pixels - 1.0) : (pixel + 0.5) / pixels);
}

/* Where a pixel of the result lies in the picture. */
static void locate(const Warp *warp, int x, int y, double point[2])
{
    double east = to_mesh(warp, x, warp->result->width), south = to_mesh(warp, y, warp->result->height);
    int column = MIN((int)east, MESH_CELLS - 1), row = MIN((int)south, MESH_CELLS - 1);
    east -= column;
    south -= row;
    for (int axis = 0; axis < 2; axis++) {
        const double *cell = warp->mesh[axis] + row * MESH_SIDE + column;
        point[axis] = cell[0] + east * (1 - south) * get_step(warp, axis, cell[0], cell[1]) +
                      (1 - east) * south * get_step(warp, axis, cell[0], cell[MESH_SIDE]) +
                      east * south * get_step(warp, axis, cell[0], cell[MESH_SIDE + 1]);
    }
    point[0] = warp->picture->width / 2.0 + get_step(warp, 0, warp->picture->width / 2.0, point[0]);
}

/* The pixels of the picture that a block of the result needs. False if only some of the block has a place. */
static bool find_box(const Warp *warp, MrnRect block, MrnRect *box)
{
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    int lost = 0;
    for (int i = 0; i < 9; i++) {
        double point[2];
        locate(warp, block.x0 + (mrn_rect_width(block) - 1) * (i % 3) / 2,
               block.y0 + (mrn_rect_height(block) - 1) * (i / 3) / 2, point);
        lost += !isfinite(point[0] + point[1]);
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = fmin(low[axis], point[axis]);
            high[axis] = fmax(high[axis], point[axis]);
        }
    }
    *box = (MrnRect){0};
    if (lost > 0)
        return lost == 9;
    int ends[2][2];
    for (int axis = 0; axis < 2; axis++) {
        /* The block's outline may bend between the points. */
        double margin = warp->radius[axis] + 1 + (high[axis] - low[axis]) / 16,
               size = axis ? warp->picture->height : warp->picture->width;
        ends[axis][0] = (int)CLAMP(low[axis] - margin, 0, size);
        ends[axis][1] = (int)CLAMP(high[axis] + margin, 0, size);
    }
    *box = (MrnRect){ends[0][0], ends[1][0], ends[0][1], ends[1][1]};
    return true;
}

/* A tent over the pixels around `point`. Transparent colours do not count, but every weight does. */
static void filter(const Warp *warp, const uint8_t *pixels, MrnRect box, const double point[2],
                   uint8_t *result)
{
    double x = point[0] - 0.5, y = point[1] - 0.5;
    int west = MAX((int)floor(x - warp->radius[0]) + 1, box.x0),
        east = MIN((int)(x + warp->radius[0]), box.x1 - 1);
    int north = MAX((int)floor(y - warp->radius[1]) + 1, box.y0),
        south = MIN((int)(y + warp->radius[1]), box.y1 - 1);
    double sums[4] = {0}, total = 0, color_total = 0, across = 1 / warp->radius[0],
           down = 1 / warp->radius[1];
    for (int row = north; row <= south; row++) {
        const uint8_t *line = pixels + 4 * (size_t)(row - box.y0) * (size_t)mrn_rect_width(box);
        for (int column = west; column <= east; column++) {
            const uint8_t *pixel = line + 4 * (column - box.x0);
            double share = (1 - fabs(column - x) * across) * (1 - fabs(row - y) * down);
            double color_share = warp->as_weights ? share : share * pixel[3];
            for (int c = 0; c < 3; c++)
                sums[c] += color_share * pixel[c];
            sums[3] += share * pixel[3];
            color_total += color_share;
            total += share;
        }
    }
    for (int c = 0; c < 4 && color_total > 0; c++)
        result[c] = mrn_round_byte((float)(sums[c] / (c < 3 ? color_total : total)));
}

/* `block` lies in one tile, and is halved until what it needs of the picture is small. */
static void warp_block(Warp *warp, MrnRect block)
{
    MrnRect box;
    bool is_placed = find_box(warp, block, &box);
    if ((!is_placed || mrn_rect_area(box) > MOST_READ_PIXELS) && mrn_rect_area(block) > 1) {
        MrnRect first = block, second = block;
        if (mrn_rect_width(block) > mrn_rect_height(block))
            first.x1 = second.x0 = (block.x0 + block.x1) / 2;
        else
            first.y1 = second.y0 = (block.y0 + block.y1) / 2;
        warp_block(warp, first);
        warp_block(warp, second);
        return;
    }
    if (mrn_rect_is_empty(box))
        return;
    g_autofree uint8_t *pixels = g_malloc(mrn_rect_area(box) * 4);
    g_autofree uint8_t *cells = g_malloc0(mrn_rect_area(block) * 4);
    mrn_grid_read(warp->picture, box, pixels);
    int covered = 0;
    uint8_t *cell = cells;
    for (int y = block.y0; y < block.y1; y++) {
        for (int x = block.x0; x < block.x1; x++, cell += 4) {
            double point[2];
            locate(warp, x, y, point);
            if (!(point[0] >= 0 && point[0] <= warp->picture->width && point[1] >= 0 &&
                  point[1] <= warp->picture->height))
                continue;
            filter(warp, pixels, box, point, cell);
            covered++;
        }
    }
    mrn_grid_write(warp->result, block, cells);
    warp->covered += covered;
}

static void warp_tile(const MrnTilePart *part, void *warp)
{
    warp_block(warp, part->rect);
}

MrnGrid *mrn_warp_picture(const MrnGrid *picture, const MrnGeoreference *place, const MrnTerrain *terrain,
                          bool as_weights, double *coverage, MrnProgress *progress, GError **error)
{
    g_autofree Warp *warp = g_new0(Warp, 1);
    warp->picture = picture;
    warp->as_weights = as_weights;
    if (!make_mesh(warp, place, terrain, error))
        return NULL;
    choose_size(warp, terrain);
    g_autoptr(MrnGrid) result = warp->result;
    if (!mrn_terrain_check_size(MAX(result->width, MRN_MIN_SIDE), MAX(result->height, MRN_MIN_SIDE), error) ||
        !mrn_grid_each_tile(result, mrn_grid_bounds(result), warp_tile, warp, progress, error))
        return NULL;
    *coverage = (double)warp->covered / result->width / result->height;
    if (warp->covered > 0)
        return g_steal_pointer(&result);
    mrn_fail(error, MRN_ERROR_INVALID,
             place->wkt
                 ? _("the picture lies elsewhere on the map, and does not overlap the terrain")
                 : _("the picture does not overlap the terrain; it has no coordinate system, and may need "
                     "a .prj file"));
    return NULL;
}
