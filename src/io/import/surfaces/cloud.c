/* A few points are all joined. Of many, each sample keeps one, in grids, so that memory follows the terrain.
 * Each tile then joins its own points and those around it, and trusts the triangles whose circles lie in what
 * it has seen. Only the points beside larger ones, along gaps and the outline, are joined all at once. */
#include "io/import/surfaces/cloud.h"

#include "base/memory.h"
#include "io/import/place.h"
#include "io/import/sets/regrid.h"
#include "io/import/surfaces/delaunay.h"
#include "io/import/surfaces/gridding.h"
#include "tiles/store.h"

#include <math.h>
#include <string.h>

#define FEW_POINTS 300000
#define MOST_JOINED_POINTS 50000000
#define BATCH_POINTS (1 << 19)
/* In cells. A tile sees twice as far as the larger radius; between the two, no rounding can leave a triangle
 * to neither side. */
#define REACH 10
#define DRAWN_RADIUS 4.7
#define SURE_RADIUS 4.5

/* Where a sample's point lies from it, plus MRN_SPOT_UNITS; zeros if it has none. */
typedef struct {
    uint16_t x, y;
} Offset;

struct MrnCloud {
    MrnDecoding *decoding;
    MrnGridding gridding;
    bool keeps_lowest;
    GArray *spots; /* that are to be joined all at once */

    /* For many points. */
    MrnGrid *heights, *offsets;
    GArray *batch;
    MrnSpot *sorted;  /* the batch, by tiles */
    uint32_t *starts; /* of each tile's, and the end */
    /* The first and the last of each row, then of each column, which keep the outline; NaN where there is
     * none. */
    MrnSpot *outermost;
    GMutex mutex;
    bool is_full; /* the spots do not fit */
};

static void clear_cloud(MrnCloud *cloud)
{
    mrn_gridding_clear(&cloud->gridding);
    g_clear_pointer(&cloud->spots, g_array_unref);
    g_clear_pointer(&cloud->batch, g_array_unref);
    mrn_grid_free(cloud->heights);
    mrn_grid_free(cloud->offsets);
    g_free(cloud->sorted);
    g_free(cloud->starts);
    g_free(cloud->outermost);
    g_mutex_clear(&cloud->mutex);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnCloud, clear_cloud)

static int find_sample(int32_t position)
{
    return (position + MRN_SPOT_UNITS / 2) / MRN_SPOT_UNITS;
}

static int find_tile(const MrnCloud *cloud, MrnSpot spot)
{
    return find_sample(spot.y) / MRN_TILE_SIZE * cloud->heights->tiles_across +
           find_sample(spot.x) / MRN_TILE_SIZE;
}

static int measure(Offset offset)
{
    int x = offset.x - MRN_SPOT_UNITS, y = offset.y - MRN_SPOT_UNITS;
    return x * x + y * y;
}

static void keep_in_tile(int tile, void *data)
{
    MrnCloud *cloud = data;
    if (cloud->starts[tile] == cloud->starts[tile + 1])
        return;
    int column = tile % cloud->heights->tiles_across, row = tile / cloud->heights->tiles_across;
    float *heights = mrn_grid_edit_tile(cloud->heights, column, row);
    Offset *offsets = mrn_grid_edit_tile(cloud->offsets, column, row);
    for (uint32_t i = cloud->starts[tile]; i < cloud->starts[tile + 1]; i++) {
        MrnSpot spot = cloud->sorted[i];
        int x = find_sample(spot.x), y = find_sample(spot.y),
            cell = y % MRN_TILE_SIZE * MRN_TILE_SIZE + x % MRN_TILE_SIZE;
        Offset offset = {(uint16_t)(spot.x - (x - 1) * MRN_SPOT_UNITS),
                         (uint16_t)(spot.y - (y - 1) * MRN_SPOT_UNITS)};
        int further = cloud->keeps_lowest ? 0 : measure(offset) - measure(offsets[cell]);
        if (offsets[cell].x == 0 || further < 0 || (further == 0 && spot.height < heights[cell])) {
            heights[cell] = spot.height;
            offsets[cell] = offset;
        }
    }
}

