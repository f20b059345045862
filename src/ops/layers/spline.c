/* Roads and rivers: making them, and changing their points. */
#include "ops/layers/named-layer.h"

#include "ops/layers/vector-file.h"
#include "terrain/layers/layers.h"
#include "terrain/layers/spline.h"

#include <math.h>

/* One value for each point, or one for all. */
static bool check_list(const MrnOperation *operation, const char *name, int n_points, GError **error)
{
    int count = mrn_operation_get(operation, name)->count;
    return count <= 1 || count == n_points ||
           mrn_fail(error, MRN_ERROR_INVALID, _("%s has %d values for %d points"), name, count, n_points);
}

static double list_item(const MrnValue *list, int index, double otherwise)
{
    return list->count == 0 ? otherwise : list->numbers[MIN(index, list->count - 1)];
}

/* `terrain` shows the ground without this spline. A point that has not moved keeps its height. */
static bool set_path(const MrnValue *path, const MrnTerrain *terrain, MrnSpline *spline, GError **error)
{
    int count = mrn_path_get_length(path);
    if (count < 2 || count > MRN_MAX_SPLINE_POINTS)
        return mrn_fail(error, MRN_ERROR_LIMIT, _("the path needs from 2 to %d points"),
                        MRN_MAX_SPLINE_POINTS);
    MrnSplinePoint *points = g_new(MrnSplinePoint, count);
    for (int index = 0; index < count; index++) {
        MrnPathPoint at = mrn_path_get_point(path, index);
        MrnSplinePoint old =
            spline->points ? spline->points[MIN(index, spline->n_points - 1)] : (MrnSplinePoint){NAN};
        bool moved = old.x != at.x || old.y != at.y;
        points[index] = (MrnSplinePoint){
            at.x, at.y, moved ? mrn_terrain_height_at(terrain, at.x, at.y) : old.height, old.width};
    }
    g_free(spline->points);
    spline->points = points;
    spline->n_points = count;
    return true;
}

static bool set_points(const MrnOperation *operation, const MrnTerrain *terrain, MrnSpline *spline,
                       GError **error)
{
    if ((mrn_operation_has(operation, "path") &&
         !set_path(mrn_operation_get(operation, "path"), terrain, spline, error)) ||
        !check_list(operation, "width", spline->n_points, error) ||
        !check_list(operation, "heights", spline->n_points, error))
        return false;
    for (int index = 0; index < spline->n_points; index++) {
        MrnSplinePoint *point = &spline->points[index];
        point->width = list_item(mrn_operation_get(operation, "width"), index, point->width);
        point->height = list_item(mrn_operation_get(operation, "heights"), index, point->height);
    }
    return true;
}

static bool set_width(const MrnOperation *operation, MrnLayer *layer, GError **error)
{
    if (mrn_operation_has(operation, "path") || mrn_operation_has(operation, "heights") ||
        mrn_operation_get(operation, "width")->count > 1)
        return mrn_fail(error, MRN_ERROR_INVALID,
                        _("the layer “%s” holds the lines of a map, whose points cannot be changed"),
                        layer->name);
    layer->spline.network.width =
        mrn_operation_get_number_or(operation, "width", layer->spline.network.width);
    return true;
}

static bool shape(const MrnOperation *operation, MrnTerrain *terrain, MrnLayer *layer, MrnProgress *progress,
                  GError **error)
{
    MrnSpline *spline = &layer->spline;
    bool has_heights = mrn_operation_has(operation, "heights");
    bool follows =
        mrn_operation_get_number_or(operation, "follow", mrn_layer_follows(layer) && !has_heights) != 0.0;
    if (follows && has_heights)
        return mrn_fail(error, MRN_ERROR_INVALID, _("a spline that follows the ground takes no heights"));
    mrn_spline_erase(terrain, layer);
    mrn_layer_set_following(layer, follows);
    if (!(mrn_layer_is_network(layer) ? set_width(operation, layer, error)
                                      : set_points(operation, terrain, spline, error)))
        return false;
    spline->falloff = mrn_operation_get_number_or(operation, "falloff", spline->falloff);
    spline->depth = mrn_operation_get_number_or(operation, "depth", spline->depth);
    if (mrn_operation_has(operation, "material")) {
        int index = -1;
        if (!g_str_equal(mrn_operation_get_text(operation, "material"), "0") &&
            !mrn_operation_get_material(operation, "material", terrain, &index, error))
            return false;
        spline->material = index + 1;
    }
    return mrn_spline_draw(terrain, layer, progress, error);
}

static bool add_road(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                     GError **error)
{
    MrnLayer *layer = mrn_named_layer_add(operation, terrain, "Road", MRN_LAYER_ROAD, error);
    return layer && shape(operation, terrain, layer, progress, error);
}

