/* Three passes of the extended box of Gwosdek and others, "Theoretical Foundations of Gaussian Convolution by
 * Extended Box Filtering", 2011.
 *
 * Bands of rows are blurred across, whole. Each column of tiles then takes those rows one by one, and keeps
 * its running sums from band to band, so the bits are those of one sweep from top to bottom. */
#include "tiles/blur.h"

#include "base/kernel.h"

#include <string.h>

#define PASSES 3
/* Rows that are blurred across side by side. */
#define LANES 16
/* If the rows that all columns keep would take more than this, the columns go one after another. */
#define MOST_KEPT_BYTES ((size_t)48 << 20)

typedef float Lanes[LANES];
typedef float Row[MRN_TILE_SIZE];

/* The box along one axis. */
typedef struct {
    int length;          /* of the axis */
    int span;            /* the cells of full weight */
    int margin;          /* how far all passes together reach */
    double inner, outer; /* the weights of those cells, and of the two beyond them */
} Box;

/* One pass down a column of tiles. */
typedef struct {
    double sums[MRN_TILE_SIZE];
    int taken; /* rows so far */
} ColumnPass;

typedef struct {
    ColumnPass passes[PASSES];
    Row kept[]; /* for each pass, a ring of its last `span + 2` rows */
} Column;

typedef struct {
    const MrnGrid *grid;
    bool keep_slopes;
    Box across, down;
    MrnBlurredFunc take;
    void *data;

    MrnRect band; /* the last that was blurred across */
    float *band_cells;
    MrnGrid *halfway; /* the rows that are blurred across, for as long as a column needs them */
    int dropped;      /* its rows of tiles that are gone again */
    Column **columns;
    int top, bottom; /* the rows that the columns are to finish next */
} Blur;

static Box choose_box(double deviation, int length)
{
    deviation = MIN(deviation, length);
    double variance = deviation * deviation / PASSES, radius = floor(0.5 * sqrt(12.0 * variance + 1.0) - 0.5);
    double rim = (2.0 * radius + 1.0) * (radius * (radius + 1.0) - 3.0 * variance) /
                 (6.0 * (variance - (radius + 1.0) * (radius + 1.0)));
    double inner = 1.0 / (2.0 * radius + 1.0 + 2.0 * rim);
    return (Box){.length = length,
                 .span = 2 * (int)radius + 1,
                 .margin = PASSES * ((int)radius + 1),
                 .inner = inner,
                 .outer = rim * inner};
}

int mrn_blur_gaussian_get_reach(double deviation)
{
    return choose_box(deviation, G_MAXINT / 64).margin;
}

/* The cell about which one beyond the ends is turned. Far ones repeat those that are nearer. */
static int find_pivot(const Box *box, int index)
{
    int last = box->length - 1;
    return index < 0 ? (index + 1) / last * last : (index - 1) / last * last;
}

MRN_INLINE void turn_about(const float *pivot, const float *image, int count, bool keep_slopes, float *turned)
{
    for (int i = 0; i < count; i++)
        turned[i] = keep_slopes ? pivot[i] + (pivot[i] - image[i]) : image[i];
}

MRN_INLINE void add_to_sums(double *restrict sums, const float *cells, int count)
{
    for (int i = 0; i < count; i++)
        sums[i] += cells[i];
}

/* Moves `count` boxes on by a cell. `behind` and `ahead` lie beyond them, and `first` is about to leave. */
MRN_INLINE void step_boxes(Box box, double *restrict sums, const float *behind, const float *first,
                           const float *ahead, int count, float *restrict blurred)
{
#pragma GCC unroll 1
    for (int i = 0; i < count; i++) {
        double entering = ahead[i];
        blurred[i] = (float)(box.inner * sums[i] + box.outer * (behind[i] + entering));
        sums[i] += entering - first[i];
    }
}

MRN_VECTORIZED static void pass_across(Box box, Lanes *restrict from, Lanes *restrict to, int count)
{
    double sums[LANES] = {0};
    for (int i = 1; i <= box.span; i++)
        add_to_sums(sums, from[i], LANES);
    for (int i = 0; i < count; i++)
        step_boxes(box, sums, from[i], from[i + 1], from[i + box.span + 1], LANES, to[i]);
}

