/* A user raises `holds` and then reads `cells`; eviction empties `cells` and then reads `holds`. One of the
 * two thus sees the other, and a user who finds no cells waits for the tile's lock. */
#include "tiles/store/tile-private.h"

#include "base/fault.h"
#include "base/kernel.h"
#include "base/loan.h"

#include <pthread.h>
#include <string.h>

#define LOCKS 256
#define GLANCE_SHIFT 5

typedef struct {
    MrnTile *tile; /* held */
    const void *cells;
} Glance;

_Alignas(64) const float mrn_zero_cells[MRN_TILE_CELLS];

static pthread_mutex_t locks[LOCKS] = {[0 ... LOCKS - 1] = PTHREAD_MUTEX_INITIALIZER};
static _Atomic uint64_t last_serial;
static _Thread_local Glance glances[1 << GLANCE_SHIFT] __attribute__((tls_model("initial-exec")));
static pthread_key_t thread_end;

static uint32_t hash(const MrnTile *tile)
{
    return (uint32_t)((uintptr_t)tile >> 4) * 2654435761u;
}

static pthread_mutex_t *lock_of(const MrnTile *tile)
{
    return &locks[(hash(tile) >> 16) % LOCKS];
}

static MrnTile *tile_new(MrnCellType type)
{
    MrnTile *tile = g_new0(MrnTile, 1);
    atomic_init(&tile->references, 1);
    atomic_init(&tile->holds, 1);
    tile->serial = ++last_serial;
    tile->type = type;
    return tile;
}

static bool has_shape(const MrnTile *tile, MrnTileShape shape)
{
    return tile->width == shape.width && tile->height == shape.height;
}

static bool has_home(const MrnTile *tile)
{
    return tile->homes[MRN_HOME_PROJECT].file || tile->homes[MRN_HOME_JOURNAL].file;
}

/* With the lock held: whether facts about this shape can be noted. The first shape asked for keeps the place;
 * only grids of different sizes that share a tile at their edges could ask for another. */
static bool settle(MrnTile *tile, MrnTileShape shape)
{
    if (!tile->has_extremes && !has_home(tile)) {
        tile->width = (uint8_t)shape.width;
        tile->height = (uint8_t)shape.height;
    }
    tile->settled = true;
    return has_shape(tile, shape);
}

static void forget_slot(MrnTile *tile)
{
    if (tile->slot)
        mrn_swap_release(tile->slot, tile->type);
    tile->slot = 0;
}

static void unsettle(MrnTile *tile)
{
    forget_slot(tile);
    for (int kind = 0; kind < MRN_N_HOMES; kind++)
        g_clear_pointer(&tile->homes[kind].file, mrn_tile_file_unref);
    tile->has_extremes = false;
    tile->settled = false;
}

MrnTile *mrn_tile_new_stored(MrnTileShape shape, MrnHomeKind kind, MrnTileHome home, MrnExtremes extremes)
{
    MrnTile *tile = tile_new(shape.type);
    settle(tile, shape);
    tile->homes[kind] = (MrnTileHome){mrn_tile_file_ref(home.file), home.extent};
    tile->has_extremes = shape.type == MRN_CELL_FLOAT;
    tile->extremes = extremes;
    return tile;
}

MrnTile *mrn_tile_ref(MrnTile *tile)
{
    if (tile)
        tile->references++;
    return tile;
}

void mrn_tile_release(MrnTile *tile)
{
    if (--tile->holds == 0)
        g_free(tile);
}

void mrn_tile_unref(MrnTile *tile)
{
    if (!tile || --tile->references > 0)
        return;
    pthread_mutex_lock(lock_of(tile));
    void *cells = atomic_exchange(&tile->cells, NULL);
    if (cells) {
        mrn_store_leave(tile);
        mrn_store_free_cells(cells, tile->type);
    }
    unsettle(tile);
    pthread_mutex_unlock(lock_of(tile));
    mrn_tile_release(tile);
}

uint64_t mrn_tile_get_serial(const MrnTile *tile)
{
    return tile ? tile->serial : 0;
}

bool mrn_tile_evict(MrnTile *tile, GError **error)
{
    if (pthread_mutex_trylock(lock_of(tile)) != 0)
        return false;
    void *cells = atomic_exchange(&tile->cells, NULL);
    bool idle = cells && tile->holds == 2;
    if (idle && error && !tile->slot && !has_home(tile)) {
        tile->settled = true;
        tile->slot = mrn_swap_write(cells, tile->type, error);
    }
    bool leaves = idle && (tile->slot || has_home(tile));
    if (leaves) {
        mrn_store_leave(tile);
        mrn_store_free_cells(cells, tile->type);
    } else {
        tile->cells = cells;
    }
    pthread_mutex_unlock(lock_of(tile));
    return leaves;
}