/* Sorted by tiles, points in any order touch each tile once. */
static void keep_batch(MrnCloud *cloud)
{
    const MrnSpot *spots = (const MrnSpot *)cloud->batch->data;
    int tiles = cloud->heights->tiles_across * cloud->heights->tiles_down;
    memset(cloud->starts, 0, ((size_t)tiles + 1) * sizeof *cloud->starts);
    for (guint i = 0; i < cloud->batch->len; i++)
        cloud->starts[find_tile(cloud, spots[i])]++;
    for (int tile = 0; tile < tiles; tile++)
        cloud->starts[tile + 1] += cloud->starts[tile];
    for (guint i = cloud->batch->len; i-- > 0;)
        cloud->sorted[--cloud->starts[find_tile(cloud, spots[i])]] = spots[i];
    mrn_parallel_for(tiles, keep_in_tile, cloud);
    g_array_set_size(cloud->batch, 0);
}

static void keep_outermost(MrnSpot ends[2], MrnSpot spot, bool is_row)
{
    for (int side = 0; side < 2; side++) {
        int beyond = (is_row ? spot.x - ends[side].x : spot.y - ends[side].y) * (2 * side - 1);
        if (isnan(ends[side].height) || beyond > 0 || (beyond == 0 && spot.height < ends[side].height))
            ends[side] = spot;
    }
}

void mrn_cloud_add(MrnCloud *cloud, const double point[3])
{
    MrnSpot spot = {.height = mrn_decoding_narrow(cloud->decoding, point[2])};
    const MrnGrid *grid = cloud->heights;
    if ((!(fabsf(spot.height) < 9000) && mrn_sample_marks_void(spot.height)) ||
        !mrn_gridding_place(&cloud->gridding, point[0], point[1], &spot))
        return;
    if (!grid) {
        if (cloud->spots->len < FEW_POINTS)
            g_array_append_val(cloud->spots, spot);
        return;
    }
    int x = find_sample(spot.x), y = find_sample(spot.y);
    if (MIN(spot.x, spot.y) < 0 || x >= grid->width || y >= grid->height)
        return;
    keep_outermost(cloud->outermost + 2 * y, spot, true);
    keep_outermost(cloud->outermost + 2 * (grid->height + x), spot, false);
    g_array_append_val(cloud->batch, spot);
    if (cloud->batch->len == BATCH_POINTS)
        keep_batch(cloud);
}

static bool make_room_for_many(MrnCloud *cloud, GError **error)
{
    const MrnGrid *grid = cloud->gridding.grid;
    if (!mrn_store_check_room(3 * mrn_grid_full_bytes(grid->width, grid->height, MRN_CELL_FLOAT), error))
        return false;
    cloud->heights = mrn_grid_new(grid->width, grid->height, MRN_CELL_FLOAT);
    cloud->offsets = mrn_grid_new(grid->width, grid->height, MRN_CELL_RGBA);
    cloud->batch = g_array_sized_new(false, false, sizeof(MrnSpot), BATCH_POINTS);
    cloud->sorted = g_new(MrnSpot, BATCH_POINTS);
    cloud->starts = g_new(uint32_t, (size_t)grid->tiles_across * (size_t)grid->tiles_down + 1);
    cloud->outermost = g_new(MrnSpot, 2 * (size_t)(grid->width + grid->height));
    for (int i = 0; i < 2 * (grid->width + grid->height); i++)
        cloud->outermost[i] = (MrnSpot){.height = NAN};
    return true;
}

static double square_distance(MrnSpot a, MrnSpot b)
{
    return (double)(a.x - b.x) * (a.x - b.x) + (double)(a.y - b.y) * (a.y - b.y);
}

/* Of the circle through the corners, in cells. */
static double square_radius(MrnSpot a, MrnSpot b, MrnSpot c)
{
    double area = 2.0 * MRN_SPOT_UNITS * (double)mrn_spots_turn(a, b, c);
    return square_distance(a, b) * square_distance(b, c) * square_distance(c, a) / (area * area);
}

