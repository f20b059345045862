#include "app/terrain/preview.h"

#include "app/job.h"
#include "ops/live/evaluate.h"

#include <math.h>

#define COARSE_SIDE 257
/* A result that comes this soon is shown without a coarse one before it, which would only flicker. */
#define QUICK (200 * G_TIME_SPAN_MILLISECOND)
/* Until they have been timed, filters count as quick up to this many samples. */
#define QUICK_SAMPLES 1500000

struct MrnPreview {
    MrnTerrain *terrain, *coarse; /* the second is NULL until it is first needed */
    MrnPreviewFunc changed;
    void *data;

    MrnOperation *operation;
    unsigned request; /* counts them */
    bool is_timed, is_quick;
    MrnJob *job;

    MrnPyramid *result;
    GError *error;
    bool is_final;
};

typedef struct {
    MrnPreview *preview; /* NULL once it has been freed */
    MrnOperation *operation;
    unsigned request;
    bool is_coarse, must_shrink;
    MrnTerrain *terrain, *shrunk;
    MrnPyramid *result;
} PreviewPass;

static void free_pass(void *data)
{
    PreviewPass *pass = data;
    mrn_operation_free(pass->operation);
    mrn_terrain_free(pass->terrain);
    mrn_terrain_free(pass->shrunk);
    mrn_pyramid_free(pass->result);
    g_free(pass);
}

static int coarse_samples(int samples, int longer)
{
    return MAX(MRN_MIN_SIDE, 1 + (int)lround((samples - 1.0) * (COARSE_SIDE - 1) / (longer - 1)));
}

static bool work(void *data, MrnProgress *progress, GError **error)
{
    PreviewPass *pass = data;
    if (pass->must_shrink) {
        int width = pass->terrain->width, height = pass->terrain->height, longer = MAX(width, height);
        if (!mrn_live_resize(pass->terrain, coarse_samples(width, longer), coarse_samples(height, longer),
                             progress, error) ||
            !mrn_live_settle(pass->terrain, progress, error))
            return false;
        pass->shrunk = mrn_terrain_copy(pass->terrain);
    }
    double share = mrn_operation_has(pass->operation, "layer") ? 0.0 : 1.0;
    for (int index = 0; index < pass->terrain->n_layers; index++)
        share = MIN(share, pass->terrain->layers[index].kind == MRN_LAYER_LIVE ? 0.3 : 1.0);
    MrnProgress applying = mrn_progress_part(progress, 0.0, share),
                settling = mrn_progress_part(progress, share, 1.0);
    if (mrn_operation_apply(pass->operation, pass->terrain, &applying, error) &&
        mrn_live_settle(pass->terrain, &settling, error) &&
        mrn_pyramid_prepare(pass->terrain, progress, error))
        pass->result = mrn_pyramid_new(pass->terrain);
    g_clear_pointer(&pass->terrain, mrn_terrain_free);
    return pass->result;
}

static bool wants_coarse(const MrnPreview *preview)
{
    const MrnTerrain *terrain = preview->terrain;
    MrnOperationGroup group = mrn_operation_get_type(preview->operation)->group;
    /* What changes the grid has no meaning on another one. */
    if (group == MRN_GROUP_GRID || MAX(terrain->width, terrain->height) < 3 * COARSE_SIDE / 2)
        return false;
    if (preview->is_timed)
        return !preview->is_quick;
    return group == MRN_GROUP_ERODE || mrn_rect_area(mrn_terrain_bounds(terrain)) > QUICK_SAMPLES;
}

static void end_pass(MrnJob *job, void *unused);

static void start_pass(MrnPreview *preview, bool is_coarse)
{
    static const MrnJobType type = {
        .work = work,
        .free = free_pass,
    };
    PreviewPass *pass = g_new(PreviewPass, 1);
    *pass =
        (PreviewPass){preview,
                      mrn_operation_copy(preview->operation),
                      preview->request,
                      is_coarse,
                      is_coarse && !preview->coarse,
                      mrn_terrain_copy(is_coarse && preview->coarse ? preview->coarse : preview->terrain)};
    preview->job = mrn_job_start(&type, NULL, pass, end_pass, NULL);
}

static void end_pass(MrnJob *job, void *unused)
{
    PreviewPass *pass = job->data;
    MrnPreview *preview = pass->preview;
    if (!preview)
        return;
    preview->job = NULL;
    if (pass->shrunk)
        preview->coarse = g_steal_pointer(&pass->shrunk);
    if (!pass->is_coarse && !job->error) {
        preview->is_timed = true;
        preview->is_quick = g_get_monotonic_time() - job->started < QUICK;
    }

    bool is_latest = pass->request == preview->request;
    preview->is_final = is_latest && !pass->is_coarse;
    if (!preview->is_final)
        start_pass(preview, !is_latest && wants_coarse(preview));
    /* Only the full result of the last request may fail: a coarse terrain can be refused for its own reasons.
     */
    if (job->error && !preview->is_final)
        return;
    mrn_pyramid_free(preview->result);
    preview->result = g_steal_pointer(&pass->result);
    preview->error = g_steal_pointer(&job->error);
    preview->changed(preview->data);
}

MrnPreview *mrn_preview_new(const MrnTerrain *terrain, MrnPreviewFunc changed, void *data)
{
    MrnPreview *preview = g_new(MrnPreview, 1);
    *preview = (MrnPreview){mrn_terrain_copy(terrain), .changed = changed, .data = data};
    return preview;
}

void mrn_preview_free(MrnPreview *preview)
{
    if (!preview)
        return;
    if (preview->job) {
        ((PreviewPass *)preview->job->data)->preview = NULL;
        mrn_progress_cancel(&preview->job->progress);
    }
    mrn_terrain_free(preview->terrain);
    mrn_terrain_free(preview->coarse);
    mrn_pyramid_free(preview->result);
    mrn_operation_free(preview->operation);
    g_clear_error(&preview->error);
    g_free(preview);
}

void mrn_preview_request(MrnPreview *preview, const MrnOperation *operation)
{
    mrn_operation_free(preview->operation);
    preview->operation = mrn_operation_copy(operation);
    preview->request++;
    preview->is_final = false;
    g_clear_error(&preview->error);
    if (!preview->job) {
        start_pass(preview, wants_coarse(preview));
        return;
    }
    /* Short passes are left to finish, or dragging a slider would show nothing until it stopped. */
    const PreviewPass *pass = preview->job->data;
    if (!pass->is_coarse && (wants_coarse(preview) || g_get_monotonic_time() - preview->job->started > QUICK))
        mrn_progress_cancel(&preview->job->progress);
}

const MrnPyramid *mrn_preview_get_ground(const MrnPreview *preview)
{
    return preview->result;
}

const MrnTerrain *mrn_preview_get_terrain(const MrnPreview *preview)
{
    return preview->result ? mrn_pyramid_get_terrain(preview->result) : NULL;
}

bool mrn_preview_is_final(const MrnPreview *preview)
{
    return preview->is_final;
}

const GError *mrn_preview_get_error(const MrnPreview *preview)
{
    return preview->error;
}

double mrn_preview_get_fraction(const MrnPreview *preview)
{
    if (!preview->job)
        return preview->is_final;
    const PreviewPass *pass = preview->job->data;
    return pass->is_coarse || pass->request != preview->request
               ? 0
               : mrn_progress_get_fraction(&preview->job->progress);
}
