#include "ops/nature/shaping/snowpack.h"

#include <string.h>

/* The wind leaves a crest along a line that falls this much for each metre; under that line is its lee. */
#define LEE_GRADIENT 0.12f
/* The part of the snow in the air that spreads to each side within one cell. */
#define SPREAD 0.12f
/* In depths: what slides pile up at most, and what the wind does. */
#define DEEPEST_PILE 3.5f
#define DEEPEST_DRIFT 3.0f
/* Piles rest at this part of the gradient at which snow starts to slide. */
#define PILE_GRADIENT 0.15f

/* The air can carry the more snow, the further the ground stands out of its surroundings and faces the wind.
 * It takes up or drops the difference over about one size. */
void mrn_snowpack_drift(MrnField *snow, const MrnDraft *draft, double wind, float strength)
{
    g_auto(MrnField) around = mrn_field_copy(&draft->ground);
    mrn_draft_blur(draft, &around, draft->size, true);
    MrnSweep sweep = mrn_draft_sweep(draft, wind);
    int length = sweep.length;
    g_autofree float *lines = g_new0(float, 4 * length);
    float *loads = lines, *crests = loads + length, *last_loads = crests + length,
          *last_crests = last_loads + length;
    float run = sweep.run / draft->size, settling = run / (run + 0.5f);
    double sum = 0.0;
    size_t count = mrn_field_count(snow);
    for (size_t i = 0; i < count; i++)
        sum += fabsf(draft->ground.cells[i] - around.cells[i]);
    float relief = mrn_max((float)(sum / (double)count), 0.004f * draft->size);

    for (int line = 0; line < sweep.n_lines; line++) {
        for (int i = 0, cell = sweep.first + line * sweep.line_stride; i < length;
             i++, cell += sweep.cell_stride) {
            float ground = draft->ground.cells[cell], *depth = &snow->cells[cell];
            float fall = mrn_min(LEE_GRADIENT, relief / draft->size) * sweep.run;
            /* Beyond the edge, the ground is taken to go on at its slope. */
            float crest =
                line > 0
                    ? mrn_sweep_carry(&sweep, last_crests, i) - fall
                    : ground + 3.0f * (ground - draft->ground.cells[cell + sweep.line_stride] - fall) / run;
            crests[i] = mrn_max(crest, ground);
            float shelter = mrn_ease((crests[i] - ground) / relief);
            float standing = mrn_clamp((ground - around.cells[cell]) / relief, -1.0f, 2.0f);
            float capacity = 2.0f * strength * (1.0f + 0.7f * standing) * (1.0f - shelter);
            float load = line > 0 ? mrn_sweep_carry(&sweep, last_loads, i) : capacity * mrn_min(*depth, 1.0f);
            float taken =
                mrn_clamp((capacity - load) * settling / run, -DEEPEST_DRIFT * mrn_min(*depth, 1.0f),
                          *depth * mrn_min(1.3f * strength, 1.0f));
            *depth -= taken;
            loads[i] = load + taken * run;
        }
        for (int i = 0; i < length; i++) {
            last_loads[i] = (1.0f - 2.0f * SPREAD) * loads[i] +
                            SPREAD * (loads[MAX(i - 1, 0)] + loads[MIN(i + 1, length - 1)]);
            last_crests[i] = crests[i];
        }
    }
}

typedef struct {
    const MrnDraft *draft;
    const MrnField *ground;
    float gradient;
    float *snow;
    float *moving;    /* what comes to a cell; once it has let go, what piles up there */
    uint8_t *waiting; /* for each cell, its higher neighbours that have not let their snow go yet */
    int *ready;       /* a stack of cells that wait for none */
    int n_ready;
} Avalanche;

/* Fills the cells of the lower neighbours and the gradients down to them, and gives their number. */
static int list_lower(const Avalanche *slide, int cell, int lower[8], float gradients[8])
{
    int width = slide->ground->width, x = cell % width, y = cell / width, count = 0;
    float across = slide->draft->cell_x, down = slide->draft->cell_y;
    const float runs[] = {0.0f, across, down, sqrtf(across * across + down * down)};
    for (int row = MAX(y - 1, 0); row <= MIN(y + 1, slide->ground->height - 1); row++)
        for (int column = MAX(x - 1, 0); column <= MIN(x + 1, width - 1); column++) {
            float drop = slide->ground->cells[cell] - slide->ground->cells[row * width + column];
            if (drop > 0.0f) {
                lower[count] = row * width + column;
                gradients[count++] = drop / runs[(column != x) + 2 * (row != y)];
            }
        }
    return count;
}

