/* For ThreadSanitizer, which cannot see into GLib: the order that its locks and reference counts give. */
#include <dlfcn.h>
#include <glib.h>

void __tsan_acquire(void *address);
void __tsan_release(void *address);

/* A GRWLock, such as g_strerror() takes, is made at its first use and published where that cannot be seen. */
const char *__tsan_default_suppressions(void)
{
    return "race:g_rw_lock_\n";
}

#define REAL(function) ((__typeof__(function) *)dlsym(RTLD_NEXT, #function))

void g_mutex_lock(GMutex *mutex)
{
    REAL(g_mutex_lock)(mutex);
    __tsan_acquire(mutex);
}

void g_mutex_unlock(GMutex *mutex)
{
    __tsan_release(mutex);
    REAL(g_mutex_unlock)(mutex);
}

void g_cond_wait(GCond *cond, GMutex *mutex)
{
    __tsan_release(mutex);
    REAL(g_cond_wait)(cond, mutex);
    __tsan_acquire(mutex);
}

/* Whoever drops the last reference comes after all who dropped one before. */
#define DROP(function, object)                                                                               \
    __typeof__(function) *drop = REAL(function);                                                             \
    __tsan_release(object);                                                                                  \
    __tsan_acquire(object);                                                                                  \
    drop(object)

void g_ptr_array_unref(GPtrArray *array)
{
    DROP(g_ptr_array_unref, array);
}

void g_bytes_unref(GBytes *bytes)
{
    DROP(g_bytes_unref, bytes);
}

void g_ref_string_release(char *str)
{
    DROP(g_ref_string_release, str);
}