static void read_lanes(const MrnGrid *grid, int top, Lanes *line)
{
    for (int x = 0; x < grid->width; x += MRN_TILE_SIZE) {
        const float *cells = mrn_grid_get_tile(grid, x >> MRN_TILE_SHIFT, top >> MRN_TILE_SHIFT);
        cells += top % MRN_TILE_SIZE * MRN_TILE_SIZE;
        int count = MIN(MRN_TILE_SIZE, grid->width - x);
        for (int i = 0; i < count; i++)
            for (int lane = 0; lane < LANES; lane++)
                line[x + i][lane] = cells[lane * MRN_TILE_SIZE + i];
    }
}

static void blur_lanes(int bundle, void *data)
{
    const Blur *blur = data;
    const Box box = blur->across;
    int count = box.length + 2 * box.margin, top = blur->band.y0 + bundle * LANES;
    g_autofree Lanes *room = g_new(Lanes, 2 * (size_t)count);
    Lanes *from = room, *to = room + count, *line = from + box.margin;
    read_lanes(blur->grid, top, line);
    for (int beyond = 1; beyond <= box.margin; beyond++) {
        const int ends[] = {-beyond, box.length - 1 + beyond};
        for (int end = 0; end < 2; end++) {
            int pivot = find_pivot(&box, ends[end]);
            turn_about(line[pivot], line[2 * pivot - ends[end]], LANES, blur->keep_slopes, line[ends[end]]);
        }
    }
    for (int pass = 0; pass < PASSES; pass++) {
        count -= box.span + 1;
        pass_across(box, from, to, count);
        Lanes *blurred = to;
        to = from;
        from = blurred;
    }
    /* The band is laid out tile after tile. */
    size_t band_rows = (size_t)mrn_rect_height(blur->band);
    for (int x = 0; x < box.length; x += MRN_TILE_SIZE) {
        float *cells = blur->band_cells + (size_t)x * band_rows + (size_t)bundle * LANES * MRN_TILE_SIZE;
        int columns = MIN(MRN_TILE_SIZE, box.length - x);
        for (int lane = 0; lane < LANES; lane++)
            for (int i = 0; i < columns; i++)
                cells[lane * MRN_TILE_SIZE + i] = from[x + i][lane];
    }
}

static void store_band_tile(const MrnTilePart *part, void *data)
{
    const Blur *blur = data;
    size_t first = (size_t)part->rect.x0 * (size_t)mrn_rect_height(blur->band) +
                   (size_t)(part->rect.y0 - blur->band.y0) * MRN_TILE_SIZE;
    memcpy(mrn_grid_edit_tile(blur->halfway, part->column, part->row), blur->band_cells + first,
           (size_t)mrn_rect_height(part->rect) * sizeof(Row));
}

static bool blur_next_band(Blur *blur, MrnProgress *progress, GError **error)
{
    int rows = mrn_rect_height(blur->band);
    blur->band.y0 += rows;
    blur->band.y1 += rows;
    rows = MIN(rows, blur->grid->height - blur->band.y0);
    return mrn_parallel_run((rows + LANES - 1) / LANES, blur_lanes, blur, progress, error) &&
           mrn_grid_each_tile(blur->halfway, blur->band, store_band_tile, blur, NULL, error);
}

/* Any row of a column of tiles, beyond the ends too. */
static void read_row(const Blur *blur, int column, int y, float *row)
{
    if (y >= 0 && y < blur->down.length) {
        const float *tile = mrn_grid_get_tile(blur->halfway, column, y >> MRN_TILE_SHIFT);
        memcpy(row, tile + y % MRN_TILE_SIZE * MRN_TILE_SIZE, sizeof(Row));
        return;
    }
    int middle = find_pivot(&blur->down, y);
    Row pivot, image;
    read_row(blur, column, middle, pivot);
    read_row(blur, column, 2 * middle - y, image);
    turn_about(pivot, image, MRN_TILE_SIZE, blur->keep_slopes, row);
}

static size_t column_bytes(const Box *box)
{
    return sizeof(Column) + PASSES * (size_t)(box->span + 2) * sizeof(Row);
}

static float *kept_row(Column *column, const Box *box, int pass, int row)
{
    return column->kept[pass * (box->span + 2) + row % (box->span + 2)];
}

