#include "terrain/weights.h"

#include "base/kernel.h"
#include "terrain/layers/coat.h"
#include "terrain/masks/survey.h"

#include <string.h>

/* Samples mixed at a time: few enough for the floats of all materials to stay in cache. */
#define BAND_SAMPLES 8192

/* Float weights from 0 to 255, a plane for each material present. */
typedef struct {
    size_t count;
    float *planes[MRN_MAX_MATERIALS];
} Mix;

static float *get_plane(Mix *mix, int material)
{
    if (!mix->planes[material])
        mix->planes[material] = g_new0(float, mix->count);
    return mix->planes[material];
}

/* Gives a material `shares` of what is still `left`. The mix is built from the top down. */
MRN_VECTORIZED static void take_share(float *restrict plane, float *restrict left, const float *shares,
                                      size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float taken = left[i] * shares[i];
        plane[i] += taken;
        left[i] -= taken;
    }
}

static bool has_tiles_on(const MrnGrid *grid, MrnLattice at)
{
    if (!grid)
        return false;
    int west = CLAMP(at.x, 0, grid->width - 1), north = CLAMP(at.y, 0, grid->height - 1);
    int east = CLAMP(at.x + (at.columns - 1) * at.step, 0, grid->width - 1);
    int south = CLAMP(at.y + (at.rows - 1) * at.step, 0, grid->height - 1);
    return mrn_grid_has_tiles(grid, (MrnRect){west, north, east + 1, south + 1});
}

/* `shown` says how much of the paint shows; NULL for all of it. */
MRN_VECTORIZED static void mix_painted(Mix *mix, MrnGrid *const *painted, const float *shown, MrnLattice at,
                                       float *restrict left, float *restrict total, uint8_t *bytes)
{
    size_t count = mix->count;
    memset(total, 0, count * sizeof *total);
    for (int material = 0; material < MRN_MAX_MATERIALS; material++) {
        if (!has_tiles_on(painted[material], at))
            continue;
        mrn_grid_read_lattice(painted[material], at, bytes);
        float *restrict plane = get_plane(mix, material);
        for (size_t i = 0; i < count; i++) {
            float weight = mrn_min((float)bytes[i] * (shown ? shown[i] : 1.0f), 255.0f - total[i]);
            plane[i] += weight * (left[i] / 255.0f);
            total[i] += weight;
        }
    }
    for (size_t i = 0; i < count; i++)
        left[i] *= (255.0f - total[i]) / 255.0f;
}

static bool has_paint_on(const MrnLayer *layer, MrnLattice at)
{
    for (int material = 0; layer->kind == MRN_LAYER_PAINT && material < MRN_MAX_MATERIALS; material++)
        if (has_tiles_on(layer->painted[material], at))
            return true;
    return layer->spline.material > 0 && has_tiles_on(layer->paint, at);
}

static void mix_layer(Mix *mix, const MrnLayer *layer, MrnLattice at, float *left, float *scratch,
                      uint8_t *bytes)
{
    g_autofree float *shown = g_new(float, mix->count);
    mrn_grid_read_lattice(layer->mask, at, bytes);
    for (size_t i = 0; i < mix->count; i++)
        shown[i] = mrn_layer_share(layer->opacity, bytes[i]);
    if (layer->kind == MRN_LAYER_PAINT) {
        mix_painted(mix, layer->painted, shown, at, left, scratch, bytes);
        return;
    }
    mrn_grid_read_lattice(layer->paint, at, bytes);
    for (size_t i = 0; i < mix->count; i++)
        shown[i] *= (float)bytes[i] / 255.0f;
    take_share(get_plane(mix, layer->spline.material - 1), left, shown, mix->count);
}

/* Rounds the running sum rather than each weight: the bytes then add up, and a zero stays a zero. */
MRN_VECTORIZED static bool round_plane(const float *plane, float *restrict sum, uint8_t *restrict bytes,
                                       size_t count)
{
    uint8_t any = 0;
    for (size_t i = 0; i < count; i++) {
        float next = sum[i] + plane[i];
        bytes[i] = (uint8_t)((int)(next + 0.5f) - (int)(sum[i] + 0.5f));
        sum[i] = next;
        any |= bytes[i];
    }
    return any != 0;
}

static uint32_t read_band(const MrnTerrain *terrain, MrnLattice at, uint8_t *weights, size_t plane_stride)
{
    size_t count = mrn_lattice_count(at);
    Mix mix = {.count = count};
    g_autofree float *left = g_new(float, 2 * count);
    float *scratch = left + count;
    for (size_t i = 0; i < count; i++)
        left[i] = 255.0f;

    /* The first output plane holds raw bytes until it is written. */
    for (int index = terrain->n_layers - 1; index >= 0; index--)
        if (terrain->layers[index].visible && has_paint_on(&terrain->layers[index], at))
            mix_layer(&mix, &terrain->layers[index], at, left, scratch, weights);
    MrnGrid *painted[MRN_MAX_MATERIALS] = {0};
    for (int material = 0; material < terrain->n_materials; material++)
        painted[material] = terrain->materials[material].painted;
    mix_painted(&mix, painted, NULL, at, left, scratch, weights);
    g_auto(MrnSurvey) survey = {.terrain = terrain, .lattice = at};
    for (int material = terrain->n_materials - 1; material >= 0; material--) {
        if (!terrain->materials[material].has_rule)
            continue;
        mrn_survey_evaluate(&survey, &terrain->materials[material].rule, scratch);
        take_share(get_plane(&mix, material), left, scratch, count);
    }
    float *base = get_plane(&mix, terrain->base_material);
    for (size_t i = 0; i < count; i++)
        base[i] += left[i];

    uint32_t present = 0;
    memset(scratch, 0, count * sizeof *scratch);
    for (int material = 0; material < terrain->n_materials; material++) {
        uint8_t *bytes = weights + material * plane_stride;
        if (!mix.planes[material])
            memset(bytes, 0, count);
        else if (round_plane(mix.planes[material], scratch, bytes, count))
            present |= 1u << material;
        g_free(mix.planes[material]);
    }
    return present;
}

