#include "io/export/leftovers/leftovers.h"

#include "io/export/leftovers/evidence.h"
#include "io/export/leftovers/manifest.h"
#include "io/formats/metadata.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define PRESET_MANIFEST ".moraine.files"
/* Leaves room for what a manifest's name puts around it. */
#define LONGEST_NAME 200
#define MOST_NAMED 3
#define TILE "_x\\d+_y\\d+"

/* The kinds of series that an export can be; each has a manifest of its own. */
enum {
    SERIES_TILES = 1,
    SERIES_LODS = 2,
    SERIES_GREY = 4,
    N_SERIES = 8
};

typedef struct {
    const MrnExportJob *job;
    char *folder;
    GHashTable *written; /* from names within the folder to MrnOutput */
    GHashTable *settled; /* the names that need no further look */
    GPtrArray *left;     /* the names of files that stay and could mislead */
    int removed;
} Clearing;

static void sweep_clear(Clearing *sweep)
{
    g_free(sweep->folder);
    g_hash_table_unref(sweep->written);
    g_hash_table_unref(sweep->settled);
    g_ptr_array_unref(sweep->left);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Clearing, sweep_clear)

static int get_series(const MrnExportOptions *options)
{
    bool grey = mrn_export_get_int(options, MRN_EXPORT_WEIGHTS_AS, MRN_WEIGHTS_RGBA) == MRN_WEIGHTS_GREY;
    return (mrn_export_has(options, MRN_EXPORT_TILES) ? SERIES_TILES : 0) |
           (mrn_export_has(options, MRN_EXPORT_LODS) ? SERIES_LODS : 0) | (grey ? SERIES_GREY : 0);
}

static char *dup_manifest_path(const Clearing *sweep, int series)
{
    if (sweep->job->format == MRN_FORMAT_FOLDER)
        return g_build_filename(sweep->folder, PRESET_MANIFEST, NULL);
    g_autofree char *base = g_path_get_basename(sweep->job->path);
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA1, base, -1);
    g_autofree char *name =
        g_strconcat(".", strlen(base) > LONGEST_NAME ? digest : base, series & SERIES_TILES ? ".tiles" : "",
                    series & SERIES_LODS ? ".lods" : "", series & SERIES_GREY ? ".grey" : "", ".files", NULL);
    return g_build_filename(sweep->folder, name, NULL);
}

static void list_written(Clearing *sweep)
{
    const MrnExportJob *job = sweep->job;
    for (int i = 0; i < mrn_output_set_count(job->set); i++) {
        MrnOutput *output = mrn_output_set_get(job->set, i);
        const char *path = mrn_output_get_path(output);
        g_autofree char *base = g_path_get_basename(path);
        const char *name = base;
        if (job->format == MRN_FORMAT_FOLDER) {
            g_autofree char *prefix = g_build_filename(job->path, "x", NULL);
            name = path + strlen(prefix) - 1;
        }
        g_hash_table_insert(sweep->written, g_strdup(name), output);
        g_hash_table_add(sweep->settled, g_strdup(name));
    }
}

/* An OBJ with levels of detail and one without share their texture. */
static void spare_other_series(Clearing *sweep)
{
    for (int series = 0; series < N_SERIES && sweep->job->format != MRN_FORMAT_FOLDER; series++) {
        g_autofree char *path = dup_manifest_path(sweep, series);
        g_autoptr(GHashTable) other =
            series == get_series(sweep->job->options) ? NULL : mrn_manifest_read(path);
        g_autoptr(GList) names = other ? g_hash_table_get_keys(other) : NULL;
        for (const GList *name = names; name; name = name->next)
            g_hash_table_add(sweep->settled, g_strdup(name->data));
    }
}

/* A link, or a file that was made read-only, is somebody's doing. */
static bool is_plain_file(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, W_OK) == 0;
}

static void settle(Clearing *sweep, const char *name, bool own, bool misleads)
{
    g_autofree char *path = g_build_filename(sweep->folder, name, NULL);
    g_hash_table_add(sweep->settled, g_strdup(name));
    if (own) {
        mrn_output_set_remove(sweep->job->set, path);
        sweep->removed++;
    } else if (misleads && g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_ptr_array_add(sweep->left, g_filename_display_name(name));
    }
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(a, b);
}