static bool add_river(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                      GError **error)
{
    MrnLayer *layer = mrn_named_layer_add(operation, terrain, "River", MRN_LAYER_RIVER, error);
    return layer && shape(operation, terrain, layer, progress, error);
}

static bool add_network(const MrnOperation *operation, MrnTerrain *terrain, MrnLayerKind kind,
                        MrnProgress *progress, GError **error)
{
    bool is_road = kind == MRN_LAYER_ROAD;
    MrnLayer *layer = mrn_named_layer_add(operation, terrain, is_road ? "Roads" : "Rivers", kind, error);
    double width = mrn_operation_get_number(operation, "width"),
           falloff = mrn_operation_get_number(operation, "falloff");
    double cell = MIN(terrain->spacing_x, terrain->spacing_y);
    MrnVectorQuery query = mrn_vector_file_get_query(operation, is_road ? MRN_THEME_ROADS : MRN_THEME_RIVERS,
                                                     MIN(width + cell, mrn_terrain_longer_extent(terrain)));
    MrnProgress reading = mrn_progress_part(progress, 0.0, 0.5),
                joining = mrn_progress_part(progress, 0.5, 0.6),
                drawing = mrn_progress_part(progress, 0.6, 1.0);
    g_autoptr(MrnLines) map = layer ? mrn_vectors_read(&query, terrain, &reading, error) : NULL;
    if (!map)
        return false;
    g_autoptr(MrnLines) lines =
        mrn_lines_join(map, width, MAX(MAX(width, falloff / 10.0), cell), &joining, error);
    g_clear_pointer(&map, mrn_lines_free);
    if (!lines) {
        g_prefix_error(error, "%s: ", query.path);
        return false;
    }
    if (lines->lines->len == 0)
        return mrn_fail(error, MRN_ERROR_INVALID, "%s: %s", query.path,
                        _("nothing in it lies on the terrain"));
    layer->spline.network.width = width;
    if (!mrn_network_store(&layer->spline.network, lines, error))
        return false;
    g_clear_pointer(&lines, mrn_lines_free);
    return mrn_network_level(&layer->spline.network, kind, terrain, error) &&
           shape(operation, terrain, layer, &drawing, error);
}

static bool add_roads(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                      GError **error)
{
    return add_network(operation, terrain, MRN_LAYER_ROAD, progress, error);
}

static bool add_streams(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                        GError **error)
{
    return add_network(operation, terrain, MRN_LAYER_RIVER, progress, error);
}

static bool set(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress, GError **error)
{
    int index = 0;
    if (!mrn_named_layer_find(operation, terrain, true, &index, error))
        return false;
    MrnLayer *layer = &terrain->layers[index];
    if (!mrn_layer_is_spline(layer))
        return mrn_fail(error, MRN_ERROR_INVALID, _("the layer “%s” is not a road or a river"), layer->name);
    return shape(operation, terrain, layer, progress, error);
}

/* clang-format off */
#define NAME_PARAMETER(changing) \
    {.name = "name", \
     .label = N_("Name"), \
     .help = N_("The layer’s name"), \
     .type = MRN_TYPE_TEXT, \
     .optional = !(changing)}