static uint32_t gather_spots(const MrnCloud *cloud, MrnRect rect, MrnSpot *spots)
{
    g_autofree float *heights = g_new(float, mrn_rect_area(rect));
    g_autofree Offset *offsets = g_new(Offset, mrn_rect_area(rect));
    mrn_grid_read(cloud->heights, rect, heights);
    mrn_grid_read(cloud->offsets, rect, offsets);
    uint32_t count = 0;
    for (int y = rect.y0, i = 0; y < rect.y1; y++)
        for (int x = rect.x0; x < rect.x1; x++, i++)
            if (offsets[i].x != 0)
                spots[count++] = (MrnSpot){(x - 1) * MRN_SPOT_UNITS + offsets[i].x,
                                           (y - 1) * MRN_SPOT_UNITS + offsets[i].y, heights[i]};
    return count;
}

static void add_spots(MrnCloud *cloud, const MrnSpot *spots, uint32_t count)
{
    g_mutex_lock(&cloud->mutex);
    uint64_t total = (uint64_t)cloud->spots->len + count;
    cloud->is_full |= total > MOST_JOINED_POINTS || (total / FEW_POINTS > cloud->spots->len / FEW_POINTS &&
                                                     !mrn_memory_check(total * MRN_DELAUNAY_BYTES, NULL));
    if (!cloud->is_full)
        g_array_append_vals(cloud->spots, spots, count);
    g_mutex_unlock(&cloud->mutex);
}

static void join_tile(const MrnTilePart *part, void *data)
{
    MrnCloud *cloud = data;
    MrnRect own = part->rect,
            seen = mrn_rect_intersect(mrn_rect_grow(own, REACH), mrn_grid_bounds(cloud->heights));
    if (!mrn_grid_has_tiles(cloud->heights, seen))
        return;
    g_autofree MrnSpot *spots = g_new(MrnSpot, mrn_rect_area(seen));
    uint32_t count = gather_spots(cloud, seen, spots), unsure = 0;
    g_auto(MrnDelaunay) joined = mrn_delaunay(spots, count, NULL);
    float *cells = mrn_grid_edit_voids(cloud->gridding.grid, part);
    for (size_t i = 0; i < joined.count; i++) {
        const uint32_t *corners = joined.triangles[i];
        MrnSpot a = spots[corners[0]], b = spots[corners[1]], c = spots[corners[2]];
        double radius = square_radius(a, b, c);
        if (radius <= DRAWN_RADIUS * DRAWN_RADIUS)
            mrn_facet_draw(a, b, c, (MrnRect){own.x0, own.y0, own.x0 + MRN_TILE_SIZE, own.y1}, cells);
        for (int corner = 0; corner < 3 && radius > SURE_RADIUS * SURE_RADIUS; corner++)
            joined.is_outer[corners[corner]] = true;
    }
    for (uint32_t i = 0; i < count; i++) {
        int x = find_sample(spots[i].x), y = find_sample(spots[i].y);
        if (joined.is_outer[i] && x >= own.x0 && x < own.x1 && y >= own.y0 && y < own.y1)
            spots[unsure++] = spots[i];
    }
    add_spots(cloud, spots, unsure);
}

static bool join_tiles(MrnCloud *cloud, MrnProgress *progress, GError **error)
{
    const MrnGrid *grid = cloud->gridding.grid;
    keep_batch(cloud);
    for (int i = 0; i < 2 * (grid->width + grid->height); i++) {
        MrnSpot spot = cloud->outermost[i];
        /* What rises more than a cell above the lowest point in it is no ground. */
        float rise =
            spot.height - mrn_grid_get_float(cloud->heights, find_sample(spot.x), find_sample(spot.y));
        if (rise <= (cloud->keeps_lowest ? cloud->decoding->spacing_x : INFINITY))
            add_spots(cloud, &spot, 1);
    }
    bool good = mrn_grid_each_tile(grid, mrn_grid_bounds(grid), join_tile, cloud, progress, error);
    mrn_grid_replace(&cloud->heights, NULL);
    mrn_grid_replace(&cloud->offsets, NULL);
    return good;
}

static int compare_spots(const void *first, const void *second)
{
    const MrnSpot *a = first, *b = second;
    return a->x != b->x   ? a->x - b->x
           : a->y != b->y ? a->y - b->y
                          : (a->height > b->height) - (a->height < b->height);
}

