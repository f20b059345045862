#include "io/presets/fixed-map.h"

#include "io/presets/instructions.h"
#include "terrain/layers/layers.h"
#include "terrain/resample.h"

/* A scale this near to 1 is not worth a word. */
#define SCALE_SLACK 5e-4

void mrn_fixed_map_lay_out(MrnPresetFolder *folder, int side, double spacing)
{
    folder->width = folder->height = folder->tiling.width = folder->tiling.height = side;
    folder->map_spacing = spacing;
}

/* Crops or extends a flattened terrain around its centre. */
static bool frame(MrnTerrain *terrain, int width, int height, GError **error)
{
    if (width == terrain->width && height == terrain->height)
        return true;
    if (!mrn_terrain_check_size(width, height, error))
        return false;
    MrnLattice lattice = {(terrain->width - width) / 2, (terrain->height - height) / 2, width, height, 1};
    g_autoptr(GPtrArray) slots = mrn_terrain_list_grids(terrain);
    for (guint i = 0; i < slots->len; i++) {
        MrnGrid **slot = slots->pdata[i];
        bool is_blank = mrn_rect_is_empty(mrn_grid_difference(*slot, NULL));
        mrn_grid_replace(slot, is_blank ? mrn_grid_new(width, height, (*slot)->type)
                                        : mrn_grid_dup_lattice(*slot, lattice));
    }
    terrain->width = width;
    terrain->height = height;
    return true;
}

/* The fewest samples in the very middle that span `metres`, or all. */
static int count_middle(int samples, double spacing, double metres)
{
    return samples - 2 * (int)fmax(floor((samples - 1 - metres / spacing) / 2), 0);
}

/* With as many samples missing or over on one side as on the other, unless the spacing is right as it is. */
static int count_resampled(int samples, double spacing, int side, double map_spacing)
{
    if (fabs(spacing / map_spacing - 1) < 1e-9)
        return samples;
    double count = side + 2 * round(((samples - 1) * spacing / map_spacing + 1 - side) / 2);
    return (int)CLAMP(count, MRN_MIN_SIDE, MRN_MAX_SIDE + 1);
}

MrnTerrain *mrn_fixed_map_cut(const MrnTerrain *terrain, int side, double spacing, MrnProgress *progress,
                              GError **error)
{
    g_autoptr(MrnTerrain) part = mrn_terrain_copy(terrain);
    mrn_layers_flatten(part, part->n_layers);
    mrn_terrain_set_georeference(part, NULL, NULL);
    double metres = (side - 1) * spacing;
    /* Cropped before resampling and extended after it, so that the work follows the map. */
    if (!frame(part, count_middle(part->width, part->spacing_x, metres),
               count_middle(part->height, part->spacing_y, metres), error))
        return NULL;
    g_autoptr(MrnTerrain) map =
        mrn_terrain_resample(part, count_resampled(part->width, part->spacing_x, side, spacing),
                             count_resampled(part->height, part->spacing_y, side, spacing), progress, error);
    if (!map || !frame(map, side, side, error))
        return NULL;
    map->spacing_x = map->spacing_y = spacing;
    return g_steal_pointer(&map);
}

void mrn_fixed_map_choose_range(MrnPresetFolder *folder, const MrnGrid *heights, double span, double sea)
{
    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(heights, &lowest, &highest);
    double bottom = floorf(lowest), top = ceilf(highest);
    folder->min = 0.0 - sea;
    /* High ground comes down until it is just dry, which leaves the most room above it. */
    if (bottom < -sea || top > span - sea)
        folder->min = fmin(fmax(bottom - sea - 1, top - span), bottom);
    folder->max = fmax(folder->min + span, top);
}

static double get_scale(const MrnPresetFolder *folder, double spacing)
{
    return folder->map_spacing / spacing;
}

static bool is_stretched(const MrnPresetFolder *folder)
{
    return fabs(get_scale(folder, folder->spacing_x) - 1) > SCALE_SLACK ||
           fabs(get_scale(folder, folder->spacing_y) - 1) > SCALE_SLACK;
}

/* A side of 2^n samples has a last cell beyond them. */
static double get_map_size(const MrnPresetFolder *folder)
{
    return (folder->width - folder->width % 2) * folder->map_spacing;
}

void mrn_fixed_map_note(const MrnPresetFolder *folder)
{
    const MrnExportJob *job = folder->job;
    const MrnTerrain *terrain = job->terrain;
    double size = get_map_size(folder), slack = 2 * folder->map_spacing;
    if (!folder->true_scale) {
        if (folder->width != terrain->width || folder->height != terrain->height)
            mrn_export_note(job, _("resampled from %d x %d to %d x %d"), terrain->width, terrain->height,
                            folder->width, folder->height);
        if (is_stretched(folder))
            mrn_export_note(job,
                            _("stretched over the map's %g m: the scale is %.3g from west to east and %.3g "
                              "from north to south, so slopes change; true scale keeps them"),
                            size, get_scale(folder, folder->spacing_x), get_scale(folder, folder->spacing_y));
        return;
    }
    if (mrn_terrain_longer_extent(terrain) > size + slack)
        mrn_export_note(job, _("the map holds only the middle %g m of the terrain"), size);
    if (MIN(mrn_terrain_extent_x(terrain), mrn_terrain_extent_y(terrain)) < size - slack)
        mrn_export_note(
            job, _("the terrain lies in the middle of the map's %g m, and its edges go on outward"), size);
}

void mrn_fixed_map_describe(MrnSteps *steps, const MrnPresetFolder *folder)
{
    if (is_stretched(folder))
        mrn_steps_add(steps, MRN_STEP_MORE,
                      N_("The game stretches them over %s m, at a scale of %.3g from west to east and %.3g "
                         "from north to south."),
                      mrn_typed(get_map_size(folder)).text, get_scale(folder, folder->spacing_x),
                      get_scale(folder, folder->spacing_y));
}

void mrn_fixed_map_describe_sea(MrnSteps *steps, double level)
{
    if (level >= 0)
        mrn_steps_add(steps, MRN_STEP_NUMBERED,
                      N_("Set the sea level to %s m, which is height 0 in Moraine."), mrn_typed(level).text);
    else
        mrn_steps_add(steps, MRN_STEP_NUMBERED,
                      N_("The ground is far above the sea: set the sea level to 0."));
}

void mrn_fixed_map_add_members(JsonObject *object, const MrnPresetFolder *folder)
{
    json_object_set_double_member(object, "map_size", get_map_size(folder));
    json_object_set_double_member(object, "stretch_x", get_scale(folder, folder->spacing_x));
    json_object_set_double_member(object, "stretch_y", get_scale(folder, folder->spacing_y));
}
