#include "tiles/store/pool.h"

#include <glib.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#define CACHE_LINE 64

#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define WATCHED
#endif
#endif

#if defined(WATCHED) || defined(__SANITIZE_ADDRESS__)

/* The sanitizer then sees cells that are used after their tile has left memory. */
void *mrn_pool_take(MrnCellType type)
{
    return aligned_alloc(CACHE_LINE, mrn_tile_bytes(type));
}

void mrn_pool_give_back(void *cells)
{
    free(cells);
}

void mrn_pool_trim(void)
{
}

#else

/* One huge page, which takes one fault in place of 512. */
#define SLAB_BYTES ((size_t)2 << 20)
/* Keeps the same cell of neighbouring tiles out of the same set of the cache. */
#define STAGGER_BYTES (5 * CACHE_LINE)
#define MOST_SPARE_SLABS 8

/* At the start of its own memory. */
typedef struct {
    GList link; /* in `open` while it has room, in `spare` while it is empty */
    GQueue *open;
    void *given_back; /* each holds the address of the next */
    int used, touched, capacity;
} Slab;

G_STATIC_ASSERT(sizeof(Slab) <= CACHE_LINE);

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static GQueue open_slabs[2], spare;

static Slab *map_slab(void)
{
    char *start = mmap(NULL, 2 * SLAB_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    size_t before = -(uintptr_t)start % SLAB_BYTES;
    if (before > 0)
        munmap(start, before);
    munmap(start + before + SLAB_BYTES, SLAB_BYTES - before);
#ifdef MADV_HUGEPAGE
    madvise(start + before, SLAB_BYTES, MADV_HUGEPAGE);
#endif
    return (Slab *)(start + before);
}

/* Called with the lock held, and lets go of it while the system clears the memory. */
static bool open_slab(GQueue *open, size_t stride)
{
    Slab *slab = spare.head ? g_queue_pop_head_link(&spare)->data : NULL;
    pthread_mutex_unlock(&lock);
    slab = slab ? slab : map_slab();
    if (slab)
        *slab = (Slab){.link = {slab}, .open = open, .capacity = (int)((SLAB_BYTES - CACHE_LINE) / stride)};
    pthread_mutex_lock(&lock);
    if (slab)
        g_queue_push_tail_link(open, &slab->link);
    return slab;
}

void *mrn_pool_take(MrnCellType type)
{
    GQueue *open = &open_slabs[type == MRN_CELL_BYTE];
    size_t stride = mrn_tile_bytes(type) + STAGGER_BYTES;
    void *cells = NULL;
    pthread_mutex_lock(&lock);
    if (open->head || open_slab(open, stride)) {
        Slab *slab = open->head->data;
        cells = slab->given_back;
        if (cells)
            slab->given_back = *(void **)cells;
        else
            cells = (char *)slab + CACHE_LINE + stride * slab->touched++;
        if (++slab->used == slab->capacity)
            g_queue_unlink(open, &slab->link);
    }
    pthread_mutex_unlock(&lock);
    return cells;
}

void mrn_pool_give_back(void *cells)
{
    Slab *slab = (Slab *)((char *)cells - (uintptr_t)cells % SLAB_BYTES);
    bool unwanted = false;
    pthread_mutex_lock(&lock);
    *(void **)cells = slab->given_back;
    slab->given_back = cells;
    if (slab->used-- == slab->capacity)
        g_queue_push_tail_link(slab->open, &slab->link);
    if (slab->used == 0) {
        g_queue_unlink(slab->open, &slab->link);
        unwanted = spare.length == MOST_SPARE_SLABS;
        if (!unwanted)
            g_queue_push_head_link(&spare, &slab->link);
    }
    pthread_mutex_unlock(&lock);
    if (unwanted)
        munmap(slab, SLAB_BYTES);
}

void mrn_pool_trim(void)
{
    pthread_mutex_lock(&lock);
    while (spare.head)
        munmap(g_queue_pop_head_link(&spare)->data, SLAB_BYTES);
    pthread_mutex_unlock(&lock);
}

#endif
