#include "io/project/tile-codec.h"

#include "base/kernel.h"

#include <string.h>
#include <zstd.h>

#define LEVEL 1
#define FLOAT_EXPONENT 0x7f800000u

/* Cells are floats or bytes, handled here as their bits. */
typedef uint32_t __attribute__((may_alias)) Word;

static void free_compressor(void *context)
{
    ZSTD_freeCCtx(context);
}

static void free_decompressor(void *context)
{
    ZSTD_freeDCtx(context);
}

static GPrivate compressor = G_PRIVATE_INIT(free_compressor);
static GPrivate decompressor = G_PRIVATE_INIT(free_decompressor);

/* Colours are bytes in a fixed order; floats are numbers in the processor's order. */
MRN_INLINE uint32_t order(uint32_t word, MrnCellType type)
{
    return type == MRN_CELL_RGBA ? GUINT32_TO_LE(word) : word;
}

MRN_VECTORIZED static void predict(const Word *cells, MrnCellType type, int width, int height,
                                   uint8_t *restrict planes)
{
    size_t count = (size_t)width * height;
    for (int y = 0; y < height; y++, cells += MRN_TILE_SIZE, planes += width) {
        uint32_t down[MRN_TILE_SIZE + 1];
        down[0] = 0;
        for (int x = 0; x < width; x++)
            down[x + 1] = order(cells[x], type) - (y > 0 ? order(cells[x - MRN_TILE_SIZE], type) : 0);
        for (int x = 0; x < width; x++) {
            uint32_t rest = down[x + 1] - down[x], folded = (rest << 1) ^ (0u - (rest >> 31));
            for (int plane = 0; plane < 4; plane++)
                planes[plane * count + x] = (uint8_t)(folded >> (8 * plane));
        }
    }
}

MRN_VECTORIZED static bool restore(Word *restrict cells, MrnCellType type, int width, int height,
                                   const uint8_t *planes)
{
    size_t count = (size_t)width * height;
    uint32_t above[MRN_TILE_SIZE] = {0}, not_finite = 0;
    for (int y = 0; y < height; y++, cells += MRN_TILE_SIZE, planes += width) {
        uint32_t down[MRN_TILE_SIZE];
        for (int x = 0; x < width; x++) {
            uint32_t folded = planes[x] | (uint32_t)planes[count + x] << 8 |
                              (uint32_t)planes[2 * count + x] << 16 | (uint32_t)planes[3 * count + x] << 24;
            down[x] = (folded >> 1) ^ (0u - (folded & 1));
        }
        for (int x = 1; x < width; x++)
            down[x] += down[x - 1];
        for (int x = 0; x < width; x++) {
            above[x] += down[x];
            cells[x] = order(above[x], type);
            not_finite |= (above[x] & FLOAT_EXPONENT) == FLOAT_EXPONENT;
        }
    }
    return type != MRN_CELL_FLOAT || !not_finite;
}

size_t mrn_tile_pack(const MrnGrid *grid, int column, int row, uint8_t *packed)
{
    MrnRect rect = mrn_grid_tile_rect(grid, column, row);
    uint8_t plain[4 * MRN_TILE_CELLS];
    if (grid->type == MRN_CELL_BYTE)
        mrn_grid_read(grid, rect, plain);
    else
        predict(mrn_grid_get_tile(grid, column, row), grid->type, mrn_rect_width(rect), mrn_rect_height(rect),
                plain);

    if (!g_private_get(&compressor))
        g_private_set(&compressor, ZSTD_createCCtx());
    ZSTD_CCtx *context = g_private_get(&compressor);
    if (!context)
        return 0;
    size_t size = ZSTD_compressCCtx(context, packed, MRN_PACKED_TILE_BYTES, plain,
                                    mrn_rect_area(rect) * grid->cell_bytes, LEVEL);
    return ZSTD_isError(size) ? 0 : size;
}

bool mrn_tile_unpack(MrnGrid *grid, int column, int row, const uint8_t *packed, size_t size)
{
    MrnRect rect = mrn_grid_tile_rect(grid, column, row);
    uint8_t plain[4 * MRN_TILE_CELLS];
    size_t expected = mrn_rect_area(rect) * grid->cell_bytes;
    if (!g_private_get(&decompressor))
        g_private_set(&decompressor, ZSTD_createDCtx());
    ZSTD_DCtx *context = g_private_get(&decompressor);
    if (!context || ZSTD_decompressDCtx(context, plain, expected, packed, size) != expected)
        return false;
    if (grid->type != MRN_CELL_BYTE)
        return restore(mrn_grid_edit_tile(grid, column, row), grid->type, mrn_rect_width(rect),
                       mrn_rect_height(rect), plain);
    mrn_grid_write(grid, rect, plain);
    return true;
}