static void let_go(Avalanche *slide, int cell)
{
    int lower[8], width = slide->ground->width;
    float gradients[8], total = 0.0f;
    int count = list_lower(slide, cell, lower, gradients);
    for (int i = 0; i < count; i++)
        total += gradients[i];
    float steepness =
        mrn_draft_gradient_at(slide->draft, slide->ground, cell % width, cell / width) / slide->gradient;
    float held = slide->snow[cell] * mrn_ease((1.3f - steepness) / 0.5f);
    float moving = slide->moving[cell] + slide->snow[cell] - held;
    /* A large slide runs further than a small one, and tapers. */
    float room = DEEPEST_PILE * mrn_ease((1.1f - steepness) / 0.6f);
    float run = mrn_max(slide->draft->cell_x, slide->draft->cell_y) / slide->draft->size;
    float piled = moving * room / (room + moving + 0.5f * DEEPEST_PILE / run);
    slide->snow[cell] = held;
    slide->moving[cell] = piled;
    for (int i = 0; i < count; i++) {
        slide->moving[lower[i]] += total > 0.0f ? (moving - piled) * (gradients[i] / total) : 0.0f;
        if (--slide->waiting[lower[i]] == 0)
            slide->ready[slide->n_ready++] = lower[i];
    }
}

typedef struct {
    const MrnDraft *draft;
    float depth, gradient;
    MrnField piles, next;
} Spreading;

/* What a cell gives to a neighbour `run` metres away, or takes from it. */
MRN_INLINE float find_flux(const Spreading *spreading, float drop, float own, float other, float run)
{
    float step = drop / spreading->depth + own - other;
    float excess = 0.2f * mrn_max(fabsf(step) - spreading->gradient * run / spreading->depth, 0.0f);
    return step > 0.0f ? mrn_min(excess, 0.2f * own) : -mrn_min(excess, 0.2f * other);
}

MRN_VECTORIZED static void spread_row(int y, void *data)
{
    const Spreading spreading = *(const Spreading *)data;
    const MrnField *ground = &spreading.draft->ground;
    int width = ground->width;
    const float *piles = mrn_field_row(&spreading.piles, y), *heights = mrn_field_row(ground, y);
    float *restrict next = memcpy(mrn_field_row(&spreading.next, y), piles, (size_t)width * sizeof(float));
    for (int side = 0; side < 4; side++) {
        if ((side == 2 && y == 0) || (side == 3 && y == ground->height - 1))
            continue;
        int offset = (side % 2 ? 1 : -1) * (side < 2 ? 1 : width), end = width - (side == 1);
        float run = side < 2 ? spreading.draft->cell_x : spreading.draft->cell_y;
        MRN_INDEPENDENT
        for (int x = side == 0; x < end; x++)
            next[x] -=
                find_flux(&spreading, heights[x] - heights[x + offset], piles[x], piles[x + offset], run);
    }
}

/* The piles lie along the lines that slides take. This lets them out into cones and level floors. */
static bool spread_piles(Spreading *spreading, MrnProgress *progress, GError **error)
{
    const MrnDraft *draft = spreading->draft;
    float cells = mrn_min(draft->size / mrn_min(draft->cell_x, draft->cell_y), 10.0f);
    for (int pass = 0, passes = (int)(0.6f * cells * cells) + 2; pass < passes; pass++) {
        if (!mrn_progress_report(progress, (double)pass / passes, error))
            return false;
        mrn_field_each_row(draft->ground.width, draft->ground.height, spread_row, spreading);
        MrnField done = spreading->next;
        spreading->next = spreading->piles;
        spreading->piles = done;
    }
    return true;
}

/* From the top down, to all lower neighbours (Gruber, 2007). */
bool mrn_snowpack_slide(MrnField *snow, const MrnDraft *draft, float depth, float gradient,
                        MrnProgress *progress, GError **error)
{
    int count = (int)mrn_field_count(snow);
    g_auto(MrnField) spare = mrn_draft_make_field(draft);
    g_autofree float *moving = g_new0(float, count);
    g_autofree uint8_t *waiting = g_new0(uint8_t, count);
    g_autofree int *ready = g_new(int, count);
    Avalanche slide = {draft, &draft->ground, gradient, snow->cells, moving, waiting, ready};
    for (int cell = 0; cell < count; cell++) {
        int lower[8];
        float gradients[8];
        for (int i = list_lower(&slide, cell, lower, gradients); i-- > 0;)
            waiting[lower[i]]++;
    }
    for (int cell = 0; cell < count; cell++)
        if (waiting[cell] == 0)
            ready[slide.n_ready++] = cell;
    for (int done = 0; slide.n_ready > 0; done++) {
        if (done % 65536 == 0 && !mrn_progress_report(progress, 0.7 * done / count, error))
            return false;
        let_go(&slide, ready[--slide.n_ready]);
    }
    MrnProgress part = mrn_progress_part(progress, 0.7, 1);
    Spreading spreading = {
        draft, depth, PILE_GRADIENT * gradient, {moving, spare.width, spare.height}, spare};
    if (!spread_piles(&spreading, &part, error))
        return false;
    for (int cell = 0; cell < count; cell++)
        snow->cells[cell] += spreading.piles.cells[cell];
    return true;
}
