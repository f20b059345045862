#include "app/dialogs.h"

#include "app/settings.h"
#include "base/error.h"

typedef struct {
    GtkWidget *parent; /* weak */
    MrnAnswerFunc answer;
    MrnFileFunc chosen;
    MrnFilesFunc all_chosen;
    void *data;
    GDestroyNotify free;
} Reply;

static Reply *reply_new(GtkWidget *parent, void *data, GDestroyNotify free)
{
    Reply *reply = g_new0(Reply, 1);
    g_set_weak_pointer(&reply->parent, parent);
    reply->data = data;
    reply->free = free;
    return reply;
}

static void reply_free(void *data, GClosure *closure)
{
    Reply *reply = data;
    g_clear_weak_pointer(&reply->parent);
    if (reply->free)
        reply->free(reply->data);
    g_free(reply);
}

static void take_answer(GtkWindow *dialog, int response, Reply *reply)
{
    G_GNUC_UNUSED g_autoptr(GtkWindow) held = g_object_ref(dialog);
    /* The answer may destroy the parent, which the click still in progress would outlive. */
    gtk_widget_set_visible(GTK_WIDGET(dialog), FALSE);
    gtk_window_set_transient_for(dialog, NULL);
    if (reply->parent && reply->answer)
        reply->answer(MAX(response, 0), reply->data);
    gtk_window_destroy(dialog);
}

void mrn_dialog_ask(GtkWidget *parent, const MrnQuestion *question, MrnAnswerFunc answer, void *data,
                    GDestroyNotify free)
{
    g_autofree char *detail = g_utf8_make_valid(question->detail, -1);
    GtkDialog *dialog =
        g_object_new(GTK_TYPE_MESSAGE_DIALOG, "transient-for", gtk_widget_get_root(parent), "modal", TRUE,
                     "destroy-with-parent", TRUE, "text", question->title, "secondary-text", detail, NULL);
    for (int index = 0; question->buttons[index]; index++) {
        GtkWidget *button = gtk_dialog_add_button(dialog, question->buttons[index], index);
        if (index > 0 && index == question->destructive)
            gtk_widget_add_css_class(button, "destructive-action");
        else if (index > 0 && !question->buttons[index + 1])
            gtk_widget_add_css_class(button, "suggested-action");
        if (index == 0 || index != question->destructive) {
            gtk_dialog_set_default_response(dialog, index);
            gtk_window_set_focus(GTK_WINDOW(dialog), button);
        }
    }
    Reply *reply = reply_new(parent, data, free);
    reply->answer = answer;
    g_signal_connect_data(dialog, "response", G_CALLBACK(take_answer), reply, reply_free, 0);
    gtk_window_present(GTK_WINDOW(dialog));
}

void mrn_dialog_show_error(GtkWidget *parent, const char *title, const GError *error)
{
    if (!g_error_matches(error, MRN_ERROR, MRN_ERROR_CANCELLED))
        mrn_dialog_ask(parent, &(MrnQuestion){title, error->message, {_("_Close")}}, NULL, NULL, NULL);
}

static void take_file(GtkFileChooser *chooser, int response, Reply *reply)
{
    g_autoptr(GListModel) list = response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_files(chooser) : NULL;
    g_autoslist(GFile) files = NULL;
    for (guint i = list ? g_list_model_get_n_items(list) : 0; i-- > 0;)
        files = g_slist_prepend(files, g_list_model_get_item(list, i));
    GFile *file = files ? files->data : NULL;
    g_autoptr(GFile) folder = file ? g_file_get_parent(file) : NULL;
    if (folder) {
        g_autoptr(GSettings) settings = mrn_settings_new();
        g_autofree char *uri = g_file_get_uri(folder);
        g_settings_set_string(settings, "last-folder", uri);
    }
    if (reply->parent && reply->all_chosen)
        reply->all_chosen(files, reply->data);
    else if (reply->parent)
        reply->chosen(file ? g_file_peek_path(file) : NULL, reply->data);
    g_object_unref(chooser);
}

static void add_filters(GtkFileChooser *chooser, const MrnFileRequest *request)
{
    g_autoptr(GtkFileFilter) known = gtk_file_filter_new();
    gtk_file_filter_set_name(known, request->filter_name);
    for (const char *const *suffix = request->suffixes; *suffix; suffix++)
        gtk_file_filter_add_suffix(known, *suffix);
    gtk_file_chooser_add_filter(chooser, known);
    g_autoptr(GtkFileFilter) all = gtk_file_filter_new();
    gtk_file_filter_set_name(all, _("All Files"));
    gtk_file_filter_add_pattern(all, "*");
    gtk_file_chooser_add_filter(chooser, all);
}

static void show_chooser(GtkWidget *parent, const MrnFileRequest *request, Reply *reply)
{
    /* Nothing else holds a native dialog, so this reference lasts until the response. */
    GtkFileChooserNative *native = gtk_file_chooser_native_new(
        request->title, GTK_WINDOW(gtk_widget_get_root(parent)), request->action, request->accept, NULL);
    GtkFileChooser *chooser = GTK_FILE_CHOOSER(native);
    if (request->suffixes)
        add_filters(chooser, request);
    g_autoptr(GSettings) settings = mrn_settings_new();
    g_autofree char *last = g_settings_get_string(settings, "last-folder");
    g_autoptr(GFile) folder =
        request->folder ? g_file_new_for_path(request->folder) : g_file_new_for_uri(last);
    if (g_file_is_native(folder) && g_file_query_exists(folder, NULL))
        gtk_file_chooser_set_current_folder(chooser, folder, NULL);
    if (request->name)
        gtk_file_chooser_set_current_name(chooser, request->name);

    gtk_file_chooser_set_select_multiple(chooser, reply->all_chosen != NULL);
    g_signal_connect_data(native, "response", G_CALLBACK(take_file), reply, reply_free, 0);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(native), TRUE);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(native));
}

void mrn_dialog_choose_file(GtkWidget *parent, const MrnFileRequest *request, MrnFileFunc chosen, void *data,
                            GDestroyNotify free)
{
    Reply *reply = reply_new(parent, data, free);
    reply->chosen = chosen;
    show_chooser(parent, request, reply);
}

void mrn_dialog_choose_files(GtkWidget *parent, const MrnFileRequest *request, MrnFilesFunc chosen,
                             void *data)
{
    Reply *reply = reply_new(parent, data, NULL);
    reply->all_chosen = chosen;
    show_chooser(parent, request, reply);
}
