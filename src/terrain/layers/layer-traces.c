#include "terrain/layers/layer-traces.h"

#include "base/kernel.h"

#include <string.h>

bool mrn_layer_has_traces_on(const MrnLayer *layer, int column, int row)
{
    for (int grid = MRN_FORM_TRACES; layer->kind == MRN_LAYER_LIVE && grid < MRN_N_FORM_GRIDS; grid++)
        if (!mrn_grid_shares_tile(layer->cache.result[grid], layer->cache.input[grid], column, row))
            return true;
    for (int grid = 0; grid <= MRN_TRACE_COVER; grid++)
        if (mrn_grid_has_tile(layer->traces[grid], column, row))
            return true;
    return false;
}

MRN_VECTORIZED static void fade(uint8_t *restrict shown, const uint8_t *held, const uint8_t *slack,
                                float opacity)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++) {
        float share = mrn_min(255.0f * opacity / mrn_max(255.0f - (float)slack[i], 1.0f), 1.0f);
        shown[i] = mrn_round_byte(share * (float)held[i]);
    }
}

static void read_sculpted(MrnTraceTile *traces, const MrnLayer *layer, int column, int row)
{
    const uint8_t *slack = mrn_grid_get_tile(layer->traces[MRN_TRACE_SLACK], column, row);
    for (int grid = 0; grid <= MRN_TRACE_COVER; grid++) {
        uint8_t *shown = grid == MRN_TRACE_COVER ? traces->cover : traces->amounts[grid];
        const uint8_t *held = mrn_grid_get_tile(layer->traces[grid], column, row);
        if (layer->opacity == 1.0f)
            memcpy(shown, held, MRN_TILE_CELLS);
        else
            fade(shown, held, slack, layer->opacity);
    }
}

MRN_VECTORIZED static void read_result(MrnTraceTile *restrict traces, const MrnLayer *layer, int column,
                                       int row)
{
    float opacity = layer->opacity;
    memset(traces->cover, mrn_round_byte(255.0f * opacity), sizeof traces->cover);
    for (int trace = 0; trace < MRN_N_TRACES; trace++) {
        const uint8_t *below = mrn_grid_get_tile(layer->cache.below[MRN_FORM_TRACES + trace], column, row);
        const uint8_t *input = mrn_grid_get_tile(layer->cache.input[MRN_FORM_TRACES + trace], column, row);
        const uint8_t *result = mrn_grid_get_tile(layer->cache.result[MRN_FORM_TRACES + trace], column, row);
        for (int i = 0; i < MRN_TILE_CELLS; i++)
            traces->amounts[trace][i] =
                mrn_round_byte(opacity * mrn_clamp((float)(result[i] + below[i] - input[i]), 0.0f, 255.0f));
    }
}

MRN_VECTORIZED static void hold_back(uint8_t *restrict shown, const uint8_t *mask)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        shown[i] = (uint8_t)((shown[i] * (255 - mask[i]) + 127) / 255);
}

void mrn_trace_tile_read(MrnTraceTile *traces, const MrnLayer *layer, int column, int row)
{
    if (layer->kind == MRN_LAYER_LIVE)
        read_result(traces, layer, column, row);
    else
        read_sculpted(traces, layer, column, row);
    const uint8_t *mask = mrn_grid_peek_tile(layer->mask, column, row);
    for (int grid = 0; mask && grid <= MRN_TRACE_COVER; grid++)
        hold_back(grid == MRN_TRACE_COVER ? traces->cover : traces->amounts[grid], mask);
}

MRN_VECTORIZED static void lay(uint8_t *restrict below, const uint8_t *amounts, const uint8_t *cover)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++) {
        int sum = (below[i] * (255 - cover[i]) + 127) / 255 + amounts[i];
        below[i] = (uint8_t)MIN(sum, 255);
    }
}

static bool is_blank(const uint8_t *cells)
{
    return cells[0] == 0 && memcmp(cells, cells + 1, MRN_TILE_CELLS - 1) == 0;
}

void mrn_trace_tile_lay_on_grids(const MrnTraceTile *traces, MrnGrid *const *grids, int column, int row)
{
    bool covers = !is_blank(traces->cover);
    for (int trace = 0; trace < MRN_N_TRACES; trace++) {
        if (!covers && is_blank(traces->amounts[trace]))
            continue;
        lay(mrn_grid_edit_tile(grids[trace], column, row), traces->amounts[trace], traces->cover);
        mrn_grid_trim_tile(grids[trace], column, row);
    }
}

MRN_VECTORIZED static void store(MrnGrid *grid, int column, int row, const uint8_t *cells,
                                 const uint8_t *touched)
{
    uint8_t *restrict held = mrn_grid_edit_tile(grid, column, row);
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        held[i] = touched[i] ? cells[i] : held[i];
    mrn_grid_trim_tile(grid, column, row);
}

void mrn_trace_tile_lay_on_layer(const MrnTraceTile *traces, MrnLayer *layer, int column, int row)
{
    uint8_t touched[MRN_TILE_CELLS];
    memcpy(touched, traces->cover, sizeof touched);
    for (int trace = 0; trace < MRN_N_TRACES; trace++)
        for (int i = 0; i < MRN_TILE_CELLS; i++)
            touched[i] |= traces->amounts[trace][i];
    if (is_blank(touched))
        return;

    g_autofree MrnTraceTile *both = g_new(MrnTraceTile, 1);
    read_sculpted(both, layer, column, row);
    for (int trace = 0; trace < MRN_N_TRACES; trace++) {
        lay(both->amounts[trace], traces->amounts[trace], traces->cover);
        store(layer->traces[trace], column, row, both->amounts[trace], touched);
    }
    lay(both->cover, traces->cover, traces->cover);
    store(layer->traces[MRN_TRACE_COVER], column, row, both->cover, touched);
    uint8_t slack[MRN_TILE_CELLS];
    memset(slack, 255 - (int)(255.0f * layer->opacity), sizeof slack);
    store(layer->traces[MRN_TRACE_SLACK], column, row, slack, touched);
}