/* With the lock held. */
static bool copy_from_home(const MrnTile *tile, uint8_t *packed, MrnTileHome *home, GError **error)
{
    for (int kind = 0; kind < MRN_N_HOMES; kind++) {
        if (!tile->homes[kind].file)
            continue;
        *home = tile->homes[kind];
        g_clear_error(error);
        if (mrn_tile_file_read(home->file, home->extent, packed, error))
            return true;
    }
    return false;
}

static bool fetch(const MrnTile *tile, void *cells, GError **error)
{
    if (tile->slot)
        return mrn_swap_read(tile->slot, cells, tile->type, error);
    uint8_t packed[MRN_PACKED_TILE_BYTES];
    MrnTileHome home = {0};
    if (copy_from_home(tile, packed, &home, error) &&
        mrn_tile_unpack((MrnTileShape){tile->type, tile->width, tile->height}, packed, home.extent.size,
                        cells, error)) {
        mrn_store_count_read(tile->type);
        return true;
    }
    g_prefix_error(error, "%s: ", home.file ? home.file->path : "");
    return false;
}

/* Called with the lock held, which it lets go of. */
static void *load_and_unlock(MrnTile *tile, GError **error)
{
    void *cells = tile->cells;
    if (!cells) {
        cells = mrn_store_take_cells(tile->type, false);
        if (fetch(tile, cells, error)) {
            tile->cells = cells;
            mrn_store_enter(tile);
        } else {
            mrn_store_free_cells(g_steal_pointer(&cells), tile->type);
        }
    }
    pthread_mutex_unlock(lock_of(tile));
    return cells;
}

/* The cells with a hold on them, or NULL. */
static void *hold(MrnTile *tile, GError **error)
{
    tile->holds++;
    atomic_store_explicit(&tile->used, true, memory_order_relaxed);
    void *cells = tile->cells;
    if (!cells) {
        pthread_mutex_lock(lock_of(tile));
        cells = load_and_unlock(tile, error);
    }
    if (!cells)
        tile->holds--;
    return cells;
}

static void *hold_or_raise(MrnTile *tile)
{
    GError *error = NULL;
    void *cells = hold(tile, &error);
    if (!cells)
        mrn_fault_raise(MRN_FAULT_LOSS, error);
    return cells;
}

static void end_loan(void *tile)
{
    mrn_tile_release(tile);
}

static void *borrow(MrnTile *tile)
{
    void *cells = tile ? hold_or_raise(tile) : NULL;
    if (cells)
        mrn_loan_take(end_loan, tile);
    return cells;
}

const void *mrn_tile_borrow(MrnTile *tile)
{
    const void *cells = borrow(tile);
    return cells ? cells : mrn_zero_cells;
}

static void replace_glance(Glance *glance, Glance next)
{
    if (glance->tile)
        mrn_tile_release(glance->tile);
    *glance = next;
}

static void end_glances(void *unused)
{
    for (size_t i = 0; i < G_N_ELEMENTS(glances); i++)
        replace_glance(&glances[i], (Glance){0});
}

static void make_key(void)
{
    pthread_key_create(&thread_end, end_glances);
}

G_GNUC_NO_INLINE static const void *glance_anew(MrnTile *tile, Glance *glance)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const void *cells = hold_or_raise(tile);
    if (!cells)
        return mrn_zero_cells;
    if (!glance->tile) {
        pthread_once(&once, make_key);
        pthread_setspecific(thread_end, glances);
    }
    replace_glance(glance, (Glance){tile, cells});
    return cells;
}

const void *mrn_tile_glance(MrnTile *tile)
{
    if (!tile)
        return mrn_zero_cells;
    Glance *glance = &glances[hash(tile) >> (32 - GLANCE_SHIFT)];
    return glance->tile == tile ? glance->cells : glance_anew(tile, glance);
}

void *mrn_tile_edit(MrnTile **slot, MrnCellType type)
{
    MrnTile *old = *slot;
    void *cells = old && old->references == 1 ? borrow(old) : NULL;
    if (cells) {
        if (old->settled) {
            pthread_mutex_lock(lock_of(old));
            unsettle(old);
            pthread_mutex_unlock(lock_of(old));
        }
        old->serial = ++last_serial;
        return cells;
    }

    cells = mrn_store_take_cells(type, true);
    if (old)
        memcpy(cells, mrn_tile_glance(old), mrn_tile_bytes(type));
    else
        memset(cells, 0, mrn_tile_bytes(type));
    MrnTile *tile = tile_new(type);
    atomic_init(&tile->cells, cells);
    borrow(tile);
    mrn_store_enter(tile);
    *slot = tile;
    mrn_tile_unref(old);
    return cells;
}

