/* The minimum spanning tree of the basins, as in Cordonnier, Bovy and Braun, "A versatile, linear complexity
 * algorithm for flow routing in topographies with depressions", 2019. It is grown by Borůvka's rounds
 * straight from the cells on the divides, so no graph is stored. */
#include "ops/nature/water/lakes.h"

#include "base/kernel.h"
#include "base/memory.h"

/* The basin of all that already reaches an outlet. */
#define SEA 0
/* With their opposites, the first four directions reach every neighbour. */
#define FORWARD_DIRECTIONS 4

typedef struct {
    int32_t parent; /* the basin that it has joined, or itself */
    int32_t cell;   /* on this side of its lowest pass */
    float height;   /* of that pass */
    uint8_t direction;
} Basin;

typedef struct {
    MrnDrainage *drainage;
    const float *heights;
    int32_t *labels; /* the basin of each cell */
    int32_t *divides;
    int n_divides;
    Basin *basins;
    int n_basins;
} Lakes;

static uint8_t opposite(int direction)
{
    return (uint8_t)((direction + MRN_N_DIRECTIONS / 2) % MRN_N_DIRECTIONS);
}

static void spread_labels(const MrnDrainage *drainage, const int32_t *cells, int count, void *data)
{
    int32_t *labels = data;
    for (int i = count - 1; i >= 0; i--)
        labels[cells[i]] = labels[mrn_drainage_receiver(drainage, cells[i])];
}

static void label_basins(Lakes *lakes)
{
    const MrnDrainage *drainage = lakes->drainage;
    int32_t cells = drainage->width * drainage->height, count = 1;
    for (int32_t cell = 0; cell < cells; cell++)
        lakes->labels[cell] = drainage->directions[cell] == MRN_DIRECTION_PIT ? count++ : SEA;
    lakes->n_basins = count;
    if (count > 1)
        mrn_drainage_ascend(drainage, spread_labels, lakes->labels);
}

/* Neighbours past the end of a row do no harm: both cells are then on the edge, and so in the sea. */
static void find_divides(Lakes *lakes)
{
    int32_t width = lakes->drainage->width, end = width * (lakes->drainage->height - 1) - 1, count = 0;
    const int32_t *restrict labels = lakes->labels;
    int32_t *restrict divides = lakes->divides;
    for (int32_t cell = 0; cell < end; cell++) {
        const int32_t *at = labels + cell;
        divides[count] = cell;
        count += ((*at ^ at[1]) | (*at ^ at[width - 1]) | (*at ^ at[width]) | (*at ^ at[width + 1])) != 0;
    }
    lakes->n_divides = count;
}

static int32_t find_root(Basin *basins, int32_t basin)
{
    while (basins[basin].parent != basin) {
        basins[basin].parent = basins[basins[basin].parent].parent;
        basin = basins[basin].parent;
    }
    return basin;
}

static void offer_pass(Basin *basin, float height, int32_t cell, uint8_t direction)
{
    if (height < basin->height)
        *basin = (Basin){basin->parent, cell, height, direction};
}

/* Also drops the divides that now lie inside one basin. Of equal passes the first wins, for both sides. */
static void find_lowest_passes(Lakes *lakes)
{
    Basin *basins = lakes->basins;
    for (int32_t basin = 0; basin < lakes->n_basins; basin++)
        basins[basin] = (Basin){find_root(basins, basin), -1, basin == SEA ? -INFINITY : INFINITY};
    int kept = 0;
    for (int i = 0; i < lakes->n_divides; i++) {
        int32_t cell = lakes->divides[i], here = basins[lakes->labels[cell]].parent;
        bool divides = false;
        for (uint8_t direction = 0; direction < FORWARD_DIRECTIONS; direction++) {
            int32_t neighbour = cell + lakes->drainage->offsets[direction];
            int32_t there = basins[lakes->labels[neighbour]].parent;
            if (here == there)
                continue;
            float height = mrn_max(lakes->heights[cell], lakes->heights[neighbour]);
            offer_pass(&basins[here], height, cell, direction);
            offer_pass(&basins[there], height, neighbour, opposite(direction));
            divides = true;
        }
        lakes->divides[kept] = cell;
        kept += divides;
    }
    lakes->n_divides = kept;
}