/* Hands the newest row of the first pass down through all that have enough rows to give one. */
MRN_VECTORIZED static void pass_down(Column *column, const Box *box, float *blurred)
{
    for (int index = 0; index < PASSES; index++) {
        ColumnPass *pass = &column->passes[index];
        int newest = pass->taken++, oldest = newest - box->span - 1;
        const float *ahead = kept_row(column, box, index, newest);
        if (oldest < 0) {
            if (newest > 0)
                add_to_sums(pass->sums, ahead, MRN_TILE_SIZE);
            return;
        }
        step_boxes(*box, pass->sums, kept_row(column, box, index, oldest),
                   kept_row(column, box, index, oldest + 1), ahead, MRN_TILE_SIZE,
                   index + 1 < PASSES ? kept_row(column, box, index + 1, oldest) : blurred);
    }
}

static void blur_column(int index, void *data)
{
    const Blur *blur = data;
    const Box *box = &blur->down;
    if (blur->top == 0)
        blur->columns[index] = g_malloc0(column_bytes(box));
    Column *column = blur->columns[index];
    g_autofree Row *tile = g_new0(Row, MRN_TILE_SIZE);
    for (int row = blur->top >> MRN_TILE_SHIFT; row * MRN_TILE_SIZE < blur->bottom; row++) {
        MrnTilePart part = mrn_grid_get_part(blur->grid, index, row, mrn_grid_bounds(blur->grid));
        for (int y = part.rect.y0; y < part.rect.y1; y++)
            for (int next = column->passes[0].taken; next <= y + 2 * box->margin; next++) {
                read_row(blur, index, next - box->margin, kept_row(column, box, 0, next));
                pass_down(column, box, tile[y - part.rect.y0]);
            }
        blur->take(&part, tile[0], blur->data);
    }
    if (blur->bottom == box->length)
        g_clear_pointer(&blur->columns[index], g_free);
}

/* The last rows stay, as what lies beyond the end is made of them. */
static void drop_used_rows(Blur *blur)
{
    int margin = blur->down.margin, needed = MIN(blur->bottom + margin, blur->down.length - 1 - margin);
    for (; (blur->dropped + 1) * MRN_TILE_SIZE <= needed; blur->dropped++)
        for (int column = 0; column < blur->halfway->tiles_across; column++)
            mrn_grid_share_tile(blur->halfway, NULL, column, blur->dropped);
}

static void clear_blur(Blur *blur)
{
    for (int column = 0; column < blur->grid->tiles_across; column++)
        g_free(blur->columns[column]);
    g_free(blur->columns);
    g_free(blur->band_cells);
    mrn_grid_free(blur->halfway);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Blur, clear_blur)

bool mrn_blur_gaussian(const MrnGrid *grid, MrnGaussian gaussian, MrnBlurredFunc take, void *data,
                       MrnProgress *progress, GError **error)
{
    g_assert(grid->type == MRN_CELL_FLOAT && MIN(grid->width, grid->height) >= 2);
    /* Enough lanes for every core. */
    int band_rows = MRN_TILE_SIZE * CLAMP(mrn_parallel_get_threads() * LANES / MRN_TILE_SIZE, 1, 4);
    g_auto(Blur) blur = {
        .grid = grid,
        .keep_slopes = gaussian.keep_slopes,
        .across = choose_box(gaussian.deviation_x, grid->width),
        .down = choose_box(gaussian.deviation_y, grid->height),
        .take = take,
        .data = data,
        .band = {0, -band_rows, grid->width, 0},
        .band_cells = g_new0(float, (size_t)grid->tiles_across *MRN_TILE_SIZE *(size_t)band_rows),
        .halfway = mrn_grid_new(grid->width, grid->height, MRN_CELL_FLOAT),
        .columns = g_new0(Column *, grid->tiles_across),
    };
    bool side_by_side = (size_t)grid->tiles_across * column_bytes(&blur.down) <= MOST_KEPT_BYTES;
    double per_row = 0.5 / grid->height, done = 0;
    for (; blur.top < grid->height; blur.top = blur.bottom) {
        blur.bottom = side_by_side ? MIN(blur.top + band_rows, grid->height) : grid->height;
        while (blur.band.y1 < MIN(blur.bottom + blur.down.margin, grid->height)) {
            double share = per_row * MIN(band_rows, grid->height - blur.band.y1);
            MrnProgress stage = mrn_progress_part(progress, done, done + share);
            if (!blur_next_band(&blur, &stage, error))
                return false;
            done += share;
        }
        double share = per_row * (blur.bottom - blur.top);
        MrnProgress stage = mrn_progress_part(progress, done, done + share);
        if (!mrn_parallel_run(grid->tiles_across, blur_column, &blur, &stage, error))
            return false;
        done += share;
        drop_used_rows(&blur);
    }
    return true;
}
