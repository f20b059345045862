#include "terrain/layers/coat.h"

#include "tiles/resample.h"

const MrnLayer *mrn_coat_get_layer(const MrnTerrain *terrain)
{
    for (int index = 0; terrain->paint_layer && index < terrain->n_layers; index++)
        if (terrain->layers[index].id == terrain->paint_layer)
            return &terrain->layers[index];
    return NULL;
}

MrnCoat mrn_coat_get_chosen(const MrnTerrain *terrain)
{
    const MrnLayer *layer = mrn_coat_get_layer(terrain);
    MrnCoat coat = {.holes = terrain->planes[MRN_PLANE_HOLES], .tint = terrain->color};
    if (terrain->ground_holes) {
        coat.holes = layer ? layer->holes : terrain->ground_holes;
        coat.tint = layer ? layer->tint : terrain->ground_color;
    }
    for (int material = 0; material < terrain->n_materials; material++)
        coat.painted[material] = layer ? layer->painted[material] : terrain->materials[material].painted;
    return coat;
}

bool mrn_coat_check_editable(const MrnTerrain *terrain, GError **error)
{
    const MrnLayer *layer = mrn_coat_get_layer(terrain);
    return !layer || mrn_layer_check_open(layer, error);
}

static bool has_tints(const MrnTerrain *terrain)
{
    for (int index = 0; index < terrain->n_layers; index++)
        if (!mrn_rect_is_empty(mrn_grid_difference(terrain->layers[index].tint, NULL)))
            return true;
    return false;
}

bool mrn_coat_set_color(MrnTerrain *terrain, MrnGrid *color, MrnProgress *progress, GError **error)
{
    if (!color && has_tints(terrain))
        color = mrn_grid_new(terrain->color->width, terrain->color->height, MRN_CELL_RGBA);
    mrn_grid_replace(&terrain->color, color);
    if (!terrain->ground_holes)
        return true;
    mrn_grid_replace(&terrain->ground_color, mrn_grid_copy(color));
    for (int index = 0; index < terrain->n_layers; index++) {
        MrnGrid **tint = &terrain->layers[index].tint;
        if (terrain->layers[index].kind != MRN_LAYER_PAINT)
            continue;
        if (!color || !*tint)
            mrn_grid_replace(tint, color ? mrn_grid_new(color->width, color->height, MRN_CELL_RGBA) : NULL);
        else if ((*tint)->width != color->width || (*tint)->height != color->height)
            mrn_grid_replace(tint, mrn_grid_resample(*tint, color->width, color->height, progress, error));
        if (color && !*tint)
            return false;
    }
    mrn_coat_compose(terrain, mrn_terrain_bounds(terrain));
    return true;
}

/* Holes are all or nothing, so they show down to half of the layer. */
static void lay_holes(const MrnLayer *layer, MrnGrid *grid, int column, int row)
{
    if (!mrn_grid_has_tile(layer->holes, column, row))
        return;
    const uint8_t *own = mrn_grid_get_tile(layer->holes, column, row);
    const uint8_t *mask = mrn_grid_get_tile(layer->mask, column, row);
    uint8_t *holes = mrn_grid_edit_tile(grid, column, row);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        if (mrn_layer_share(layer->opacity, mask[i]) >= 0.5f)
            holes[i] = MAX(holes[i], own[i]);
    mrn_grid_trim_tile(grid, column, row);
}

void mrn_coat_compose_holes(MrnTerrain *terrain, int column, int row)
{
    if (!terrain->ground_holes)
        return;
    mrn_grid_share_tile(terrain->planes[MRN_PLANE_HOLES], terrain->ground_holes, column, row);
    for (int index = 0; index < terrain->n_layers; index++)
        if (mrn_layer_is_shown(&terrain->layers[index]))
            lay_holes(&terrain->layers[index], terrain->planes[MRN_PLANE_HOLES], column, row);
}

/* The sample nearest to the middle of a pixel. */
static int sample_under(int pixel, int pixels, int samples)
{
    return (int)((pixel + 0.5) * (samples - 1) / pixels + 0.5);
}

static void lay_tint(const MrnLayer *layer, MrnGrid *grid, int column, int row)
{
    if (!mrn_grid_has_tile(layer->tint, column, row))
        return;
    const MrnGrid *mask = layer->mask;
    bool is_masked = mrn_grid_has_tiles(mask, mrn_grid_bounds(mask));
    const uint8_t *own = mrn_grid_get_tile(layer->tint, column, row);
    uint8_t *pixels = mrn_grid_edit_tile(grid, column, row);
    MrnRect rect = mrn_grid_tile_rect(grid, column, row);
    for (int y = rect.y0; y < rect.y1; y++) {
        for (int x = rect.x0, at = 4 * (y - rect.y0) * MRN_TILE_SIZE; x < rect.x1; x++, at += 4) {
            uint8_t held = 0;
            if (is_masked && own[at + 3])
                held = *(const uint8_t *)mrn_grid_get_cell(mask, sample_under(x, grid->width, mask->width),
                                                           sample_under(y, grid->height, mask->height));
            float added = (float)own[at + 3] / 255.0f * mrn_layer_share(layer->opacity, held);
            if (added > 0.0f)
                mrn_coat_cover_pixel(pixels + at, pixels + at, own + at, added);
        }
    }
}

