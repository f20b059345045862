#include "io/project/state.h"

#include "base/fault.h"
#include "io/project/encoding.h"
#include "io/project/settings.h"
#include "tiles/grid-private.h"
#include "tiles/overview.h"

#include <math.h>

/* Tiles that are packed or copied together, on all cores. */
#define BATCH 128
/* Release 1 could store heights whose differences are not finite. */
#define HIGHEST_WITH_OVERVIEW 1e30f

typedef struct {
    MrnGrid *grid;
    char *name;
} Grid;

typedef struct {
    const MrnTerrain *terrain;
    MrnStateTarget *target;
    GArray *grids;
    GPtrArray
        *tiles; /* each MrnStoredTile once, in the order of the grids; an extent of size 0 is to write */
    GHashTable *lookup; /* the same, as a set */
    MrnContainerWriter writer;
} Writing;

static void grid_clear(void *data)
{
    mrn_grid_free(((Grid *)data)->grid);
    g_free(((Grid *)data)->name);
}

static void writing_clear(Writing *writing)
{
    mrn_container_writer_clear(&writing->writer);
    g_hash_table_unref(writing->lookup);
    g_ptr_array_unref(writing->tiles);
    g_array_unref(writing->grids);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Writing, writing_clear)

static guint hash_tile(const void *stored)
{
    return (guint)mrn_tile_get_serial(((const MrnStoredTile *)stored)->tile);
}

static gboolean tiles_equal(const void *first, const void *second)
{
    const MrnStoredTile *a = first, *b = second;
    return a->tile == b->tile && mrn_tile_shapes_equal(a->shape, b->shape);
}

static MrnStoredTile describe_tile(const MrnGrid *grid, int column, int row)
{
    return (MrnStoredTile){mrn_grid_find_tile(grid, column, row), mrn_grid_tile_shape(grid, column, row)};
}

/* Takes the name. */
static void add_grid(Writing *writing, const MrnGrid *grid, char *name)
{
    g_array_append_val(writing->grids, ((Grid){mrn_grid_copy(grid), name}));
    for (int row = 0; row < grid->tiles_down; row++) {
        for (int column = 0; grid->rows[row] && column < grid->tiles_across; column++) {
            MrnStoredTile stored = describe_tile(grid, column, row);
            if (!stored.tile || g_hash_table_contains(writing->lookup, &stored))
                continue;
            MrnStoredTile *kept = g_memdup2(&stored, sizeof stored);
            g_ptr_array_add(writing->tiles, kept);
            g_hash_table_add(writing->lookup, kept);
        }
    }
}

static void add_overview(Writing *writing, const MrnNamedGrid *owner, MrnProgress *progress)
{
    g_autoptr(MrnOverview) overview = mrn_overview_update(*owner->slot, progress);
    if (!overview)
        return;
    const MrnBoundsTree *bounds = mrn_overview_get_bounds(overview);
    MrnBounds all = bounds ? mrn_bounds_tree_get_node(bounds, bounds->top, 0, 0) : (MrnBounds){0};
    if (fmaxf(-all.low, all.high) > HIGHEST_WITH_OVERVIEW)
        return;
    g_autoptr(GArray) parts = mrn_overview_name_grids(overview);
    for (guint i = 0; i < parts->len; i++) {
        const MrnNamedGrid *part = &g_array_index(parts, MrnNamedGrid, i);
        add_grid(writing, *part->slot,
                 g_strdup_printf("%s%c%s", owner->name, MRN_OVERVIEW_SEPARATOR, part->name));
    }
}

/* A journal leaves the overviews out: they would cost each stroke several times its own tiles. */
static void list_grids(Writing *writing, MrnProgress *progress)
{
    g_autoptr(GArray) grids = mrn_terrain_name_grids((MrnTerrain *)writing->terrain);
    MrnProgress rest = mrn_progress_part(progress, 1.0, 1.0);
    for (guint i = 0; i < grids->len; i++) {
        const MrnNamedGrid *named = &g_array_index(grids, MrnNamedGrid, i);
        add_grid(writing, *named->slot, g_strdup(named->name));
        if (named->shown && writing->target->kind == MRN_HOME_PROJECT)
            add_overview(writing, named, i == 0 ? progress : &rest);
    }
}

/* Notes the tiles that need no writing, and returns the bytes of those in `file`, which may be NULL. */
static uint64_t find_stored(Writing *writing, const MrnContainer *file)
{
    const MrnContainer *base = writing->target->base;
    uint64_t bytes = 0;
    for (guint i = 0; i < writing->tiles->len; i++) {
        MrnStoredTile *stored = writing->tiles->pdata[i];
        stored->extent = mrn_tile_find_in(stored->tile, stored->shape, base ? &base->file : NULL);
        if (stored->extent.size > 0) {
            stored->extent.offset |= MRN_IN_BASE;
            continue;
        }
        stored->extent = mrn_tile_find_in(stored->tile, stored->shape, file ? &file->file : NULL);
        bytes += stored->extent.size;
    }
    return bytes;
}

