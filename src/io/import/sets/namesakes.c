#include "io/import/sets/namesakes.h"

#include "io/files/source.h"

#include <math.h>
#include <string.h>

typedef struct {
    char *path;
    double distance;
} Namesake;

static bool is_hemisphere(const char *name, size_t at)
{
    return strchr("nsewNSEW", name[at]) &&
           (g_ascii_isdigit(name[at + 1]) ||
            (at > 0 && g_ascii_isdigit(name[at - 1]) && !g_ascii_isalpha(name[at + 1])));
}

/* The name with one mark for every number and every hemisphere. The numbers go to `numbers`. */
static char *dup_pattern(const char *name, GArray *numbers)
{
    GString *pattern = g_string_new(NULL);
    size_t stem = mrn_path_stem_length(name);
    for (size_t at = 0; name[at]; at++) {
        if (at < stem && g_ascii_isdigit(name[at])) {
            double number = (double)g_ascii_strtoull(name + at, NULL, 10);
            g_array_append_val(numbers, number);
            g_string_append_c(pattern, '0');
            at += strspn(name + at, "0123456789") - 1;
        } else if (at < stem && is_hemisphere(name, at)) {
            g_string_append_c(pattern, strchr("nsNS", name[at]) ? 'n' : 'e');
        } else if (name[at] != '-' || !g_ascii_isdigit(name[at + 1])) {
            g_string_append_c(pattern, g_ascii_tolower(name[at]));
        } else if (at > 0 && g_ascii_isdigit(name[at - 1])) {
            g_string_append_c(pattern, '-');
        }
    }
    return g_string_free(pattern, false);
}

static int compare_namesakes(const void *a, const void *b)
{
    const Namesake *first = a, *second = b;
    return first->distance == second->distance  ? strcmp(first->path, second->path)
           : first->distance < second->distance ? -1
                                                : 1;
}

GPtrArray *mrn_list_namesakes(const char *path)
{
    g_autofree char *base = g_path_get_basename(path), *folder = g_path_get_dirname(path);
    g_autoptr(GArray) own = g_array_new(false, false, sizeof(double));
    g_autoptr(GArray) found = g_array_new(false, false, sizeof(Namesake));
    g_autofree char *own_pattern = dup_pattern(base, own);
    g_autoptr(GDir) entries = own->len > 0 ? g_dir_open(folder, 0, NULL) : NULL;
    for (const char *entry; entries && (entry = g_dir_read_name(entries));) {
        g_autoptr(GArray) numbers = g_array_new(false, false, sizeof(double));
        g_autofree char *pattern = dup_pattern(entry, numbers);
        if (!g_str_equal(pattern, own_pattern) || g_str_equal(entry, base))
            continue;
        Namesake namesake = {.path = g_build_filename(folder, entry, NULL)};
        for (guint i = 0; i < MIN(own->len, numbers->len); i++)
            namesake.distance += fabs(g_array_index(numbers, double, i) - g_array_index(own, double, i));
        g_array_append_val(found, namesake);
    }
    g_array_sort(found, compare_namesakes);
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < found->len; i++)
        g_ptr_array_add(paths, g_array_index(found, Namesake, i).path);
    return paths;
}
