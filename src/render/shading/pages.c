/* After Barrett, "Sparse Virtual Textures", 2008, with pages chosen from bounds instead of feedback. */
#include "render/shading/pages.h"

#include "render/heap.h"

#include <math.h>
#include <string.h>

/* A page has the texels on all four of its edges, so that filtering never leaves it. */
#define PAGE_SHIFT 6
#define PAGE_CELLS (1 << PAGE_SHIFT)
#define PAGE_SIDE (PAGE_CELLS + 1)
#define MAX_LEVELS 16
/* The budget, which comes to 37 MiB a layer. */
#define MOST_SLOTS_ACROSS 48
/* A page gives way to finer ones once its texels are this many pixels wide. */
#define WIDEST_TEXEL 1.5f
#define BATCH 32
#define NO_SLOT (-1)

typedef struct {
    int level, column, row;
} Address;

typedef struct {
    Address address;
    unsigned chosen; /* the last round in which it was; 0 if the slot is free */
    MrnRect hidden;  /* the part that is out of date, but lies under finer pages */
} Slot;

typedef struct {
    int slot;
    MrnRect part; /* of the page */
} PageJob;

struct MrnPages {
    MrnGl *gl;
    MrnPageSource source;
    int top;
    int *slot_of[MAX_LEVELS];
    Slot *slots;
    int n_slots, slots_across;
    int hand; /* where the search for a slot goes on */
    unsigned round;
    uint32_t *entries; /* of the table, as uploaded */
    MrnTexture table, atlas;
};

static int count_pages(int texels, int level)
{
    return (MAX(texels - 2, 0) >> (PAGE_SHIFT + level)) + 1;
}

static int *find_slot(const MrnPages *pages, Address at)
{
    return &pages->slot_of[at.level][at.row * count_pages(pages->source.width, at.level) + at.column];
}

static MrnRect texels_of(Address at)
{
    int shift = PAGE_SHIFT + at.level;
    return (MrnRect){at.column << shift, at.row << shift, ((at.column + 1) << shift) + 1,
                     ((at.row + 1) << shift) + 1};
}

static MrnRect scale_rect(MrnRect rect, double x, double y, double before, double after)
{
    if (mrn_rect_is_empty(rect))
        return rect;
    return (MrnRect){(int)floor((rect.x0 + before) * x + after), (int)floor((rect.y0 + before) * y + after),
                     (int)ceil((rect.x1 - 1 + before) * x + after) + 1,
                     (int)ceil((rect.y1 - 1 + before) * y + after) + 1};
}

static MrnRect to_samples(const MrnPages *pages, MrnRect texels)
{
    const MrnPageSource *source = &pages->source;
    return scale_rect(texels, 1.0 / source->scale[0], 1.0 / source->scale[1], -source->offset, 0.0);
}

MrnPages *mrn_pages_new(MrnGl *gl, const MrnPageSource *source)
{
    MrnPages *pages = g_new0(MrnPages, 1);
    pages->gl = gl;
    pages->source = *source;
    int total = 0;
    for (;; pages->top++) {
        int count = count_pages(source->width, pages->top) * count_pages(source->height, pages->top);
        pages->slot_of[pages->top] = g_new(int, count);
        for (int i = 0; i < count; i++)
            pages->slot_of[pages->top][i] = NO_SLOT;
        total += count;
        if (count == 1)
            break;
    }
    int most_across = MIN(MOST_SLOTS_ACROSS, gl->max_texture_size / PAGE_SIDE);
    pages->slots_across = MIN((int)ceil(sqrt(total)), most_across);
    pages->n_slots = pages->slots_across * pages->slots_across;
    pages->slots = g_new0(Slot, pages->n_slots);

    int side = pages->slots_across * PAGE_SIDE;
    int across = count_pages(source->width, 0), down = count_pages(source->height, 0);
    mrn_texture_make(gl, &pages->atlas,
                     (MrnTexture){source->pages_unit, MRN_TEXELS_RGBA, side, side, source->layers});
    mrn_texture_make(gl, &pages->table, (MrnTexture){source->table_unit, MRN_TEXELS_UINT, across, down});
    pages->entries = g_new(uint32_t, (size_t)across * down);
    memset(pages->entries, 0xff, (size_t)across * down * sizeof(uint32_t));
    return pages;
}