/* Turns round the stream from `cell` to its pit, so that it leaves `cell` in that direction. */
static void reverse_stream(MrnDrainage *drainage, int32_t cell, uint8_t direction)
{
    for (;;) {
        uint8_t former = drainage->directions[cell];
        drainage->directions[cell] = direction;
        if (former == MRN_DIRECTION_PIT)
            return;
        cell += drainage->offsets[former];
        direction = opposite(former);
    }
}

static bool spill(Lakes *lakes)
{
    bool spilled = false;
    for (int32_t index = SEA + 1; index < lakes->n_basins; index++) {
        Basin *basin = &lakes->basins[index];
        if (basin->cell < 0)
            continue;
        int32_t beyond = basin->cell + lakes->drainage->offsets[basin->direction];
        int32_t receiver = find_root(lakes->basins, lakes->labels[beyond]);
        if (receiver == index)
            continue;
        reverse_stream(lakes->drainage, basin->cell, basin->direction);
        basin->parent = receiver;
        spilled = true;
    }
    return spilled;
}

bool mrn_lakes_connect(MrnDrainage *drainage, const float *heights, MrnProgress *progress, GError **error)
{
    mrn_drainage_accumulate(drainage);
    /* The areas and the order are worked out anew at the end, so their memory is borrowed. */
    Lakes lakes = {drainage, heights, .labels = drainage->areas, .divides = drainage->order};
    label_basins(&lakes);
    if (lakes.n_basins > G_MAXUINT16 && !mrn_memory_check((uint64_t)lakes.n_basins * sizeof(Basin), error))
        return false;
    g_autofree Basin *basins = lakes.basins = g_new(Basin, lakes.n_basins);
    for (int32_t basin = 0; basin < lakes.n_basins; basin++)
        basins[basin].parent = basin;
    find_divides(&lakes);
    double left = 1.0;
    do {
        if (!mrn_progress_report(progress, 1.0 - left, error))
            return false;
        left *= 0.6;
        find_lowest_passes(&lakes);
    } while (spill(&lakes));
    mrn_drainage_accumulate(drainage);
    return true;
}

typedef struct {
    float *heights;
    float gradient, base_level;
} Grading;

/* No less than floats can tell apart at that height, or the ground would stay level. */
static float least_drop(const MrnDrainage *drainage, const Grading *grading, int32_t cell, float height)
{
    float drop = grading->gradient * drainage->distances[drainage->directions[cell]];
    return drop > 0.0f ? mrn_max(drop, fabsf(height) * FLT_EPSILON) : 0.0f;
}

static void fill_cells(const MrnDrainage *drainage, const int32_t *cells, int count, void *data)
{
    const Grading *grading = data;
    float *heights = grading->heights;
    for (int i = count - 1; i >= 0; i--) {
        float below = heights[mrn_drainage_receiver(drainage, cells[i])];
        heights[cells[i]] =
            mrn_max(heights[cells[i]], below + least_drop(drainage, grading, cells[i], below));
    }
}

static void breach_cells(const MrnDrainage *drainage, const int32_t *cells, int count, void *data)
{
    const Grading *grading = data;
    float *heights = grading->heights;
    for (int i = 0; i < count; i++) {
        float above = heights[cells[i]], *below = &heights[mrn_drainage_receiver(drainage, cells[i])];
        float cut = above - least_drop(drainage, grading, cells[i], above);
        *below = mrn_min(*below, mrn_max(cut, grading->base_level));
    }
}

void mrn_lakes_fill(const MrnDrainage *drainage, float *heights, float gradient)
{
    mrn_drainage_ascend(drainage, fill_cells, &(Grading){heights, gradient});
}

void mrn_lakes_breach(const MrnDrainage *drainage, float *heights, float gradient, float base_level)
{
    mrn_drainage_descend(drainage, breach_cells, &(Grading){heights, gradient, base_level});
}
