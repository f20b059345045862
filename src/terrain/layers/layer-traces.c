#include "terrain/layers/layer-traces.h"

#include "base/kernel.h"

#include <string.h>

bool mrn_layer_has_traces_on(const MrnLayer *layer, int column, int row)
{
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

void mrn_trace_tile_read(MrnTraceTile *traces, const MrnLayer *layer, int column, int row)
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
    mrn_trace_tile_read(both, layer, column, row);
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