bool mrn_tile_is_in_memory(const MrnTile *tile)
{
    return !tile || atomic_load_explicit(&tile->cells, memory_order_relaxed);
}

bool mrn_tile_load(MrnTile *tile, GError **error)
{
    if (!hold(tile, error))
        return false;
    mrn_tile_release(tile);
    return true;
}

void mrn_tile_prefetch(MrnTile *tile)
{
    if (mrn_tile_is_in_memory(tile) || pthread_mutex_trylock(lock_of(tile)) != 0)
        return;
    atomic_store_explicit(&tile->used, true, memory_order_relaxed);
    load_and_unlock(tile, NULL);
}

MRN_VECTORIZED static MrnExtremes measure(const float *cells, int width, int height)
{
    float low[MRN_TILE_SIZE], high[MRN_TILE_SIZE];
    memcpy(low, cells, sizeof low);
    memcpy(high, cells, sizeof high);
    for (int y = 1; y < height; y++) {
        for (int x = 0; x < MRN_TILE_SIZE; x++) {
            low[x] = mrn_min(cells[y * MRN_TILE_SIZE + x], low[x]);
            high[x] = mrn_max(cells[y * MRN_TILE_SIZE + x], high[x]);
        }
    }
    for (int x = 1; x < width; x++) {
        low[0] = mrn_min(low[x], low[0]);
        high[0] = mrn_max(high[x], high[0]);
    }
    return (MrnExtremes){low[0], high[0]};
}

MrnExtremes mrn_tile_find_extremes(MrnTile *tile, MrnTileShape shape)
{
    if (!tile)
        return (MrnExtremes){0};
    pthread_mutex_lock(lock_of(tile));
    bool known = tile->has_extremes && has_shape(tile, shape);
    MrnExtremes extremes = tile->extremes;
    pthread_mutex_unlock(lock_of(tile));
    if (known)
        return extremes;

    const float *cells = mrn_tile_glance(tile);
    extremes = measure(cells, shape.width, shape.height);
    pthread_mutex_lock(lock_of(tile));
    if (cells != mrn_zero_cells && settle(tile, shape)) {
        tile->has_extremes = true;
        tile->extremes = extremes;
    }
    pthread_mutex_unlock(lock_of(tile));
    return extremes;
}

MrnExtent mrn_tile_find_in(MrnTile *tile, MrnTileShape shape, const MrnTileFile *file)
{
    MrnExtent extent = {0};
    pthread_mutex_lock(lock_of(tile));
    for (int kind = 0; file && kind < MRN_N_HOMES; kind++)
        if (tile->homes[kind].file == file && has_shape(tile, shape))
            extent = tile->homes[kind].extent;
    pthread_mutex_unlock(lock_of(tile));
    return extent;
}

bool mrn_tile_read_packed(MrnTile *tile, MrnTileShape shape, uint8_t *packed, MrnExtent *extent,
                          GError **error)
{
    MrnTileHome home = {0};
    pthread_mutex_lock(lock_of(tile));
    bool copied = has_shape(tile, shape) && copy_from_home(tile, packed, &home, NULL);
    pthread_mutex_unlock(lock_of(tile));
    *extent = home.extent;
    if (copied)
        return true;

    const void *cells = hold(tile, error);
    if (!cells)
        return false;
    if (shape.type == MRN_CELL_FLOAT)
        mrn_tile_find_extremes(tile, shape);
    size_t size = mrn_tile_pack(shape, cells, packed, error);
    mrn_tile_release(tile);
    *extent = (MrnExtent){.size = (uint32_t)size, .checksum = mrn_checksum(packed, size)};
    return size > 0;
}

void mrn_tile_set_home(MrnTile *tile, MrnTileShape shape, MrnHomeKind kind, MrnTileHome home)
{
    MrnTileFile *left = NULL;
    pthread_mutex_lock(lock_of(tile));
    if (settle(tile, shape)) {
        left = tile->homes[kind].file;
        tile->homes[kind] = (MrnTileHome){mrn_tile_file_ref(home.file), home.extent};
        forget_slot(tile);
    }
    pthread_mutex_unlock(lock_of(tile));
    mrn_tile_file_unref(left);
}
