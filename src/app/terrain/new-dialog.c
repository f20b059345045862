#include "app/terrain/new-dialog.h"

#include "app/controls/labeled-row.h"
#include "app/controls/parameter-controls.h"
#include "app/flows/open-flow.h"
#include "app/terrain/thumbnail.h"
#include "base/number.h"
#include "io/presets/folder.h"
#include "ops/nature/parameters.h"
#include "terrain/pyramid.h"

/* The landforms, and flat ground after them. */
#define N_TILES (MRN_N_LANDFORMS + 1)
#define FLAT_TILE MRN_N_LANDFORMS
#define TILES_A_ROW 4
#define TILE_SIDE 128
/* A scale of the erosion, so that a thumbnail has the valleys of the full terrain. */
#define THUMBNAIL_SIDE 257
#define PROGRESS_MILLISECONDS 100

struct _MrnNewDialog {
    GtkWindow parent;
    GtkGrid *tiles;
    GtkDropDown *target;
    MrnParameterControls *controls;
    GtkWidget *choices, *create;
    GtkLabel *status;
    GtkProgressBar *progress;
    GtkToggleButton *buttons[N_TILES];
    GtkPicture *pictures[N_TILES];

    MrnFlowContext *context;
    MrnOperation *settings;
    unsigned stale; /* a bit for each tile whose picture is out of date */
    MrnJob *drawing, *making;
    guint progress_timer;
};

G_DEFINE_FINAL_TYPE(MrnNewDialog, mrn_new_dialog, GTK_TYPE_WINDOW)

