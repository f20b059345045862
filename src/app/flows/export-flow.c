#include "app/flows/export-flow.h"

#include "app/dialogs.h"
#include "app/export/export-dialog.h"
#include "app/export/export-preview.h"
#include "app/export/steps-window.h"
#include "base/number.h"
#include "io/export/export-job.h"
#include "io/export/export.h"
#include "ops/live/evaluate.h"
#include "terrain/layers/cache.h"

#include <string.h>

/* On the window: the last export that the user chose or agreed to there. */
#define AGREED_KEY "mrn-agreed-export"

/* And the steps that were last shown there. */
#define STEPS_KEY "mrn-export-steps"

#define REBUILD_WORD " rebuild="

/* Shared by the dialogs and the job that one export goes through. */
typedef struct {
    MrnFlowContext *context;
    MrnExportOptions options;
    const char *extension; /* "" for a folder */
    int rebuild;           /* how many times as many cells a side the terrain is rebuilt with */
    char *path;
    MrnTerrain *terrain;
    GPtrArray *notes;
    MrnSteps *steps;
    bool is_repeat;
} Exporting;

static void exporting_clear(void *data)
{
    Exporting *exporting = data;
    g_free(exporting->path);
    mrn_terrain_free(exporting->terrain);
    g_ptr_array_unref(exporting->notes);
    mrn_steps_free(exporting->steps);
}

static void exporting_release(void *exporting)
{
    g_rc_box_release_full(exporting, exporting_clear);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Exporting, exporting_release)

static Exporting *exporting_new(MrnFlowContext *context)
{
    Exporting *exporting = g_rc_box_new0(Exporting);
    exporting->context = context;
    exporting->rebuild = 1;
    exporting->steps = mrn_steps_new(true);
    exporting->notes = g_ptr_array_new_with_free_func(g_free);
    return exporting;
}

/* A project keeps its last export as the file's URI, a space, the options, and any REBUILD_WORD with its
 * number. */
static char *describe(const Exporting *exporting)
{
    g_autoptr(GFile) file = g_file_new_for_path(exporting->path);
    g_autofree char *uri = g_file_get_uri(file);
    g_autofree char *options = mrn_export_options_to_text(&exporting->options);
    return g_strconcat(uri, " ", options, exporting->rebuild > 1 ? REBUILD_WORD : NULL,
                       mrn_number_text(exporting->rebuild).text, NULL);
}

/* NULL if there is no last export, or none that makes sense. */
static Exporting *recall(MrnFlowContext *context)
{
    const char *text = mrn_session_get_last_export(context->session);
    const char *space = text ? strchr(text, ' ') : NULL;
    if (!space)
        return NULL;
    g_autofree char *uri = g_strndup(text, (size_t)(space - text));
    g_autoptr(Exporting) exporting = exporting_new(context);
    exporting->path = g_filename_from_uri(uri, NULL, NULL);
    g_auto(GStrv) halves = g_strsplit(space, REBUILD_WORD, 2);
    if (halves[1])
        exporting->rebuild = (int)CLAMP(g_ascii_strtoll(halves[1], NULL, 10), 1, MRN_MOST_REBUILDING);
    if (!exporting->path || !mrn_export_options_parse(&exporting->options, halves[0], NULL) ||
        !mrn_export_check(exporting->path, &exporting->options, NULL) ||
        mrn_export_find_format(exporting->path, &exporting->options) == MRN_FORMAT_PROJECT)
        return NULL;
    return g_steal_pointer(&exporting);
}

static void take_state(void *data)
{
    Exporting *exporting = data;
    exporting->terrain = mrn_session_dup_snapshot(exporting->context->session);
}

