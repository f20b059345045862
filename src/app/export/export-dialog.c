#include "app/export/export-dialog.h"

#include "app/controls/labeled-row.h"
#include "app/export/export-preview.h"
#include "app/export/export-targets.h"
#include "base/number.h"
#include "io/export/export-job.h"
#include "io/export/maps/map-export.h"
#include "ops/live/evaluate.h"
#include "ops/live/recipe.h"
#include "terrain/layers/layers.h"

#include <math.h>

/* Lets a held spin button or a typed number settle before meshing starts. */
#define SETTLE_MILLISECONDS 150
#define SMALLEST_TEXTURE 512
#define LARGEST_REBUILT 16384

enum {
    DETAIL_ERROR,
    DETAIL_BUDGET,
    DETAIL_GRID
};

enum {
    TEXTURE_AUTOMATIC,
    TEXTURE_NONE,
    TEXTURE_SMALLEST
};

/* One look at the choices, worked out on another thread. */
typedef struct {
    MrnTerrain *terrain;
    const char *extension;
    MrnExportOptions options;
    int side, rebuild;
    MrnProgress progress;
    MrnExportSummary *summary;
    cairo_surface_t *surface;
    GError *error;
} Look;

struct _MrnExportDialog {
    GtkWindow parent_instance;

    GtkListBox *targets;
    GtkDropDown *map, *format, *weights, *normals, *detail, *texture, *size, *fit;
    GtkSwitch *own_range, *solid, *contours, *voids;
    GtkSpinButton *interval;
    GtkSpinButton *azimuth, *altitude, *black, *white, *max_error, *max_triangles, *step, *lods, *base;
    GtkSpinButton *print_width, *exaggeration, *columns, *rows;
    GtkLabel *hint, *headline, *details;
    GtkWidget *preview, *spinner, *accept;

    MrnTerrain *terrain; /* NULL until the controls are ready, and once disposed */
    int target;
    const char *extension;
    MrnExportOptions options;
    GError *error; /* why the controls make no options */
    guint timer;
    Look *look; /* the newest, while it runs; its task owns it */
    cairo_surface_t *surface;
};

G_DEFINE_FINAL_TYPE(MrnExportDialog, mrn_export_dialog, GTK_TYPE_WINDOW)

static guint accepted_signal;

/* Shows or hides the row of a control, and returns `shown`. */
static bool show_row(void *control, bool shown)
{
    gtk_widget_set_visible(gtk_widget_get_parent(control), shown);
    return shown;
}

static void set_text(MrnExportDialog *self, MrnExportOption option, const char *text)
{
    if (!self->error)
        mrn_export_options_set(&self->options, mrn_export_option_get_info(option)->name, text, &self->error);
}

static void set_choice(MrnExportDialog *self, MrnExportOption option, guint choice)
{
    g_auto(GStrv) words = g_strsplit(mrn_export_option_get_info(option)->placeholder, "|", -1);
    set_text(self, option, words[choice]);
}

/* As shown, without what stepping in binary adds. */
static MrnNumberText get_number(GtkSpinButton *button)
{
    double scale = pow(10.0, gtk_spin_button_get_digits(button));
    return mrn_number_text(round(gtk_spin_button_get_value(button) * scale) / scale);
}

static void set_pair(MrnExportDialog *self, MrnExportOption option, GtkSpinButton *first, char separator,
                     GtkSpinButton *second)
{
    g_autofree char *text =
        g_strdup_printf("%s%c%s", get_number(first).text, separator, get_number(second).text);
    set_text(self, option, text);
}

/* The option is left out while the number is `usual`. */
static void offer_number(MrnExportDialog *self, MrnExportOption option, GtkSpinButton *button, bool shown,
                         double usual)
{
    if (show_row(button, shown) && gtk_spin_button_get_value(button) != usual)
        set_text(self, option, get_number(button).text);
}

