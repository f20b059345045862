#include "support/disk.h"

#include <errno.h>
#include <stdbool.h>

static _Atomic DiskHook present_hook;

ssize_t __real_pwrite64(int descriptor, const void *bytes, size_t size, off_t offset);
ssize_t __wrap_pwrite64(int descriptor, const void *bytes, size_t size, off_t offset);
int __real_fsync(int descriptor);
int __wrap_fsync(int descriptor);
int __real_fdatasync(int descriptor);
int __wrap_fdatasync(int descriptor);
int __real_ftruncate64(int descriptor, off_t length);
int __wrap_ftruncate64(int descriptor, off_t length);

void disk_set_hook(DiskHook hook)
{
    present_hook = hook;
}

static bool allow(DiskCall *call)
{
    DiskHook hook = present_hook;
    int failure = hook ? hook(call) : 0;
    if (failure)
        errno = failure;
    return !failure;
}

ssize_t __wrap_pwrite64(int descriptor, const void *bytes, size_t size, off_t offset)
{
    DiskCall call = {DISK_WRITE, descriptor, offset, bytes, size};
    return allow(&call) ? __real_pwrite64(descriptor, bytes, call.size, offset) : -1;
}

int __wrap_fsync(int descriptor)
{
    return allow(&(DiskCall){DISK_SYNC, descriptor}) ? __real_fsync(descriptor) : -1;
}

int __wrap_fdatasync(int descriptor)
{
    return allow(&(DiskCall){DISK_SYNC, descriptor}) ? __real_fdatasync(descriptor) : -1;
}

int __wrap_ftruncate64(int descriptor, off_t length)
{
    return allow(&(DiskCall){DISK_TRUNCATE, descriptor, length}) ? __real_ftruncate64(descriptor, length)
                                                                 : -1;
}