void mrn_pages_free(MrnPages *pages)
{
    if (!pages)
        return;
    mrn_texture_clear(pages->gl, &pages->atlas);
    mrn_texture_clear(pages->gl, &pages->table);
    for (int level = 0; level <= pages->top; level++)
        g_free(pages->slot_of[level]);
    g_free(pages->slots);
    g_free(pages->entries);
    g_free(pages);
}

static void add_job(const MrnPages *pages, GArray *parts, PageJob job)
{
    Address at = pages->slots[job.slot].address;
    MrnRect page = texels_of(at), part = job.part;
    int x = job.slot % pages->slots_across * PAGE_SIDE, y = job.slot / pages->slots_across * PAGE_SIDE;
    MrnPagePart added = {{page.x0 + (part.x0 << at.level), page.y0 + (part.y0 << at.level),
                          mrn_rect_width(part), mrn_rect_height(part), 1 << at.level},
                         {x + part.x0, y + part.y0, x + part.x1, y + part.y1}};
    g_array_append_val(parts, added);
}

typedef struct {
    const MrnPageSource *source;
    const MrnPagePart *parts;
    uint8_t *texels;
    size_t part_bytes;
} PageBatch;

static void fill_part(int index, void *data)
{
    const PageBatch *batch = data;
    batch->source->fill(batch->parts[index].texels, batch->texels + index * batch->part_bytes,
                        batch->source->data);
}

static void run_jobs(MrnPages *pages, const GArray *parts)
{
    const MrnPageSource *source = &pages->source;
    if (source->draw) {
        source->draw((const MrnPagePart *)parts->data, (int)parts->len, &pages->atlas, source->data);
        return;
    }
    size_t part_bytes = (size_t)4 * PAGE_SIDE * PAGE_SIDE * source->layers;
    g_autofree uint8_t *texels = g_malloc(MIN(parts->len, BATCH) * part_bytes);
    for (guint first = 0; first < parts->len; first += BATCH) {
        PageBatch batch = {source, &g_array_index(parts, MrnPagePart, first), texels, part_bytes};
        int count = (int)MIN(parts->len - first, BATCH);
        mrn_parallel_for(count, fill_part, &batch);
        for (int i = 0; i < count; i++) {
            MrnRect place = batch.parts[i].place;
            for (int layer = 0; layer < source->layers; layer++)
                mrn_texture_write(pages->gl, &pages->atlas, layer, place,
                                  texels + i * part_bytes + 4 * mrn_rect_area(place) * layer, 0);
        }
    }
}

static void evict(MrnPages *pages, Slot *slot)
{
    if (slot->chosen)
        *find_slot(pages, slot->address) = NO_SLOT;
    slot->chosen = 0;
}

static uint32_t entry_of(const MrnPages *pages, int slot)
{
    return (uint32_t)(slot % pages->slots_across | slot / pages->slots_across << 8 |
                      pages->slots[slot].address.level << 16);
}

/* The entries of the table that lie under some texels. */
static MrnRect entries_under(const MrnPages *pages, MrnRect texels)
{
    MrnRect entries = {texels.x0 >> PAGE_SHIFT, texels.y0 >> PAGE_SHIFT,
                       (MAX(texels.x1 - 2, texels.x0) >> PAGE_SHIFT) + 1,
                       (MAX(texels.y1 - 2, texels.y0) >> PAGE_SHIFT) + 1};
    return mrn_rect_intersect(entries, (MrnRect){0, 0, pages->table.width, pages->table.height});
}

/* Whether finer pages leave any of these texels for a page to show. */
static bool shows(const MrnPages *pages, int slot, MrnRect texels)
{
    MrnRect entries = entries_under(pages, texels);
    uint32_t own = entry_of(pages, slot);
    for (int y = entries.y0; y < entries.y1; y++)
        for (int x = entries.x0; x < entries.x1; x++)
            if (pages->entries[y * pages->table.width + x] == own)
                return true;
    return false;
}