static void offer_picture_options(MrnExportDialog *self, int map)
{
    if (show_row(self->map, self->target == MRN_TARGET_MAP))
        set_choice(self, MRN_EXPORT_MAP, (guint)map);
    if (show_row(self->weights, map == MRN_MAP_WEIGHTS))
        set_choice(self, MRN_EXPORT_WEIGHTS_AS, gtk_drop_down_get_selected(self->weights));
    if (show_row(self->normals, map == MRN_MAP_NORMALS))
        set_choice(self, MRN_EXPORT_NORMALS, gtk_drop_down_get_selected(self->normals));
    if (show_row(self->azimuth, map == MRN_MAP_HILLSHADE))
        set_pair(self, MRN_EXPORT_SUN, self->azimuth, ':', self->altitude);

    const MrnPreset *preset = mrn_target_get_preset(self->target);
    bool ranged = self->target == MRN_TARGET_HEIGHTMAP || (preset && !preset->own_range);
    bool own = show_row(self->own_range, ranged) && gtk_switch_get_active(self->own_range);
    if (show_row(self->black, show_row(self->white, own)))
        set_pair(self, MRN_EXPORT_OUTPUT_RANGE, self->black, ':', self->white);
}

static void offer_mesh_options(MrnExportDialog *self, bool mesh)
{
    bool print = self->target == MRN_TARGET_PRINT, plain = self->target == MRN_TARGET_MESH;
    int detail = show_row(self->detail, mesh) ? (int)gtk_drop_down_get_selected(self->detail) : -1;
    bool solid = show_row(self->solid, plain) && gtk_switch_get_active(self->solid);
    offer_number(self, MRN_EXPORT_MAX_ERROR, self->max_error, detail == DETAIL_ERROR, NAN);
    offer_number(self, MRN_EXPORT_MAX_TRIANGLES, self->max_triangles, detail == DETAIL_BUDGET, NAN);
    offer_number(self, MRN_EXPORT_STEP, self->step, detail == DETAIL_GRID, NAN);
    offer_number(self, MRN_EXPORT_LODS, self->lods, mesh && !print, 1);
    offer_number(self, MRN_EXPORT_BASE, self->base, solid || print, NAN);
    offer_number(self, MRN_EXPORT_PRINT_WIDTH, self->print_width, print, NAN);
    offer_number(self, MRN_EXPORT_EXAGGERATION, self->exaggeration, print || plain, 1);
}

/* Shows the controls that matter, and turns just those into options. */
static void gather_options(MrnExportDialog *self)
{
    const MrnTargetFormat *format =
        mrn_target_get_formats(self->target) + gtk_drop_down_get_selected(self->format);
    g_clear_error(&self->error);
    self->options = (MrnExportOptions){0};
    self->extension = format->extension;
    const MrnPreset *preset = mrn_target_get_preset(self->target);
    show_row(self->format, !preset);
    if (preset)
        set_text(self, MRN_EXPORT_PRESET, preset->name);
    if (show_row(self->fit, preset && preset->fixed_map) &&
        gtk_drop_down_get_selected(self->fit) != MRN_FIT_STRETCH)
        set_choice(self, MRN_EXPORT_FIT, gtk_drop_down_get_selected(self->fit));
    if (format->depth)
        set_text(self, MRN_EXPORT_DEPTH, format->depth);

    MrnExportFormat kind = mrn_export_find_format(format->extension, &self->options);
    int map = self->target == MRN_TARGET_MAP ? MRN_MAP_WEIGHTS + (int)gtk_drop_down_get_selected(self->map)
                                             : MRN_MAP_HEIGHTS;
    offer_picture_options(self, map);
    if (show_row(self->voids,
                 self->target == MRN_TARGET_HEIGHTMAP && mrn_map_holds_floats(kind, &self->options)) &&
        gtk_switch_get_active(self->voids))
        set_choice(self, MRN_EXPORT_HOLES, MRN_HOLES_VOIDS);
    offer_mesh_options(self, mrn_format_is_mesh(kind));
    bool contours =
        show_row(self->contours, kind == MRN_FORMAT_GEOJSON) && gtk_switch_get_active(self->contours);
    offer_number(self, MRN_EXPORT_CONTOURS, self->interval, contours, NAN);

    guint texture = gtk_drop_down_get_selected(self->texture);
    if (show_row(self->texture, mrn_format_has_textures(kind) || map == MRN_MAP_COLOR) &&
        texture != TEXTURE_AUTOMATIC)
        set_text(
            self, MRN_EXPORT_TEXTURE_SIZE,
            mrn_number_text(texture == TEXTURE_NONE ? 0 : SMALLEST_TEXTURE << (texture - TEXTURE_SMALLEST))
                .text);
    if (show_row(self->columns, preset ? preset->takes_tiles : kind != MRN_FORMAT_GEOJSON) &&
        gtk_spin_button_get_value(self->columns) * gtk_spin_button_get_value(self->rows) > 1)
        set_pair(self, MRN_EXPORT_TILES, self->columns, 'x', self->rows);
}