uint32_t mrn_weights_read(const MrnTerrain *terrain, MrnLattice lattice, uint8_t *weights)
{
    uint32_t present = 0;
    int band_rows = MAX(1, BAND_SAMPLES / MAX(lattice.columns, 1));
    for (int row = 0; lattice.columns > 0 && row < lattice.rows; row += band_rows) {
        MrnLattice band = lattice;
        band.y += row * lattice.step;
        band.rows = MIN(band_rows, lattice.rows - row);
        present |=
            read_band(terrain, band, weights + (size_t)row * lattice.columns, mrn_lattice_count(lattice));
    }
    return present;
}

bool mrn_weights_follow_heights(const MrnTerrain *terrain)
{
    for (int material = 0; material < terrain->n_materials; material++)
        if (terrain->materials[material].has_rule)
            return true;
    return false;
}

int mrn_weights_reach(const MrnTerrain *terrain)
{
    int reach = 0;
    for (int material = 0; material < terrain->n_materials; material++) {
        const MrnMaterial *each = &terrain->materials[material];
        int own = each->has_rule ? mrn_survey_reach(&each->rule, terrain) : 0;
        reach = MAX(reach, own);
    }
    return reach;
}

int mrn_weights_strongest_at(const MrnTerrain *terrain, double x, double y)
{
    MrnLattice at = {(int)lround(CLAMP(x / terrain->spacing_x, 0.0, terrain->width - 1.0)),
                     (int)lround(CLAMP(y / terrain->spacing_y, 0.0, terrain->height - 1.0)), 1, 1, 1};
    uint8_t weights[MRN_MAX_MATERIALS];
    mrn_weights_read(terrain, at, weights);
    int strongest = 0;
    for (int material = 1; material < terrain->n_materials; material++)
        if (weights[material] > weights[strongest])
            strongest = material;
    return strongest;
}

/* Shrinks one material's row. `total` is the running sum of the old weights, and rounding that sum
 * keeps the new ones from adding up to more than they should. */
MRN_INLINE void shrink_row(const uint8_t *old, const float *amounts, int count, float *restrict total,
                           uint8_t *restrict shrunk)
{
    for (int x = 0; x < count; x++) {
        float kept = 1.0f - amounts[x], next = total[x] + (float)old[x];
        shrunk[x] = (uint8_t)((int)(next * kept + 0.5f) - (int)(total[x] * kept + 0.5f));
        total[x] = next;
    }
}

/* The painted material gets all that the others and the unpainted rest gave up. */
MRN_INLINE void grow_row(const uint8_t *old, const float *amounts, int count, uint8_t *restrict grown)
{
    for (int x = 0; x < count; x++)
        grown[x] = (uint8_t)(255 - (int)((255.0f - (float)old[x]) * (1.0f - amounts[x]) + 0.5f));
}

MRN_VECTORIZED void mrn_weights_paint(MrnTerrain *terrain, const MrnTerrain *before, const MrnTilePart *part,
                                      int material, const float *amounts)
{
    const uint8_t *old[MRN_MAX_MATERIALS];
    uint8_t *fresh[MRN_MAX_MATERIALS];
    MrnCoat coat = mrn_coat_get_chosen(terrain), earlier = mrn_coat_get_chosen(before);
    int n_others = 0;
    for (int other = 0; other < terrain->n_materials; other++) {
        const uint8_t *tile = mrn_grid_peek_tile(earlier.painted[other], part->column, part->row);
        if (other == material || !tile)
            continue;
        old[n_others] = tile;
        fresh[n_others++] = mrn_grid_edit_tile(coat.painted[other], part->column, part->row);
    }
    const uint8_t *old_own = NULL;
    uint8_t *own = NULL;
    if (material >= 0) {
        old_own = mrn_grid_get_tile(earlier.painted[material], part->column, part->row);
        own = mrn_grid_edit_tile(coat.painted[material], part->column, part->row);
    }

    int count = mrn_rect_width(part->rect), rows = mrn_rect_height(part->rect);
    for (int y = 0; y < rows; y++, amounts += MRN_TILE_SIZE) {
        size_t at = part->offset + (size_t)y * MRN_TILE_SIZE;
        float total[MRN_TILE_SIZE];
        for (int x = 0; n_others > 0 && x < MRN_TILE_SIZE; x++)
            total[x] = 0.0f;
        for (int other = 0; other < n_others; other++)
            shrink_row(old[other] + at, amounts, count, total, fresh[other] + at);
        if (own)
            grow_row(old_own + at, amounts, count, own + at);
    }
}
