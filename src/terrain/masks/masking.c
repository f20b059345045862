#include "terrain/masks/masking.h"

#include "terrain/masks/survey.h"
#include "terrain/weights.h"

#include <string.h>

int mrn_mask_reach(const MrnMask *mask, const MrnTerrain *terrain)
{
    int own = mrn_survey_reach(mask, terrain),
        through_weights = mask->material ? mrn_weights_reach(terrain) : 0;
    return MAX(own, through_weights);
}

void mrn_mask_evaluate(const MrnMask *mask, const MrnTerrain *terrain, MrnLattice lattice, float *values)
{
    g_auto(MrnSurvey) survey = {.terrain = terrain, .lattice = lattice};
    mrn_survey_evaluate(&survey, mask, values);
    if (mask->material <= 0 || mask->material > terrain->n_materials)
        return;
    size_t count = mrn_lattice_count(lattice);
    g_autofree uint8_t *weights = g_malloc(count * terrain->n_materials);
    mrn_weights_read(terrain, lattice, weights);
    const uint8_t *own = weights + count * (mask->material - 1);
    for (size_t i = 0; i < count; i++)
        values[i] *= (float)own[i] / 255.0f;
}

bool mrn_mask_evaluate_tile(const MrnMask *mask, const MrnTerrain *terrain, MrnRect tile, float *values)
{
    MrnLattice lattice = {tile.x0, tile.y0, MRN_TILE_SIZE, mrn_rect_height(tile), 1};
    mrn_mask_evaluate(mask, terrain, lattice, values);
    size_t count = mrn_lattice_count(lattice);
    memset(values + count, 0, (MRN_TILE_CELLS - count) * sizeof *values);
    for (size_t i = 0; i < count; i++)
        if (values[i] > 0.0f)
            return true;
    return false;
}