void mrn_coat_compose_color(MrnTerrain *terrain, int column, int row)
{
    if (!terrain->ground_color)
        return;
    mrn_grid_share_tile(terrain->color, terrain->ground_color, column, row);
    for (int index = 0; index < terrain->n_layers; index++)
        if (mrn_layer_is_shown(&terrain->layers[index]))
            lay_tint(&terrain->layers[index], terrain->color, column, row);
}

static void compose_holes(const MrnTilePart *part, void *terrain)
{
    mrn_coat_compose_holes(terrain, part->column, part->row);
}

static void compose_color(const MrnTilePart *part, void *terrain)
{
    mrn_coat_compose_color(terrain, part->column, part->row);
}

/* The cells of `to` that lie on some cells of `from`, and a few more. */
static MrnRect find_same_ground(MrnRect rect, const MrnGrid *from, const MrnGrid *to)
{
    double across = (double)to->width / from->width, down = (double)to->height / from->height;
    rect = mrn_rect_grow(rect, 2);
    MrnRect scaled = {(int)(rect.x0 * across), (int)(rect.y0 * down), (int)ceil(rect.x1 * across),
                      (int)ceil(rect.y1 * down)};
    return mrn_rect_intersect(scaled, mrn_grid_bounds(to));
}

void mrn_coat_compose(MrnTerrain *terrain, MrnRect rect)
{
    if (terrain->ground_holes)
        mrn_grid_each_tile(terrain->heights, rect, compose_holes, terrain, NULL, NULL);
    if (terrain->ground_color)
        mrn_grid_each_tile(terrain->color, find_same_ground(rect, terrain->heights, terrain->color),
                           compose_color, terrain, NULL, NULL);
}

MrnRect mrn_coat_find_footprint(const MrnTerrain *terrain, const MrnLayer *layer)
{
    MrnRect holes = mrn_grid_difference(layer->holes, NULL), tint = mrn_grid_difference(layer->tint, NULL);
    return layer->tint ? mrn_rect_union(holes, find_same_ground(tint, layer->tint, terrain->heights)) : holes;
}

typedef struct {
    const MrnLayer *layer;
    const MrnCoat *target;
    int n_materials;
} CoatMerge;

/* Rounding the running sum keeps the bytes from adding up to more than 255. */
static void merge_paint(const CoatMerge *merge, int column, int row)
{
    const MrnLayer *layer = merge->layer;
    g_autofree float *covered = NULL;
    for (int material = 0; material < merge->n_materials; material++) {
        const uint8_t *own = mrn_grid_peek_tile(layer->painted[material], column, row);
        covered = covered || !own ? covered : g_new0(float, MRN_TILE_CELLS);
        for (int i = 0; own && i < MRN_TILE_CELLS; i++)
            covered[i] += (float)own[i] / 255.0f;
    }
    if (!covered)
        return;
    g_autofree float *sums = g_new0(float, MRN_TILE_CELLS);
    const uint8_t *mask = mrn_grid_get_tile(layer->mask, column, row);
    for (int material = 0; material < merge->n_materials; material++) {
        const uint8_t *own = mrn_grid_get_tile(layer->painted[material], column, row);
        uint8_t *cells = mrn_grid_edit_tile(merge->target->painted[material], column, row);
        for (int i = 0; i < MRN_TILE_CELLS; i++) {
            float share = mrn_layer_share(layer->opacity, mask[i]), sum = sums[i];
            sums[i] += (float)cells[i] * mrn_max(1.0f - share * covered[i], 0.0f) + share * (float)own[i];
            cells[i] = (uint8_t)(mrn_round_byte(sums[i]) - mrn_round_byte(sum));
        }
        mrn_grid_trim_tile(merge->target->painted[material], column, row);
    }
}

static void merge_tile(const MrnTilePart *part, void *data)
{
    const CoatMerge *merge = data;
    merge_paint(merge, part->column, part->row);
    lay_holes(merge->layer, merge->target->holes, part->column, part->row);
}

static void merge_tint(const MrnTilePart *part, void *data)
{
    const CoatMerge *merge = data;
    lay_tint(merge->layer, merge->target->tint, part->column, part->row);
}

void mrn_coat_merge(const MrnTerrain *terrain, const MrnLayer *layer, const MrnCoat *target)
{
    CoatMerge merge = {layer, target, terrain->n_materials};
    mrn_grid_each_tile(layer->holes, mrn_grid_bounds(layer->holes), merge_tile, &merge, NULL, NULL);
    if (layer->tint)
        mrn_grid_each_tile(layer->tint, mrn_grid_bounds(layer->tint), merge_tint, &merge, NULL, NULL);
}
