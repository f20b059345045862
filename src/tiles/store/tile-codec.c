#include "tiles/store/tile-codec.h"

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

MRN_VECTORIZED static bool predict(const Word *cells, MrnCellType type, int width, int height,
                                   uint8_t *restrict planes)
{
    size_t count = (size_t)width * height;
    uint32_t not_finite = 0;
    for (int y = 0; y < height; y++, cells += MRN_TILE_SIZE, planes += width) {
        uint32_t down[MRN_TILE_SIZE + 1];
        down[0] = 0;
        for (int x = 0; x < width; x++) {
            down[x + 1] = order(cells[x], type) - (y > 0 ? order(cells[x - MRN_TILE_SIZE], type) : 0);
            not_finite |= (cells[x] & FLOAT_EXPONENT) == FLOAT_EXPONENT;
        }
        for (int x = 0; x < width; x++) {
            uint32_t rest = down[x + 1] - down[x], folded = (rest << 1) ^ (0u - (rest >> 31));
            for (int plane = 0; plane < 4; plane++)
                planes[plane * count + x] = (uint8_t)(folded >> (8 * plane));
        }
    }
    return type != MRN_CELL_FLOAT || !not_finite;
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

static void copy_rows(uint8_t *to, size_t to_stride, const uint8_t *from, size_t from_stride,
                      MrnTileShape shape)
{
    for (int y = 0; y < shape.height; y++)
        memcpy(to + y * to_stride, from + y * from_stride, shape.width);
}

static size_t count_bytes(MrnTileShape shape)
{
    return (size_t)shape.width * shape.height * mrn_cell_bytes(shape.type);
}

static bool refuse_infinity(GError **error)
{
    return mrn_fail(error, MRN_ERROR_LIMIT, _("some heights are not finite numbers"));
}

size_t mrn_tile_pack(MrnTileShape shape, const void *cells, uint8_t *packed, GError **error)
{
    uint8_t plain[4 * MRN_TILE_CELLS];
    if (shape.type == MRN_CELL_BYTE)
        copy_rows(plain, shape.width, cells, MRN_TILE_SIZE, shape);
    else if (!predict(cells, shape.type, shape.width, shape.height, plain))
        return refuse_infinity(error);

    if (!g_private_get(&compressor))
        g_private_set(&compressor, ZSTD_createCCtx());
    ZSTD_CCtx *context = g_private_get(&compressor);
    size_t size =
        context ? ZSTD_compressCCtx(context, packed, MRN_PACKED_TILE_BYTES, plain, count_bytes(shape), LEVEL)
                : 0;
    if (size == 0 || ZSTD_isError(size))
        return mrn_fail(error, MRN_ERROR_LIMIT, _("there is not enough memory"));
    return size;
}

bool mrn_tile_unpack(MrnTileShape shape, const uint8_t *packed, size_t size, void *cells, GError **error)
{
    uint8_t plain[4 * MRN_TILE_CELLS];
    size_t expected = count_bytes(shape);
    if (!g_private_get(&decompressor))
        g_private_set(&decompressor, ZSTD_createDCtx());
    ZSTD_DCtx *context = g_private_get(&decompressor);
    if (!context || ZSTD_decompressDCtx(context, plain, expected, packed, size) != expected)
        return mrn_fail(error, MRN_ERROR_DAMAGED, _("the project is damaged (%s)"), "tile");
    if (expected < mrn_tile_bytes(shape.type))
        memset(cells, 0, mrn_tile_bytes(shape.type));
    if (shape.type != MRN_CELL_BYTE)
        return restore(cells, shape.type, shape.width, shape.height, plain) || refuse_infinity(error);
    copy_rows(cells, MRN_TILE_SIZE, plain, shape.width, shape);
    return true;
}
