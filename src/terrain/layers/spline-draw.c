#include "terrain/layers/spline.h"

#include "base/kernel.h"
#include "terrain/layers/layer-cache.h"
#include "terrain/layers/layers.h"
#include "tiles/store.h"

/* Heights, coverage, paint and the composite. */
#define BYTES_PER_SAMPLE 13
/* The part of a bank over which the nearest piece's height gives way to a mean of all near pieces. Without
 * the mean, the bank between the two legs of a hairpin would have a cliff. */
#define MEAN_RAMP 0.3f
/* Most tiles around a long spline are far from it, and pass over its pieces this many at a time. */
#define RUN_PIECES 256

typedef struct {
    const MrnTerrain *terrain;
    MrnLayer *layer;
    const MrnSplinePoint *curve;
    const MrnRect *rects; /* the samples that each piece can reach */
    const MrnRect *runs;  /* and each run of pieces */
    int n_pieces;
    double margin; /* beyond the edge of the surface */
} Drawing;

/* What the pieces so far say about each sample of a tile. */
typedef struct {
    float distance[MRN_TILE_CELLS], height[MRN_TILE_CELLS], half_width[MRN_TILE_CELLS];
    float weight[MRN_TILE_CELLS], weighted_height[MRN_TILE_CELLS];
} Nearest;

void mrn_spline_erase(MrnTerrain *terrain, MrnLayer *layer)
{
    MrnLayer old = mrn_layer_copy(layer);
    mrn_grid_replace(&layer->heights, mrn_grid_new(terrain->width, terrain->height, MRN_CELL_FLOAT));
    mrn_grid_replace(&layer->coverage, mrn_grid_new(terrain->width, terrain->height, MRN_CELL_FLOAT));
    mrn_grid_replace(&layer->paint, mrn_grid_new(terrain->width, terrain->height, MRN_CELL_BYTE));
    mrn_layer_set_following(layer, mrn_layer_follows(layer));
    mrn_layers_compose_under(terrain, &old);
    mrn_layer_clear(&old);
}

static MrnRect piece_rect(const Drawing *drawing, int piece)
{
    const MrnSplinePoint *a = &drawing->curve[piece], *b = a + 1;
    double reach = MAX(a->width, b->width) / 2.0 + drawing->margin;
    return mrn_terrain_rect_of_box(drawing->terrain, MIN(a->x, b->x) - reach, MIN(a->y, b->y) - reach,
                                   MAX(a->x, b->x) + reach, MAX(a->y, b->y) + reach);
}

MRN_VECTORIZED static void meet_piece(const Drawing *drawing, int piece, MrnRect rect,
                                      Nearest *restrict nearest)
{
    const MrnSplinePoint *a = &drawing->curve[piece], *b = a + 1;
    float run_x = (float)(b->x - a->x), run_y = (float)(b->y - a->y), squared = run_x * run_x + run_y * run_y;
    float per_squared = 1.0f / mrn_max(squared, 1e-20f), length = sqrtf(squared) / (float)drawing->margin;
    float per_margin = (float)(1.0 / drawing->margin), step = (float)drawing->terrain->spacing_x;
    float west = (float)(rect.x0 * drawing->terrain->spacing_x - a->x);
    float height_a = (float)a->height, rise = (float)(b->height - a->height);
    float half_a = (float)(a->width / 2.0), widening = (float)((b->width - a->width) / 2.0);

    for (int row = rect.y0; row < rect.y1; row++) {
        float y = (float)(row * drawing->terrain->spacing_y - a->y);
        int start = row % MRN_TILE_SIZE * MRN_TILE_SIZE + rect.x0 % MRN_TILE_SIZE;
        for (int column = 0; column < mrn_rect_width(rect); column++) {
            int i = start + column;
            float x = west + (float)column * step;
            float along = mrn_clamp((x * run_x + y * run_y) * per_squared, 0.0f, 1.0f);
            float off_x = x - along * run_x, off_y = y - along * run_y,
                  distance = sqrtf(off_x * off_x + off_y * off_y);
            float height = height_a + rise * along, half_width = half_a + widening * along;
            bool nearer = distance < nearest->distance[i];
            nearest->distance[i] = nearer ? distance : nearest->distance[i];
            nearest->height[i] = nearer ? height : nearest->height[i];
            nearest->half_width[i] = nearer ? half_width : nearest->half_width[i];

            float outward = mrn_clamp((distance - half_width) * per_margin, 0.0f, 1.0f);
            float closeness = (1.0f - outward) / (outward + 0.02f);
            nearest->weight[i] += length * closeness * closeness;
            nearest->weighted_height[i] += length * closeness * closeness * height;
        }
    }
}

static void store_tile(const Drawing *drawing, const MrnTilePart *part, const Nearest *nearest)
{
    MrnLayer *layer = drawing->layer;
    float *heights = mrn_grid_edit_tile(layer->heights, part->column, part->row);
    float *coverage = mrn_grid_edit_tile(layer->coverage, part->column, part->row);
    uint8_t *paint = mrn_grid_edit_tile(layer->paint, part->column, part->row);
    float falloff = (float)layer->spline.falloff,
          depth = layer->kind == MRN_LAYER_RIVER ? (float)layer->spline.depth : 0.0f;
    float sample = (float)MIN(drawing->terrain->spacing_x, drawing->terrain->spacing_y);
    for (int i = 0; i < MRN_TILE_CELLS; i++) {
        if (isinf(nearest->distance[i]))
            continue;
        float outside = nearest->distance[i] - nearest->half_width[i];
        paint[i] = mrn_round_byte(255.0f * mrn_ease(0.5f - 0.5f * outside / sample));
        if (outside <= 0.0f) {
            float across = nearest->distance[i] / nearest->half_width[i];
            coverage[i] = 1.0f;
            heights[i] = nearest->height[i] - depth * (1.0f - across * across);
        } else if (outside < falloff) {
            float mean = nearest->weight[i] > 1e-20f ? nearest->weighted_height[i] / nearest->weight[i]
                                                     : nearest->height[i];
            coverage[i] = mrn_ease(1.0f - outside / falloff);
            heights[i] = mrn_mix(nearest->height[i], mean, mrn_ease(outside / (MEAN_RAMP * falloff)));
        }
    }
    mrn_grid_trim_tile(layer->heights, part->column, part->row);
    mrn_grid_trim_tile(layer->coverage, part->column, part->row);
    mrn_grid_trim_tile(layer->paint, part->column, part->row);
}

