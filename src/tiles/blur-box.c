#include "tiles/blur.h"

#include "base/kernel.h"
#include "base/loan.h"

#include <string.h>

/* Rows that are blurred across side by side. */
#define LANES 8
#define BAND_ROWS 64
#define ROWS_AHEAD 8

typedef float BoxLanes __attribute__((vector_size(LANES * sizeof(float))));
typedef double Sums __attribute__((vector_size(LANES * sizeof(double))));
typedef float BoxRow[MRN_TILE_SIZE];

typedef struct {
    const MrnGrid *grid;
    MrnRect rect, tiles;
    int top, bottom; /* the rows of `rect`, in whole bundles of lanes */
    int reach_x, reach_y;
    const double *shares; /* 1 / (2n + 1), up to `reach_x` */
    BoxRow *across;       /* blurred across, one column of tiles after another */
    MrnBlurredFunc take;
    void *data;
} BoxPass;

void mrn_blur_box_clear(MrnBoxBlur *blur)
{
    g_clear_pointer(&blur->across, g_aligned_free);
}

/* A column of tiles after the first pass, from row `y` of the grid. */
MRN_INLINE BoxRow *get_across(const BoxPass *pass, int column, int y)
{
    return pass->across + (size_t)(column - pass->tiles.x0) * (size_t)(pass->bottom - pass->top) +
           (y - pass->top);
}

/* The columns of the rectangle that a tile has, counted from the rectangle's first. */
MRN_INLINE void find_span(const BoxPass *pass, int column, int *first, int *end)
{
    *first = MAX(column * MRN_TILE_SIZE, pass->rect.x0) - pass->rect.x0;
    *end = MIN((column + 1) * MRN_TILE_SIZE, pass->rect.x1) - pass->rect.x0;
}

/* Carries on the running sums through a tile: `sums[x]` is that of the first x cells of the rectangle. */
MRN_INLINE void add_cells(const BoxPass *pass, int column, int y, Sums *restrict sums)
{
    const float *cells = mrn_grid_get_cell(pass->grid, column * MRN_TILE_SIZE, y);
    _Alignas(64) float turned[MRN_TILE_SIZE][LANES];
    for (int x = 0; x < MRN_TILE_SIZE; x++)
        for (int lane = 0; lane < LANES; lane++)
            turned[x][lane] = cells[lane * MRN_TILE_SIZE + x];
    int first = 0, end = 0, skipped = pass->rect.x0 - column * MRN_TILE_SIZE;
    find_span(pass, column, &first, &end);
    const float *next = cells + ((y + LANES) % MRN_TILE_SIZE ? LANES * MRN_TILE_SIZE : 0);
    Sums total = sums[first];
    for (int x = first; x < end; x++) {
        BoxLanes lanes;
        memcpy(&lanes, turned[skipped + x], sizeof lanes);
        sums[x + 1] = total += __builtin_convertvector(lanes, Sums);
        __builtin_prefetch(next + (skipped + x) * LANES);
    }
}

MRN_INLINE void average_cells(const BoxPass *pass, int column, int y, const Sums *sums)
{
    _Alignas(64) float means[MRN_TILE_SIZE][LANES];
    BoxRow *restrict rows = get_across(pass, column, y);
    int first = 0, end = 0, last = mrn_rect_width(pass->rect) - 1;
    find_span(pass, column, &first, &end);
    for (int x = first; x < end; x++) {
        int reach = MIN(pass->reach_x, MIN(x, last - x));
        BoxLanes lanes =
            __builtin_convertvector((sums[x + reach + 1] - sums[x - reach]) * pass->shares[reach], BoxLanes);
        memcpy(means[x - first], &lanes, sizeof lanes);
        __builtin_prefetch((BoxLanes *)rows + (x - first), 1);
    }
    memset(means + (end - first), 0, (size_t)(MRN_TILE_SIZE - (end - first)) * sizeof(BoxLanes));
    for (int x = 0; x < MRN_TILE_SIZE; x++)
        for (int lane = 0; lane < LANES; lane++)
            rows[lane][x] = means[x][lane];
}

