#include "io/project/state.h"

#include "base/memory.h"
#include "io/project/settings.h"
#include "io/project/tile-codec.h"

#include <zstd.h>

typedef struct {
    MrnRecord record;
    MrnGrid *grid;
    int column, row;
} Tile;

typedef struct {
    MrnRecordReader *reader;
    MrnTerrain *terrain;
    const MrnTerrain *previous;
    GPtrArray *grids, *earlier;
    int64_t bytes_left; /* of what the plan announced */
    int64_t last_address;
    Tile batch[MRN_TILE_BATCH];
    atomic_bool failed;
} Reading;

static void reading_clear(Reading *reading)
{
    g_clear_pointer(&reading->grids, g_ptr_array_unref);
    g_clear_pointer(&reading->earlier, g_ptr_array_unref);
    for (int index = 0; index < MRN_TILE_BATCH; index++)
        mrn_record_clear(&reading->batch[index].record);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, reading_clear)

static bool take_texture(Reading *reading, const MrnRecord *record)
{
    uint32_t material = mrn_take_number(record->bytes);
    if (material >= (uint32_t)reading->terrain->n_materials || reading->terrain->materials[material].texture)
        return false;
    GBytes **texture = &reading->terrain->materials[material].texture;
    if (mrn_record_is(record, "OTEX")) {
        uint32_t earlier = mrn_take_number(record->bytes + 4);
        const MrnTerrain *previous = reading->previous;
        if (previous && earlier < (uint32_t)previous->n_materials && previous->materials[earlier].texture)
            *texture = g_bytes_ref(previous->materials[earlier].texture);
        return *texture;
    }
    void *pixels = g_malloc(MRN_TEXTURE_BYTES);
    *texture = g_bytes_new_take(pixels, MRN_TEXTURE_BYTES);
    return ZSTD_decompress(pixels, MRN_TEXTURE_BYTES, record->bytes + 4, record->size - 4) ==
           MRN_TEXTURE_BYTES;
}

static bool take_earlier_grid(Reading *reading, const MrnRecord *record)
{
    uint32_t number = mrn_take_number(record->bytes), source = mrn_take_number(record->bytes + 4);
    if (!reading->earlier || number >= reading->grids->len || source >= reading->earlier->len)
        return false;
    MrnGrid **slot = reading->grids->pdata[number];
    const MrnGrid *old = *(MrnGrid **)reading->earlier->pdata[source];
    if (old->width != (*slot)->width || old->height != (*slot)->height || old->type != (*slot)->type)
        return false;
    mrn_grid_replace(slot, mrn_grid_copy(old));
    return true;
}

/* Reads up to the plan, and gives the number of tiles that follow. */
static bool read_preamble(Reading *reading, uint32_t *n_tiles, GError **error)
{
    g_auto(MrnRecord) record = {0};
    while (mrn_record_read(reading->reader, &record, error)) {
        if (record.size < 8)
            return mrn_record_refuse(error, "record");
        if (mrn_record_is(&record, "PLAN")) {
            *n_tiles = mrn_take_number(record.bytes);
            reading->bytes_left = (int64_t)mrn_take_number(record.bytes + 4) * MRN_TILE_CELLS;
            return mrn_memory_check(reading->bytes_left, error);
        }
        bool is_texture = mrn_record_is(&record, "TEXR") || mrn_record_is(&record, "OTEX");
        if (!(is_texture ? take_texture(reading, &record)
                         : mrn_record_is(&record, "GRID") && take_earlier_grid(reading, &record)))
            return mrn_record_refuse(error, "record");
    }
    return false;
}

