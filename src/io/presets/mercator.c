/* Only a mesh of points is reprojected, since a projection is smooth and far slower than a filter. */
#include "io/presets/mercator.h"

#include "io/gdal/module.h"
#include "io/import/place.h"

#include <math.h>

#define SIDE MRN_MERCATOR_TILE_SIDE
#define EQUATOR 40075016.686
#define LAST_LATITUDE 85.0511287798
#define FINEST_ZOOM 22
/* Of a level. Pixels a tenth larger than the cells are not worth four times the tiles. */
#define ZOOM_SLACK 0.14
#define BOUNDS_SIDE 65
#define MESH_SIDE 257
#define ROWS_A_TASK 16

static double get_latitude(double south)
{
    return atan(sinh(G_PI * (1 - 2 * south))) * 180 / G_PI;
}

static double get_southing(double latitude)
{
    return (1 - asinh(tan(CLAMP(latitude, -LAST_LATITUDE, LAST_LATITUDE) * G_PI / 180)) / G_PI) / 2;
}

static bool reproject(const char *from, const char *to, int count, double *x, double *y, GError **error)
{
    const MrnGdal *gdal = mrn_gdal_load(error);
    return gdal && (gdal->reproject(from, to, count, x, y) ||
                    mrn_fail(error, MRN_ERROR_INVALID,
                             _("the terrain's coordinate system is not one of the Earth's")));
}

/* Of points all over the terrain, out to the edges of its outer cells. */
static bool find_degrees(const MrnTerrain *terrain, double *x, double *y, GError **error)
{
    const MrnGeoreference *place = &terrain->georeference;
    if (!place->present || !place->wkt)
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("web tiles need a place on Earth; start from elevation data that has a coordinate "
                          "system, such as a GeoTIFF"));
    for (int i = 0; i < BOUNDS_SIDE * BOUNDS_SIDE; i++) {
        int column = i % BOUNDS_SIDE, row = i / BOUNDS_SIDE;
        double point[2] = {terrain->width * (column / (BOUNDS_SIDE - 1.0)),
                           terrain->height * (row / (BOUNDS_SIDE - 1.0))};
        mrn_transform_apply(place->transform, point);
        x[i] = point[0];
        y[i] = point[1];
    }
    return reproject(place->wkt, MRN_WGS84_WKT, BOUNDS_SIDE * BOUNDS_SIDE, x, y, error);
}

MrnMercator *mrn_mercator_new(const MrnTerrain *terrain, GError **error)
{
    const int count = BOUNDS_SIDE * BOUNDS_SIDE;
    g_autofree double *x = g_new0(double, count), *y = g_new0(double, count);
    if (!find_degrees(terrain, x, y, error))
        return NULL;
    double middle = x[count / 2], west = 0, east = 0, north = -90, south = 90;
    for (int i = 0; i < count; i++) {
        west = fmin(west, remainder(x[i] - middle, 360));
        east = fmax(east, remainder(x[i] - middle, 360));
        north = fmax(north, y[i]);
        south = fmin(south, y[i]);
    }
    if (!(east > west && get_southing(south) > get_southing(north))) {
        mrn_fail(error, MRN_ERROR_INVALID,
                 _("the terrain lies outside the web map, which ends at a latitude of 85°"));
        return NULL;
    }
    MrnMercator map = {.north = get_southing(north),
                       .south = get_southing(south),
                       .east = 1,
                       .is_cut = fmax(north, -south) > LAST_LATITUDE + 0.01};
    /* What leaves less of a gap than the points have between them goes all the way round. */
    if (east - west < 360 - 2 * 360.0 / (BOUNDS_SIDE - 1)) {
        map.west = (middle + west + 180) / 360 - floor((middle + west + 180) / 360);
        map.east = map.west + (east - west) / 360;
    }
    double world = EQUATOR * cos(get_latitude((map.north + map.south) / 2) * G_PI / 180);
    double zoom = ceil(log2(world / SIDE / MIN(terrain->spacing_x, terrain->spacing_y)) - ZOOM_SLACK);
    map.zoom = (int)CLAMP(zoom, 0, FINEST_ZOOM);
    return g_memdup2(&map, sizeof map);
}

