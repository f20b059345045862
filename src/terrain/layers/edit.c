#include "terrain/layers/edit.h"

#include "base/kernel.h"
#include "terrain/layers/layer-traces.h"
#include "terrain/layers/layers.h"
#include "terrain/masks/masking.h"

static bool has_traces(const MrnTerrain *terrain)
{
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        if (!mrn_rect_is_empty(mrn_grid_difference(terrain->planes[MRN_PLANE_FLOW + trace], NULL)))
            return true;
    return false;
}

/* What is drawn straight onto the composite would show through the mask until it is committed. */
static bool is_masked(const MrnTerrain *terrain)
{
    return terrain->active_layer != MRN_GROUND_LAYER &&
           !mrn_rect_is_empty(mrn_grid_difference(terrain->layers[terrain->active_layer].mask, NULL));
}

bool mrn_edit_begin(MrnEdit *edit, MrnTerrain *terrain, GError **error)
{
    bool layered = edit->changes & MRN_CHANGE_HEIGHTS;
    if (layered && !mrn_layers_check_editable(terrain, error))
        return false;
    edit->terrain = terrain;
    edit->original = mrn_terrain_copy(terrain);
    edit->before = mrn_terrain_copy(terrain);
    bool partial = layered && (mrn_layers_hide_from(edit->before, terrain->active_layer + 1,
                                                    edit->sight == MRN_SEES_SCULPTING_ABOVE) ||
                               is_masked(terrain));
    edit->working = edit->may_work_in_place && !partial ? terrain : mrn_terrain_copy(edit->before);
    /* With nothing to replace, the layer need not hide what may later be eroded under it. */
    edit->replaces_traces = edit->replaces_traces && has_traces(edit->before);
    return true;
}

void mrn_edit_clear(MrnEdit *edit)
{
    if (edit->working != edit->terrain)
        mrn_terrain_free(edit->working);
    mrn_terrain_free(edit->original);
    mrn_terrain_free(edit->before);
    *edit = (MrnEdit){0};
}

static bool differ(const MrnGrid *a, const MrnGrid *b, const MrnTilePart *part)
{
    return !mrn_grid_shares_tile(a, b, part->column, part->row);
}

MRN_VECTORIZED static void hold_back(float *restrict now, const float *then, const float *passed)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        now[i] = passed[i] > 0.0f ? mrn_mix(then[i], now[i], passed[i]) : then[i];
}

MRN_VECTORIZED static void add_difference(float *restrict cells, const float *now, const float *then,
                                          float scale)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++) {
        float sum = cells[i] + (now[i] - then[i]) * scale;
        cells[i] = now[i] == then[i] ? cells[i] : sum;
    }
}

MRN_VECTORIZED static void blend(float *restrict now, const float *then, MrnBlend how)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        now[i] = how == MRN_BLEND_ADD       ? then[i] + now[i]
                 : how == MRN_BLEND_HIGHEST ? mrn_max(then[i], now[i])
                                            : mrn_min(then[i], now[i]);
}

static bool sees_bare_ground(const MrnEdit *edit, int column, int row)
{
    for (int index = 0; index < edit->before->n_layers; index++)
        if (mrn_layer_shows_on(&edit->before->layers[index], column, row))
            return false;
    return true;
}

static MrnGrid *chosen_heights(const MrnTerrain *terrain)
{
    if (terrain->active_layer != MRN_GROUND_LAYER)
        return terrain->layers[terrain->active_layer].heights;
    return terrain->ground ? terrain->ground : terrain->heights;
}

static void commit_heights(const MrnEdit *edit, int column, int row, const float *passed)
{
    MrnTerrain *terrain = edit->terrain;
    MrnGrid *worked = edit->working->heights, *chosen = chosen_heights(terrain);
    if (edit->blend != MRN_BLEND_REPLACE)
        blend(mrn_grid_edit_tile(worked, column, row), mrn_grid_get_tile(edit->before->heights, column, row),
              edit->blend);
    if (passed)
        hold_back(mrn_grid_edit_tile(worked, column, row),
                  mrn_grid_get_tile(edit->before->heights, column, row), passed);
    bool on_ground = terrain->active_layer == MRN_GROUND_LAYER;
    if (on_ground && sees_bare_ground(edit, column, row)) {
        mrn_grid_share_tile(chosen, worked, column, row);
    } else {
        mrn_grid_share_tile(chosen, chosen_heights(edit->original), column, row);
        add_difference(mrn_grid_edit_tile(chosen, column, row), mrn_grid_get_tile(worked, column, row),
                       mrn_grid_get_tile(edit->before->heights, column, row),
                       on_ground ? 1.0f : 1.0f / terrain->layers[terrain->active_layer].opacity);
        if (!on_ground)
            mrn_grid_trim_tile(chosen, column, row);
    }
    mrn_layers_compose_heights(terrain, column, row);
}

