#include "ops/nature/shaping/snowpack.h"

/* The wind leaves a crest along a line that falls this much for each metre; under that line is its lee. */
#define LEE_GRADIENT 0.12f
/* The part of the snow in the air that spreads to each side within one cell. */
#define SPREAD 0.12f
/* In depths: what slides pile up at most, and what the wind does. */
#define DEEPEST_PILE 3.5f
#define DEEPEST_DRIFT 3.0f

/* The air can carry the more snow, the further the ground stands out of its surroundings and faces the wind. It
 * takes up or drops the difference over about one size. */
void mrn_snowpack_drift(MrnField *snow, const MrnDraft *draft, double wind, float strength)
{
    g_auto(MrnField) around = mrn_field_copy(&draft->ground);
    mrn_draft_blur(draft, &around, draft->size, true);
    MrnSweep sweep = mrn_draft_sweep(draft, wind);
    int length = sweep.length;
    g_autofree float *lines = g_new0(float, 4 * length);
    float *loads = lines, *crests = loads + length, *last_loads = crests + length, *last_crests = last_loads + length;
    float run = sweep.run / draft->size, settling = run / (run + 0.5f);
    double sum = 0.0;
    size_t count = mrn_field_count(snow);
    for (size_t i = 0; i < count; i++)
        sum += fabsf(draft->ground.cells[i] - around.cells[i]);
    float relief = mrn_max((float)(sum / (double)count), 0.004f * draft->size);

    for (int line = 0; line < sweep.n_lines; line++) {
        for (int i = 0, cell = sweep.first + line * sweep.line_stride; i < length; i++, cell += sweep.cell_stride) {
            float ground = draft->ground.cells[cell], *depth = &snow->cells[cell];
            float fall = mrn_min(LEE_GRADIENT, relief / draft->size) * sweep.run;
            crests[i] = line > 0 ? mrn_max(mrn_sweep_carry(&sweep, last_crests, i) - fall, ground) : ground;
            float shelter = mrn_ease((crests[i] - ground) / relief);
            float standing = mrn_clamp((ground - around.cells[cell]) / relief, -1.0f, 2.0f);
            float capacity = 2.0f * strength * (1.0f + 0.7f * standing) * (1.0f - shelter);
            float load = line > 0 ? mrn_sweep_carry(&sweep, last_loads, i) : capacity * mrn_min(*depth, 1.0f);
            float taken = mrn_clamp((capacity - load) * settling / run, -DEEPEST_DRIFT * mrn_min(*depth, 1.0f),
                                    *depth * mrn_min(1.6f * strength, 1.0f));
            *depth -= taken;
            loads[i] = load + taken * run;
        }
        for (int i = 0; i < length; i++) {
            last_loads[i] = (1.0f - 2.0f * SPREAD) * loads[i] + SPREAD * (loads[MAX(i - 1, 0)] + loads[MIN(i + 1, length - 1)]);
            last_crests[i] = crests[i];
        }
    }
}

typedef struct {
    const MrnDraft *draft;
    const MrnField *ground;
    float gradient;
    float *snow, *moving;
    uint8_t *waiting; /* for each cell, its higher neighbours that have not let their snow go yet */
    int *ready;       /* a stack of cells that wait for none */
    int n_ready;
} Slide;

/* Fills the cells of the lower neighbours and the gradients down to them, and gives their number. */
static int list_lower(const Slide *slide, int cell, int lower[8], float gradients[8])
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

static void let_go(Slide *slide, int cell)
{
    int lower[8], width = slide->ground->width;
    float gradients[8], total = 0.0f;
    int count = list_lower(slide, cell, lower, gradients);
    for (int i = 0; i < count; i++)
        total += gradients[i];
    float steepness = mrn_draft_gradient_at(slide->draft, slide->ground, cell % width, cell / width) / slide->gradient;
    float held = slide->snow[cell] * mrn_ease((1.3f - steepness) / 0.5f);
    float moving = slide->moving[cell] + slide->snow[cell] - held;
    /* A large slide runs further than a small one, and tapers. */
    float room = DEEPEST_PILE * mrn_ease((1.1f - steepness) / 0.6f);
    float run = mrn_max(slide->draft->cell_x, slide->draft->cell_y) / slide->draft->size;
    float piled = total > 0.0f ? moving * room / (room + moving + 0.5f * DEEPEST_PILE / run) : moving;
    slide->snow[cell] = held + piled;
    for (int i = 0; i < count; i++) {
        slide->moving[lower[i]] += total > 0.0f ? (moving - piled) * (gradients[i] / total) : 0.0f;
        if (--slide->waiting[lower[i]] == 0)
            slide->ready[slide->n_ready++] = lower[i];
    }
}

/* From the top down, to all lower neighbours (Gruber, 2007). */
bool mrn_snowpack_slide(MrnField *snow, const MrnDraft *draft, float gradient, MrnProgress *progress, GError **error)
{
    int count = (int)mrn_field_count(snow);
    g_auto(MrnField) ground = mrn_field_copy(&draft->ground);
    mrn_draft_blur(draft, &ground, 0.08f * draft->size, true);
    g_autofree float *moving = g_new0(float, count);
    g_autofree uint8_t *waiting = g_new0(uint8_t, count);
    g_autofree int *ready = g_new(int, count);
    Slide slide = {draft, &ground, gradient, snow->cells, moving, waiting, ready};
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
        if (done % 65536 == 0 && !mrn_progress_report(progress, (double)done / count, error))
            return false;
        let_go(&slide, ready[--slide.n_ready]);
    }
    return true;
}