/* A project is written anew once a third of it would be waste. A journal is tidied when its user pauses. */
static bool begin_file(Writing *writing, GError **error)
{
    const MrnStateTarget *target = writing->target;
    if (target->present) {
        uint64_t kept = find_stored(writing, target->present), size = mrn_container_get_size(target->present);
        if ((target->kind == MRN_HOME_JOURNAL || (kept >= MRN_SMALL_FILE_BYTES && size <= kept + kept / 2)) &&
            mrn_container_begin_append(&writing->writer, target->path, target->present))
            return true;
    }
    find_stored(writing, NULL);
    return mrn_container_begin_new(&writing->writer, target->path, target->kind, error);
}

typedef struct {
    MrnStoredTile *tiles[BATCH];
    GError *errors[BATCH];
    uint8_t *room;
} Batch;

static void pack_tile(int index, void *data)
{
    Batch *batch = data;
    MrnStoredTile *stored = batch->tiles[index];
    mrn_tile_read_packed(stored->tile, stored->shape, batch->room + (size_t)index * MRN_PACKED_TILE_BYTES,
                         &stored->extent, &batch->errors[index]);
}

static bool write_batch(Writing *writing, Batch *batch, int count, GError **error)
{
    mrn_parallel_for(count, pack_tile, batch);
    GError *failure = NULL;
    size_t size = 0;
    for (int index = 0; index < count; index++) {
        MrnExtent *extent = &batch->tiles[index]->extent;
        if (!failure)
            failure = g_steal_pointer(&batch->errors[index]);
        g_clear_error(&batch->errors[index]);
        if (failure)
            continue;
        memmove(batch->room + size, batch->room + (size_t)index * MRN_PACKED_TILE_BYTES, extent->size);
        extent->offset = writing->writer.end + size;
        size += extent->size;
    }
    if (!failure)
        return mrn_container_add(&writing->writer, batch->room, size, error);
    if (!g_str_has_prefix(failure->message, writing->target->path))
        g_prefix_error(&failure, "%s: ", writing->target->path);
    g_propagate_error(error, failure);
    return false;
}

static bool write_tiles(Writing *writing, MrnProgress *progress, GError **error)
{
    const GPtrArray *tiles = writing->tiles;
    g_autofree uint8_t *room = g_malloc((size_t)MIN(tiles->len, BATCH) * MRN_PACKED_TILE_BYTES);
    Batch batch = {.room = room};
    for (guint next = 0; next < tiles->len;) {
        int count = 0;
        for (; next < tiles->len && count < BATCH; next++)
            if (((MrnStoredTile *)tiles->pdata[next])->extent.size == 0)
                batch.tiles[count++] = tiles->pdata[next];
        if (!write_batch(writing, &batch, count, error) ||
            !mrn_progress_report(progress, (double)next / tiles->len, error))
            return false;
    }
    return true;
}

static void put_record(GByteArray *directory, const char *kind, const GByteArray *data)
{
    g_byte_array_append(directory, (const uint8_t *)kind, 4);
    mrn_put_number(directory, data->len);
    g_byte_array_append(directory, data->data, data->len);
}

static void put_float(GByteArray *bytes, float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    mrn_put_number(bytes, bits);
}

/* Adds the piece to the file, and its extent to `data`. */
static bool put_piece(Writing *writing, GByteArray *data, GBytes *piece, GError **error)
{
    MrnExtent extent = {0};
    if (!mrn_container_add_piece(&writing->writer, piece, &extent, error))
        return false;
    mrn_put_extent(data, extent);
    return true;
}

static GBytes *dup_row(const Writing *writing, const MrnGrid *grid, int row)
{
    GByteArray *entries = g_byte_array_sized_new(grid->tiles_across * MRN_ROW_ENTRY_BYTES);
    for (int column = 0; column < grid->tiles_across; column++) {
        MrnStoredTile key = describe_tile(grid, column, row);
        const MrnStoredTile *stored = key.tile ? g_hash_table_lookup(writing->lookup, &key) : &key;
        MrnExtremes extremes =
            grid->type == MRN_CELL_FLOAT ? mrn_tile_find_extremes(key.tile, key.shape) : (MrnExtremes){0};
        mrn_put_extent(entries, stored->extent);
        put_float(entries, extremes.low);
        put_float(entries, extremes.high);
    }
    return g_byte_array_free_to_bytes(entries);
}