MRN_VECTORIZED static void measure_traces(const MrnEdit *edit, int column, int row, const float *passed,
                                          MrnTraceTile *restrict traces)
{
    bool replaces = edit->replaces_traces;
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        traces->cover[i] = replaces ? mrn_round_byte(passed ? 255.0f * passed[i] : 255.0f) : 0;
    for (int trace = 0; trace < MRN_N_TRACES; trace++) {
        const uint8_t *now = mrn_grid_get_tile(edit->working->planes[MRN_PLANE_FLOW + trace], column, row);
        const uint8_t *kept =
            mrn_grid_get_tile(replaces ? NULL : edit->before->planes[MRN_PLANE_FLOW + trace], column, row);
        for (int i = 0; i < MRN_TILE_CELLS; i++)
            traces->amounts[trace][i] =
                mrn_round_byte((float)(now[i] - kept[i]) * (passed ? passed[i] : 1.0f));
    }
}

static MrnGrid *const *chosen_traces(const MrnTerrain *terrain)
{
    if (terrain->active_layer != MRN_GROUND_LAYER)
        return terrain->layers[terrain->active_layer].traces;
    return terrain->ground ? terrain->ground_traces : terrain->planes + MRN_PLANE_FLOW;
}

static void commit_traces(const MrnEdit *edit, int column, int row, const float *passed)
{
    MrnTerrain *terrain = edit->terrain;
    g_autofree MrnTraceTile *traces = g_new(MrnTraceTile, 1);
    measure_traces(edit, column, row, passed, traces);
    bool on_ground = terrain->active_layer == MRN_GROUND_LAYER;
    for (int grid = 0; grid < (on_ground ? MRN_N_TRACES : MRN_N_TRACE_GRIDS); grid++)
        mrn_grid_share_tile(chosen_traces(terrain)[grid], chosen_traces(edit->original)[grid], column, row);
    if (on_ground)
        mrn_trace_tile_lay_on_grids(traces, chosen_traces(terrain), column, row);
    else
        mrn_trace_tile_lay_on_layer(traces, &terrain->layers[terrain->active_layer], column, row);
    mrn_layers_compose_traces(terrain, column, row);
}

static void commit_tile(const MrnTilePart *part, void *data)
{
    const MrnEdit *edit = data;
    const MrnTerrain *before = edit->before, *working = edit->working;
    bool moved = edit->blend == MRN_BLEND_ADD ? mrn_grid_has_tile(working->heights, part->column, part->row)
                                              : differ(working->heights, before->heights, part);
    bool traced = moved && edit->replaces_traces;
    for (int plane = MRN_PLANE_FLOW; plane <= MRN_PLANE_SEDIMENT; plane++)
        traced |= differ(working->planes[plane], before->planes[plane], part);
    if (!moved && !traced)
        return;

    g_autofree float *passed = mrn_mask_is_open(&edit->mask) ? NULL : g_new(float, MRN_TILE_CELLS);
    MrnRect tile = mrn_grid_tile_rect(before->heights, part->column, part->row);
    if (passed && !mrn_mask_evaluate_tile(&edit->mask, before, tile, passed))
        return;
    if (moved)
        commit_heights(edit, part->column, part->row, passed);
    if (traced && (edit->changes & MRN_CHANGE_TRACES))
        commit_traces(edit, part->column, part->row, passed);
}

bool mrn_edit_commit(const MrnEdit *edit, MrnRect rect, MrnProgress *progress, GError **error)
{
    if (!(edit->changes & MRN_CHANGE_HEIGHTS) || (edit->working == edit->terrain && !edit->terrain->ground))
        return true;
    return mrn_grid_each_tile(edit->before->heights, rect, commit_tile, (void *)edit, progress, error);
}