static bool is_rebuilt(const MrnLayer *layer)
{
    return layer->kind == MRN_LAYER_LIVE && mrn_layer_is_shown(layer) && !layer->frozen;
}

static void offer_sizes(MrnExportDialog *self, const MrnTerrain *terrain)
{
    bool is_live = false;
    for (int index = 0; index < terrain->n_layers; index++)
        is_live |= is_rebuilt(&terrain->layers[index]);
    g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
    int most =
        is_live ? MIN(MRN_MOST_REBUILDING, LARGEST_REBUILT / (MAX(terrain->width, terrain->height) - 1)) : 1;
    for (int times = 1; times <= MAX(most, 1); times *= 2) {
        int width = (terrain->width - 1) * times + 1, height = (terrain->height - 1) * times + 1;
        gtk_string_list_take(labels, times == 1 ? g_strdup_printf(_("%d × %d, as it is"), width, height)
                                                : g_strdup_printf(_("%d × %d, rebuilt"), width, height));
    }
    gtk_drop_down_set_model(self->size, G_LIST_MODEL(labels));
    show_row(self->size, most > 1);
}

int mrn_export_dialog_get_rebuild(MrnExportDialog *self)
{
    return 1 << gtk_drop_down_get_selected(self->size);
}

void mrn_export_dialog_set_rebuild(MrnExportDialog *self, int times)
{
    guint last = g_list_model_get_n_items(gtk_drop_down_get_model(self->size)) - 1;
    gtk_drop_down_set_selected(self->size, MIN(g_bit_storage((gulong)times) - 1, last));
}

static void look_free(void *data)
{
    Look *look = data;
    mrn_terrain_free(look->terrain);
    mrn_export_summary_free(look->summary);
    g_clear_pointer(&look->surface, cairo_surface_destroy);
    g_clear_error(&look->error);
    g_free(look);
}

/* Working the layers out at that size would take as long as the export, but they must fit. */
static bool enlarge(Look *look)
{
    MrnTerrain *terrain = look->terrain;
    int width = (terrain->width - 1) * look->rebuild + 1, height = (terrain->height - 1) * look->rebuild + 1;
    for (int index = 0; index < terrain->n_layers; index++) {
        const MrnLayer *layer = &terrain->layers[index];
        g_autoptr(MrnOperation) operation = is_rebuilt(layer) ? mrn_recipe_dup_operation(layer, NULL) : NULL;
        if (operation &&
            !mrn_operation_check_fit(mrn_operation_get_type(operation), width, height, &look->error))
            return false;
    }
    mrn_layers_flatten(terrain, terrain->n_layers);
    return mrn_live_resize(terrain, width, height, &look->progress, &look->error);
}

static void work_out_look(GTask *task, void *source, void *data, GCancellable *cancellable)
{
    Look *look = data;
    if (look->rebuild == 1 || enlarge(look))
        look->summary = mrn_export_summarize(look->terrain, look->extension, &look->options, &look->progress,
                                             &look->error);
    if (look->summary && look->rebuild > 1)
        g_ptr_array_add(look->summary->notes, g_strdup(_("rebuilding adds detail that this preview lacks")));
    if (look->summary)
        look->surface = mrn_export_preview_draw(look->summary, look->terrain, look->side);
    g_task_return_boolean(task, TRUE);
}