/* Of points in one place, the lowest counts. Sorting also undoes the order in which the cores finished. */
static bool join_rest(MrnCloud *cloud, MrnProgress *progress, GError **error)
{
    if (cloud->is_full || !mrn_memory_check((uint64_t)cloud->spots->len * MRN_DELAUNAY_BYTES, NULL))
        return mrn_fail(error, MRN_ERROR_LIMIT,
                        _("too many points lie far apart for so fine a grid, past the memory or the limit of "
                          "%d; give a larger --spacing"),
                        MOST_JOINED_POINTS);
    g_array_sort(cloud->spots, compare_spots);
    MrnSpot *spots = (MrnSpot *)cloud->spots->data;
    uint32_t count = 0;
    for (guint i = 0; i < cloud->spots->len; i++)
        if (count == 0 || spots[i].x != spots[count - 1].x || spots[i].y != spots[count - 1].y)
            spots[count++] = spots[i];
    g_auto(MrnDelaunay) joined = mrn_delaunay(spots, count, progress);
    if (joined.count == 0 && count > 0 && !cloud->decoding->options->has_bounds && !cloud->decoding->is_tile)
        return mrn_progress_report(progress, 1, error) &&
               mrn_fail(error, MRN_ERROR_INVALID, _("the points lie on one line, so there is no ground"));
    return mrn_facets_draw(spots, (const uint32_t(*)[3])joined.triangles, joined.count, cloud->gridding.grid,
                           progress, error);
}

/* The metres of a unit of the map, at the centre of the points. */
static void measure_map(const MrnCloudFacts *facts, MrnDecoding *decoding, double metres[2])
{
    const MrnImportOptions no_options = {0};
    g_auto(MrnImportReport) guesses = {0};
    double cell = mrn_place_is_in_degrees(&decoding->georeference) ? 1.0 / 1024 : 1;
    MrnDecoding map = {&no_options, &guesses,
                       .georeference = {true,
                                        {(facts->low[0] + facts->high[0]) / 2, cell, 0,
                                         (facts->low[1] + facts->high[1]) / 2, 0, -cell},
                                        decoding->georeference.wkt}};
    if (map.georeference.wkt)
        mrn_place_measure(&map);
    bool is_known = map.spacing_x > 1e-9 && map.spacing_y > 1e-9 && isfinite(map.spacing_x + map.spacing_y);
    metres[0] = is_known ? map.spacing_x / cell : 1;
    metres[1] = is_known ? map.spacing_y / cell : 1;
    if (facts->has_one_unit && decoding->unit == 0 && map.unit == 0 && fabs(metres[0] - MRN_FOOT) < 1e-5)
        decoding->unit = metres[0];
}

bool mrn_cloud_decode(const MrnCloudFacts *facts, MrnCloudFeed *feed, void *data, double done,
                      MrnDecoding *decoding, GError **error)
{
    g_auto(MrnCloud) cloud = {decoding,
                              {{facts->low[0], facts->low[1]}, {facts->high[0], facts->high[1]}},
                              facts->has_cover,
                              g_array_new(false, false, sizeof(MrnSpot))};
    g_mutex_init(&cloud.mutex);
    measure_map(facts, decoding, cloud.gridding.metres);
    /* Under cover, a cell should have several points to find the ground among. */
    mrn_gridding_suggest(&cloud.gridding, (double)facts->count / (facts->has_cover ? 4 : 1));
    bool are_many = facts->count > FEW_POINTS || facts->has_cover;
    MrnProgress rest = mrn_progress_part(decoding->progress, done, 1),
                feeding = mrn_progress_part(&rest, 0, 0.4), near = mrn_progress_part(&rest, 0.4, 0.9),
                far = mrn_progress_part(&rest, 0.9, 1);
    return mrn_gridding_begin(&cloud.gridding, decoding, error) &&
           (!are_many || make_room_for_many(&cloud, error)) && feed(&cloud, data, &feeding, error) &&
           (!are_many || join_tiles(&cloud, &near, error)) && join_rest(&cloud, &far, error) &&
           mrn_gridding_finish(&cloud.gridding, decoding, error);
}
