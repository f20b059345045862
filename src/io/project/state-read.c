#include "io/project/state.h"

#include "base/memory.h"
#include "io/project/encoding.h"
#include "io/project/format-1.h"
#include "io/project/settings.h"
#include "tiles/grid-private.h"
#include "tiles/overview.h"

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

/* A terrain with no more than this in cells is read at once, so that any damage shows on opening. */
#define EAGER_BYTES ((uint64_t)32 << 20)
/* For a tile that is not yet read, with its place in the tables. */
#define BYTES_A_TILE 256
#define RECORD_START_BYTES 8
#define ROW_BYTES (4 + MRN_EXTENT_BYTES)

typedef struct {
    MrnContainer *container;
    MrnExtent directory;
    uint64_t own_flag; /* added to the offsets of its own tiles: MRN_IN_BASE if it is being read as a base */
    GHashTable *tiles; /* a set of MrnStoredTile by offset, in common with the base; each holds a reference */
    GPtrArray *notes;

    MrnTerrain *terrain;
    GArray *grids;
    GHashTable *overviews; /* from the slot of a grid */
    MrnContainer *base;
    MrnTerrain *base_terrain;
    GByteArray *unknown;
} StateReading;

static void reading_clear(StateReading *reading)
{
    mrn_terrain_free(reading->terrain);
    mrn_terrain_free(reading->base_terrain);
    mrn_container_unref(reading->base);
    g_clear_pointer(&reading->grids, g_array_unref);
    g_clear_pointer(&reading->overviews, g_hash_table_unref);
    g_clear_pointer(&reading->unknown, g_byte_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StateReading, reading_clear)

static bool read_state(StateReading *reading, GError **error);

static guint hash_offset(const void *stored)
{
    return g_int64_hash(&((const MrnStoredTile *)stored)->extent.offset);
}

static gboolean offsets_equal(const void *a, const void *b)
{
    return ((const MrnStoredTile *)a)->extent.offset == ((const MrnStoredTile *)b)->extent.offset;
}

static void stored_tile_free(void *stored)
{
    mrn_tile_unref(((MrnStoredTile *)stored)->tile);
    g_free(stored);
}

static float take_float(const uint8_t *bytes)
{
    uint32_t bits = mrn_take_number(bytes);
    float value = 0.0f;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Entries with the same offset are the same tile. False if the entry makes no sense. */
static bool take_tile(StateReading *reading, MrnGrid *grid, int column, int row, const uint8_t *entry)
{
    MrnStoredTile wanted = {.shape = mrn_grid_tile_shape(grid, column, row),
                            .extent = mrn_take_extent(entry)};
    MrnExtremes extremes = {take_float(entry + MRN_EXTENT_BYTES), take_float(entry + MRN_EXTENT_BYTES + 4)};
    if (wanted.extent.size == 0)
        return true;
    MrnContainer *file = wanted.extent.offset & MRN_IN_BASE ? reading->base : reading->container;
    MrnTileHome home = {file ? &file->file : NULL, wanted.extent};
    home.extent.offset &= ~MRN_IN_BASE;
    if (!file || home.extent.size > MRN_PACKED_TILE_BYTES || !isfinite(extremes.low) ||
        !isfinite(extremes.high) || extremes.low > extremes.high ||
        (file == reading->container && home.extent.offset + home.extent.size > reading->directory.offset))
        return false;

    wanted.extent.offset |= reading->own_flag;
    MrnStoredTile *stored = g_hash_table_lookup(reading->tiles, &wanted);
    if (!stored) {
        wanted.tile = mrn_tile_new_stored(wanted.shape, file->kind, home, extremes);
        stored = g_memdup2(&wanted, sizeof wanted);
        g_hash_table_add(reading->tiles, stored);
    }
    if (!mrn_tile_shapes_equal(stored->shape, wanted.shape) ||
        stored->extent.checksum != wanted.extent.checksum)
        return false;
    mrn_grid_put_tile(grid, column, row, stored->tile);
    return true;
}

static bool take_row(StateReading *reading, MrnGrid *grid, const uint8_t *bytes, GError **error)
{
    uint32_t row = mrn_take_number(bytes);
    if (row >= (uint32_t)grid->tiles_down || grid->rows[row])
        return mrn_refuse_damaged(error, "row");
    g_autoptr(GBytes) piece = mrn_container_read_piece(reading->container, mrn_take_extent(bytes + 4), error);
    if (!piece || !mrn_memory_check((uint64_t)grid->tiles_across * BYTES_A_TILE, error))
        return false;
    const uint8_t *entries = g_bytes_get_data(piece, NULL);
    bool sound = g_bytes_get_size(piece) == (size_t)grid->tiles_across * MRN_ROW_ENTRY_BYTES;
    for (int column = 0; sound && column < grid->tiles_across; column++)
        sound = take_tile(reading, grid, column, (int)row, entries + column * MRN_ROW_ENTRY_BYTES);
    return sound || mrn_refuse_damaged(error, "tile");
}

static MrnGrid **find_grid(StateReading *reading, const char *name)
{
    const char *part = strchr(name, MRN_OVERVIEW_SEPARATOR);
    g_autofree char *owner = part ? g_strndup(name, part - name) : g_strdup(name);
    MrnGrid **slot = mrn_named_grids_find(reading->grids, owner);
    if (!slot || !part)
        return slot;
    MrnOverview *overview = g_hash_table_lookup(reading->overviews, slot);
    if (!overview && (overview = mrn_overview_new(*slot)))
        g_hash_table_insert(reading->overviews, slot, overview);
    g_autoptr(GArray) parts = overview ? mrn_overview_name_grids(overview) : NULL;
    return parts ? mrn_named_grids_find(parts, part + 1) : NULL;
}

static bool take_grid(StateReading *reading, const uint8_t *data, size_t size, GError **error)
{
    size_t name_size = strnlen((const char *)data, size) + 1;
    if (name_size > size || (size - name_size) % ROW_BYTES != 0)
        return mrn_refuse_damaged(error, "grid");
    MrnGrid **slot = find_grid(reading, (const char *)data);
    if (!slot)
        return mrn_refuse_newer(error, (const char *)data);
    for (size_t at = name_size; at < size; at += ROW_BYTES)
        if (!take_row(reading, *slot, data + at, error))
            return false;
    return true;
}

static bool take_settings(StateReading *reading, const uint8_t *data, size_t size, GError **error)
{
    if (size != MRN_EXTENT_BYTES || reading->terrain)
        return mrn_refuse_damaged(error, "settings");
    g_autoptr(GBytes) text = mrn_container_read_piece(reading->container, mrn_take_extent(data), error);
    reading->terrain =
        text ? mrn_settings_parse(g_bytes_get_data(text, NULL), g_bytes_get_size(text), error) : NULL;
    reading->grids = reading->terrain ? mrn_terrain_name_grids(reading->terrain) : NULL;
    return reading->terrain;
}

static bool take_texture(StateReading *reading, const uint8_t *data, size_t size, GError **error)
{
    MrnTerrain *terrain = reading->terrain;
    for (int index = 0; size == 4 + MRN_EXTENT_BYTES && index < terrain->n_materials; index++) {
        MrnMaterial *material = &terrain->materials[index];
        if (material->id != mrn_take_number(data) || material->texture)
            continue;
        material->texture = mrn_container_read_piece(reading->container, mrn_take_extent(data + 4), error);
        if (!material->texture || g_bytes_get_size(material->texture) == MRN_TEXTURE_BYTES)
            return material->texture;
    }
    return mrn_refuse_damaged(error, "texture");
}

/* For a descriptor that is closed with its scope. */
typedef int Descriptor;
G_DEFINE_AUTO_CLEANUP_FREE_FUNC(Descriptor, close, -1)

/* The base's state is read too: that shows that it is the same file, and brings its overviews. */
static bool take_base(StateReading *reading, const uint8_t *data, size_t size, GError **error)
{
    if (reading->container->kind != MRN_HOME_JOURNAL || reading->base || size <= MRN_EXTENT_BYTES + 1 ||
        data[size - 1] != 0)
        return mrn_refuse_damaged(error, "base");
    g_autofree char *folder = g_path_get_dirname(reading->container->file.path);
    g_autofree char *here = g_canonicalize_filename(folder, NULL);
    g_autofree char *path = g_canonicalize_filename((const char *)data + MRN_EXTENT_BYTES, here);
    g_auto(Descriptor) descriptor =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor >= 0 && mrn_container_read_version(descriptor, MRN_HOME_PROJECT, NULL) > 1)
        reading->base = mrn_container_open(descriptor, path, MRN_HOME_PROJECT, NULL);
    g_auto(StateReading) base = {reading->base, mrn_take_extent(data), MRN_IN_BASE, reading->tiles};
    g_autoptr(GError) cause = NULL;
    if (reading->base && read_state(&base, &cause)) {
        reading->base_terrain = g_steal_pointer(&base.terrain);
        return true;
    }
    if (g_error_matches(cause, MRN_ERROR, MRN_ERROR_LIMIT))
        return mrn_fail(error, MRN_ERROR_LIMIT, "%s", cause->message);
    return mrn_fail(error, MRN_ERROR_DAMAGED,
                    _("this work builds on %s, which has been removed or overwritten since"), path);
}

/* As in PNG, a kind that starts with a capital must be understood, and any other may be carried along. */
static bool take_record(StateReading *reading, const uint8_t *record, size_t size, GError **error)
{
    g_autofree char *kind = g_strndup((const char *)record, 4);
    const uint8_t *data = record + RECORD_START_BYTES;
    if (g_str_equal(kind, "HEAD"))
        return take_settings(reading, data, size, error);
    if (!reading->terrain)
        return mrn_refuse_damaged(error, "settings");
    if (g_str_equal(kind, "BASE"))
        return take_base(reading, data, size, error);
    if (g_str_equal(kind, "TEXR"))
        return take_texture(reading, data, size, error);
    if (g_str_equal(kind, "GRID"))
        return take_grid(reading, data, size, error);
    if (!g_ascii_islower(*kind))
        return mrn_refuse_newer(error, kind);
    g_byte_array_append(reading->unknown, record, RECORD_START_BYTES + size);
    return true;
}

static void attach_overviews(const StateReading *reading)
{
    g_autoptr(GArray) earlier = reading->base_terrain ? mrn_terrain_name_grids(reading->base_terrain) : NULL;
    for (guint i = 0; i < reading->grids->len; i++) {
        const MrnNamedGrid *named = &g_array_index(reading->grids, MrnNamedGrid, i);
        MrnOverview *overview = g_hash_table_lookup(reading->overviews, named->slot);
        MrnGrid **namesake = earlier ? mrn_named_grids_find(earlier, named->name) : NULL;
        if (overview)
            mrn_overview_attach(overview, *named->slot);
        else if (namesake)
            mrn_overview_inherit(*named->slot, *namesake);
    }
}

static bool read_state(StateReading *reading, GError **error)
{
    g_autoptr(GBytes) directory = mrn_container_read_piece(reading->container, reading->directory, error);
    if (!directory)
        return false;
    reading->overviews = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)mrn_overview_unref);
    reading->unknown = g_byte_array_new();
    size_t left = 0;
    for (const uint8_t *record = g_bytes_get_data(directory, &left); left > 0 || !reading->terrain;) {
        if (left < RECORD_START_BYTES || mrn_take_number(record + 4) > left - RECORD_START_BYTES)
            return mrn_refuse_damaged(error, "record");
        size_t size = mrn_take_number(record + 4);
        if (!take_record(reading, record, size, error))
            return false;
        record += RECORD_START_BYTES + size;
        left -= RECORD_START_BYTES + size;
    }
    attach_overviews(reading);
    if (reading->unknown->len == 0)
        return true;
    reading->terrain->unknown_records = g_byte_array_free_to_bytes(g_steal_pointer(&reading->unknown));
    if (reading->notes)
        g_ptr_array_add(
            reading->notes,
            g_strdup(_("A newer version of Moraine added parts to this project. They are not shown, "
                       "and are saved again as they are.")));
    return true;
}