static void show_outcome(MrnExportDialog *self, const char *headline, const char *details,
                         cairo_surface_t *surface)
{
    gtk_label_set_text(self->headline, headline);
    gtk_label_set_text(self->details, details);
    g_clear_pointer(&self->surface, cairo_surface_destroy);
    self->surface = surface;
    gtk_widget_queue_draw(self->preview);
    gtk_widget_set_sensitive(self->accept, surface != NULL);
    gtk_spinner_stop(GTK_SPINNER(self->spinner));
}

static void show_refusal(MrnExportDialog *self, const GError *error)
{
    /* Messages start with the file or the option, neither of which has a name here. */
    const char *colon = strstr(error->message, ": ");
    g_autofree char *sentence = mrn_export_dup_sentence(colon ? colon + 2 : error->message);
    show_outcome(self, _("This cannot be exported"), sentence, NULL);
}

static void on_look_done(GObject *source, GAsyncResult *result, void *data)
{
    g_autoptr(MrnExportDialog) self = data;
    Look *look = g_task_get_task_data(G_TASK(result));
    if (look != self->look)
        return;
    self->look = NULL;
    if (look->error) {
        show_refusal(self, look->error);
        return;
    }
    g_autofree char *headline = mrn_export_preview_dup_headline(look->summary);
    g_autofree char *details =
        mrn_export_preview_dup_details(look->summary, look->terrain, self->target == MRN_TARGET_PRINT);
    show_outcome(self, headline, details, g_steal_pointer(&look->surface));
}

static void start_look(void *data)
{
    MrnExportDialog *self = data;
    int side = gtk_drawing_area_get_content_width(GTK_DRAWING_AREA(self->preview)) *
               gtk_widget_get_scale_factor(self->preview);
    self->timer = 0;
    self->look = g_new(Look, 1);
    *self->look = (Look){mrn_terrain_copy(self->terrain), self->extension, self->options, side,
                         mrn_export_dialog_get_rebuild(self)};
    /* The task has no source object, whose last reference its thread might drop. */
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_look_done, g_object_ref(self));
    g_task_set_task_data(task, self->look, look_free);
    g_task_run_in_thread(task, work_out_look);
}

static void stop_looking(MrnExportDialog *self)
{
    g_clear_handle_id(&self->timer, g_source_remove);
    if (self->look)
        mrn_progress_cancel(&self->look->progress);
    self->look = NULL;
}

static void on_changed(MrnExportDialog *self)
{
    if (!self->terrain || gtk_drop_down_get_selected(self->format) == GTK_INVALID_LIST_POSITION)
        return;
    stop_looking(self);
    gather_options(self);
    if (self->error) {
        show_refusal(self, self->error);
        return;
    }
    gtk_widget_set_sensitive(self->accept, TRUE);
    gtk_spinner_start(GTK_SPINNER(self->spinner));
    self->timer = g_timeout_add_once(SETTLE_MILLISECONDS, start_look, self);
}

static void on_target_changed(MrnExportDialog *self, GtkListBoxRow *row)
{
    if (!self->terrain || !row)
        return;
    self->target = mrn_target_of_row(gtk_list_box_row_get_index(row));
    gtk_label_set_text(self->hint, mrn_target_get_hint(self->target));
    g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
    for (const MrnTargetFormat *format = mrn_target_get_formats(self->target); format->label; format++)
        gtk_string_list_append(labels, _(format->label));
    gtk_drop_down_set_model(self->format, G_LIST_MODEL(labels));
    on_changed(self);
}

static void on_accepted(MrnExportDialog *self)
{
    /* A mnemonic gets here while a number is still being typed. */
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(self));
    GtkWidget *button = focus ? gtk_widget_get_ancestor(focus, GTK_TYPE_SPIN_BUTTON) : NULL;
    if (button)
        gtk_spin_button_update(GTK_SPIN_BUTTON(button));
    if (self->error)
        return;
    g_signal_emit(self, accepted_signal, 0);
    gtk_window_destroy(GTK_WINDOW(self));
}