/* Addresses must rise, so that no two threads meet on one tile. */
static bool locate_tile(Reading *reading, Tile *tile)
{
    const MrnRecord *record = &tile->record;
    if (!mrn_record_is(record, "TILE") || record->size < MRN_TILE_ADDRESS_BYTES ||
        record->size > MRN_TILE_ADDRESS_BYTES + MRN_PACKED_TILE_BYTES)
        return false;
    uint32_t number = mrn_take_number(record->bytes), column = mrn_take_number(record->bytes + 4),
             row = mrn_take_number(record->bytes + 8);
    if (number >= reading->grids->len)
        return false;
    tile->grid = *(MrnGrid **)reading->grids->pdata[number];
    if (column >= (uint32_t)tile->grid->tiles_across || row >= (uint32_t)tile->grid->tiles_down)
        return false;
    tile->column = (int)column;
    tile->row = (int)row;
    int64_t address = (int64_t)number << 32 | row << 16 | column, before = reading->last_address;
    reading->last_address = address;
    if (record->size > MRN_TILE_ADDRESS_BYTES)
        reading->bytes_left -= (int64_t)tile->grid->cell_bytes * MRN_TILE_CELLS;
    return address > before && reading->bytes_left >= 0;
}

static void unpack_tile(int index, void *data)
{
    Reading *reading = data;
    const Tile *tile = &reading->batch[index];
    size_t size = tile->record.size - MRN_TILE_ADDRESS_BYTES;
    if (size == 0)
        mrn_grid_share_tile(tile->grid, NULL, tile->column, tile->row);
    else if (!mrn_tile_unpack(tile->grid, tile->column, tile->row,
                              tile->record.bytes + MRN_TILE_ADDRESS_BYTES, size))
        reading->failed = true;
}

static bool read_tiles(Reading *reading, uint32_t n_tiles, MrnProgress *progress, GError **error)
{
    for (uint32_t done = 0; done < n_tiles;) {
        int count = (int)MIN(MRN_TILE_BATCH, n_tiles - done);
        for (int index = 0; index < count; index++) {
            if (!mrn_record_read(reading->reader, &reading->batch[index].record, error))
                return false;
            if (!locate_tile(reading, &reading->batch[index]))
                return mrn_record_refuse(error, "tile");
        }
        mrn_parallel_for(count, unpack_tile, reading);
        done += count;
        if (reading->failed)
            return mrn_record_refuse(error, "tile");
        if (!mrn_progress_report(progress, (double)done / n_tiles, error))
            return false;
    }
    return true;
}

MrnTerrain *mrn_state_read(MrnRecordReader *reader, const MrnTerrain *previous, MrnProgress *progress,
                           GError **error)
{
    g_auto(MrnRecord) head = {0};
    if (!mrn_record_read(reader, &head, error))
        return NULL;
    if (!mrn_record_is(&head, "HEAD")) {
        mrn_record_refuse(error, "record");
        return NULL;
    }
    g_autoptr(MrnTerrain) terrain = mrn_settings_parse((const char *)head.bytes, head.size, error);
    if (!terrain)
        return NULL;
    g_auto(Reading) reading = {reader,
                               terrain,
                               previous,
                               mrn_state_list_grids(terrain),
                               previous ? mrn_state_list_grids(previous) : NULL,
                               .last_address = -1};
    uint32_t n_tiles = 0;
    if (!read_preamble(&reading, &n_tiles, error) || !read_tiles(&reading, n_tiles, progress, error))
        return NULL;
    return g_steal_pointer(&terrain);
}

bool mrn_state_compose(MrnTerrain *terrain, GError **error)
{
    uint64_t bytes = 0;
    for (int index = 0; index < terrain->n_layers; index++)
        bytes += mrn_grid_unshared_bytes(terrain->layers[index].heights, NULL) +
                 mrn_grid_unshared_bytes(terrain->layers[index].coverage, NULL);
    if (bytes > 0 &&
        !mrn_memory_check(MIN(bytes, mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_FLOAT)),
                          error))
        return false;
    mrn_layers_compose(terrain, mrn_terrain_bounds(terrain));
    return true;
}

MrnTerrain *mrn_state_load(const char *path, MrnStateReadFunc read, MrnProgress *progress, GError **error)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        mrn_fail_with_errno(error, path);
        return NULL;
    }
    MrnTerrain *terrain = read(file, progress, error);
    fclose(file);
    if (!terrain)
        g_prefix_error(error, "%s: ", path);
    return terrain;
}