typedef struct {
    MrnStoredTile **tiles;
    GError *_Atomic error;
} Preload;

static void preload_tile(int index, void *data)
{
    Preload *preload = data;
    GError *error = NULL, *none = NULL;
    if (!mrn_tile_load(preload->tiles[index]->tile, &error) &&
        !atomic_compare_exchange_strong(&preload->error, &none, error))
        g_error_free(error);
}

static bool preload_if_small(GHashTable *tiles, GError **error)
{
    guint count = 0;
    g_autofree void **all = g_hash_table_get_keys_as_array(tiles, &count);
    Preload preload = {(MrnStoredTile **)all};
    uint64_t bytes = 0;
    for (guint i = 0; i < count; i++)
        bytes += mrn_tile_bytes(preload.tiles[i]->shape.type);
    if (bytes <= EAGER_BYTES)
        mrn_parallel_for((int)count, preload_tile, &preload);
    if (preload.error)
        g_propagate_error(error, preload.error);
    return !preload.error;
}

MrnTerrain *mrn_state_load(const char *path, MrnHomeKind kind, GPtrArray *notes, MrnProgress *progress,
                           GError **error)
{
    g_auto(Descriptor) descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        mrn_fail_with_errno(error, path);
        return NULL;
    }
    uint32_t version = mrn_container_read_version(descriptor, kind, error);
    g_autoptr(MrnContainer) container =
        version > 1 ? mrn_container_open(descriptor, path, kind, error) : NULL;
    g_autoptr(GHashTable) tiles = g_hash_table_new_full(hash_offset, offsets_equal, stored_tile_free, NULL);
    g_auto(StateReading) reading = {.container = container, .tiles = tiles, .notes = notes};
    if (container)
        reading.directory = mrn_container_get_directory(container);
    if (version == 1)
        reading.terrain = mrn_format_1_read(descriptor, kind, notes, progress, error);
    if (container ? !read_state(&reading, error) : !reading.terrain) {
        g_prefix_error(error, "%s: ", path);
        return NULL;
    }
    return preload_if_small(tiles, error) && mrn_progress_report(progress, 1.0, error)
               ? g_steal_pointer(&reading.terrain)
               : NULL;
}
