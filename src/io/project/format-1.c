#include "io/project/format-1.h"

#include "base/descriptor.h"
#include "base/kernel.h"
#include "io/project/encoding.h"
#include "io/project/settings.h"
#include "io/project/state.h"
#include "terrain/layers/layers.h"
#include "tiles/grid-private.h"
#include "tiles/store.h"

#include <errno.h>
#include <libdeflate.h>
#include <zstd.h>

/* A TILE record starts with the numbers of its grid, column and row. */
#define ADDRESS_BYTES 12
/* Tiles that are unpacked together, on all cores. */
#define BATCH 64

typedef struct {
    int descriptor;
    uint64_t offset;
    uint32_t checksum; /* of all so far but the checksums */
    atomic_bool repaired;
} RecordReader;

typedef struct {
    char kind[5];
    uint8_t *bytes;
    size_t size;
} Record;

static void record_clear(Record *record)
{
    g_free(record->bytes);
    *record = (Record){0};
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Record, record_clear)

static bool record_is(const Record *record, const char *kind)
{
    return g_str_equal(record->kind, kind);
}

static bool take(RecordReader *reader, void *bytes, size_t size, GError **error)
{
    if (!mrn_read_at(reader->descriptor, reader->offset, bytes, size))
        return errno ? mrn_fail(error, MRN_ERROR_IO, "%s", g_strerror(errno)) : mrn_refuse_cut_off(error);
    reader->offset += size;
    return true;
}

static bool take_summed(RecordReader *reader, void *bytes, size_t size, GError **error)
{
    if (!take(reader, bytes, size, error))
        return false;
    reader->checksum = libdeflate_crc32(reader->checksum, bytes, size);
    return true;
}

/* Replaces `record` by the next one. */
static bool record_read(RecordReader *reader, Record *record, GError **error)
{
    uint8_t start[8], checksum[4];
    record_clear(record);
    if (!take_summed(reader, start, sizeof start, error))
        return false;
    memcpy(record->kind, start, 4);
    record->size = mrn_take_number(start + 4);
    record->bytes = record->size <= MRN_MAX_PIECE_BYTES ? g_try_malloc(record->size + 1) : NULL;
    if (!record->bytes)
        return mrn_refuse_damaged(error, "length");
    if (!take_summed(reader, record->bytes, record->size, error) || !take(reader, checksum, 4, error))
        return false;
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    /* A fuzzer would never get past the checksums. */
    return true;
#else
    return mrn_take_number(checksum) == reader->checksum || mrn_refuse_damaged(error, "checksum");
#endif
}

/* The places of the grids in the order of their numbers. Layers had no traces of their own. */
static GPtrArray *list_grids(MrnTerrain *terrain)
{
    GPtrArray *slots = g_ptr_array_new();
    g_ptr_array_add(slots, terrain->ground ? &terrain->ground : &terrain->heights);
    for (int plane = 0; plane <= MRN_PLANE_SEDIMENT; plane++)
        g_ptr_array_add(slots, terrain->ground && plane >= MRN_PLANE_FLOW
                                   ? &terrain->ground_traces[plane - MRN_PLANE_FLOW]
                                   : &terrain->planes[plane]);
    for (int i = 0; i < terrain->n_materials; i++)
        g_ptr_array_add(slots, &terrain->materials[i].painted);
    for (int i = 0; i < terrain->n_layers; i++) {
        MrnLayer *layer = &terrain->layers[i];
        if (layer->heights)
            g_ptr_array_add(slots, &layer->heights);
        if (mrn_layer_is_spline(layer)) {
            g_ptr_array_add(slots, &layer->coverage);
            g_ptr_array_add(slots, &layer->paint);
        }
    }
    if (terrain->color)
        g_ptr_array_add(slots, &terrain->color);
    return slots;
}

typedef struct {
    Record record;
    MrnGrid *grid;
    int column, row;
} RecordedTile;