#define BANKS_PARAMETER(changing, ...) \
    {.name = "falloff", \
     .label = N_("Banks"), \
     .help = N_("The width of the bank on each side"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = 0, \
     .max = MRN_MAX_METRES, \
     .optional = (changing), \
     .slider = {__VA_ARGS__, .logarithmic = true}}

#define SURFACE_PARAMETERS(first_material) \
    {.name = "material", \
     .label = N_("Material"), \
     .help = N_("The material to paint along it; 0 for none"), \
     .type = MRN_TYPE_MATERIAL, \
     .optional = true, \
     .slider = {.start = (first_material), .preset = (first_material) > 0}}, \
    {.name = "follow", \
     .label = N_("Follow the ground"), \
     .help = N_("Its points rise and fall with the ground under them"), \
     .type = MRN_TYPE_BOOLEAN, \
     .optional = true}

#define SPLINE_PARAMETERS(changing) \
    NAME_PARAMETER(changing), \
    {.name = "path", \
     .label = N_("Path"), \
     .help = N_("Metres east and south of the north-west sample"), \
     .type = MRN_TYPE_PATH, \
     .optional = (changing)}, \
    {.name = "width", \
     .label = N_("Width"), \
     .help = N_("One width for all points, or one for each"), \
     .type = MRN_TYPE_LIST, \
     .unit = MRN_UNIT_METRES, \
     .min = 1e-3, \
     .max = MRN_MAX_METRES, \
     .optional = (changing), \
     .slider = {.min = 0.001, .max = 0.1, .start = 0.006, .scale = MRN_SCALE_EXTENT, .logarithmic = true}}, \
    BANKS_PARAMETER(changing, .min = 0.001, .max = 0.2, .start = 0.01, .scale = MRN_SCALE_EXTENT), \
    {.name = "heights", \
     .label = N_("Heights"), \
     .help = N_("One height for each point; the ground’s by default"), \
     .type = MRN_TYPE_LIST, \
     .unit = MRN_UNIT_METRES, \
     .min = -MRN_MAX_METRES, \
     .max = MRN_MAX_METRES, \
     .optional = true}, \
    SURFACE_PARAMETERS(0)

#define NETWORK_PARAMETERS(first_material) \
    MRN_VECTOR_FILE_PARAMETERS, \
    NAME_PARAMETER(false), \
    {.name = "width", \
     .label = N_("Width"), \
     .help = N_("The width of every line"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = 1e-3, \
     .max = MRN_MAX_METRES, \
     .slider = {.min = 0.5, .max = 64, .start = 3, .scale = MRN_SCALE_CELL, .logarithmic = true}}, \
    BANKS_PARAMETER(false, .min = 0.5, .max = 64, .start = 4, .scale = MRN_SCALE_CELL), \
    SURFACE_PARAMETERS(first_material)

#define DEPTH_PARAMETER(changing) \
    {.name = "depth", \
     .label = N_("Depth"), \
     .help = N_("How far a river’s bed lies below its banks"), \
     .type = MRN_TYPE_NUMBER, \
     .unit = MRN_UNIT_METRES, \
     .min = 0, \
     .max = MRN_MAX_METRES, \
     .optional = (changing), \
     .slider = {.min = 0.001, .max = 0.2, .start = 0.015, .scale = MRN_SCALE_RELIEF, .logarithmic = true}}
/* clang-format on */

static const MrnParameter road_parameters[] = {
    SPLINE_PARAMETERS(false),
    {0},
};
static const MrnParameter river_parameters[] = {
    SPLINE_PARAMETERS(false),
    DEPTH_PARAMETER(false),
    {0},
};
static const MrnParameter roads_parameters[] = {
    NETWORK_PARAMETERS(2),
    {0},
};
static const MrnParameter streams_parameters[] = {
    NETWORK_PARAMETERS(3),
    DEPTH_PARAMETER(false),
    {0},
};
static const MrnParameter set_parameters[] = {
    SPLINE_PARAMETERS(true),
    DEPTH_PARAMETER(true),
    {0},
};

const MrnOperationType mrn_operation_road = {
    .name = "road",
    .label = N_("Road"),
    .summary = N_("Lays a road on a layer of its own: level across, and evenly graded from point to point."),
    .group = MRN_GROUP_LAYER,
    .flags = MRN_OPERATION_READS_GROUND,
    .parameters = road_parameters,
    .apply = add_road,
};

const MrnOperationType mrn_operation_river = {
    .name = "river",
    .label = N_("River"),
    .summary = N_("Carves a river on a layer of its own. From its higher end, the bed never runs uphill."),
    .group = MRN_GROUP_LAYER,
    .flags = MRN_OPERATION_READS_GROUND,
    .parameters = river_parameters,
    .apply = add_river,
};

const MrnOperationType mrn_operation_roads = {
    .name = "roads",
    .label = N_("Roads from a Map"),
    .summary = N_("Lays the lines of a vector file as one layer of roads, which are level where they meet."),
    .group = MRN_GROUP_LAYER,
    .flags = MRN_OPERATION_READS_GROUND | MRN_OPERATION_SWEEPS,
    .parameters = roads_parameters,
    .apply = add_roads,
};

const MrnOperationType mrn_operation_streams = {
    .name = "streams",
    .label = N_("Rivers from a Map"),
    .summary = N_("Carves the lines of a vector file as one layer of rivers, whose beds never run uphill on "
                  "the way to their mouths."),
    .group = MRN_GROUP_LAYER,
    .flags = MRN_OPERATION_READS_GROUND | MRN_OPERATION_SWEEPS,
    .parameters = streams_parameters,
    .apply = add_streams,
};

const MrnOperationType mrn_operation_spline_set = {
    .name = "spline-set",
    .label = N_("Change Spline"),
    .summary = N_("Changes a road or a river, and restores the ground that it leaves."),
    .group = MRN_GROUP_LAYER,
    .flags = MRN_OPERATION_READS_GROUND,
    .parameters = set_parameters,
    .apply = set,
};
