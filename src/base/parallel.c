#include "base/parallel.h"

#include "base/fault.h"
#include "base/loan.h"

#include <pthread.h>
#include <sched.h>

#define MAX_THREADS 64
/* Waking a sleeping thread takes about as long as a brush step, so threads linger before they sleep. */
#define LINGER_MICROSECONDS 60

typedef struct Loop {
    struct Loop *older;
    MrnTaskFunc task;
    void *data;
    int count;
    bool background;
    atomic_int next;
    atomic_int helpers;
} Loop;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t loop_added = PTHREAD_COND_INITIALIZER;
static pthread_cond_t helper_left = PTHREAD_COND_INITIALIZER;
static Loop *newest_loop;
static int n_workers;
static atomic_uint loops_started;
static atomic_uint foreground_loops_started;
static atomic_int thread_limit;
static _Thread_local bool in_background;

static int count_cores(void)
{
    const char *chosen = g_getenv("MORAINE_THREADS");
    gint64 number = 0;
    if (chosen && g_ascii_string_to_signed(chosen, 10, 1, MAX_THREADS, &number, NULL))
        return (int)number;
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CLAMP(CPU_COUNT(&allowed), 1, MAX_THREADS);
    return MIN((int)g_get_num_processors(), MAX_THREADS);
}

int mrn_parallel_get_threads(void)
{
    static atomic_int cores;
    if (cores == 0)
        cores = count_cores();
    int limit = thread_limit;
    return limit > 0 ? MIN(limit, cores) : cores;
}

void mrn_parallel_limit_threads(int threads)
{
    thread_limit = threads;
}

bool mrn_parallel_set_background(bool background)
{
    bool before = in_background;
    in_background = background;
    return before;
}

static bool run_next_task(Loop *loop)
{
    int index = loop->next++;
    if (index >= loop->count)
        return false;
    MrnLoanScope scope = mrn_loan_scope_begin();
    loop->task(index, loop->data);
    mrn_loan_scope_end(scope);
    return true;
}

static Loop *find_loop_with_work(void)
{
    Loop *best = NULL;
    for (Loop *loop = newest_loop; loop; loop = loop->older)
        if (loop->next < loop->count && loop->helpers + 1 < mrn_parallel_get_threads() &&
            (!best || (best->background && !loop->background)))
            best = loop;
    return best;
}

static void wait_for_loop(void)
{
    unsigned seen = loops_started;
    pthread_mutex_unlock(&lock);
    for (gint64 end = g_get_monotonic_time() + LINGER_MICROSECONDS;
         loops_started == seen && g_get_monotonic_time() < end;)
        continue;
    pthread_mutex_lock(&lock);
    while (loops_started == seen)
        pthread_cond_wait(&loop_added, &lock);
}

static void *work(void *unused)
{
    pthread_mutex_lock(&lock);
    for (;;) {
        Loop *loop = find_loop_with_work();
        if (!loop) {
            wait_for_loop();
            continue;
        }
        loop->helpers++;
        unsigned seen = foreground_loops_started;
        pthread_mutex_unlock(&lock);
        in_background = loop->background;
        while (run_next_task(loop) && (!loop->background || foreground_loops_started == seen))
            continue;
        pthread_mutex_lock(&lock);
        loop->helpers--;
        pthread_cond_broadcast(&helper_left);
    }
    return NULL;
}

static void publish(Loop *loop)
{
    pthread_mutex_lock(&lock);
    /* A thread that cannot be started only makes loops slower. */
    for (pthread_t thread; n_workers + 1 < mrn_parallel_get_threads(); n_workers++)
        if (pthread_create(&thread, NULL, work, NULL) == 0)
            pthread_detach(thread);
    loop->older = newest_loop;
    newest_loop = loop;
    loops_started++;
    foreground_loops_started += !loop->background;
    pthread_cond_broadcast(&loop_added);
    pthread_mutex_unlock(&lock);
}

static void retire(Loop *loop)
{
    for (gint64 end = g_get_monotonic_time() + LINGER_MICROSECONDS;
         loop->helpers > 0 && g_get_monotonic_time() < end;)
        continue;
    pthread_mutex_lock(&lock);
    Loop **link = &newest_loop;
    while (*link != loop)
        link = &(*link)->older;
    *link = loop->older;
    while (loop->helpers > 0)
        pthread_cond_wait(&helper_left, &lock);
    pthread_mutex_unlock(&lock);
}

void mrn_parallel_for(int count, MrnTaskFunc task, void *data)
{
    Loop loop = {.task = task, .data = data, .count = count, .background = in_background};
    bool shared = count > 1 && mrn_parallel_get_threads() > 1;
    if (shared)
        publish(&loop);
    while (run_next_task(&loop))
        continue;
    if (shared)
        retire(&loop);
}

typedef struct {
    MrnTaskFunc task;
    void *data;
    int count;
    MrnProgress *progress;
    const MrnFaultMark *mark; /* NULL if faults do not stop it */
} WatchedLoop;

static void run_watched(int index, void *data)
{
    const WatchedLoop *loop = data;
    if (mrn_progress_report(loop->progress, (double)index / loop->count, NULL) &&
        (!loop->mark || mrn_fault_check_any(*loop->mark, NULL)))
        loop->task(index, loop->data);
}

bool mrn_parallel_run(int count, MrnTaskFunc task, void *data, MrnProgress *progress, GError **error)
{
    MrnFaultMark mark = mrn_fault_mark();
    WatchedLoop loop = {task, data, count, progress, error ? &mark : NULL};
    mrn_parallel_for(count, run_watched, &loop);
    return mrn_progress_report(progress, 1.0, error) && (!error || mrn_fault_check_any(mark, error));
}
