#include "app/flows/export-flow.h"

#include "app/dialogs.h"
#include "io/export.h"

typedef struct {
    MrnWindow *window;
    char *path;
    MrnTerrain *terrain;
} Exporting;

static void exporting_free(void *data)
{
    Exporting *exporting = data;
    g_free(exporting->path);
    mrn_terrain_free(exporting->terrain);
    g_free(exporting);
}

static bool write_files(void *data, MrnProgress *progress, GError **error)
{
    const Exporting *exporting = data;
    return mrn_export(exporting->terrain, exporting->path, NULL, NULL, progress, error);
}

static void finish(void *data, const GError *error)
{
    const Exporting *exporting = data;
    if (error)
        mrn_dialog_show_error(GTK_WIDGET(exporting->window), _("Could Not Export"), error);
}

static void take_path(const char *path, void *window)
{
    static const MrnJobType type = {write_files, finish, exporting_free, .essential = true};
    if (!path)
        return;
    Exporting *exporting = g_new(Exporting, 1);
    *exporting =
        (Exporting){window, g_strdup(path), mrn_session_dup_snapshot(mrn_window_get_session(window))};
    mrn_session_start_job(mrn_window_get_session(window), &type, _("Exporting"), exporting);
}

void mrn_export_flow_start(MrnWindow *window)
{
    mrn_dialog_choose_file(GTK_WIDGET(window),
                           &(MrnFileRequest){_("Export"), GTK_FILE_CHOOSER_ACTION_SAVE, "heights.png"},
                           take_path, window, NULL);
}
