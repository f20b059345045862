#include "app/job.h"

#include "app/wakeup.h"

#include <gio/gio.h>

static void end(void *data)
{
    MrnJob *job = data;
    if (job->thread)
        g_thread_join(job->thread);
    mrn_wakeup_free(job->source);
    job->ended(job, job->owner);
    if (job->type->free)
        job->type->free(job->data);
    g_clear_error(&job->error);
    g_mutex_clear(&job->lock);
    g_cond_clear(&job->finished);
    g_free(job->label);
    g_free(job);
    if (g_application_get_default())
        g_application_release(g_application_get_default());
}

static void announce(MrnJob *job)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
    job->is_finished = true;
    g_cond_signal(&job->finished);
    mrn_wakeup_send(job->source);
}

static void *run(void *data)
{
    MrnJob *job = data;
    job->type->work(job->data, &job->progress, &job->error);
    announce(job);
    return NULL;
}

MrnJob *mrn_job_start(const MrnJobType *type, const char *label, void *data, MrnJobEndFunc ended, void *owner)
{
    MrnJob *job = g_new0(MrnJob, 1);
    *job = (MrnJob){type,           g_strdup(label), data, .started = g_get_monotonic_time(),
                    .ended = ended, .owner = owner};
    g_mutex_init(&job->lock);
    g_cond_init(&job->finished);
    job->source = mrn_wakeup_new(end, job);
    /* The process must outlast its workers, which may have temporary files to remove. */
    if (g_application_get_default())
        g_application_hold(g_application_get_default());

    g_autoptr(GError) error = NULL;
    job->thread = g_thread_try_new("job", run, job, &error);
    if (!job->thread) {
        job->error = g_steal_pointer(&error);
        announce(job);
    }
    return job;
}

void mrn_job_wait(MrnJob *job, GTimeSpan patience)
{
    gint64 deadline = g_get_monotonic_time() + patience;
    g_mutex_lock(&job->lock);
    while (!job->is_finished && g_cond_wait_until(&job->finished, &job->lock, deadline))
        continue;
    bool finished = job->is_finished;
    g_mutex_unlock(&job->lock);
    if (finished)
        end(job);
}