static void sweep_listed(Clearing *sweep, GHashTable *manifest)
{
    /* In order, so that a file comes before its sidecar, which stays if the file does. */
    g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(manifest), compare_names);
    for (const GList *link = names; link; link = link->next) {
        const char *name = link->data;
        if (g_hash_table_contains(sweep->settled, name))
            continue;
        g_autofree char *path = g_build_filename(sweep->folder, name, NULL);
        bool own =
            is_plain_file(path) && mrn_manifest_entry_matches(g_hash_table_lookup(manifest, name), path);
        settle(sweep, name, own, true);
        if (!own && g_file_test(path, G_FILE_TEST_EXISTS))
            g_hash_table_add(sweep->settled, g_strconcat(name, MRN_SIDECAR_SUFFIX, NULL));
    }
}

static bool matches(const char *pattern, const char *name)
{
    return g_regex_match_simple(pattern, name, G_REGEX_RAW | G_REGEX_ANCHORED | G_REGEX_DOLLAR_ENDONLY, 0);
}

/* What release 1 wrote for each preset that it had. */
static bool is_name_of_old_preset(const char *name, const char *preset)
{
    if (g_strcmp0(preset, "terrain3d") == 0)
        return matches("(heightmap|control)\\.exr$", name);
    if (g_strcmp0(preset, "unreal") == 0)
        return matches("(heightmap|weight_\\d+|normals|holes)(" TILE ")?\\.png$", name);
    return preset &&
           matches("(heightmap(" TILE ")?\\.raw(\\.json)?|(splatmap_\\d+|holes)(" TILE ")?\\.png)$", name);
}

static void judge_in_preset(Clearing *sweep, const char *name, const char *old_preset)
{
    if (!matches("(heightmap|control|splatmap_\\d+|weight_\\d+|normals|holes|colormap)(" TILE
                 ")?\\.(png|exr|raw|raw\\.json)$",
                 name))
        return;
    g_autofree char *path = g_build_filename(sweep->folder, name, NULL);
    bool is_tile = matches(".*" TILE, name);
    settle(sweep, name,
           old_preset && (is_tile || is_name_of_old_preset(name, old_preset)) && is_plain_file(path) &&
               mrn_evidence_of_preset(path, sweep->folder, is_tile),
           !mrn_path_has_suffix(name, MRN_SIDECAR_SUFFIX));
}

/* What may follow the stem in the names of an export like this one, up to the extension. */
static char *dup_series_pattern(const MrnExportJob *job)
{
    int series = get_series(job->options);
    bool weights = mrn_export_get_int(job->options, MRN_EXPORT_MAP, MRN_MAP_HEIGHTS) == MRN_MAP_WEIGHTS;
    return g_strconcat(series & SERIES_GREY ? "_\\d+_.+"
                       : weights            ? "(_\\d\\d?)?"
                                            : "",
                       series & SERIES_TILES ? TILE : "", series & SERIES_LODS ? "(_LOD\\d+)?" : "", NULL);
}

static void judge_beside_file(Clearing *sweep, const char *name, bool unlisted_may_be_own)
{
    const MrnExportJob *job = sweep->job;
    g_autofree char *base = g_path_get_basename(job->path);
    g_autofree char *plain = mrn_export_name_companion(base, "", "");
    size_t stem = mrn_path_stem_length(base);
    bool same_stem = strncmp(name, base, stem) == 0;
    if ((!same_stem && !g_str_has_prefix(name, plain)) || g_str_equal(name, base))
        return;

    /* By their endings: the files of the series, their companions, and what other programs add to a raster.
     */
    g_autofree char *series = dup_series_pattern(job);
    g_autofree char *extension = g_regex_escape_string(base + stem, -1);
    g_autofree char *member = g_strdup_printf("%s%s$", series, extension);
    g_autofree char *companion =
        job->format == MRN_FORMAT_OBJ
            ? g_strdup_printf("%s(\\.mtl|_color\\.png)$", series)
            : g_strdup_printf("%s(%s\\.json%s)$", series, extension,
                              job->format == MRN_FORMAT_ASCII_GRID ? "|\\.prj|\\.PRJ" : "");
    g_autofree char *foreign = g_strdup_printf("%s(%s\\.(aux\\.xml|ovr|msk)%s)$", series, extension,
                                               job->format == MRN_FORMAT_PNG    ? "|\\.(pgw|pngw|wld)"
                                               : job->format == MRN_FORMAT_TIFF ? "|\\.(tfw|tifw|wld)"
                                                                                : "");
    const char *rest = name + stem;
    bool is_member = same_stem && matches(member, rest);
    bool is_companion = (same_stem || job->format == MRN_FORMAT_OBJ) && matches(companion, rest);
    if (!is_member && !is_companion && !(same_stem && matches(foreign, rest)))
        return;
    g_autofree char *path = g_build_filename(sweep->folder, name, NULL);
    const char *first = mrn_output_get_path(mrn_output_set_get(job->set, 0));
    settle(sweep, name,
           unlisted_may_be_own && (is_member || is_companion) && is_plain_file(path) &&
               mrn_evidence_of_same_export(path, first),
           !is_companion || mrn_path_has_suffix(name, ".prj"));
}

