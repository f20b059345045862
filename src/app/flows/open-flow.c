#include "app/flows/open-flow.h"

#include "app/dialogs.h"
#include "app/flows/recovery-flow.h"
#include "app/flows/save-flow.h"
#include "app/import/import-dialog.h"
#include "app/settings.h"
#include "io/files/source.h"
#include "io/import/import.h"
#include "io/import/picture.h"
#include "io/project/project.h"
#include "terrain/pyramid.h"

/* A larger map is first shown as a preview, of which a part may be chosen. */
#define MOST_SAMPLES_UNASKED ((int64_t)8193 * 8193)

typedef struct {
    MrnFlowContext *context;
    char *path;   /* NULL for the sample */
    char *origin; /* the script that made the terrain, or NULL */
    bool is_first, is_project;
    bool wants_part; /* the import dialog is to be shown in any case */
    bool is_put_off; /* the import dialog gave way to an offer of recovery */
    MrnSavePoint installed;
    bool is_settled; /* the import dialog has been answered, with these: */
    MrnImportOptions options;
    bool unstep;
    MrnTerrain *terrain;
    MrnImportReport report;
    struct stat status; /* of the file, before it was read */
} Opening;

static void opening_clear(void *data)
{
    Opening *opening = data;
    g_free(opening->path);
    g_free(opening->origin);
    mrn_terrain_free(opening->terrain);
    mrn_import_options_clear(&opening->options);
    mrn_import_report_clear(&opening->report);
}

static void opening_release(void *opening)
{
    g_rc_box_release_full(opening, opening_clear);
}

static Opening *opening_new(MrnFlowContext *context, const char *path, bool is_first)
{
    Opening *opening = g_rc_box_new0(Opening);
    *opening = (Opening){context, g_strdup(path), .is_first = is_first,
                         .options.most_samples = MOST_SAMPLES_UNASKED};
    return opening;
}

static void start_loading(Opening *opening);

static void show_import_dialog(Opening *opening, bool offers_other_uses);

/* If no work was restored here, the guesses are still open. */
static void finish_recovery(void *data)
{
    Opening *opening = data;
    MrnSession *session = opening->context->session;
    if (!opening->is_put_off ||
        mrn_session_get_save_point(session).generation != opening->installed.generation)
        return;
    opening->is_first = false;
    opening->terrain = mrn_terrain_copy(mrn_session_get_saved(session));
    show_import_dialog(opening, false);
}

static void install(MrnFlowContext *context, void *data)
{
    Opening *opening = data;
    /* The answer to "Save Changes?" may have written this very project. */
    if (opening->status.st_size > 0 && opening->is_project &&
        mrn_file_has_changed(opening->path, &opening->status)) {
        start_loading(opening_new(context, opening->path, opening->is_first));
        return;
    }
    mrn_session_open(context->session, g_steal_pointer(&opening->terrain), opening->path,
                     opening->is_project);
    if (opening->origin)
        mrn_session_set_origin(context->session, opening->origin);
    /* The first of several files would open as another terrain. */
    if (opening->path && !opening->options.others)
        mrn_settings_add_recent(opening->path);
    g_autofree char *notes =
        opening->is_settled || opening->is_put_off ? NULL : mrn_import_dup_notes(&opening->report);
    if (notes && *notes)
        mrn_session_say(context->session, "%s", notes);
    if (opening->unstep)
        mrn_session_run_named(context->session, "unstep", NULL);
    opening->installed = mrn_session_get_save_point(context->session);
    if (!(opening->is_put_off && opening->is_settled))
        mrn_recovery_flow_offer(context, opening->is_first, finish_recovery, g_rc_box_acquire(opening),
                                opening_release);
}

static bool load(void *data, MrnProgress *progress, GError **error)
{
    Opening *opening = data;
    if (opening->path)
        stat(opening->path, &opening->status);
    opening->terrain = opening->path
                           ? mrn_import(opening->path, &opening->options, &opening->report, progress, error)
                           : mrn_sample_landscape_new(progress, error);
    opening->is_project = g_strcmp0(opening->report.format, "moraine") == 0;
    if (opening->terrain && !mrn_pyramid_prepare(opening->terrain, progress, error))
        g_clear_pointer(&opening->terrain, mrn_terrain_free);
    return opening->terrain;
}

static bool has_ground(MrnFlowContext *context)
{
    return mrn_session_get_save_point(context->session).generation > 0;
}