static void draw_tile(const MrnTilePart *part, void *data)
{
    const Drawing *drawing = data;
    g_autofree Nearest *nearest = NULL;
    for (int piece = 0; piece < drawing->n_pieces; piece++) {
        if (piece % RUN_PIECES == 0 &&
            mrn_rect_is_empty(mrn_rect_intersect(drawing->runs[piece / RUN_PIECES], part->rect))) {
            piece += RUN_PIECES - 1;
            continue;
        }
        MrnRect rect = mrn_rect_intersect(drawing->rects[piece], part->rect);
        if (mrn_rect_is_empty(rect))
            continue;
        if (!nearest) {
            nearest = g_new0(Nearest, 1);
            for (int i = 0; i < MRN_TILE_CELLS; i++)
                nearest->distance[i] = INFINITY;
        }
        meet_piece(drawing, piece, rect, nearest);
    }
    if (nearest)
        store_tile(drawing, part, nearest);
}

/* The lowest ground under a piece, as far as it lies on the terrain. */
static double lowest_between(const MrnTerrain *terrain, const MrnSplinePoint *a, const MrnSplinePoint *b)
{
    double samples = hypot((b->x - a->x) / terrain->spacing_x, (b->y - a->y) / terrain->spacing_y),
           lowest = INFINITY;
    int steps = (int)MIN(2.0 * samples + 1.0, 256.0);
    for (int step = 0; step <= steps; step++) {
        double t = (double)step / steps;
        lowest =
            fmin(lowest, mrn_terrain_height_at(terrain, a->x + (b->x - a->x) * t, a->y + (b->y - a->y) * t));
    }
    return lowest;
}

/* A river only ever cuts, so to keep falling its level must also stay under the ground that it passes. */
static void keep_falling(const MrnTerrain *terrain, MrnSplinePoint *curve, int count)
{
    int direction = curve[0].height >= curve[count - 1].height ? 1 : -1;
    MrnSplinePoint *point = direction > 0 ? curve : curve + count - 1;
    double level = INFINITY;
    for (int left = count - 1; left >= 0; left--) {
        const MrnSplinePoint *next = left > 0 ? point + direction : point;
        point->height = level = fmin(fmin(level, point->height), lowest_between(terrain, point, next));
        point += left > 0 ? direction : 0;
    }
}

static bool draw_over(const MrnTerrain *ground, MrnTerrain *terrain, MrnLayer *layer, MrnProgress *progress,
                      GError **error)
{
    const MrnSpline *spline = &layer->spline;
    double narrowest = INFINITY, sample = MIN(terrain->spacing_x, terrain->spacing_y);
    for (int index = 0; index < spline->n_points; index++)
        narrowest = MIN(narrowest, spline->points[index].width);
    g_autoptr(GArray) curve =
        mrn_spline_trace(spline, MAX(MAX(narrowest / 3.0, spline->falloff / 10.0), sample));
    if (layer->kind == MRN_LAYER_RIVER)
        keep_falling(ground, (MrnSplinePoint *)curve->data, (int)curve->len);

    g_autofree MrnRect *rects = g_new(MrnRect, curve->len);
    g_autofree MrnRect *runs = g_new0(MrnRect, curve->len / RUN_PIECES + 1);
    Drawing drawing = {.terrain = terrain,
                       .layer = layer,
                       .curve = (MrnSplinePoint *)curve->data,
                       .rects = rects,
                       .runs = runs,
                       .n_pieces = (int)curve->len - 1,
                       .margin = MAX(spline->falloff, sample)};
    MrnRect all = {0};
    uint64_t samples = 0;
    for (int piece = 0; piece < drawing.n_pieces; piece++) {
        rects[piece] = piece_rect(&drawing, piece);
        runs[piece / RUN_PIECES] = mrn_rect_union(runs[piece / RUN_PIECES], rects[piece]);
        all = mrn_rect_union(all, rects[piece]);
        samples += mrn_rect_area(rects[piece]);
    }
    if (!mrn_store_check_room(BYTES_PER_SAMPLE * MIN(samples, mrn_rect_area(all)), error) ||
        !mrn_grid_each_tile(terrain->heights, all, draw_tile, &drawing, progress, error))
        return false;
    mrn_layers_compose_under(terrain, layer);
    return true;
}

bool mrn_spline_draw(MrnTerrain *terrain, MrnLayer *layer, MrnProgress *progress, GError **error)
{
    if (!mrn_layer_follows(layer))
        return draw_over(terrain, terrain, layer, progress, error);
    g_autoptr(MrnTerrain) ground = mrn_terrain_copy(terrain);
    mrn_layers_hide_from(ground, (int)(layer - terrain->layers), false);
    for (int index = 0; index < layer->spline.n_points; index++) {
        MrnSplinePoint *point = &layer->spline.points[index];
        point->height = mrn_terrain_height_at(ground, point->x, point->y);
    }
    if (!draw_over(ground, terrain, layer, progress, error))
        return false;
    mrn_cache_accept(layer);
    return true;
}