static bool write_files(void *data, MrnProgress *progress, GError **error)
{
    const Exporting *exporting = data;
    MrnTerrain *terrain = exporting->terrain;
    int times = exporting->rebuild;
    double share = times == 1 && mrn_layers_find_stale(terrain) < 0 ? 0.0 : 0.8;
    MrnProgress resizing = mrn_progress_part(progress, 0.0, share / 8),
                settling = mrn_progress_part(progress, share / 8, share),
                writing = mrn_progress_part(progress, share, 1.0);
    return mrn_live_resize(terrain, (terrain->width - 1) * times + 1, (terrain->height - 1) * times + 1,
                           &resizing, error) &&
           mrn_live_settle(terrain, &settling, error) &&
           mrn_export_with_steps(terrain, exporting->path, &exporting->options, exporting->notes,
                                 exporting->steps, &writing, error);
}

/* Exporting again brings them up only if there is something new to type. */
static void show_steps(const Exporting *exporting)
{
    GObject *window = G_OBJECT(exporting->context->window);
    g_autofree char *text = mrn_steps_dup_text(exporting->steps);
    const char *steps = strstr(text, "\n1. ");
    if (!exporting->is_repeat || g_strcmp0(steps, g_object_get_data(window, STEPS_KEY)) != 0)
        mrn_steps_window_present(GTK_WINDOW(window), exporting->steps, exporting->path);
    g_object_set_data_full(window, STEPS_KEY, g_strdup(steps), g_free);
}

static void finish_writing(void *data, const GError *error)
{
    const Exporting *exporting = data;
    if (error) {
        mrn_dialog_show_error(exporting->context->window, _("Could Not Export"), error);
        return;
    }
    g_autofree char *name = g_filename_display_basename(exporting->path);
    g_autoptr(GString) message = g_string_new(NULL);
    g_string_printf(message, _("Exported “%s”."), name);
    for (guint i = 0; i < exporting->notes->len; i++) {
        g_autofree char *sentence = mrn_export_dup_sentence(exporting->notes->pdata[i]);
        g_string_append_printf(message, " %s", sentence);
    }
    mrn_session_say(exporting->context->session, "%s", message->str);
    if (exporting->steps->pieces->len > 0)
        show_steps(exporting);
}

static const MrnJobType exporting_job = {
    .begin = take_state,
    .work = write_files,
    .done = finish_writing,
    .free = exporting_release,
    .essential = true,
};

static bool is_being_written(MrnSession *session, const char *path)
{
    const GPtrArray *jobs = mrn_session_get_jobs(session);
    for (guint index = 0; index < jobs->len; index++) {
        const MrnJob *job = jobs->pdata[index];
        if (job->type == &exporting_job && g_str_equal(((const Exporting *)job->data)->path, path))
            return true;
    }
    return false;
}

static void start_writing(Exporting *exporting)
{
    MrnSession *session = exporting->context->session;
    /* Two at once could finish in the wrong order. */
    if (is_being_written(session, exporting->path)) {
        mrn_session_say(session, "%s", _("Still exporting. Try again when that has finished."));
        return;
    }
    char *description = describe(exporting);
    mrn_session_set_last_export(session, description);
    g_object_set_data_full(G_OBJECT(exporting->context->window), AGREED_KEY, description, g_free);
    mrn_session_start_job(session, &exporting_job, _("Exporting"), g_rc_box_acquire(exporting));
}

static void take_answer(int button, void *exporting)
{
    if (button == 1)
        start_writing(exporting);
}

static void ask_first(Exporting *exporting)
{
    g_autofree char *path = g_filename_display_name(exporting->path);
    g_autofree char *detail = g_strdup_printf(_("This replaces any earlier export at “%s”."), path);
    mrn_dialog_ask(exporting->context->window,
                   &(MrnQuestion){_("Export Here?"), detail, {_("_Cancel"), _("_Export")}}, take_answer,
                   g_rc_box_acquire(exporting), exporting_release);
}

/* An engine's files get a folder of their own within the chosen one, unless that is such a folder. */
static char *name_folder(const Exporting *exporting, const char *chosen)
{
    g_autofree char *marker = g_build_filename(chosen, "import.json", NULL);
    if (g_file_test(marker, G_FILE_TEST_EXISTS))
        return g_strdup(chosen);
    g_autofree char *stem = mrn_session_dup_stem(exporting->context->session);
    g_autofree char *plain = mrn_export_plain_name(stem);
    g_autofree char *preset = mrn_export_options_dup_value(&exporting->options, MRN_EXPORT_PRESET);
    g_autofree char *name = g_strconcat(plain, "_", preset, NULL);
    return g_build_filename(chosen, name, NULL);
}