/* The terrain that a picture could be laid on, or NULL. */
static const MrnTerrain *get_ground(MrnFlowContext *context)
{
    return has_ground(context) ? mrn_session_get_terrain(context->session) : NULL;
}

static void take_choice(MrnImportDialog *dialog, const MrnImportChoice *choice, Opening *opening)
{
    MrnSession *session = opening->context->session;
    const char *stretch = choice->stretch ? "true" : "false";
    opening->is_settled = true;
    if (choice->use == MRN_IMPORT_AS_COLOR_MAP) {
        mrn_session_run_named(session, "color-map", "file", opening->path, "stretch", stretch, NULL);
    } else if (choice->use == MRN_IMPORT_AS_WEIGHTS) {
        g_auto(GStrv) paths = mrn_weights_list_files(opening->path);
        g_autofree char *files = g_strjoinv(";", paths);
        mrn_session_run_named(session, "weights", "files", files, "stretch", stretch, NULL);
    } else if (choice->terrain) {
        opening->unstep = choice->unstep;
        opening->terrain = mrn_terrain_copy(choice->terrain);
        mrn_save_flow_confirm(opening->context, install, g_rc_box_acquire(opening), opening_release);
    } else {
        opening->unstep = choice->unstep;
        mrn_import_options_clear(&opening->options);
        opening->options = mrn_import_options_copy(&choice->options);
        start_loading(g_rc_box_acquire(opening));
    }
}

static gboolean take_refusal(MrnImportDialog *dialog, Opening *opening)
{
    if (opening->is_first)
        start_loading(opening_new(opening->context, NULL, true));
    return FALSE;
}

static void release_with_dialog(void *opening, GClosure *closure)
{
    opening_release(opening);
}

static void show_import_dialog(Opening *opening, bool offers_other_uses)
{
    MrnImportDialog *dialog = mrn_import_dialog_new(GTK_WINDOW(opening->context->window), opening->path,
                                                    &opening->options, opening->terrain, &opening->report,
                                                    offers_other_uses ? get_ground(opening->context) : NULL);
    g_clear_pointer(&opening->terrain, mrn_terrain_free);
    g_signal_connect_data(dialog, "chosen", G_CALLBACK(take_choice), g_rc_box_acquire(opening),
                          release_with_dialog, 0);
    g_signal_connect(dialog, "close-request", G_CALLBACK(take_refusal), opening);
    gtk_window_present(GTK_WINDOW(dialog));
}

/* Work that a crash left behind had its guesses settled long ago, so that is offered first. */
static bool ask_about_guesses(Opening *opening, const GError *error)
{
    bool is_unsure = error ? g_error_matches(error, MRN_ERROR, MRN_ERROR_AMBIGUOUS)
                           : (opening->wants_part && !opening->is_project) ||
                                 mrn_import_dialog_is_needed(&opening->report, get_ground(opening->context));
    if (!is_unsure || opening->is_settled)
        return false;
    /* A preview must never become the terrain. */
    opening->is_put_off = !error && opening->report.step <= 1 && mrn_recovery_flow_has_work(opening->path);
    if (!opening->is_put_off)
        show_import_dialog(opening, has_ground(opening->context));
    return !opening->is_put_off;
}

static void finish_loading(void *data, const GError *error)
{
    Opening *opening = data;
    MrnSession *session = opening->context->session;
    if (ask_about_guesses(opening, error))
        return;
    if (error)
        mrn_dialog_show_error(opening->context->window, _("Could Not Open"), error);
    if (error && opening->is_first && opening->path)
        start_loading(opening_new(opening->context, NULL, true));
    if (!error && !opening->path)
        opening->origin = mrn_sample_dup_script(&mrn_sample_landscape);
    /* Without the sample, the window still needs some ground to show. */
    if (error && !opening->path)
        opening->terrain = mrn_terrain_copy(mrn_session_get_terrain(session));
    /* The sample must not replace a file that was quicker to open. */
    if (opening->terrain && (opening->path || !has_ground(opening->context)))
        mrn_save_flow_confirm(opening->context, install, g_rc_box_acquire(opening), opening_release);
}

/* Takes the reference. */
static void start_loading(Opening *opening)
{
    static const MrnJobType type = {
        .work = load,
        .done = finish_loading,
        .free = opening_release,
    };
    mrn_session_start_job(opening->context->session, &type, _("Opening"), opening);
}