MRN_VECTORIZED static void blur_across(int band, void *data)
{
    const BoxPass pass = *(const BoxPass *)data;
    Sums *sums = g_aligned_alloc((size_t)mrn_rect_width(pass.rect) + 1, sizeof(Sums), MRN_CACHE_LINE);
    sums[0] = (Sums){0};
    int top = pass.top + band * BAND_ROWS;
    for (int y = top; y < MIN(top + BAND_ROWS, pass.bottom); y += LANES) {
        for (int column = pass.tiles.x0; column < pass.tiles.x1; column++)
            add_cells(&pass, column, y, sums);
        for (int column = pass.tiles.x0; column < pass.tiles.x1; column++)
            average_cells(&pass, column, y, sums);
    }
    g_aligned_free(sums);
}

MRN_VECTORIZED static void blur_down(int index, void *data)
{
    const BoxPass *pass = data;
    int column = pass->tiles.x0 + index, height = mrn_rect_height(pass->rect), first = 0, next = 0;
    BoxRow *across = get_across(pass, column, pass->rect.y0);
    _Alignas(64) double sums[MRN_TILE_SIZE] = {0};
    _Alignas(64) BoxRow blurred[MRN_TILE_SIZE];
    for (int row = pass->tiles.y0; row < pass->tiles.y1; row++) {
        MrnTilePart part = mrn_grid_get_part(pass->grid, column, row, pass->rect);
        for (int i = 0, y = part.rect.y0 - pass->rect.y0; i < mrn_rect_height(part.rect); i++, y++) {
            int reach = MIN(pass->reach_y, MIN(y, height - 1 - y));
            for (; next <= y + reach; next++) {
                mrn_prefetch(across[MIN(next + ROWS_AHEAD, height - 1)], sizeof(BoxRow));
                for (int x = 0; x < MRN_TILE_SIZE; x++)
                    sums[x] += across[next][x];
            }
            for (; first < y - reach; first++)
                for (int x = 0; x < MRN_TILE_SIZE; x++)
                    sums[x] -= across[first][x];
            double share = 1.0 / (2 * reach + 1);
            for (int x = 0; x < MRN_TILE_SIZE; x++)
                blurred[i][x] = (float)(sums[x] * share);
        }
        MrnLoanScope scope = mrn_loan_scope_begin();
        pass->take(&part, blurred[0], pass->data);
        mrn_loan_scope_end(scope);
    }
}

void mrn_blur_box(MrnBoxBlur *blur, const MrnGrid *grid, MrnRect rect, MrnBlurredFunc take, void *data)
{
    MrnRect tiles = mrn_grid_tiles_under(grid, rect);
    int top = rect.y0 / LANES * LANES, bottom = (rect.y1 + LANES - 1) / LANES * LANES;
    size_t rows = (size_t)mrn_rect_width(tiles) * (size_t)(bottom - top);
    if (rows > blur->room) {
        blur->room = rows + rows / 16;
        g_aligned_free(blur->across);
        blur->across = g_aligned_alloc(blur->room, sizeof(BoxRow), MRN_CACHE_LINE);
    }
    int reach_x = MIN(blur->reach_x, (mrn_rect_width(rect) - 1) / 2);
    g_autofree double *shares = g_new(double, reach_x + 1);
    for (int reach = 0; reach <= reach_x; reach++)
        shares[reach] = 1.0 / (2 * reach + 1);
    BoxPass pass = {grid, rect, tiles, top, bottom, reach_x, blur->reach_y, shares, blur->across, take, data};
    mrn_parallel_for((bottom - top + BAND_ROWS - 1) / BAND_ROWS, blur_across, &pass);
    mrn_parallel_for(mrn_rect_width(tiles), blur_down, &pass);
}

double mrn_blur_box_at(const double *sums, int length, int index, double reach)
{
    reach = MIN(reach, MIN(index, length - 1 - index));
    double rim = reach - floor(reach);
    int inner = (int)reach, outer = (int)ceil(reach);
    return ((1.0 - rim) * (sums[index + inner + 1] - sums[index - inner]) +
            rim * (sums[index + outer + 1] - sums[index - outer])) /
           (2.0 * reach + 1.0);
}