static void draw_preview(GtkDrawingArea *area, cairo_t *cr, int width, int height, void *data)
{
    const MrnExportDialog *self = data;
    cairo_set_source_rgba(cr, 0.5, 0.5, 0.5, 0.12);
    cairo_paint(cr);
    if (!self->surface)
        return;
    double across = cairo_image_surface_get_width(self->surface),
           down = cairo_image_surface_get_height(self->surface);
    double scale = MIN(width, height) / MAX(across, down);
    cairo_translate(cr, round((width - across * scale) / 2), round((height - down * scale) / 2));
    cairo_scale(cr, scale, scale);
    cairo_set_source_surface(cr, self->surface, 0, 0);
    cairo_paint(cr);
}

static void select_target(MrnExportDialog *self, int target)
{
    GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->targets, mrn_target_get_row(target));
    gtk_list_box_select_row(self->targets, row);
    gtk_window_set_focus(GTK_WINDOW(self), GTK_WIDGET(row));
}

/* To one significant digit, and no less than the controls show. */
static double round_roughly(double value)
{
    double unit = pow(10.0, floor(log10(fmax(value, 0.001))));
    return fmax(round(value / unit), 1.0) * unit;
}

MrnExportDialog *mrn_export_dialog_new(GtkWindow *parent, const MrnTerrain *terrain)
{
    MrnExportDialog *self = g_object_new(MRN_TYPE_EXPORT_DIALOG, "transient-for", parent, NULL);
    double error = round_roughly((terrain->range_max - terrain->range_min) / 500);
    gtk_spin_button_set_value(self->max_error, error);
    gtk_spin_button_set_increments(self->max_error, round_roughly(error / 5), error);
    gtk_spin_button_set_value(self->base, round_roughly(mrn_terrain_extent_x(terrain) / 50));
    gtk_spin_button_set_value(self->interval, round_roughly((terrain->range_max - terrain->range_min) / 25));
    gtk_spin_button_set_value(self->black, terrain->range_min);
    gtk_spin_button_set_value(self->white, terrain->range_max);
    offer_sizes(self, terrain);
    self->terrain = mrn_terrain_copy(terrain);
    select_target(self, MRN_TARGET_HEIGHTMAP);
    return self;
}

static void restore_number(const MrnExportOptions *options, MrnExportOption option, GtkSpinButton *first,
                           GtkSpinButton *second)
{
    if (!mrn_export_has(options, option))
        return;
    gtk_spin_button_set_value(first, mrn_export_get(options, option, 0));
    if (second)
        gtk_spin_button_set_value(second, mrn_export_get_second(options, option, 0));
}

void mrn_export_dialog_restore(MrnExportDialog *self, const char *path, const MrnExportOptions *options)
{
    int format = 0, texture = mrn_export_get_int(options, MRN_EXPORT_TEXTURE_SIZE, -1);
    select_target(self, mrn_target_find(path, options, &format));
    gtk_drop_down_set_selected(self->format, (guint)format);
    gtk_drop_down_set_selected(
        self->map, (guint)MAX(mrn_export_get_int(options, MRN_EXPORT_MAP, 0) - MRN_MAP_WEIGHTS, 0));
    gtk_drop_down_set_selected(self->fit,
                               (guint)mrn_export_get_int(options, MRN_EXPORT_FIT, MRN_FIT_STRETCH));
    gtk_drop_down_set_selected(self->weights, (guint)mrn_export_get_int(options, MRN_EXPORT_WEIGHTS_AS, 0));
    gtk_drop_down_set_selected(self->normals, (guint)mrn_export_get_int(options, MRN_EXPORT_NORMALS, 0));
    gtk_drop_down_set_selected(self->detail, mrn_export_has(options, MRN_EXPORT_STEP) ? DETAIL_GRID
                                             : mrn_export_has(options, MRN_EXPORT_MAX_TRIANGLES)
                                                 ? DETAIL_BUDGET
                                                 : DETAIL_ERROR);
    gtk_drop_down_set_selected(
        self->texture, texture < 0 ? TEXTURE_AUTOMATIC
                       : texture == 0
                           ? TEXTURE_NONE
                           : TEXTURE_SMALLEST + g_bit_storage((gulong)texture / SMALLEST_TEXTURE) - 1);
    gtk_switch_set_active(self->own_range, mrn_export_has(options, MRN_EXPORT_OUTPUT_RANGE));
    gtk_switch_set_active(self->voids, mrn_export_get_int(options, MRN_EXPORT_HOLES, 0) == MRN_HOLES_VOIDS);
    gtk_switch_set_active(self->solid, mrn_export_has(options, MRN_EXPORT_BASE));
    gtk_switch_set_active(self->contours,
                          mrn_export_has(options, MRN_EXPORT_CONTOURS) || self->target != MRN_TARGET_LINES);
    restore_number(options, MRN_EXPORT_CONTOURS, self->interval, NULL);
    restore_number(options, MRN_EXPORT_SUN, self->azimuth, self->altitude);
    restore_number(options, MRN_EXPORT_OUTPUT_RANGE, self->black, self->white);
    restore_number(options, MRN_EXPORT_TILES, self->columns, self->rows);
    restore_number(options, MRN_EXPORT_MAX_ERROR, self->max_error, NULL);
    restore_number(options, MRN_EXPORT_MAX_TRIANGLES, self->max_triangles, NULL);
    restore_number(options, MRN_EXPORT_STEP, self->step, NULL);
    restore_number(options, MRN_EXPORT_LODS, self->lods, NULL);
    restore_number(options, MRN_EXPORT_BASE, self->base, NULL);
    restore_number(options, MRN_EXPORT_PRINT_WIDTH, self->print_width, NULL);
    restore_number(options, MRN_EXPORT_EXAGGERATION, self->exaggeration, NULL);
}

