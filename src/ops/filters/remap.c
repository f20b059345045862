#include "ops/filters/remap.h"

#include <math.h>

typedef struct {
    MrnGrid *heights;
    MrnRemapFunc func;
    const void *data;
} Remap;

static void remap_tile(const MrnTilePart *part, void *data)
{
    const Remap *remap = data;
    float *row = mrn_grid_edit_tile(remap->heights, part->column, part->row);
    for (int y = part->rect.y0; y < part->rect.y1; y++, row += MRN_TILE_SIZE)
        remap->func(row, mrn_rect_width(part->rect), part->rect.x0, y, remap->data);
}

bool mrn_remap_heights(const MrnOperation *operation, MrnTerrain *terrain, MrnRemapFunc func,
                       const void *data, MrnProgress *progress, GError **error)
{
    return mrn_grid_each_tile(terrain->heights, mrn_operation_get_area(operation, terrain), remap_tile,
                              &(Remap){terrain->heights, func, data}, progress, error);
}

typedef struct {
    MrnSpan from, to;
    double exponent;
} Stretch;

static void stretch_heights(float *heights, int count, int x, int y, const void *data)
{
    const Stretch *stretch = data;
    for (int i = 0; i < count; i++) {
        double t = (heights[i] - stretch->from.low) / (stretch->from.high - stretch->from.low);
        if (stretch->exponent != 1.0 && t > 0.0 && t < 1.0)
            t = pow(t, stretch->exponent);
        double height = stretch->to.low + t * (stretch->to.high - stretch->to.low);
        heights[i] = (float)CLAMP(height, -MRN_MAX_METRES, MRN_MAX_METRES);
    }
}

bool mrn_remap_span(const MrnOperation *operation, MrnTerrain *terrain, MrnSpan from, MrnSpan to,
                    double gamma, MrnProgress *progress, GError **error)
{
    if (!(from.high > from.low))
        return mrn_fail(error, MRN_ERROR_INVALID, _("there is no range of heights to work on"));
    return mrn_remap_heights(operation, terrain, stretch_heights, &(Stretch){from, to, 1.0 / gamma}, progress,
                             error);
}

MrnSpan mrn_remap_find_span(const MrnTerrain *terrain)
{
    float lowest, highest;
    mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
    return (MrnSpan){lowest, highest};
}
