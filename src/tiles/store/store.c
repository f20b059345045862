/* The budget, and the choice of the tiles that leave memory: the oldest, with a second chance for those that
 * were used since their last turn. */
#include "tiles/store.h"

#include "base/memory.h"
#include "tiles/store/pool.h"
#include "tiles/store/tile-private.h"

#include <pthread.h>

#define MEGABYTE ((uint64_t)1 << 20)
/* The system is asked anew how much memory there is after each such growth. */
#define REVIEW_BYTES (32 * MEGABYTE)
/* How far tiles that cannot be written out may pass the budget before work is stopped. */
#define SLACK_BYTES (8 * MEGABYTE)

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static GQueue queue;
static _Atomic uint64_t asked = MRN_AUTOMATIC_BUDGET, budget, in_memory, until_review, read_from_files;

/* With a hold on it; NULL once `*turns` are used up. */
static MrnTile *choose_victim(int64_t *turns)
{
    MrnTile *victim = NULL;
    pthread_mutex_lock(&lock);
    for (*turns = MIN(*turns, 2 * (int64_t)queue.length); !victim && *turns > 0; --*turns) {
        MrnTile *tile = g_queue_pop_head_link(&queue)->data;
        g_queue_push_tail_link(&queue, &tile->link);
        if (!atomic_exchange_explicit(&tile->used, false, memory_order_relaxed) && tile->holds == 1) {
            tile->holds++;
            victim = tile;
        }
    }
    pthread_mutex_unlock(&lock);
    return victim;
}

/* Tiles in use stay, so it may fall short without failing. It fails if it falls far short for want of swap.
 */
static bool shrink_to(uint64_t bytes, GError **error)
{
    g_autoptr(GError) failure = NULL;
    int64_t turns = INT64_MAX;
    for (MrnTile *victim = NULL; in_memory > bytes && (victim = choose_victim(&turns));) {
        mrn_tile_evict(victim, failure ? NULL : &failure);
        mrn_tile_release(victim);
    }
    if (!failure || in_memory <= bytes + SLACK_BYTES)
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

static uint64_t find_automatic_budget(void)
{
    const char *chosen = g_getenv("MORAINE_MEMORY");
    guint64 megabytes = 0;
    if (chosen && g_ascii_string_to_unsigned(chosen, 10, 0, MRN_MOST_MEGABYTES, &megabytes, NULL))
        return megabytes * MEGABYTE;
    return MRN_AUTOMATIC_BUDGET;
}

/* Other work needs memory that is not to be had otherwise. */
static void make_way(uint64_t bytes)
{
    uint64_t present = in_memory;
    /* The pool gives memory back by whole slabs, so more must go than is missing. */
    if (bytes < present)
        shrink_to(present - MIN(present, 2 * bytes), NULL);
    mrn_pool_trim();
    until_review = 0;
}

static void review_budget(void)
{
    uint64_t wanted = asked == MRN_AUTOMATIC_BUDGET ? find_automatic_budget() : asked;
    uint64_t possible = (in_memory + mrn_memory_available()) / 4 * 3;
    budget = MIN(wanted, MAX(possible, MRN_LEAST_MEGABYTES * MEGABYTE));
    until_review = REVIEW_BYTES;
    mrn_memory_set_reclaimer(make_way);
}

void mrn_store_set_budget(uint64_t bytes)
{
    asked = bytes;
    review_budget();
    shrink_to(budget, NULL);
}

bool mrn_store_parse_budget(const char *megabytes, GError **error)
{
    guint64 number = 0;
    if (!g_ascii_string_to_unsigned(megabytes, 10, MRN_LEAST_MEGABYTES, MRN_MOST_MEGABYTES, &number, NULL))
        return mrn_fail(error, MRN_ERROR_USAGE, _("--memory takes a number of megabytes from %d to %d"),
                        MRN_LEAST_MEGABYTES, MRN_MOST_MEGABYTES);
    mrn_store_set_budget(number * MEGABYTE);
    return true;
}

bool mrn_store_check_room(uint64_t bytes, GError **error)
{
    if (until_review == 0 || bytes > REVIEW_BYTES)
        review_budget();
    if (!shrink_to(budget, error))
        return false;
    uint64_t wanted = in_memory + bytes, allowed = budget;
    return bytes == 0 || wanted <= allowed || mrn_swap_check_room(wanted - allowed, error);
}

MrnStoreUsage mrn_store_get_usage(void)
{
    return (MrnStoreUsage){in_memory, mrn_swap_get_used(), read_from_files, budget};
}

void *mrn_store_take_cells(MrnCellType type, bool for_writing)
{
    uint64_t bytes = mrn_tile_bytes(type), left = until_review;
    if (left < bytes)
        review_budget();
    else
        until_review = left - bytes;
    in_memory += bytes;

    GError *error = NULL;
    if (in_memory > budget && !shrink_to(budget, for_writing ? &error : NULL) && error)
        mrn_fault_raise(MRN_FAULT_FULL, error);
    void *cells = mrn_pool_take(type);
    if (!cells) {
        shrink_to(in_memory / 2, NULL);
        cells = mrn_pool_take(type);
    }
    if (!cells)
        g_error("there is no memory for one more tile");
    return cells;
}

void mrn_store_free_cells(void *cells, MrnCellType type)
{
    mrn_pool_give_back(cells);
    in_memory -= mrn_tile_bytes(type);
}

void mrn_store_count_read(MrnCellType type)
{
    read_from_files += mrn_tile_bytes(type);
}

void mrn_store_enter(MrnTile *tile)
{
    pthread_mutex_lock(&lock);
    tile->link.data = tile;
    g_queue_push_tail_link(&queue, &tile->link);
    pthread_mutex_unlock(&lock);
}

void mrn_store_leave(MrnTile *tile)
{
    pthread_mutex_lock(&lock);
    g_queue_unlink(&queue, &tile->link);
    pthread_mutex_unlock(&lock);
}