MrnRect mrn_pages_refresh(MrnPages *pages, MrnRect samples)
{
    const MrnPageSource *source = &pages->source;
    MrnRect texels = scale_rect(samples, source->scale[0], source->scale[1], 0.0, source->offset);
    MrnRect changed = {0};
    g_autoptr(GArray) jobs = g_array_new(FALSE, FALSE, sizeof(MrnPagePart));
    for (int i = 0; i < pages->n_slots; i++) {
        Slot *slot = &pages->slots[i];
        int level = slot->address.level, step = 1 << level;
        /* A texel depends on its neighbours, and those past the picture's edge repeat the edge. */
        MrnRect page = texels_of(slot->address), reach = mrn_rect_grow(texels, step);
        reach.x1 += reach.x1 >= source->width ? step : 0;
        reach.y1 += reach.y1 >= source->height ? step : 0;
        MrnRect stale = mrn_rect_intersect(reach, page);
        if (!slot->chosen || mrn_rect_is_empty(stale))
            continue;
        if (slot->chosen != pages->round) {
            evict(pages, slot);
            continue;
        }
        PageJob job = {i,
                       {(stale.x0 - page.x0) >> level, (stale.y0 - page.y0) >> level,
                        ((stale.x1 - 1 - page.x0) >> level) + 1, ((stale.y1 - 1 - page.y0) >> level) + 1}};
        MrnRect filtered = mrn_rect_intersect(mrn_rect_grow(stale, step), page);
        if (shows(pages, i, filtered)) {
            add_job(pages, jobs, job);
            changed = mrn_rect_union(changed, filtered);
        } else {
            slot->hidden = mrn_rect_union(slot->hidden, job.part);
        }
    }
    run_jobs(pages, jobs);
    return to_samples(pages, changed);
}

void mrn_pages_forget(MrnPages *pages, MrnRect samples)
{
    const MrnPageSource *source = &pages->source;
    MrnRect texels = scale_rect(samples, source->scale[0], source->scale[1], 0.0, source->offset);
    for (Slot *slot = pages->slots; slot < pages->slots + pages->n_slots && !mrn_rect_is_empty(texels);
         slot++)
        if (!mrn_rect_is_empty(mrn_rect_intersect(mrn_rect_grow(texels, 2 << slot->address.level),
                                                  texels_of(slot->address))))
            evict(pages, slot);
}

/* One round of choosing. */
typedef struct {
    MrnPages *pages;
    const MrnPyramid *ground;
    MrnFrustum frustum;
    GArray *chosen; /* addresses, each after its parent */
    MrnHeap coarse; /* indices of those that want finer pages */
} PageChoice;

static MrnBox box_of(const PageChoice *choice, Address at)
{
    MrnRect all = mrn_terrain_bounds(mrn_pyramid_get_terrain(choice->ground));
    return mrn_box_of_ground(choice->ground,
                             mrn_rect_intersect(to_samples(choice->pages, texels_of(at)), all));
}

static void take(PageChoice *choice, Address at, MrnBox box)
{
    const MrnLens *lens = choice->frustum.lens;
    const double *scale = choice->pages->source.scale;
    double metres = sqrt(lens->spacing[0] / scale[0] * lens->spacing[1] / scale[1]) * (1 << at.level);
    float pixels = (float)metres * mrn_lens_get_scale(lens, box);
    if (at.level > 0 && pixels > WIDEST_TEXEL)
        mrn_heap_push(&choice->coarse, pixels, (int)choice->chosen->len);
    g_array_append_val(choice->chosen, at);
    int slot = *find_slot(choice->pages, at);
    if (slot != NO_SLOT)
        choice->pages->slots[slot].chosen = choice->pages->round;
}

