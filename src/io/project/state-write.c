#include "io/project/state.h"

#include "io/files/output.h"
#include "io/project/settings.h"
#include "io/project/tile-codec.h"

#include <string.h>
#include <zstd.h>

#define SLOT_BYTES (MRN_TILE_ADDRESS_BYTES + MRN_PACKED_TILE_BYTES)

typedef struct {
    const MrnGrid *grid;
    int number, column, row;
} Tile;

typedef struct {
    const Tile *tiles;
    uint8_t *slots;
    size_t sizes[MRN_TILE_BATCH]; /* 0 where packing failed */
} Batch;

GPtrArray *mrn_state_list_grids(const MrnTerrain *terrain)
{
    MrnTerrain *listed = (MrnTerrain *)terrain;
    GPtrArray *slots = g_ptr_array_new();
    g_ptr_array_add(slots, listed->ground ? &listed->ground : &listed->heights);
    g_autoptr(GPtrArray) all = mrn_terrain_list_grids(listed);
    /* The ground's traces take the numbers of the planes, and the layers' come after the colour map. */
    guint first_trace = all->len;
    g_ptr_array_find(all, listed->ground_traces, &first_trace);
    for (guint i = 1, trace = first_trace; i < first_trace; i++)
        if (all->pdata[i] != &listed->ground)
            g_ptr_array_add(slots,
                            all->pdata[mrn_terrain_is_composite(terrain, all->pdata[i]) ? trace++ : i]);
    if (listed->color)
        g_ptr_array_add(slots, &listed->color);
    for (guint i = first_trace + MRN_N_TRACES; i < all->len; i++)
        g_ptr_array_add(slots, all->pdata[i]);
    return slots;
}

static const MrnGrid *grid_at(const GPtrArray *slots, guint number)
{
    return *(MrnGrid **)slots->pdata[number];
}

static bool write_numbers(MrnRecordWriter *writer, const char *kind, uint32_t first, uint32_t second,
                          GError **error)
{
    uint8_t bytes[8];
    mrn_put_number(bytes, first);
    mrn_put_number(bytes + 4, second);
    return mrn_record_write(writer, kind, bytes, sizeof bytes, error);
}

static bool write_texture(MrnRecordWriter *writer, const MrnTerrain *terrain, int material,
                          const MrnTerrain *previous, GError **error)
{
    GBytes *texture = terrain->materials[material].texture;
    if (!texture)
        return true;
    for (int earlier = 0; previous && earlier < previous->n_materials; earlier++)
        if (previous->materials[earlier].texture == texture)
            return write_numbers(writer, "OTEX", material, earlier, error);
    size_t room = ZSTD_compressBound(MRN_TEXTURE_BYTES);
    g_autofree uint8_t *bytes = g_malloc(4 + room);
    mrn_put_number(bytes, material);
    size_t size = ZSTD_compress(bytes + 4, room, g_bytes_get_data(texture, NULL), MRN_TEXTURE_BYTES, 1);
    if (ZSTD_isError(size))
        return mrn_fail(error, MRN_ERROR_LIMIT, _("there is not enough memory"));
    return mrn_record_write(writer, "TEXR", bytes, 4 + size, error);
}

/* The earlier grid that leaves the least to write, or -1 if starting from nothing does. */
static int find_source(const MrnGrid *grid, const GPtrArray *earlier, guint same_place)
{
    uint64_t least = mrn_grid_unshared_bytes(grid, NULL);
    int source = -1;
    for (guint turn = 0; earlier && turn < earlier->len && least > 0; turn++) {
        guint number = (same_place + turn) % earlier->len;
        uint64_t bytes = mrn_grid_unshared_bytes(grid, grid_at(earlier, number));
        if (bytes < least) {
            least = bytes;
            source = (int)number;
        }
    }
    return source;
}

static void pack_tile(int index, void *data)
{
    Batch *batch = data;
    const Tile *tile = &batch->tiles[index];
    uint8_t *slot = batch->slots + (size_t)index * SLOT_BYTES;
    mrn_put_number(slot, tile->number);
    mrn_put_number(slot + 4, tile->column);
    mrn_put_number(slot + 8, tile->row);
    batch->sizes[index] = MRN_TILE_ADDRESS_BYTES;
    if (mrn_grid_peek_tile(tile->grid, tile->column, tile->row)) {
        size_t size = mrn_tile_pack(tile->grid, tile->column, tile->row, slot + MRN_TILE_ADDRESS_BYTES);
        batch->sizes[index] = size ? MRN_TILE_ADDRESS_BYTES + size : 0;
    }
}