double mrn_mercator_count_tiles(const MrnMercator *map)
{
    double count = 0;
    for (int zoom = 0; zoom <= map->zoom; zoom++) {
        double tiles = 1 << zoom;
        count += fmin(ceil(map->east * tiles) - floor(map->west * tiles), tiles) *
                 (fmin(ceil(map->south * tiles), tiles) - fmax(floor(map->north * tiles), 0));
    }
    return count;
}

int mrn_mercator_get_overview_zoom(const MrnMercator *map)
{
    return (int)CLAMP(round(-log2(fmax(map->east - map->west, map->south - map->north))), 0, map->zoom);
}

void mrn_mercator_get_degrees(const MrnMercator *map, double bounds[4], double centre[2])
{
    bounds[0] = map->east > 1 ? -180 : map->west * 360 - 180;
    bounds[1] = get_latitude(map->south);
    bounds[2] = map->east > 1 ? 180 : map->east * 360 - 180;
    bounds[3] = get_latitude(map->north);
    centre[0] = remainder((map->west + map->east) * 180 - 180, 360);
    centre[1] = get_latitude((map->north + map->south) / 2);
}

typedef struct {
    const MrnMercator *map;
    const MrnTerrain *terrain;
    /* For points all over the bounds: their column and row in the terrain, or NaN. */
    double mesh[2][MESH_SIDE * MESH_SIDE];
    double period; /* the columns round the globe in a terrain in degrees, else 0 */
    float tiles[FINEST_ZOOM + 1][SIDE * SIDE]; /* the one that is being made on each level */
    MrnWebTile finest;
    MrnWebTileFunc take;
    const void *data;
    MrnProgress *progress;
    double done, count;
} Cutter;

static bool make_mesh(Cutter *cutter, GError **error)
{
    const MrnMercator *map = cutter->map;
    const MrnGeoreference *place = &cutter->terrain->georeference;
    double *x = cutter->mesh[0], *y = cutter->mesh[1], inverse[6];
    for (int i = 0; i < MESH_SIDE * MESH_SIDE; i++) {
        int column = i % MESH_SIDE, row = i / MESH_SIDE;
        x[i] = remainder((map->west + (map->east - map->west) * column / (MESH_SIDE - 1)) * 360 - 180, 360);
        y[i] = get_latitude(map->north + (map->south - map->north) * row / (MESH_SIDE - 1));
    }
    if (!mrn_transform_invert(place->transform, inverse))
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the size of a cell must be above 0"));
    if (!reproject(MRN_WGS84_WKT, place->wkt, MESH_SIDE * MESH_SIDE, x, y, error))
        return false;
    if (mrn_place_is_in_degrees(place) && mrn_transform_is_north_up(place->transform))
        cutter->period = 360 / place->transform[1];
    for (int i = 0; i < MESH_SIDE * MESH_SIDE; i++) {
        double point[2] = {x[i], y[i]};
        mrn_transform_apply(inverse, point);
        x[i] = point[0] - 0.5;
        y[i] = point[1] - 0.5;
        /* Columns go on evenly across the date line. */
        if (cutter->period > 0 && i > 0) {
            double before = x[i % MESH_SIDE ? i - 1 : i - MESH_SIDE];
            x[i] = before + remainder(x[i] - before, cutter->period);
        }
    }
    return true;
}