static const char *get_local_path(MrnFlowContext *context, GFile *file)
{
    if (!g_file_peek_path(file)) {
        g_autofree char *uri = g_file_get_uri(file);
        g_autoptr(GError) error = NULL;
        mrn_fail(&error, MRN_ERROR_UNSUPPORTED, _("%s: only local files can be opened"), uri);
        mrn_dialog_show_error(context->window, _("Could Not Open"), error);
    }
    return g_file_peek_path(file);
}

void mrn_open_flow_start(MrnFlowContext *context, GFile *file)
{
    start_loading(opening_new(context, file ? get_local_path(context, file) : NULL, true));
}

/* `paths` end in NULL. Projects are not joined, so the first file opens alone if any is one. */
static void open_paths(MrnFlowContext *context, const char *const *paths, bool wants_part)
{
    if (!paths[0])
        return;
    Opening *opening = opening_new(context, paths[0], false);
    bool are_tiles = paths[1] != NULL;
    for (const char *const *path = paths; *path; path++)
        are_tiles &= !mrn_path_has_suffix(*path, MRN_PROJECT_SUFFIX);
    opening->options.others = are_tiles ? g_strdupv((char **)paths + 1) : NULL;
    opening->options.most_samples = wants_part ? MRN_PREVIEW_SAMPLES : MOST_SAMPLES_UNASKED;
    opening->wants_part = wants_part;
    start_loading(opening);
}

static void open_path(const char *path, void *context)
{
    open_paths(context, (const char *const[]){path, NULL}, false);
}

static void open_part(const char *path, void *context)
{
    open_paths(context, (const char *const[]){path, NULL}, true);
}

void mrn_open_flow_open_file(MrnFlowContext *context, GFile *file)
{
    open_path(get_local_path(context, file), context);
}

void mrn_open_flow_open_files(MrnFlowContext *context, const GSList *files)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new();
    for (; files; files = files->next) {
        g_ptr_array_add(paths, (void *)get_local_path(context, files->data));
        if (!paths->pdata[paths->len - 1])
            return;
    }
    g_ptr_array_add(paths, NULL);
    open_paths(context, (const char *const *)paths->pdata, false);
}

static MrnFileRequest request_terrain(const char *title)
{
    static const char *const suffixes[] = {
        "moraine", "png", "jpg", "jpeg", "bmp", "tga", "pgm", "tif", "tiff", "exr",  "raw", "r8",
        "r16",     "r32", "hgt", "zip",  "asc", "xyz", "ter", "bt",  "dt0",  "dt1",  "dt2", "dem",
        "img",     "ppm", "gif", "webp", "f32", "csv", "gz",  "txt", "tar",  "tgz",  "7z",  "xz",
        "bz2",     "zst", "vrt", "bil",  "flt", "hdr", "nc",  "grd", "jp2",  "gpkg", "hf2", "hfz",
        "cub",     "lbl", "pfm", "las",  "laz", "obj", "stl", "ply", "glb",  "gltf", "fbx", NULL};
    return (MrnFileRequest){title, GTK_FILE_CHOOSER_ACTION_OPEN, .filter_name = _("Terrains and Heightmaps"),
                            .suffixes = suffixes};
}

static void open_files(const GSList *files, void *context)
{
    mrn_open_flow_open_files(context, files);
}

void mrn_open_flow_choose(MrnFlowContext *context)
{
    MrnFileRequest request = request_terrain(_("Open Terrain"));
    mrn_dialog_choose_files(context->window, &request, open_files, context);
}

void mrn_open_flow_choose_part(MrnFlowContext *context)
{
    MrnFileRequest request = request_terrain(_("Open Part of a Map"));
    mrn_dialog_choose_file(context->window, &request, open_part, context, NULL);
}

void mrn_open_flow_choose_folder(MrnFlowContext *context)
{
    mrn_dialog_choose_file(
        context->window, &(MrnFileRequest){_("Open Folder of Tiles"), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER},
        open_path, context, NULL);
}

void mrn_open_flow_replace(MrnFlowContext *context, MrnTerrain *terrain, const MrnSample *sample)
{
    Opening *opening = opening_new(context, NULL, false);
    opening->terrain = terrain;
    opening->origin = mrn_sample_dup_script(sample);
    mrn_save_flow_confirm(context, install, opening, opening_release);
}