static const MrnParameter parameters[] = {
    {.name = "size",
     .label = N_("Size"),
     .help = N_("Samples from west to east, and from north to south"),
     .type = MRN_TYPE_SIZE,
     .unit = MRN_UNIT_SAMPLES,
     .min = MRN_MIN_SIDE,
     .max = MRN_MAX_SIDE,
     .fallback = "1025x1025",
     .slider = {.min = 65, .max = MRN_MAX_SIDE, .logarithmic = true}},
    {.name = "spacing",
     .label = N_("Spacing"),
     .help = N_("The distance between samples"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = 0.001,
     .max = 10000,
     .fallback = "4",
     .slider = {.min = 0.1, .max = 100, .logarithmic = true}},
    {.name = "range",
     .label = N_("Height range"),
     .help = N_("The heights of black and white"),
     .type = MRN_TYPE_RANGE,
     .unit = MRN_UNIT_METRES,
     .min = -1e6,
     .max = 1e6,
     .fallback = "0:600",
     .slider = {.min = -1000, .max = 4000}},
    MRN_SEED_PARAMETER,
    {.name = "erode",
     .label = N_("Erode"),
     .help = N_("Rivers cut valleys and leave sediment."),
     .type = MRN_TYPE_BOOLEAN,
     .fallback = "true"},
    {.name = "texture",
     .label = N_("Add materials"),
     .help = N_("Materials and rules that suit the landscape"),
     .type = MRN_TYPE_BOOLEAN,
     .fallback = "true"},
    {0},
};

/* Never run: it only lets the usual controls edit these parameters. */
static const MrnOperationType settings_type = {
    .name = "new",
    .group = MRN_GROUP_DOCUMENT,
    .parameters = parameters,
};

typedef struct {
    MrnNewDialog *dialog; /* NULL once it has closed */
    MrnSample sample;
    int tile;
    GdkTexture *picture;
    MrnTerrain *terrain;
} Order;

static void free_order(void *data)
{
    Order *order = data;
    g_clear_object(&order->picture);
    mrn_terrain_free(order->terrain);
    g_free(order);
}

static MrnSample read_sample(MrnNewDialog *self, int tile)
{
    const double *size = mrn_operation_get(self->settings, "size")->numbers;
    const double *range = mrn_operation_get(self->settings, "range")->numbers;
    return (MrnSample){
        .width = (int)size[0],
        .height = (int)size[1],
        .spacing = mrn_operation_get_number(self->settings, "spacing"),
        .range_min = range[0],
        .range_max = range[1],
        .flat = tile == FLAT_TILE,
        .kind = tile == FLAT_TILE ? MRN_LANDFORM_PLAINS : (MrnLandformKind)tile,
        .seed = mrn_operation_get_int(self->settings, "seed"),
        .eroded = mrn_operation_get_int(self->settings, "erode"),
        .textured = mrn_operation_get_int(self->settings, "texture"),
    };
}

static int chosen_tile(MrnNewDialog *self)
{
    int tile = 0;
    while (tile < N_TILES - 1 && !gtk_toggle_button_get_active(self->buttons[tile]))
        tile++;
    return tile;
}

static MrnJob *start_order(MrnNewDialog *self, int tile, const MrnJobType *type, MrnJobEndFunc ended)
{
    Order *order = g_new(Order, 1);
    *order = (Order){self, read_sample(self, tile), tile};
    return mrn_job_start(type, NULL, order, ended, NULL);
}

static void abandon(MrnJob **job)
{
    if (!*job)
        return;
    ((Order *)(*job)->data)->dialog = NULL;
    mrn_progress_cancel(&(*job)->progress);
    *job = NULL;
}

static bool draw_picture(void *data, MrnProgress *progress, GError **error)
{
    Order *order = data;
    order->picture = mrn_thumbnail_new(&order->sample, THUMBNAIL_SIDE, progress, error);
    return order->picture;
}

static void take_picture(MrnJob *job, void *unused);

static void draw_next_picture(MrnNewDialog *self)
{
    static const MrnJobType type = {
        .work = draw_picture,
        .free = free_order,
    };
    if (self->drawing || self->making || !self->stale)
        return;
    int tile = self->stale & (1u << chosen_tile(self)) ? chosen_tile(self) : g_bit_nth_lsf(self->stale, -1);
    self->stale &= ~(1u << tile);
    self->drawing = start_order(self, tile, &type, take_picture);
}

static void take_picture(MrnJob *job, void *unused)
{
    const Order *order = job->data;
    MrnNewDialog *self = order->dialog;
    if (!self)
        return;
    self->drawing = NULL;
    gtk_picture_set_paintable(self->pictures[order->tile], GDK_PAINTABLE(order->picture));
    draw_next_picture(self);
}

static void show_status(MrnNewDialog *self, const char *text, bool is_error)
{
    gtk_label_set_label(self->status, text);
    gtk_widget_set_css_classes(GTK_WIDGET(self->status),
                               (const char *[]){is_error ? "error" : "dim-label", NULL});
}

/* What is too large to erode may still do as dunes, or flat. */
static void check_choice(MrnNewDialog *self)
{
    MrnSample sample = read_sample(self, chosen_tile(self));
    g_autoptr(GError) error = NULL;
    mrn_sample_check(&sample, &error);
    g_autofree char *extent = g_strdup_printf(_("%.6g × %.6g m"), (sample.width - 1) * sample.spacing,
                                              (sample.height - 1) * sample.spacing);
    show_status(self, error ? error->message : extent, error);
    gtk_widget_set_sensitive(self->create, !error);
}

/* NULL for the first row, which is for no program in particular. */
static const MrnPreset *get_target(MrnNewDialog *self)
{
    guint row = gtk_drop_down_get_selected(self->target);
    for (int i = 0; i < mrn_preset_count(); i++)
        if (mrn_preset_get(i)->start.side > 0 && --row == 0)
            return mrn_preset_get(i);
    return NULL;
}

static void list_targets(MrnNewDialog *self)
{
    g_autoptr(GtkStringList) labels = gtk_string_list_new((const char *[]){_("Any program"), NULL});
    for (int i = 0; i < mrn_preset_count(); i++)
        if (mrn_preset_get(i)->start.side > 0)
            gtk_string_list_append(labels, mrn_preset_get(i)->label);
    gtk_drop_down_set_model(self->target, G_LIST_MODEL(labels));
}

/* The program stays named for as long as it would take the terrain as it is. */
static void check_target(MrnNewDialog *self)
{
    const MrnPreset *preset = get_target(self);
    MrnSample sample = read_sample(self, FLAT_TILE);
    if (preset && !mrn_preset_takes_as_it_is(preset, sample.width, sample.height, sample.spacing))
        gtk_drop_down_set_selected(self->target, 0);
}

static void take_settings(MrnNewDialog *self)
{
    check_target(self);
    check_choice(self);
    MrnSample sample = read_sample(self, FLAT_TILE);
    self->stale = sample.range_max > sample.range_min ? (1u << N_TILES) - 1 : 0;
    draw_next_picture(self);
}

static void show_settings(MrnNewDialog *self)
{
    mrn_parameter_controls_bind(self->controls, self->settings,
                                mrn_session_get_terrain(self->context->session), "*");
    take_settings(self);
}

static void take_target(MrnNewDialog *self)
{
    const MrnPreset *preset = get_target(self);
    if (!preset || !self->context)
        return;
    const MrnPresetStart *start = &preset->start;
    g_autofree char *size = mrn_numbers_dup_pair(start->side, 'x', start->side);
    g_autofree char *range = mrn_numbers_dup_pair(start->range_min, ':', start->range_max);
    mrn_operation_set(self->settings, "size", size, NULL);
    mrn_operation_set(self->settings, "spacing", mrn_number_text(start->spacing).text, NULL);
    mrn_operation_set(self->settings, "range", range, NULL);
    show_settings(self);
}

static bool make_terrain(void *data, MrnProgress *progress, GError **error)
{
    Order *order = data;
    order->terrain = mrn_sample_new(&order->sample, progress, error);
    return order->terrain && mrn_pyramid_prepare(order->terrain, progress, error);
}

static gboolean show_progress(void *data)
{
    MrnNewDialog *self = data;
    gtk_progress_bar_set_fraction(self->progress, mrn_progress_get_fraction(&self->making->progress));
    return G_SOURCE_CONTINUE;
}

static void show_making(MrnNewDialog *self)
{
    gtk_widget_set_sensitive(self->choices, !self->making);
    gtk_widget_set_sensitive(self->create, !self->making);
    gtk_widget_set_opacity(GTK_WIDGET(self->progress), self->making != NULL);
    gtk_progress_bar_set_fraction(self->progress, 0);
    g_clear_handle_id(&self->progress_timer, g_source_remove);
    if (self->making)
        self->progress_timer = g_timeout_add(PROGRESS_MILLISECONDS, show_progress, self);
}

static void take_terrain(MrnJob *job, void *unused)
{
    Order *order = job->data;
    MrnNewDialog *self = order->dialog;
    if (!self)
        return;
    self->making = NULL;
    show_making(self);
    if (job->error) {
        show_status(self, job->error->message, true);
        draw_next_picture(self);
        return;
    }
    MrnFlowContext *context = self->context;
    gtk_window_destroy(GTK_WINDOW(self));
    mrn_open_flow_replace(context, g_steal_pointer(&order->terrain), &order->sample);
}

static void create(MrnNewDialog *self)
{
    static const MrnJobType type = {
        .work = make_terrain,
        .free = free_order,
    };
    /* A number that is still being typed is handed in when its entry loses the focus. */
    gtk_widget_grab_focus(self->create);
    if (self->making || !gtk_widget_get_sensitive(self->create))
        return;
    self->making = start_order(self, chosen_tile(self), &type, take_terrain);
    show_making(self);
}

static void add_tile(MrnNewDialog *self, int tile)
{
    const char *label = tile == FLAT_TILE ? _("Flat") : _(mrn_landform_choices[tile].label);
    /* An overlay does not measure its picture, which would ask for all its pixels. */
    GtkWidget *frame =
        g_object_new(GTK_TYPE_OVERLAY, "width-request", TILE_SIDE, "height-request", TILE_SIDE, NULL);
    self->pictures[tile] = GTK_PICTURE(gtk_picture_new());
    gtk_overlay_add_overlay(GTK_OVERLAY(frame), GTK_WIDGET(self->pictures[tile]));
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 4);
    gtk_box_append(GTK_BOX(box), frame);
    gtk_box_append(GTK_BOX(box), gtk_label_new(label));
    self->buttons[tile] = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "child", box, "has-frame", FALSE, "active",
                                       tile == 0, "group", tile ? self->buttons[0] : NULL, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(self->buttons[tile]), "landform");
    g_signal_connect_swapped(self->buttons[tile], "toggled", G_CALLBACK(check_choice), self);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->buttons[tile]), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                   -1);
    gtk_grid_attach(self->tiles, GTK_WIDGET(self->buttons[tile]), tile % TILES_A_ROW, tile / TILES_A_ROW, 1,
                    1);
}