/* Where there is a manifest, what it does not list is not ours. */
static void sweep_unlisted(Clearing *sweep, bool has_manifest)
{
    bool preset = sweep->job->format == MRN_FORMAT_FOLDER;
    g_autofree char *old_preset = preset && !has_manifest ? mrn_evidence_dup_preset(sweep->folder) : NULL;
    g_autoptr(GDir) folder = g_dir_open(sweep->folder, 0, NULL);
    for (const char *name = NULL; folder && (name = g_dir_read_name(folder));) {
        if (g_hash_table_contains(sweep->settled, name))
            continue;
        if (preset)
            judge_in_preset(sweep, name, old_preset);
        else
            judge_beside_file(sweep, name, !has_manifest);
    }
}

static int compare_elements(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void tell(const Clearing *sweep)
{
    if (sweep->removed > 0)
        mrn_export_note(sweep->job, _("files of an earlier export that were removed: %d"), sweep->removed);
    if (sweep->left->len == 0)
        return;
    g_ptr_array_sort(sweep->left, compare_elements);
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < MIN(sweep->left->len, MOST_NAMED); i++)
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "", (const char *)sweep->left->pdata[i]);
    if (sweep->left->len > MOST_NAMED)
        g_string_append_printf(names, ", … (%u)", sweep->left->len);
    mrn_export_note(sweep->job,
                    _("other programs may take these files for part of this export, but they were changed or "
                      "may not be Moraine's, so they were left: %s"),
                    names->str);
}

/* One file, with or without its sidecar, leaves nothing that would need a list. */
static bool needs_manifest(const Clearing *sweep)
{
    g_autofree char *base = g_path_get_basename(sweep->job->path);
    g_autofree char *sidecar = g_strconcat(base, MRN_SIDECAR_SUFFIX, NULL);
    return (int)g_hash_table_size(sweep->written) >
           g_hash_table_contains(sweep->written, base) + g_hash_table_contains(sweep->written, sidecar);
}

bool mrn_leftovers_clear(const MrnExportJob *job, GError **error)
{
    g_auto(Clearing) sweep = {
        .job = job,
        .folder = job->format == MRN_FORMAT_FOLDER ? g_strdup(job->path) : g_path_get_dirname(job->path),
        .written = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .settled = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .left = g_ptr_array_new_with_free_func(g_free),
    };
    g_autofree char *path = dup_manifest_path(&sweep, get_series(job->options));
    g_autoptr(GHashTable) manifest = mrn_manifest_read(path);
    list_written(&sweep);
    spare_other_series(&sweep);
    if (manifest)
        sweep_listed(&sweep, manifest);
    sweep_unlisted(&sweep, manifest != NULL);
    tell(&sweep);

    if (!needs_manifest(&sweep)) {
        if (manifest)
            mrn_output_set_remove(job->set, path);
        return true;
    }
    /* The file that was asked for is only ever replaced, and may be large. */
    g_autofree char *base = g_path_get_basename(job->path);
    if (job->format != MRN_FORMAT_FOLDER)
        g_hash_table_remove(sweep.written, base);
    return mrn_manifest_write(job->set, path, sweep.written, error);
}
