#include "base/memory.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Requests that add up to less than this are not worth reading three files for. */
#define SMALL_BYTES ((uint64_t)16 << 20)
/* Kept free for stacks, libraries and what is allocated between two checks. */
#define RESERVE_BYTES ((uint64_t)96 << 20)

/* The number that follows `key` in a kernel file, or `otherwise`. */
static uint64_t read_figure(const char *path, const char *key, uint64_t otherwise)
{
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return otherwise;
    const char *found = strstr(text, key);
    if (!found)
        return otherwise;
    char *end = NULL;
    uint64_t figure = g_ascii_strtoull(found + strlen(key), &end, 10);
    return end == found + strlen(key) ? otherwise : figure;
}

static uint64_t room_under(uint64_t limit, uint64_t used)
{
    return limit > used ? limit - used : 0;
}

static uint64_t room_in_control_group(void)
{
    g_autofree char *groups = NULL;
    const char *line =
        g_file_get_contents("/proc/self/cgroup", &groups, NULL, NULL) ? strstr(groups, "0::") : NULL;
    if (!line)
        return UINT64_MAX;

    uint64_t room = UINT64_MAX;
    g_autofree char *group = g_strndup(line + 3, strcspn(line + 3, "\n"));
    for (char *cut = group + strlen(group); cut; cut = strrchr(group, '/')) {
        *cut = '\0';
        g_autofree char *limit_path = g_strconcat("/sys/fs/cgroup", group, "/memory.max", NULL);
        g_autofree char *usage_path = g_strconcat("/sys/fs/cgroup", group, "/memory.stat", NULL);
        uint64_t limit = read_figure(limit_path, "", UINT64_MAX);
        if (limit != UINT64_MAX)
            room = MIN(room, room_under(limit, read_figure(usage_path, "anon ", 0)));
    }
    return room;
}

static uint64_t room_under_limit(int resource, const char *usage_key)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return UINT64_MAX;
    return room_under(limit.rlim_cur, read_figure("/proc/self/status", usage_key, 0) * 1024);
}

uint64_t mrn_memory_available(void)
{
    uint64_t installed_kb = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE) / 1024;
    const uint64_t rooms[] = {
        read_figure("/proc/meminfo", "MemAvailable:", installed_kb) * 1024,
        room_in_control_group(),
        room_under_limit(RLIMIT_AS, "VmSize:"),
        room_under_limit(RLIMIT_DATA, "VmData:"),
    };
    uint64_t room = UINT64_MAX;
    for (size_t i = 0; i < G_N_ELEMENTS(rooms); i++)
        room = MIN(room, rooms[i]);
    return room_under(room, RESERVE_BYTES);
}

static _Atomic MrnReclaimFunc reclaimer;

void mrn_memory_set_reclaimer(MrnReclaimFunc reclaim)
{
    reclaimer = reclaim;
}

static uint64_t make_available(uint64_t bytes)
{
    uint64_t available = mrn_memory_available();
    MrnReclaimFunc reclaim = reclaimer;
    if (bytes <= available || !reclaim)
        return available;
    reclaim(bytes - available);
    return mrn_memory_available();
}

bool mrn_memory_check(uint64_t bytes, GError **error)
{
    static int unchecked;
    if (bytes == 0 ||
        (bytes <= SMALL_BYTES && g_atomic_int_add(&unchecked, (int)bytes) + bytes <= SMALL_BYTES))
        return true;
    uint64_t available = make_available(bytes);
    g_atomic_int_set(&unchecked, bytes <= available ? 0 : (int)SMALL_BYTES);
    if (bytes <= available)
        return true;
    g_autofree char *needed_text = g_format_size(bytes);
    g_autofree char *available_text = g_format_size(available);
    return mrn_fail(error, MRN_ERROR_LIMIT, _("not enough memory: %s is needed and %s is available"),
                    needed_text, available_text);
}

uint64_t mrn_memory_count_fitting(uint64_t count, int bytes)
{
    if (count * (uint64_t)bytes <= SMALL_BYTES)
        return count;
    uint64_t fitting = make_available(count * (uint64_t)bytes) / (uint64_t)bytes;
    return MIN(count, MIN(fitting, (uint64_t)INT32_MAX));
}
