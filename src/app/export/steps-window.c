#include "app/export/steps-window.h"

#include <string.h>

#define WINDOW_KEY "mrn-steps-window"
#define STEP_INDENT 24
#define GAP 10

static GtkWidget *new_label(const char *text, const char *css_class)
{
    g_autofree char *flowing = g_strdelimit(g_strdup(text), "\n", ' ');
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", flowing, "xalign", 0.0f, "yalign", 0.0f, "wrap", TRUE,
                     "wrap-mode", PANGO_WRAP_WORD_CHAR, "selectable", TRUE, "focusable", FALSE, NULL);
    /* A hyphen in a broken path would be typed along with it. */
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
    gtk_label_set_attributes(GTK_LABEL(label), attributes);
    if (css_class)
        gtk_widget_add_css_class(label, css_class);
    return label;
}

static GtkWidget *new_marked(const char *mark, const char *text, int indent)
{
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "margin-start", indent, NULL);
    gtk_box_append(GTK_BOX(box),
                   g_object_new(GTK_TYPE_LABEL, "label", mark, "xalign", 0.0f, "yalign", 0.0f,
                                "width-request", indent ? STEP_INDENT * 2 / 3 : STEP_INDENT, NULL));
    GtkWidget *label = new_label(text, NULL);
    gtk_widget_set_hexpand(label, TRUE);
    gtk_box_append(GTK_BOX(box), label);
    return box;
}

static void attach_field(GtkGrid *grid, int row, const MrnStep *step)
{
    if (step->name)
        gtk_grid_attach(
            grid, g_object_new(GTK_TYPE_LABEL, "label", step->name, "xalign", 0.0f, "yalign", 0.0f, NULL), 0,
            row, 1, 1);
    gtk_grid_attach(grid, new_label(step->text, "heading"), step->name != NULL, row, step->name ? 1 : 2, 1);
}

static void attach_cells(GtkGrid *grid, int row, const MrnStep *step)
{
    g_auto(GStrv) cells = g_strsplit(step->text, "\t", -1);
    for (int i = 0; cells[i]; i++)
        gtk_grid_attach(grid, new_label(cells[i], row == 0 ? "dim-label" : NULL), i, row, 1, 1);
}

/* Of the pieces from `*next` on that are of one kind. */
static GtkWidget *new_table(const MrnSteps *steps, guint *next)
{
    const MrnStep *pieces = (const MrnStep *)steps->pieces->data;
    MrnStepKind kind = pieces[*next].kind;
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 2 * GAP, "row-spacing", 2, "margin-start",
                                 kind == MRN_STEP_FIELD ? STEP_INDENT + GAP : 0, NULL);
    for (int row = 0; *next < steps->pieces->len && pieces[*next].kind == kind; row++, ++*next)
        (kind == MRN_STEP_FIELD ? attach_field : attach_cells)(grid, row, &pieces[*next]);
    return GTK_WIDGET(grid);
}

static GtkWidget *new_text(const MrnStep *step, bool in_list)
{
    g_autofree char *number = g_strdup_printf("%d.", step->number);
    switch (step->kind) {
    case MRN_STEP_HEADING:
        return new_label(step->text, "title-4");
    case MRN_STEP_NUMBERED:
        return new_marked(number, step->text, 0);
    case MRN_STEP_POINT:
        return new_marked("•", step->text, STEP_INDENT);
    default:
        return in_list ? new_marked("", step->text, 0) : new_label(step->text, NULL);
    }
}

static void add_pieces(GtkBox *box, const MrnSteps *steps)
{
    bool in_list = false;
    for (guint next = 1; next < steps->pieces->len;) {
        const MrnStep *step = &g_array_index(steps->pieces, MrnStep, next);
        if (step->kind == MRN_STEP_FIELD || step->kind == MRN_STEP_ROW) {
            gtk_box_append(box, new_table(steps, &next));
            continue;
        }
        bool is_apart = step->kind == MRN_STEP_HEADING || step->kind == MRN_STEP_PARAGRAPH;
        in_list = step->kind == MRN_STEP_NUMBERED || (in_list && !is_apart);
        GtkWidget *text = new_text(step, in_list);
        if (next++ > 1 && (is_apart || step->kind == MRN_STEP_NUMBERED))
            gtk_widget_set_margin_top(text, step->kind == MRN_STEP_HEADING ? GAP : GAP / 2);
        gtk_box_append(box, text);
    }
}

static void open_folder(GtkWidget *button, const char *uri)
{
    gtk_show_uri(GTK_WINDOW(gtk_widget_get_root(button)), uri, GDK_CURRENT_TIME);
}

static void free_uri(void *uri, GClosure *closure)
{
    g_free(uri);
}

static void forget(GtkWindow *window, GObject *parent)
{
    if (g_object_get_data(parent, WINDOW_KEY) == window)
        g_object_set_data(parent, WINDOW_KEY, NULL);
}

GtkWindow *mrn_steps_window_present(GtkWindow *parent, const MrnSteps *steps, const char *folder)
{
    GtkWindow *earlier = g_object_get_data(G_OBJECT(parent), WINDOW_KEY);
    if (earlier)
        gtk_window_destroy(earlier);
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource("/org/moraine/Moraine/ui/steps-window.ui");
    GtkWindow *window = GTK_WINDOW(gtk_builder_get_object(builder, "window"));
    gtk_window_set_title(window, g_array_index(steps->pieces, MrnStep, 0).text);
    add_pieces(GTK_BOX(gtk_builder_get_object(builder, "pieces")), steps);

    g_autoptr(GFile) file = g_file_new_for_path(folder);
    g_signal_connect_data(gtk_builder_get_object(builder, "open"), "clicked", G_CALLBACK(open_folder),
                          g_file_get_uri(file), free_uri, 0);
    g_object_set_data(G_OBJECT(parent), WINDOW_KEY, window);
    g_signal_connect_object(window, "unrealize", G_CALLBACK(forget), parent, 0);
    gtk_window_set_transient_for(window, parent);
    gtk_window_set_focus(window, GTK_WIDGET(gtk_builder_get_object(builder, "scroller")));
    gtk_window_present(window);
    return window;
}