static bool put_grid(Writing *writing, GByteArray *directory, const Grid *named, GError **error)
{
    const MrnGrid *grid = named->grid;
    g_autoptr(GByteArray) data = g_byte_array_new();
    g_byte_array_append(data, (const uint8_t *)named->name, strlen(named->name) + 1);
    for (int row = 0; row < grid->tiles_down; row++) {
        if (!mrn_grid_has_tiles(grid,
                                (MrnRect){0, row * MRN_TILE_SIZE, grid->width, (row + 1) * MRN_TILE_SIZE}))
            continue;
        g_autoptr(GBytes) entries = dup_row(writing, grid, row);
        mrn_put_number(data, row);
        if (!put_piece(writing, data, entries, error))
            return false;
    }
    if (data->len > strlen(named->name) + 1)
        put_record(directory, "GRID", data);
    return true;
}

static bool put_records(Writing *writing, GByteArray *directory, GBytes *settings, GError **error)
{
    const MrnTerrain *terrain = writing->terrain;
    const MrnStateTarget *target = writing->target;
    g_autoptr(GByteArray) data = g_byte_array_new();
    if (!put_piece(writing, data, settings, error))
        return false;
    put_record(directory, "HEAD", data);
    if (target->base) {
        mrn_put_extent(g_byte_array_set_size(data, 0), mrn_container_get_directory(target->base));
        g_byte_array_append(data, (const uint8_t *)target->base_path, strlen(target->base_path) + 1);
        put_record(directory, "BASE", data);
    }
    for (int index = 0; index < terrain->n_materials; index++) {
        const MrnMaterial *material = &terrain->materials[index];
        if (!material->texture)
            continue;
        mrn_put_number(g_byte_array_set_size(data, 0), material->id);
        if (!put_piece(writing, data, material->texture, error))
            return false;
        put_record(directory, "TEXR", data);
    }
    for (guint i = 0; i < writing->grids->len; i++)
        if (!put_grid(writing, directory, &g_array_index(writing->grids, Grid, i), error))
            return false;
    if (terrain->unknown_records)
        g_byte_array_append(directory, g_bytes_get_data(terrain->unknown_records, NULL),
                            g_bytes_get_size(terrain->unknown_records));
    return true;
}

/* Nothing is written that would not be read again. */
static GBytes *dup_checked_settings(const Writing *writing, GError **error)
{
    g_autofree char *text = mrn_settings_to_text(writing->terrain);
    size_t length = strlen(text);
    g_autoptr(GError) refusal = NULL;
    g_autoptr(MrnTerrain) again = mrn_settings_parse(text, length, &refusal);
    if (again)
        return g_bytes_new_take(g_steal_pointer(&text), length);
    mrn_fail(error, MRN_ERROR_LIMIT, _("%s: it was not written, since it would not open again: %s"),
             writing->target->path, refusal->message);
    return NULL;
}

static void move_tiles_in(Writing *writing)
{
    MrnStateTarget *target = writing->target;
    target->tile_bytes = 0;
    for (guint i = 0; i < writing->tiles->len; i++) {
        const MrnStoredTile *stored = writing->tiles->pdata[i];
        bool in_base = stored->extent.offset & MRN_IN_BASE;
        /* A tile in the base lets go of any earlier journal. */
        MrnTileHome home = {in_base ? NULL : &writing->writer.container->file, stored->extent};
        mrn_tile_set_home(stored->tile, stored->shape, target->kind, home);
        target->tile_bytes += in_base ? 0 : stored->extent.size;
    }
}

MrnContainer *mrn_state_write(const MrnTerrain *terrain, MrnStateTarget *target, MrnProgress *progress,
                              GError **error)
{
    MrnFaultMark mark = mrn_fault_mark();
    g_auto(Writing) writing = {
        .terrain = terrain,
        .target = target,
        .grids = g_array_new(FALSE, FALSE, sizeof(Grid)),
        .tiles = g_ptr_array_new_with_free_func(g_free),
        .lookup = g_hash_table_new(hash_tile, tiles_equal),
    };
    g_array_set_clear_func(writing.grids, grid_clear);
    g_autoptr(GBytes) settings = dup_checked_settings(&writing, error);
    if (!settings)
        return NULL;
    MrnProgress listing = mrn_progress_part(progress, 0.0, 0.2),
                packing = mrn_progress_part(progress, 0.2, 1.0);
    list_grids(&writing, &listing);
    /* Only the overviews can have taken zeros for a tile that is lost. A journal has none, and goes on. */
    if (!mrn_progress_report(&packing, 0.0, error) ||
        (target->kind == MRN_HOME_PROJECT && !mrn_fault_check(mark, error)))
        return NULL;

    g_autoptr(GByteArray) records = g_byte_array_new();
    if (!begin_file(&writing, error) || !write_tiles(&writing, &packing, error) ||
        !put_records(&writing, records, settings, error))
        return NULL;
    g_autoptr(GBytes) directory = g_byte_array_free_to_bytes(g_steal_pointer(&records));
    if (!mrn_container_commit(&writing.writer, directory, error))
        return NULL;
    move_tiles_in(&writing);
    return (MrnContainer *)mrn_tile_file_ref(&writing.writer.container->file);
}