static void take_path(const char *path, void *data)
{
    Exporting *exporting = data;
    const MrnExportOptions *options = &exporting->options;
    if (!path)
        return;
    bool folder = mrn_export_has(options, MRN_EXPORT_PRESET);
    bool complete =
        mrn_export_find_format(path, options) == mrn_export_find_format(exporting->extension, options);
    exporting->path =
        folder ? name_folder(exporting, path) : g_strconcat(path, complete ? "" : exporting->extension, NULL);

    /* A chooser asks only about a file of the very name that was typed. */
    g_autofree char *suffix = g_strconcat(mrn_export_has(options, MRN_EXPORT_TILES) ? "_x0_y0" : "",
                                          mrn_export_has(options, MRN_EXPORT_LODS) ? "_LOD0" : "", NULL);
    g_autofree char *first = mrn_export_derive_path(exporting->path, folder ? "" : suffix, NULL);
    if ((folder || !g_str_equal(first, path)) && g_file_test(first, G_FILE_TEST_EXISTS))
        ask_first(exporting);
    else
        start_writing(exporting);
}

/* Not the name of the file that was opened, which the export would then replace. */
static char *suggest_name(const Exporting *exporting)
{
    MrnSession *session = exporting->context->session;
    g_autofree char *stem = mrn_session_dup_stem(session);
    g_autofree char *map = mrn_export_options_dup_value(&exporting->options, MRN_EXPORT_MAP);
    bool mesh = mrn_format_is_mesh(mrn_export_find_format(exporting->extension, &exporting->options));
    return g_strconcat(stem, mesh ? "" : "_", mesh ? "" : map ? map : "heights", exporting->extension, NULL);
}

static void choose_path(MrnExportDialog *dialog, MrnFlowContext *context)
{
    Exporting *exporting = exporting_new(context);
    exporting->extension = mrn_export_dialog_get_choice(dialog, &exporting->options);
    exporting->rebuild = mrn_export_dialog_get_rebuild(dialog);
    g_autoptr(Exporting) last = recall(context);
    const char *near = last ? last->path : mrn_session_get_path(context->session);
    g_autofree char *folder = near ? g_path_get_dirname(near) : NULL;
    g_autofree char *name = suggest_name(exporting);
    MrnFileRequest request = {_("Export"), GTK_FILE_CHOOSER_ACTION_SAVE, name, folder};
    if (mrn_export_has(&exporting->options, MRN_EXPORT_PRESET))
        request = (MrnFileRequest){_("Export into Folder"), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, NULL,
                                   folder, .accept = _("_Export")};
    mrn_dialog_choose_file(context->window, &request, take_path, exporting, exporting_release);
}

void mrn_export_flow_start(MrnFlowContext *context)
{
    mrn_session_end_stroke(context->session);
    g_autoptr(MrnTerrain) terrain = mrn_session_dup_snapshot(context->session);
    g_autoptr(Exporting) last = recall(context);
    MrnExportDialog *dialog = mrn_export_dialog_new(GTK_WINDOW(context->window), terrain);
    if (last) {
        mrn_export_dialog_restore(dialog, last->path, &last->options);
        mrn_export_dialog_set_rebuild(dialog, last->rebuild);
    }
    g_signal_connect(dialog, "accepted", G_CALLBACK(choose_path), context);
    gtk_window_present(GTK_WINDOW(dialog));
}

void mrn_export_flow_repeat(MrnFlowContext *context)
{
    g_autoptr(Exporting) last = recall(context);
    const char *description = mrn_session_get_last_export(context->session);
    if (last)
        last->is_repeat = true;
    /* A project from elsewhere must not choose where one key press writes. */
    if (!last)
        mrn_export_flow_start(context);
    else if (g_strcmp0(description, g_object_get_data(G_OBJECT(context->window), AGREED_KEY)) != 0)
        ask_first(last);
    else
        start_writing(last);
}