typedef struct {
    RecordReader *reader;
    MrnTerrain *terrain;
    const MrnTerrain *previous;
    GPtrArray *grids, *earlier;
    int64_t bytes_left; /* of what the plan announced */
    int64_t last_address;
    RecordedTile batch[BATCH];
    atomic_bool failed;
} RecordedState;

static void reading_clear(RecordedState *reading)
{
    g_clear_pointer(&reading->grids, g_ptr_array_unref);
    g_clear_pointer(&reading->earlier, g_ptr_array_unref);
    for (int index = 0; index < BATCH; index++)
        record_clear(&reading->batch[index].record);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RecordedState, reading_clear)

static bool take_texture(RecordedState *reading, const Record *record)
{
    uint32_t material = mrn_take_number(record->bytes);
    if (material >= (uint32_t)reading->terrain->n_materials || reading->terrain->materials[material].texture)
        return false;
    GBytes **texture = &reading->terrain->materials[material].texture;
    if (record_is(record, "OTEX")) {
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

static bool take_earlier_grid(RecordedState *reading, const Record *record)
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
static bool read_preamble(RecordedState *reading, uint32_t *n_tiles, GError **error)
{
    g_auto(Record) record = {0};
    while (record_read(reading->reader, &record, error)) {
        if (record.size < 8)
            return mrn_refuse_damaged(error, "record");
        if (record_is(&record, "PLAN")) {
            *n_tiles = mrn_take_number(record.bytes);
            reading->bytes_left = (int64_t)mrn_take_number(record.bytes + 4) * MRN_TILE_CELLS;
            return mrn_store_check_room(reading->bytes_left, error);
        }
        bool is_texture = record_is(&record, "TEXR") || record_is(&record, "OTEX");
        if (!(is_texture ? take_texture(reading, &record)
                         : record_is(&record, "GRID") && take_earlier_grid(reading, &record)))
            return mrn_refuse_damaged(error, "record");
    }
    return false;
}

/* Addresses must rise, so that no two threads meet on one tile. */
static bool locate_tile(RecordedState *reading, RecordedTile *tile)
{
    const Record *record = &tile->record;
    if (!record_is(record, "TILE") || record->size < ADDRESS_BYTES ||
        record->size > ADDRESS_BYTES + MRN_PACKED_TILE_BYTES)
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
    if (record->size > ADDRESS_BYTES)
        reading->bytes_left -= (int64_t)tile->grid->cell_bytes * MRN_TILE_CELLS;
    return address > before && reading->bytes_left >= 0;
}

static void bound(float *heights)
{
    for (int i = 0; i < MRN_TILE_CELLS; i++)
        heights[i] =
            isnan(heights[i]) ? 0.0f : mrn_clamp(heights[i], (float)-MRN_MAX_METRES, (float)MRN_MAX_METRES);
}

/* Release 1 could save heights that were not finite. All else in such a file is worth having. */
static void unpack_tile(int index, void *data)
{
    RecordedState *reading = data;
    const RecordedTile *tile = &reading->batch[index];
    size_t size = tile->record.size - ADDRESS_BYTES;
    mrn_grid_share_tile(tile->grid, NULL, tile->column, tile->row);
    if (size == 0)
        return;
    void *cells = mrn_grid_edit_tile(tile->grid, tile->column, tile->row);
    g_autoptr(GError) error = NULL;
    if (mrn_tile_unpack(mrn_grid_tile_shape(tile->grid, tile->column, tile->row),
                        tile->record.bytes + ADDRESS_BYTES, size, cells, &error))
        return;
    if (error->code == MRN_ERROR_LIMIT) {
        bound(cells);
        reading->reader->repaired = true;
    } else {
        reading->failed = true;
    }
}

static bool read_tiles(RecordedState *reading, uint32_t n_tiles, MrnProgress *progress, GError **error)
{
    for (uint32_t done = 0; done < n_tiles;) {
        int count = (int)MIN(BATCH, n_tiles - done);
        for (int index = 0; index < count; index++) {
            if (!record_read(reading->reader, &reading->batch[index].record, error))
                return false;
            if (!locate_tile(reading, &reading->batch[index]))
                return mrn_refuse_damaged(error, "tile");
        }
        mrn_parallel_for(count, unpack_tile, reading);
        done += count;
        if (reading->failed)
            return mrn_refuse_damaged(error, "tile");
        if (!mrn_progress_report(progress, (double)done / n_tiles, error))
            return false;
    }
    return true;
}

/* The layers are not yet composed. */
static MrnTerrain *read_state(RecordReader *reader, const MrnTerrain *previous, MrnProgress *progress,
                              GError **error)
{
    g_auto(Record) head = {0};
    if (!record_read(reader, &head, error))
        return NULL;
    if (!record_is(&head, "HEAD")) {
        mrn_refuse_damaged(error, "record");
        return NULL;
    }
    g_autoptr(MrnTerrain) terrain = mrn_settings_parse((const char *)head.bytes, head.size, error);
    if (!terrain)
        return NULL;
    g_auto(RecordedState) reading = {reader,
                                     terrain,
                                     previous,
                                     list_grids(terrain),
                                     previous ? list_grids((MrnTerrain *)previous) : NULL,
                                     .last_address = -1};
    uint32_t n_tiles = 0;
    if (!read_preamble(&reading, &n_tiles, error) || !read_tiles(&reading, n_tiles, progress, error))
        return NULL;
    return g_steal_pointer(&terrain);
}

static void bound_sum(const MrnTilePart *part, void *heights)
{
    MrnExtremes extremes = mrn_tile_find_extremes(mrn_grid_find_tile(heights, part->column, part->row),
                                                  mrn_grid_tile_shape(heights, part->column, part->row));
    if (!isfinite(extremes.low) || !isfinite(extremes.high))
        bound(mrn_grid_edit_tile(heights, part->column, part->row));
}

static bool compose(MrnTerrain *terrain, GError **error)
{
    uint64_t bytes = 0;
    for (int index = 0; index < terrain->n_layers; index++)
        bytes += mrn_grid_unshared_bytes(terrain->layers[index].heights, NULL) +
                 mrn_grid_unshared_bytes(terrain->layers[index].coverage, NULL);
    if (!mrn_store_check_room(
            MIN(bytes, mrn_grid_full_bytes(terrain->width, terrain->height, MRN_CELL_FLOAT)), error))
        return false;
    mrn_layers_compose(terrain, mrn_terrain_bounds(terrain));
    return bytes == 0 || mrn_grid_each_tile(terrain->heights, mrn_terrain_bounds(terrain), bound_sum,
                                            terrain->heights, NULL, error);
}

MrnTerrain *mrn_format_1_read(int descriptor, MrnHomeKind kind, GPtrArray *notes, MrnProgress *progress,
                              GError **error)
{
    RecordReader reader = {descriptor};
    uint8_t start[MRN_SIGNATURE_SIZE + 4];
    g_autoptr(MrnTerrain) last =
        take_summed(&reader, start, sizeof start, error) ? read_state(&reader, NULL, progress, error) : NULL;
    g_autoptr(GError) end = NULL;
    while (last && kind == MRN_HOME_JOURNAL && !end) {
        MrnTerrain *next = read_state(&reader, last, progress, &end);
        if (next) {
            mrn_terrain_free(last);
            last = next;
        }
    }
    /* Damage marks where writing stopped. Anything else, such as too little memory, hides later work. */
    if (end && !g_error_matches(end, MRN_ERROR, MRN_ERROR_DAMAGED)) {
        g_propagate_error(error, g_steal_pointer(&end));
        return NULL;
    }
    if (reader.repaired && notes)
        g_ptr_array_add(notes, g_strdup(_("Some heights in this project were not finite numbers, and were "
                                          "brought within the limit.")));
    return last && compose(last, error) ? g_steal_pointer(&last) : NULL;
}