static float find_height(const Cutter *cutter, double east, double south)
{
    const MrnMercator *map = cutter->map;
    double u = (east + (east < map->west) - map->west) / (map->east - map->west) * (MESH_SIDE - 1);
    double v = (south - map->north) / (map->south - map->north) * (MESH_SIDE - 1), at[2];
    if (u >= MESH_SIDE - 1 || v < 0 || v >= MESH_SIDE - 1)
        return NAN;
    int column = (int)u, row = (int)v;
    for (int axis = 0; axis < 2; axis++) {
        const double *above = cutter->mesh[axis] + row * MESH_SIDE + column, *below = above + MESH_SIDE;
        double top = above[0] + (above[1] - above[0]) * (u - column);
        at[axis] = top + (below[0] + (below[1] - below[0]) * (u - column) - top) * (v - row);
    }
    const MrnTerrain *terrain = cutter->terrain;
    double from_middle = at[0] - (terrain->width - 1) / 2.0;
    if (cutter->period > 0)
        from_middle = remainder(from_middle, cutter->period);
    if (!(fabs(from_middle) <= terrain->width / 2.0 && at[1] >= -0.5 && at[1] <= terrain->height - 0.5))
        return NAN;
    return mrn_grid_interpolate(terrain->heights, from_middle + (terrain->width - 1) / 2.0, at[1]);
}

static void sample_rows(int task, void *data)
{
    Cutter *cutter = data;
    MrnWebTile tile = cutter->finest;
    double pixel = 1.0 / SIDE / (1 << tile.zoom);
    for (int y = task * ROWS_A_TASK; y < (task + 1) * ROWS_A_TASK; y++)
        for (int x = 0; x < SIDE; x++)
            cutter->tiles[tile.zoom][y * SIDE + x] = find_height(
                cutter, ((double)tile.x * SIDE + x + 0.5) * pixel, ((double)tile.y * SIDE + y + 0.5) * pixel);
}

/* The mean of what there is of the terrain in each four pixels. `child` is NULL where there is no tile. */
static void shrink_into(float *quarter, const float *child)
{
    for (int y = 0; y < SIDE / 2; y++)
        for (int x = 0; x < SIDE / 2; x++) {
            double sum = 0;
            int count = 0;
            for (int i = 0; child && i < 4; i++) {
                float height = child[(2 * y + i / 2) * SIDE + 2 * x + i % 2];
                sum += isnan(height) ? 0 : height;
                count += !isnan(height);
            }
            quarter[y * SIDE + x] = count > 0 ? (float)(sum / count) : NAN;
        }
}

static bool is_within(const MrnMercator *map, MrnWebTile tile)
{
    double tiles = 1 << tile.zoom;
    bool across =
        (tile.x + 1 > map->west * tiles && tile.x < map->east * tiles) || tile.x < (map->east - 1) * tiles;
    return across && tile.y + 1 > map->north * tiles && tile.y < map->south * tiles;
}

/* NOLINTNEXTLINE(misc-no-recursion): it goes no deeper than FINEST_ZOOM. */
static bool cut_tile(Cutter *cutter, MrnWebTile tile, GError **error)
{
    float *heights = cutter->tiles[tile.zoom];
    if (tile.zoom == cutter->map->zoom) {
        cutter->finest = tile;
        mrn_parallel_for(SIDE / ROWS_A_TASK, sample_rows, cutter);
    }
    for (int i = 0; tile.zoom < cutter->map->zoom && i < 4; i++) {
        MrnWebTile child = {tile.zoom + 1, 2 * tile.x + i % 2, 2 * tile.y + i / 2};
        bool exists = is_within(cutter->map, child);
        if (exists && !cut_tile(cutter, child, error))
            return false;
        shrink_into(heights + (i / 2 * SIDE + i % 2) * (SIDE / 2), exists ? cutter->tiles[child.zoom] : NULL);
    }
    cutter->done++;
    return cutter->take(tile, heights, cutter->data, error) &&
           mrn_progress_report(cutter->progress, fmin(cutter->done / cutter->count, 1), error);
}

bool mrn_mercator_cut(const MrnMercator *map, const MrnTerrain *terrain, MrnWebTileFunc take,
                      const void *data, MrnProgress *progress, GError **error)
{
    g_autofree Cutter *cutter = g_new0(Cutter, 1);
    cutter->map = map;
    cutter->terrain = terrain;
    cutter->take = take;
    cutter->data = data;
    cutter->progress = progress;
    cutter->count = mrn_mercator_count_tiles(map);
    return make_mesh(cutter, error) && cut_tile(cutter, (MrnWebTile){0}, error);
}