MrnNewDialog *mrn_new_dialog_present(MrnFlowContext *context)
{
    MrnNewDialog *self = g_object_new(MRN_TYPE_NEW_DIALOG, "transient-for", context->window, NULL);
    self->context = context;
    show_settings(self);
    gtk_window_present(GTK_WINDOW(self));
    return self;
}

static void mrn_new_dialog_init(MrnNewDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->settings = mrn_operation_new(&settings_type);
    list_targets(self);
    for (int tile = 0; tile < N_TILES; tile++)
        add_tile(self, tile);
    gtk_window_set_focus(GTK_WINDOW(self), self->create);
}

/* Disposal can come long after closing, and a terrain must not arrive in between. */
static void stop_work(MrnNewDialog *self)
{
    abandon(&self->drawing);
    abandon(&self->making);
    g_clear_handle_id(&self->progress_timer, g_source_remove);
    g_signal_handlers_disconnect_by_data(self->controls, self);
}

static void mrn_new_dialog_finalize(GObject *object)
{
    MrnNewDialog *self = MRN_NEW_DIALOG(object);
    mrn_operation_free(self->settings);
    G_OBJECT_CLASS(mrn_new_dialog_parent_class)->finalize(object);
}

static void mrn_new_dialog_class_init(MrnNewDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = mrn_new_dialog_finalize;
    g_type_ensure(MRN_TYPE_LABELED_ROW);
    g_type_ensure(MRN_TYPE_PARAMETER_CONTROLS);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/new-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnNewDialog, tiles);
    gtk_widget_class_bind_template_child(widget_class, MrnNewDialog, target);
    gtk_widget_class_bind_template_child(widget_class, MrnNewDialog, controls);
    gtk_widget_class_bind_template_child(widget_class, MrnNewDialog, choices);
    gtk_widget_class_bind_template_child(widget_class, MrnNewDialog, create);
    gtk_widget_class_bind_template_child(widget_class, MrnNewDialog, status);
    gtk_widget_class_bind_template_child(widget_class, MrnNewDialog, progress);
    gtk_widget_class_bind_template_callback(widget_class, take_settings);
    gtk_widget_class_bind_template_callback(widget_class, take_target);
    gtk_widget_class_bind_template_callback(widget_class, create);
    gtk_widget_class_bind_template_callback(widget_class, stop_work);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}
