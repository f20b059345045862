#include "tiles/store/swap.h"

#include "base/descriptor.h"
#include "base/nameless-file.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

/* Slots count in tiles of bytes, from 1. */
#define UNIT_BYTES MRN_TILE_CELLS

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char *folder;
static int descriptor = -1;
static uint64_t length;
static _Atomic uint64_t used;
static GArray *free_slots[2]; /* of tiles of words, and of bytes */

static bool fail_to_write(GError **error)
{
    return mrn_fail(error, MRN_ERROR_LIMIT,
                    _("there is not enough memory, and the swap file in %s cannot be written: %s"), folder,
                    g_strerror(errno));
}

/* With the lock held. */
static bool open_file(GError **error)
{
    if (descriptor >= 0)
        return true;
    descriptor = mrn_nameless_file_open(&folder);
    if (descriptor < 0)
        return fail_to_write(error);
    for (size_t i = 0; i < G_N_ELEMENTS(free_slots); i++)
        free_slots[i] = g_array_new(FALSE, FALSE, sizeof(MrnSwapSlot));
    return true;
}

static uint64_t offset_of(MrnSwapSlot slot)
{
    return (uint64_t)(slot - 1) * UNIT_BYTES;
}

static MrnSwapSlot claim(MrnCellType type)
{
    GArray *slots = free_slots[type == MRN_CELL_BYTE];
    MrnSwapSlot slot = (MrnSwapSlot)(length / UNIT_BYTES) + 1;
    if (slots->len > 0) {
        slot = g_array_index(slots, MrnSwapSlot, slots->len - 1);
        g_array_set_size(slots, slots->len - 1);
    } else {
        length += mrn_tile_bytes(type);
    }
    used += mrn_tile_bytes(type);
    return slot;
}

MrnSwapSlot mrn_swap_write(const void *cells, MrnCellType type, GError **error)
{
    pthread_mutex_lock(&lock);
    MrnSwapSlot slot = open_file(error) ? claim(type) : 0;
    pthread_mutex_unlock(&lock);
    if (!slot || mrn_write_at(descriptor, offset_of(slot), cells, mrn_tile_bytes(type)))
        return slot;
    fail_to_write(error);
    mrn_swap_release(slot, type);
    return 0;
}

bool mrn_swap_read(MrnSwapSlot slot, void *cells, MrnCellType type, GError **error)
{
    return mrn_read_at(descriptor, offset_of(slot), cells, mrn_tile_bytes(type)) ||
           mrn_fail(error, MRN_ERROR_IO, _("the swap file in %s cannot be read: %s"), folder,
                    g_strerror(errno ? errno : EIO));
}

void mrn_swap_release(MrnSwapSlot slot, MrnCellType type)
{
    pthread_mutex_lock(&lock);
    g_array_append_val(free_slots[type == MRN_CELL_BYTE], slot);
    used -= mrn_tile_bytes(type);
    if (used == 0 && ftruncate(descriptor, 0) == 0) {
        length = 0;
        for (size_t i = 0; i < G_N_ELEMENTS(free_slots); i++)
            g_array_set_size(free_slots[i], 0);
    }
    pthread_mutex_unlock(&lock);
}

bool mrn_swap_check_room(uint64_t bytes, GError **error)
{
    pthread_mutex_lock(&lock);
    bool opened = open_file(error);
    uint64_t room = opened ? mrn_nameless_file_find_room(descriptor, length) + (length - used) : 0;
    pthread_mutex_unlock(&lock);
    if (!opened || bytes <= room)
        return opened;
    g_autofree char *needed_text = g_format_size(bytes);
    g_autofree char *room_text = g_format_size(room);
    return mrn_fail(error, MRN_ERROR_LIMIT,
                    _("not enough memory or disk: %s would have to wait in %s, which has room for %s"),
                    needed_text, folder, room_text);
}

uint64_t mrn_swap_get_used(void)
{
    return used;
}
