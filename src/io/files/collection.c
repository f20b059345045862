#include "io/files/collection.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#define DEEPEST_FOLDER 8

static void free_member(void *member)
{
    g_free(((MrnMember *)member)->path);
    g_free(member);
}

static void free_source(void *source)
{
    mrn_source_free(source);
}

MrnCollection *mrn_collection_new(const char *root)
{
    MrnCollection *collection = g_new(MrnCollection, 1);
    *collection = (MrnCollection){
        .root = g_str_has_suffix(root, "/") ? g_strdup(root) : g_strconcat(root, "/", NULL),
        .members = g_ptr_array_new_with_free_func(free_member),
        .by_path = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .packs = g_ptr_array_new_with_free_func(free_source),
    };
    return collection;
}

void mrn_collection_free(MrnCollection *collection)
{
    if (!collection)
        return;
    g_free(collection->root);
    g_ptr_array_unref(collection->members);
    g_hash_table_unref(collection->by_path);
    g_ptr_array_unref(collection->packs);
    g_free(collection);
}

static bool fail_too_many(GError **error)
{
    return mrn_fail(error, MRN_ERROR_LIMIT, _("it holds more than the limit of %d files"),
                    MRN_MAX_COLLECTION_FILES);
}

MrnMember *mrn_collection_add(MrnCollection *collection, const char *path, GError **error)
{
    if (collection->members->len >= MRN_MAX_COLLECTION_FILES) {
        fail_too_many(error);
        return NULL;
    }
    MrnMember *member = g_new(MrnMember, 1);
    *member = (MrnMember){.path = g_strdup(path), .neighbours = collection->by_path};
    member->name = member->path + (g_str_has_prefix(path, collection->root) ? strlen(collection->root) : 0);
    g_ptr_array_add(collection->members, member);
    g_hash_table_insert(collection->by_path, g_ascii_strdown(path, -1), member);
    return member;
}

void mrn_collection_add_source(MrnCollection *collection, const MrnSource *source)
{
    MrnMember *member = mrn_collection_add(collection, source->path, NULL);
    member->pack = source;
    member->size = source->size;
    member->is_inside = source->is_member;
    member->is_any_kind = true;
}

bool mrn_path_is_hidden(const char *path)
{
    for (const char *part = path; part; part = strchr(part, '/')) {
        part += strspn(part, "/");
        if ((part[0] == '.' && part[strspn(part, ".")] != '/') || g_str_has_prefix(part, "__MACOSX"))
            return true;
    }
    return false;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* `seen` counts folders too, so that a tree of nothing else ends. */
static bool add_folder(MrnCollection *collection, const char *folder, int depth, int *seen,
                       MrnProgress *progress, GError **error)
{
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    if (!entries)
        return depth == 0 ? mrn_fail(error, MRN_ERROR_IO, "%s", g_strerror(errno))
                          : mrn_fail_with_errno(error, folder);
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    for (const char *name; (name = g_dir_read_name(entries));) {
        if (++*seen > MRN_MAX_COLLECTION_FILES)
            return fail_too_many(error);
        if (!mrn_path_is_hidden(name))
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    }
    g_ptr_array_sort(paths, compare_names);
    for (guint i = 0; i < paths->len; i++) {
        const char *path = paths->pdata[i];
        struct stat status;
        bool is_folder = lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
        if (!mrn_progress_report(progress, 0, error) ||
            (is_folder && depth < DEEPEST_FOLDER &&
             !add_folder(collection, path, depth + 1, seen, progress, error)) ||
            (!is_folder && !mrn_collection_add(collection, path, error)))
            return false;
    }
    return true;
}

bool mrn_collection_add_folder(MrnCollection *collection, const char *folder, MrnProgress *progress,
                               GError **error)
{
    int seen = 0;
    return add_folder(collection, folder, 0, &seen, progress, error);
}
