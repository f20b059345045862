#include "cli/terminal.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#define BAR_WIDTH 30
#define FIRST_DELAY (400 * G_TIME_SPAN_MILLISECOND)
#define INTERVAL (100 * G_TIME_SPAN_MILLISECOND)

static MrnProgress progress;
static GThread *painter;
static GMutex lock;
static GCond stop_asked;
static bool stopping, bar_shown;

static void cancel(int signal_number)
{
    mrn_progress_cancel(&progress);
}

static void hide_bar(void)
{
    if (bar_shown)
        fprintf(stderr, "\r%*s\r", BAR_WIDTH + 8, "");
    bar_shown = false;
}

static void *paint(void *data)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    for (gint64 delay = FIRST_DELAY; !stopping; delay = INTERVAL) {
        if (g_cond_wait_until(&stop_asked, &lock, g_get_monotonic_time() + delay))
            continue;
        double fraction = CLAMP(mrn_progress_get_fraction(&progress), 0.0, 1.0);
        g_autofree char *done = g_strnfill((gsize)(fraction * BAR_WIDTH), '#');
        fprintf(stderr, "\r[%-*s] %3d %%", BAR_WIDTH, done, (int)(100.0 * fraction));
        bar_shown = true;
    }
    hide_bar();
    return NULL;
}

MrnProgress *mrn_terminal_start(void)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = cancel}, before;
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++)
        if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(signals[i], &action, NULL);
    if (isatty(STDERR_FILENO))
        painter = g_thread_try_new("progress", paint, NULL, NULL);
    return &progress;
}

void mrn_terminal_stop(void)
{
    g_mutex_lock(&lock);
    stopping = true;
    g_cond_signal(&stop_asked);
    g_mutex_unlock(&lock);
    if (painter)
        g_thread_join(g_steal_pointer(&painter));
}

void mrn_terminal_say(const char *prefix, const char *message)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    hide_bar();
    fprintf(stderr, "%s%s\n", prefix, message);
}