static void descend(PageChoice *choice, int *loads)
{
    const MrnPages *pages = choice->pages;
    Address root = {pages->top, 0, 0};
    take(choice, root, box_of(choice, root));
    while (choice->coarse.count > 0) {
        Address parent = g_array_index(choice->chosen, Address, mrn_heap_pop(&choice->coarse));
        for (int child = 0; child < 4 && (int)choice->chosen->len < pages->n_slots; child++) {
            Address at = {parent.level - 1, 2 * parent.column + child % 2, 2 * parent.row + child / 2};
            if (at.column >= count_pages(pages->source.width, at.level) ||
                at.row >= count_pages(pages->source.height, at.level))
                continue;
            MrnBox box = box_of(choice, at);
            if (mrn_frustum_meets(&choice->frustum, box) &&
                (*find_slot(pages, at) != NO_SLOT || --*loads >= 0))
                take(choice, at, box);
        }
    }
}

/* Slots are reused in turn, which keeps pages that left the view for as long as there is room. */
static int claim_slot(MrnPages *pages, Address at)
{
    while (pages->slots[pages->hand].chosen == pages->round)
        pages->hand = (pages->hand + 1) % pages->n_slots;
    evict(pages, &pages->slots[pages->hand]);
    pages->slots[pages->hand] = (Slot){at, pages->round};
    return *find_slot(pages, at) = pages->hand;
}

static MrnRect write_table(MrnPages *pages, const GArray *chosen)
{
    int across = pages->table.width, down = pages->table.height;
    g_autofree uint32_t *before = pages->entries;
    pages->entries = g_new0(uint32_t, (size_t)across * down);
    for (guint i = 0; i < chosen->len; i++) {
        Address at = g_array_index(chosen, Address, i);
        MrnRect covered = entries_under(pages, texels_of(at));
        uint32_t entry = entry_of(pages, *find_slot(pages, at));
        for (int y = covered.y0; y < covered.y1; y++)
            for (int x = covered.x0; x < covered.x1; x++)
                pages->entries[y * across + x] = entry;
    }
    MrnRect changed = mrn_texture_patch(pages->gl, &pages->table, before, pages->entries);
    return scale_rect(mrn_rect_grow(changed, 1), PAGE_CELLS, PAGE_CELLS, 0.0, 0.0);
}

MrnRect mrn_pages_choose(MrnPages *pages, const MrnPyramid *ground, const MrnLens *lens, int *loads)
{
    g_autoptr(GArray) chosen = g_array_new(FALSE, FALSE, sizeof(Address));
    PageChoice choice = {pages, ground,
                         mrn_frustum_make(lens, mrn_rect_grow(mrn_lens_bounds(lens), pages->source.margin)),
                         chosen};
    pages->round++;
    descend(&choice, loads);
    mrn_heap_clear(&choice.coarse);

    g_autoptr(GArray) jobs = g_array_new(FALSE, FALSE, sizeof(MrnPagePart));
    for (guint i = 0; i < chosen->len; i++) {
        Address at = g_array_index(chosen, Address, i);
        int slot = *find_slot(pages, at);
        PageJob job = slot == NO_SLOT ? (PageJob){claim_slot(pages, at), {0, 0, PAGE_SIDE, PAGE_SIDE}}
                                      : (PageJob){slot, pages->slots[slot].hidden};
        pages->slots[job.slot].hidden = (MrnRect){0};
        if (!mrn_rect_is_empty(job.part))
            add_job(pages, jobs, job);
    }
    run_jobs(pages, jobs);
    return to_samples(pages, write_table(pages, chosen));
}

int mrn_pages_get_step(const MrnPages *pages, double x, double y)
{
    int column = (int)CLAMP(x / PAGE_CELLS, 0, pages->table.width - 1);
    int row = (int)CLAMP(y / PAGE_CELLS, 0, pages->table.height - 1);
    return 1 << (pages->entries[row * pages->table.width + column] >> 16);
}

void mrn_pages_bind(const MrnPages *pages)
{
    mrn_texture_bind(&pages->table);
    mrn_texture_bind(&pages->atlas);
}