const char *mrn_export_dialog_get_choice(MrnExportDialog *self, MrnExportOptions *options)
{
    *options = self->options;
    return self->extension;
}

/* A running look holds a reference, so closing does not yet dispose. */
static void mrn_export_dialog_unrealize(GtkWidget *widget)
{
    stop_looking(MRN_EXPORT_DIALOG(widget));
    GTK_WIDGET_CLASS(mrn_export_dialog_parent_class)->unrealize(widget);
}

static void mrn_export_dialog_dispose(GObject *object)
{
    MrnExportDialog *self = MRN_EXPORT_DIALOG(object);
    stop_looking(self);
    g_clear_pointer(&self->terrain, mrn_terrain_free);
    g_clear_pointer(&self->surface, cairo_surface_destroy);
    g_clear_error(&self->error);
    G_OBJECT_CLASS(mrn_export_dialog_parent_class)->dispose(object);
}

static void mrn_export_dialog_class_init(MrnExportDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = mrn_export_dialog_dispose;
    widget_class->unrealize = mrn_export_dialog_unrealize;
    accepted_signal = g_signal_new("accepted", MRN_TYPE_EXPORT_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                   G_TYPE_NONE, 0);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/export-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, targets);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, map);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, format);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, weights);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, normals);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, detail);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, texture);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, size);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, fit);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, own_range);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, solid);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, voids);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, contours);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, interval);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, azimuth);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, altitude);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, black);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, white);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, max_error);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, max_triangles);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, step);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, lods);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, base);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, print_width);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, exaggeration);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, columns);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, rows);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, hint);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, headline);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, details);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, preview);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, spinner);
    gtk_widget_class_bind_template_child(widget_class, MrnExportDialog, accept);
    gtk_widget_class_bind_template_callback(widget_class, on_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_target_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_accepted);
}

static void set_apart(GtkListBoxRow *row, GtkListBoxRow *before, void *unused)
{
    if (gtk_list_box_row_get_index(row) == mrn_preset_count())
        gtk_list_box_row_set_header(row, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
}

static void mrn_export_dialog_init(MrnExportDialog *self)
{
    g_type_ensure(MRN_TYPE_LABELED_ROW);
    gtk_widget_init_template(GTK_WIDGET(self));
    for (int row = 0; row < mrn_target_count(); row++)
        gtk_list_box_append(self->targets,
                            g_object_new(GTK_TYPE_LABEL, "label", mrn_target_get_name(mrn_target_of_row(row)),
                                         "xalign", 0.0f, NULL));
    gtk_list_box_set_header_func(self->targets, set_apart, NULL, NULL);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->preview), draw_preview, self, NULL);
}
