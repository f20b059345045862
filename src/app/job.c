#include "app/job.h"

#include "app/wakeup.h"
#include "base/parallel.h"

#include <gio/gio.h>

static void end(void *data)
{
    MrnJob *job = data;
    if (job->thread)
        g_thread_join(job->thread);
    mrn_wakeup_free(job->source);
    if (job->ended)
        job->ended(job, job->owner);
    if (job->type->free)
        job->type->free(job->data);
    g_clear_error(&job->error);
    g_free(job->label);
    g_free(job);
    if (g_application_get_default())
        g_application_release(g_application_get_default());
}

static void *run(void *data)
{
    MrnJob *job = data;
    mrn_parallel_set_background(true);
    job->type->work(job->data, &job->progress, &job->error);
    mrn_wakeup_send(job->source);
    return NULL;
}

MrnJob *mrn_job_new(const MrnJobType *type, const char *label, void *data, MrnJobEndFunc ended, void *owner)
{
    MrnJob *job = g_new(MrnJob, 1);
    *job = (MrnJob){type, g_strdup(label), data, .ended = ended, .owner = owner};
    job->source = mrn_wakeup_new(end, job);
    /* The process must outlast its workers, which may have temporary files to remove. */
    if (g_application_get_default())
        g_application_hold(g_application_get_default());
    return job;
}

void mrn_job_launch(MrnJob *job)
{
    job->started = g_get_monotonic_time();
    g_autoptr(GError) error = NULL;
    if (mrn_progress_report(&job->progress, 0.0, &error)) {
        if (job->type->begin)
            job->type->begin(job->data);
        job->thread = g_thread_try_new("job", run, job, &error);
    }
    if (!job->thread) {
        job->error = g_steal_pointer(&error);
        mrn_wakeup_send(job->source);
    }
}

MrnJob *mrn_job_start(const MrnJobType *type, const char *label, void *data, MrnJobEndFunc ended, void *owner)
{
    MrnJob *job = mrn_job_new(type, label, data, ended, owner);
    mrn_job_launch(job);
    return job;
}