static bool write_tiles(MrnRecordWriter *writer, const GArray *tiles, MrnProgress *progress, GError **error)
{
    g_autofree uint8_t *slots = g_malloc((size_t)MIN(tiles->len, MRN_TILE_BATCH) * SLOT_BYTES);
    for (guint first = 0; first < tiles->len; first += MRN_TILE_BATCH) {
        int count = (int)MIN(MRN_TILE_BATCH, tiles->len - first);
        Batch batch = {&g_array_index(tiles, Tile, first), slots};
        mrn_parallel_for(count, pack_tile, &batch);
        for (int index = 0; index < count; index++) {
            if (batch.sizes[index] == 0)
                return mrn_fail(error, MRN_ERROR_LIMIT, _("there is not enough memory"));
            if (!mrn_record_write(writer, "TILE", slots + (size_t)index * SLOT_BYTES, batch.sizes[index],
                                  error))
                return false;
        }
        if (!mrn_progress_report(progress, (double)(first + count) / tiles->len, error))
            return false;
    }
    return true;
}

static bool write_grids(MrnRecordWriter *writer, const MrnTerrain *terrain, const MrnTerrain *previous,
                        MrnProgress *progress, GError **error)
{
    g_autoptr(GPtrArray) grids = mrn_state_list_grids(terrain);
    g_autoptr(GPtrArray) earlier = previous ? mrn_state_list_grids(previous) : NULL;
    g_autoptr(GArray) tiles = g_array_new(FALSE, FALSE, sizeof(Tile));
    uint64_t bytes = 0;
    for (guint number = 0; number < grids->len; number++) {
        const MrnGrid *grid = grid_at(grids, number);
        int source = find_source(grid, earlier, number);
        const MrnGrid *old = source >= 0 ? grid_at(earlier, source) : NULL;
        if (old && !write_numbers(writer, "GRID", number, source, error))
            return false;
        bytes += mrn_grid_unshared_bytes(grid, old);
        MrnRect rect = mrn_grid_difference(grid, old);
        for (int row = rect.y0 >> MRN_TILE_SHIFT; row * MRN_TILE_SIZE < rect.y1; row++)
            for (int column = rect.x0 >> MRN_TILE_SHIFT; column * MRN_TILE_SIZE < rect.x1; column++)
                if (mrn_grid_peek_tile(grid, column, row) != mrn_grid_peek_tile(old, column, row))
                    g_array_append_val(tiles, ((Tile){grid, (int)number, column, row}));
    }
    return write_numbers(writer, "PLAN", tiles->len, (uint32_t)(bytes / MRN_TILE_CELLS), error) &&
           write_tiles(writer, tiles, progress, error);
}

bool mrn_state_write(MrnRecordWriter *writer, const MrnTerrain *terrain, const MrnTerrain *previous,
                     MrnProgress *progress, GError **error)
{
    g_autofree char *settings = mrn_settings_to_text(terrain);
    if (!mrn_record_write(writer, "HEAD", settings, strlen(settings), error))
        return false;
    for (int material = 0; material < terrain->n_materials; material++)
        if (!write_texture(writer, terrain, material, previous, error))
            return false;
    return write_grids(writer, terrain, previous, progress, error);
}

static bool write_to_output(void *output, const void *bytes, size_t size, GError **error)
{
    return mrn_output_write(output, bytes, size, error);
}

bool mrn_state_save(const char *path, const char *signature, const MrnTerrain *terrain,
                    MrnRecordWriter *writer, MrnProgress *progress, GError **error)
{
    g_autoptr(MrnOutputSet) set = mrn_output_set_new();
    *writer = (MrnRecordWriter){write_to_output, mrn_output_set_add(set, path, error)};
    return writer->sink && mrn_record_write_start(writer, signature, error) &&
           mrn_state_write(writer, terrain, NULL, progress, error) && mrn_output_set_commit(set, error);
}
