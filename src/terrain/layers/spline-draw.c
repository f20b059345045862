#include "terrain/layers/spline.h"

#include "base/kernel.h"
#include "base/memory.h"
#include "terrain/layers/layer-cache.h"
#include "terrain/layers/layers.h"
#include "terrain/layers/network.h"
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
    const MrnLine *lines; /* that a network's curve is made of, else NULL */
    int n_lines;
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

/* The same of the whole lines of a network. Where surfaces overlap, each counts as far as it is near. */
typedef struct {
    float distance[MRN_TILE_CELLS], height[MRN_TILE_CELLS];
    float weight[MRN_TILE_CELLS], weighted_height[MRN_TILE_CELLS];
} Overlap;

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

MRN_VECTORIZED static void meet_piece(const Drawing *drawing, const MrnSplinePoint *a,
                                      const MrnSplinePoint *b, MrnRect rect, Nearest *restrict nearest)
{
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

/* The pieces of a network are as long as it is wide, which would ripple the mean on its banks. */
static void meet_parts(const Drawing *drawing, const MrnSplinePoint *a, MrnRect rect, Nearest *nearest)
{
    double step = MAX(a->width / 4.0, MIN(drawing->terrain->spacing_x, drawing->terrain->spacing_y));
    int parts = (int)CLAMP(round(mrn_spline_point_distance(a, a + 1) / step), 1.0, 4.0);
    MrnSplinePoint from = *a;
    for (int part = 1; part <= parts; part++) {
        MrnSplinePoint to = mrn_spline_point_mix(a, a + 1, (double)part / parts);
        meet_piece(drawing, &from, &to, rect, nearest);
        from = to;
    }
}

/* Meets the pieces from `first` up to `end`, and returns the samples that they reach. */
static MrnRect meet_pieces(const Drawing *drawing, int first, int end, MrnRect tile, Nearest **nearest)
{
    MrnRect reached = {0};
    for (int piece = first; piece < end; piece++) {
        if ((piece == first || piece % RUN_PIECES == 0) &&
            mrn_rect_is_empty(mrn_rect_intersect(drawing->runs[piece / RUN_PIECES], tile))) {
            piece += RUN_PIECES - 1 - piece % RUN_PIECES;
            continue;
        }
        MrnRect rect = mrn_rect_intersect(drawing->rects[piece], tile);
        if (mrn_rect_is_empty(rect))
            continue;
        if (!*nearest) {
            *nearest = g_new0(Nearest, 1);
            for (int i = 0; i < MRN_TILE_CELLS; i++)
                (*nearest)->distance[i] = INFINITY;
        }
        const MrnSplinePoint *a = &drawing->curve[piece];
        if (drawing->lines)
            meet_parts(drawing, a, rect, *nearest);
        else
            meet_piece(drawing, a, a + 1, rect, *nearest);
        reached = mrn_rect_union(reached, rect);
    }
    return reached;
}

/* Takes the line that was just met out of `nearest`. */
static void add_line(const Drawing *drawing, MrnRect rect, Nearest *restrict nearest,
                     Overlap *restrict overlap)
{
    float sample = (float)MIN(drawing->terrain->spacing_x, drawing->terrain->spacing_y);
    /* A steep brook must not raise the bed of the river that it joins. */
    float per_reach = drawing->layer->kind == MRN_LAYER_RIVER
                          ? INFINITY
                          : 1.0f / ((float)drawing->layer->spline.network.width / 2.0f + sample);
    for (int row = rect.y0; row < rect.y1; row++) {
        int start = row % MRN_TILE_SIZE * MRN_TILE_SIZE + rect.x0 % MRN_TILE_SIZE;
        for (int i = start; i < start + mrn_rect_width(rect); i++) {
            float distance = nearest->distance[i], closeness = 1.0f - distance * per_reach;
            if (distance < overlap->distance[i]) {
                overlap->distance[i] = distance;
                overlap->height[i] = nearest->height[i];
            }
            if (closeness > 0.0f) {
                overlap->weight[i] += closeness * closeness;
                overlap->weighted_height[i] += closeness * closeness * nearest->height[i];
            }
            nearest->distance[i] = INFINITY;
        }
    }
}

static void meet_lines(const Drawing *drawing, MrnRect tile, Nearest **nearest)
{
    g_autofree Overlap *overlap = NULL;
    for (const MrnLine *line = drawing->lines; line < drawing->lines + drawing->n_lines; line++) {
        MrnRect reached = meet_pieces(drawing, line->first, line->first + line->count - 1, tile, nearest);
        if (!*nearest || mrn_rect_is_empty(reached))
            continue;
        if (!overlap) {
            overlap = g_new0(Overlap, 1);
            for (int i = 0; i < MRN_TILE_CELLS; i++)
                overlap->distance[i] = INFINITY;
        }
        add_line(drawing, reached, *nearest, overlap);
    }
    for (int i = 0; overlap && i < MRN_TILE_CELLS; i++) {
        (*nearest)->distance[i] = overlap->distance[i];
        (*nearest)->height[i] =
            overlap->weight[i] > 0.0f ? overlap->weighted_height[i] / overlap->weight[i] : overlap->height[i];
    }
}

static void draw_tile(const MrnTilePart *part, void *data)
{
    const Drawing *drawing = data;
    g_autofree Nearest *nearest = NULL;
    if (drawing->lines)
        meet_lines(drawing, part->rect, &nearest);
    else
        meet_pieces(drawing, 0, drawing->n_pieces, part->rect, &nearest);
    if (nearest)
        store_tile(drawing, part, nearest);
}

static bool draw_curve(MrnTerrain *terrain, MrnLayer *layer, const GArray *curve, const GArray *lines,
                       MrnProgress *progress, GError **error)
{
    if (!mrn_memory_check(curve->len * sizeof(MrnRect), error))
        return false;
    g_autofree MrnRect *rects = g_new(MrnRect, curve->len);
    g_autofree MrnRect *runs = g_new0(MrnRect, curve->len / RUN_PIECES + 1);
    Drawing drawing = {.terrain = terrain,
                       .layer = layer,
                       .curve = (MrnSplinePoint *)curve->data,
                       .lines = lines ? (MrnLine *)lines->data : NULL,
                       .n_lines = lines ? (int)lines->len : 0,
                       .rects = rects,
                       .runs = runs,
                       .n_pieces = (int)curve->len - 1,
                       .margin = MAX(layer->spline.falloff, MIN(terrain->spacing_x, terrain->spacing_y))};
    MrnRect all = {0};
    uint64_t samples = 0;
    for (int piece = 0, next = 1; piece < drawing.n_pieces; piece++) {
        bool is_gap = next < drawing.n_lines && piece + 1 == drawing.lines[next].first;
        next += is_gap;
        rects[piece] = is_gap ? (MrnRect){0} : piece_rect(&drawing, piece);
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

static bool draw_one(const MrnTerrain *ground, MrnTerrain *terrain, MrnLayer *layer, MrnProgress *progress,
                     GError **error)
{
    for (int index = 0; mrn_layer_follows(layer) && index < layer->spline.n_points; index++) {
        MrnSplinePoint *point = &layer->spline.points[index];
        point->height = mrn_terrain_height_at(ground, point->x, point->y);
    }
    g_autoptr(GArray) curve = mrn_spline_trace_laid(layer, ground);
    return draw_curve(terrain, layer, curve, NULL, progress, error);
}

static bool draw_network(const MrnTerrain *ground, MrnTerrain *terrain, MrnLayer *layer,
                         MrnProgress *progress, GError **error)
{
    MrnNetwork *network = &layer->spline.network;
    if (mrn_layer_follows(layer) && !mrn_network_level(network, layer->kind, ground, error))
        return false;
    g_autoptr(MrnLines) lines = mrn_network_trace(layer, terrain, error);
    return lines && draw_curve(terrain, layer, lines->points, lines->lines, progress, error);
}

bool mrn_spline_draw(MrnTerrain *terrain, MrnLayer *layer, MrnProgress *progress, GError **error)
{
    g_autoptr(MrnTerrain) ground = mrn_layer_follows(layer) ? mrn_terrain_copy(terrain) : NULL;
    if (ground)
        mrn_layers_hide_from(ground, (int)(layer - terrain->layers), false);
    if (!(mrn_layer_is_network(layer) ? draw_network : draw_one)(ground ? ground : terrain, terrain, layer,
                                                                 progress, error))
        return false;
    if (ground)
        mrn_cache_accept(layer);
    return true;
}
