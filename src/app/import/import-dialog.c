/* Range, flip, the part and, but for points and meshes, spacing only adjust the preview. The other guesses
 * decide how the bytes are read, so a change of one reads the file again in a worker. */
#include "app/import/import-dialog.h"

#include "app/controls/labeled-row.h"
#include "app/controls/number-entry.h"
#include "app/import/import-part.h"
#include "io/import/band-choice.h"

#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#define PROGRESS_MS 100
/* Sources with no more levels than this show terraces. */
#define FEW_LEVELS 256
/* A map with more voids than one in this many samples may be meant to have an outline. */
#define FEW_VOIDS 20

struct _MrnImportDialog {
    GtkWindow parent;
    MrnImportPreview *preview;
    GtkWidget *accept, *terrain_box, *range_box, *raw_box, *use_row, *unit_row, *band_row, *channel_row,
        *edges_row, *up_row;
    MrnImportPart *part;
    GtkProgressBar *progress;
    GtkLabel *problem, *summary, *notes;
    GtkDropDown *use, *unit, *band, *channel, *raw_type, *raw_order, *edges, *up;
    MrnNumberEntry *black, *white, *spacing_x, *spacing_y, *raw_width, *raw_height;
    GtkCheckButton *flip, *join, *unstep, *stretch, *holes;

    char *path;
    int64_t file_bytes; /* of a headerless file */
    MrnImportOptions options;
    MrnTerrain *terrain; /* read without range, spacing and flip; NULL while it is being read, or cannot be */
    MrnTerrain *ground;  /* the open terrain, if both it and the file have a georeference */
    int first_band;      /* that the list starts with; 0 is the picture's colours */
    MrnJob *job;
    guint progress_timer;
    bool is_on_map;  /* the file has a georeference */
    bool is_gridded; /* the terrain is read with the spacing */
    int step;        /* the terrain has every this many samples of the file */
    bool is_flipped; /* and with the flip */
    bool accepts_when_read;
    bool is_showing; /* controls are being set, and not by the user */
};

G_DEFINE_FINAL_TYPE(MrnImportDialog, mrn_import_dialog, GTK_TYPE_WINDOW)

static void set_shown(void *widget, bool visible)
{
    gtk_widget_set_visible(widget, visible);
}

static void adjust_preview(MrnImportDialog *self)
{
    const MrnTerrain *terrain = self->terrain;
    const MrnImportOptions *options = &self->options;
    if (!terrain)
        return;
    bool has_range = options->has_range && gtk_widget_get_visible(self->range_box),
         has_spacing = options->spacing_x > 0 && !self->is_gridded;
    double black = has_range ? options->range_min : terrain->range_min,
           white = has_range ? options->range_max : terrain->range_max;
    MrnImportAdjustment adjustment = {
        .scale = (white - black) / (terrain->range_max - terrain->range_min),
        .spacing_x = has_spacing ? options->spacing_x * self->step : terrain->spacing_x,
        .spacing_y = has_spacing ? options->spacing_y * self->step : terrain->spacing_y,
        .flip_y = options->flip_y != self->is_flipped,
    };
    adjustment.offset = black - terrain->range_min * adjustment.scale;
    mrn_import_preview_adjust(self->preview, adjustment);
    mrn_number_entry_set_value(self->black, black);
    mrn_number_entry_set_value(self->white, white);
    mrn_import_part_set_spacing(self->part,
                                has_spacing        ? options->spacing_x
                                : self->is_gridded ? terrain->spacing_x / self->step
                                                   : 0,
                                has_spacing ? options->spacing_y : terrain->spacing_y / self->step);
    MrnChosenPart part = mrn_import_part_get(self->part);
    mrn_number_entry_set_value(self->spacing_x, part.spacing_x);
    mrn_number_entry_set_value(self->spacing_y, part.spacing_y);

    bool fits = MAX(part.width, part.height) <= MRN_MAX_SIDE;
    g_autofree char *extent = mrn_import_part_dup_extent(self->part),
                    *size = g_strdup_printf(_("%d × %d samples, %s"), part.width, part.height, extent),
                    *summary = fits ? g_strdup(size)
                                    : g_strdup_printf(_("%s. That is too large: choose a part."), size);
    gtk_label_set_text(self->summary, summary);
    gtk_widget_set_sensitive(self->accept, fits);
}

static void show_report(MrnImportDialog *self, const MrnImportReport *report)
{
    self->is_showing = true;
    set_shown(self->range_box, report->levels > 0 || (report->guessed & MRN_GUESSED_RANGE));
    set_shown(self->unstep, report->levels > 0 && report->levels <= FEW_LEVELS);
    set_shown(self->holes, report->voids > 0 || self->options.voids_are_holes);
    /* Each tile would be turned over by itself. */
    set_shown(self->flip, report->tiles <= 1 && !report->is_gridded);
    gtk_check_button_set_active(self->flip,
                                self->options.flip_y && gtk_widget_get_visible(GTK_WIDGET(self->flip)));
    set_shown(self->up_row, report->up);
    gtk_drop_down_set_selected(self->up, report->up == MRN_UP_Z);
    gtk_drop_down_set_selected(self->channel, *self->options.band ? MRN_CHANNEL_LUMINANCE : report->channel);
    self->is_gridded = report->is_gridded;
    self->step = MAX(report->step, 1);
    if (report->raw.type) {
        mrn_number_entry_set_value(self->raw_width, report->raw.width);
        mrn_number_entry_set_value(self->raw_height, report->raw.height);
        gtk_drop_down_set_selected(self->raw_type, report->raw.type - MRN_RAW_U8);
        gtk_drop_down_set_selected(self->raw_order, report->raw.order == MRN_RAW_BIG);
        gtk_widget_set_sensitive(GTK_WIDGET(self->raw_order), report->raw.type != MRN_RAW_U8);
    }
    self->is_showing = false;
}

static void show_terrain(MrnImportDialog *self, const MrnTerrain *terrain, const MrnImportReport *report)
{
    self->terrain = mrn_terrain_copy(terrain);
    show_report(self, report);
    g_autofree char *notes = mrn_import_dup_notes(report);
    gtk_label_set_text(self->notes, notes);
    mrn_import_preview_set_terrain(self->preview, terrain);
    mrn_import_part_set_map(self->part, terrain, report);
    adjust_preview(self);
}

static void show_problem(MrnImportDialog *self, const char *message)
{
    g_autofree char *valid = g_utf8_make_valid(message ? message : "", -1);
    gtk_label_set_text(self->problem, valid);
    set_shown(self->problem, message);
    gtk_widget_set_sensitive(self->accept, !message);
    if (!message)
        return;
    mrn_import_preview_set_terrain(self->preview, NULL);
    gtk_label_set_text(self->summary, "");
}

static void ask_for_layout(MrnImportDialog *self)
{
    show_problem(self, _("The size of this file cannot be told. Choose its type and give its columns."));
}

static void stop_reading(MrnImportDialog *self)
{
    if (self->job)
        mrn_progress_cancel(&self->job->progress);
    self->job = NULL;
    g_clear_handle_id(&self->progress_timer, g_source_remove);
}

static void show_pictures(MrnImportDialog *self, const MrnImportReading *reading)
{
    g_autofree char *text = mrn_import_reading_describe_pictures(reading);
    gtk_label_set_text(self->summary, text);
    const MrnGrid *picture = reading->picture;
    double aspect = reading->report.is_placed
                        ? mrn_terrain_extent_x(reading->ground) / mrn_terrain_extent_y(reading->ground)
                        : (double)picture->width / picture->height;
    mrn_import_preview_set_picture(self->preview, picture, aspect, reading->use == MRN_IMPORT_AS_COLOR_MAP);
}

static void on_accepted(MrnImportDialog *self);

static void take_reading(MrnJob *job, void *owner)
{
    g_autoptr(MrnImportDialog) self = owner;
    const MrnImportReading *reading = job->data;
    if (job != self->job)
        return;
    stop_reading(self);
    set_shown(self->progress, false);
    bool lacks_layout =
        gtk_widget_get_visible(self->raw_box) && g_error_matches(job->error, MRN_ERROR, MRN_ERROR_AMBIGUOUS);
    if (lacks_layout)
        ask_for_layout(self);
    else
        show_problem(self, job->error ? job->error->message : NULL);
    if (reading->terrain)
        show_terrain(self, reading->terrain, &reading->report);
    if (reading->picture)
        show_pictures(self, reading);
    if (self->accepts_when_read)
        on_accepted(self);
}

static gboolean show_progress(void *data)
{
    MrnImportDialog *self = data;
    set_shown(self->progress, true);
    gtk_progress_bar_set_fraction(self->progress, mrn_progress_get_fraction(&self->job->progress));
    return G_SOURCE_CONTINUE;
}

static void read_again(MrnImportDialog *self)
{
    stop_reading(self);
    g_clear_pointer(&self->terrain, mrn_terrain_free);
    MrnImportReading *reading = g_new(MrnImportReading, 1);
    *reading = (MrnImportReading){g_strdup(self->path), gtk_drop_down_get_selected(self->use),
                                  mrn_import_options_copy(&self->options)};
    if (self->ground && !gtk_check_button_get_active(self->stretch))
        reading->ground = mrn_terrain_copy(self->ground);
    reading->options.has_bounds = mrn_import_part_get_view(self->part, reading->options.bounds);
    reading->options.has_range = false;
    /* Which rows lie within the bounds depends on the flip, so a part is read flipped. */
    reading->options.flip_y = reading->options.has_bounds && self->options.flip_y;
    self->is_flipped = reading->options.flip_y;
    if (reading->options.has_bounds)
        reading->options.most_samples = MRN_PREVIEW_SAMPLES;
    if (!self->is_gridded)
        reading->options.spacing_x = reading->options.spacing_y = 0;
    self->job = mrn_job_start(&mrn_import_reading_job, "", reading, take_reading, g_object_ref(self));
    self->progress_timer = g_timeout_add(PROGRESS_MS, show_progress, self);
}

static void on_choice_changed(MrnImportDialog *self)
{
    if (self->is_showing)
        return;
    MrnImportOptions *options = &self->options;
    int band = gtk_widget_get_visible(self->band_row)
                   ? self->first_band + (int)gtk_drop_down_get_selected(self->band)
                   : 0;
    g_snprintf(options->band, sizeof options->band, "%.0d", band);
    options->channel = band ? MRN_CHANNEL_LUMINANCE : gtk_drop_down_get_selected(self->channel);
    gtk_widget_set_sensitive(self->channel_row, band == 0);
    options->unit = gtk_widget_get_visible(self->unit_row)
                        ? MRN_HEIGHT_UNIT_METRES + gtk_drop_down_get_selected(self->unit)
                        : MRN_HEIGHT_UNIT_DETECT;
    options->up = gtk_widget_get_visible(self->up_row) ? MRN_UP_Y + gtk_drop_down_get_selected(self->up)
                                                       : MRN_UP_DETECT;
    options->voids_are_holes = gtk_check_button_get_active(self->holes);
    options->join_tiles = gtk_check_button_get_active(self->join);
    options->tile_edges = gtk_drop_down_get_selected(self->edges);
    set_shown(self->edges_row, options->join_tiles && !self->is_on_map);
    bool is_terrain = gtk_drop_down_get_selected(self->use) == MRN_IMPORT_AS_TERRAIN;
    set_shown(self->terrain_box, is_terrain);
    set_shown(self->stretch, !is_terrain && self->ground);
    read_again(self);
}

static void on_layout_changed(MrnImportDialog *self, GParamSpec *property, GtkDropDown *changed)
{
    if (self->is_showing)
        return;
    MrnRawLayout *raw = &self->options.raw;
    raw->type = MRN_RAW_U8 + gtk_drop_down_get_selected(self->raw_type);
    if (changed == self->raw_order)
        raw->order = MRN_RAW_LITTLE + gtk_drop_down_get_selected(self->raw_order);
    /* The size stays as long as it fits, since the wrong byte order would give no clue to it. */
    raw->width = (int)mrn_number_entry_get_value(self->raw_width);
    raw->height = (int)mrn_number_entry_get_value(self->raw_height);
    if ((int64_t)raw->width * raw->height * mrn_raw_type_bytes(raw->type) != self->file_bytes)
        raw->width = raw->height = 0;
    read_again(self);
}

/* One side and the length of the file give the other. */
static void on_side_entered(MrnImportDialog *self, MrnNumberEntry *entered)
{
    MrnRawLayout *raw = &self->options.raw;
    raw->type = MRN_RAW_U8 + gtk_drop_down_get_selected(self->raw_type);
    int64_t side = llround(mrn_number_entry_get_value(entered)),
            line_bytes = side * mrn_raw_type_bytes(raw->type);
    int64_t other = self->file_bytes / line_bytes;
    if (self->file_bytes % line_bytes != 0 || other < MRN_MIN_SIDE || other > MRN_MAX_SIDE) {
        stop_reading(self);
        set_shown(self->progress, false);
        show_problem(self, _("That size does not fit the length of the file."));
        return;
    }
    raw->width = (int)(entered == self->raw_width ? side : other);
    raw->height = (int)(entered == self->raw_width ? other : side);
    read_again(self);
}

/* An end that is moved past the other takes it along. */
static void on_range_entered(MrnImportDialog *self, MrnNumberEntry *entered)
{
    MrnImportOptions *options = &self->options;
    double span = options->has_range ? options->range_max - options->range_min
                  : self->terrain    ? self->terrain->range_max - self->terrain->range_min
                                     : 1;
    options->has_range = true;
    options->range_min = mrn_number_entry_get_value(self->black);
    options->range_max = mrn_number_entry_get_value(self->white);
    if (options->range_min >= options->range_max && entered == self->black)
        options->range_max = options->range_min + span;
    else if (options->range_min >= options->range_max)
        options->range_min = options->range_max - span;
    adjust_preview(self);
}

/* Square cells stay square until their second side is typed. */
static void on_spacing_entered(MrnImportDialog *self, MrnNumberEntry *entered)
{
    MrnImportOptions *options = &self->options;
    bool was_square = options->spacing_x > 0 || !self->terrain
                          ? options->spacing_x == options->spacing_y
                          : self->terrain->spacing_x == self->terrain->spacing_y;
    options->spacing_x = mrn_number_entry_get_value(self->spacing_x);
    options->spacing_y = mrn_number_entry_get_value(
        was_square && entered == self->spacing_x ? self->spacing_x : self->spacing_y);
    if (self->is_gridded)
        read_again(self);
    adjust_preview(self);
}

static void on_flip_toggled(MrnImportDialog *self)
{
    self->options.flip_y = gtk_check_button_get_active(self->flip);
    if (!self->is_showing && mrn_import_part_get_view(self->part, (double[4]){0}))
        read_again(self);
    adjust_preview(self);
}

static void on_accepted(MrnImportDialog *self)
{
    /* Leaving an entry takes what was typed into it. */
    gtk_widget_grab_focus(self->accept);
    self->accepts_when_read = self->job != NULL;
    if (self->job || !gtk_widget_get_sensitive(self->accept) || !mrn_import_part_is_understood(self->part))
        return;
    MrnImportChoice choice = {gtk_drop_down_get_selected(self->use), self->options};
    MrnImportOptions *options = &choice.options;
    bool is_adjusted = options->has_range || (options->spacing_x > 0 && !self->is_gridded) || options->flip_y;
    MrnChosenPart part = mrn_import_part_get(self->part);
    options->most_samples = 0;
    options->has_bounds = part.has_bounds;
    memcpy(options->bounds, part.bounds, sizeof part.bounds);
    is_adjusted |= part.has_bounds || self->step > 1;
    /* A part of the points would suggest another spacing. */
    if (self->is_gridded && is_adjusted) {
        options->spacing_x = part.spacing_x;
        options->spacing_y = part.spacing_y;
    }
    /* A guessed range would follow the spacing, and no longer be the one that was shown. */
    options->has_range = is_adjusted && gtk_widget_get_visible(self->range_box);
    options->range_min = mrn_number_entry_get_value(self->black);
    options->range_max = mrn_number_entry_get_value(self->white);
    choice.terrain = is_adjusted ? NULL : self->terrain;
    choice.unstep =
        gtk_widget_get_visible(GTK_WIDGET(self->unstep)) && gtk_check_button_get_active(self->unstep);
    choice.stretch = gtk_check_button_get_active(self->stretch);
    g_object_ref(self);
    set_shown(self, false);
    g_signal_emit_by_name(self, "chosen", &choice);
    gtk_window_destroy(GTK_WINDOW(self));
    g_object_unref(self);
}

static void dispose(GObject *object)
{
    MrnImportDialog *self = MRN_IMPORT_DIALOG(object);
    self->is_showing = true;
    stop_reading(self);
    g_clear_pointer(&self->terrain, mrn_terrain_free);
    g_clear_pointer(&self->ground, mrn_terrain_free);
    g_clear_pointer(&self->path, g_free);
    mrn_import_options_clear(&self->options);
    G_OBJECT_CLASS(mrn_import_dialog_parent_class)->dispose(object);
}

static void mrn_import_dialog_init(MrnImportDialog *self)
{
    self->is_showing = true;
    gtk_widget_init_template(GTK_WIDGET(self));
    self->is_showing = false;
    mrn_import_part_attach(self->part, self->preview);
    for (int i = 0; i < 2; i++) {
        mrn_number_entry_configure(i ? self->white : self->black, MRN_UNIT_METRES, -MRN_MAX_METRES / 4,
                                   MRN_MAX_METRES / 4);
        mrn_number_entry_configure(i ? self->spacing_y : self->spacing_x, MRN_UNIT_METRES, MRN_MIN_SPACING,
                                   MRN_MAX_SPACING);
        mrn_number_entry_set_value(i ? self->spacing_y : self->spacing_x, 1);
        mrn_number_entry_configure(i ? self->raw_height : self->raw_width, MRN_UNIT_NONE, MRN_MIN_SIDE,
                                   MRN_MAX_SIDE);
    }
}

static void mrn_import_dialog_class_init(MrnImportDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    g_signal_new("chosen", MRN_TYPE_IMPORT_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_POINTER);
    g_type_ensure(MRN_TYPE_IMPORT_PART);
    g_type_ensure(MRN_TYPE_IMPORT_PREVIEW);
    g_type_ensure(MRN_TYPE_LABELED_ROW);
    g_type_ensure(MRN_TYPE_NUMBER_ENTRY);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/import-dialog.ui");
#define CHILD(name)                                                                                          \
    {                                                                                                        \
#name, G_STRUCT_OFFSET(MrnImportDialog, name)                                                        \
    }
    static const struct {
        const char *name;
        gssize offset;
    } children[] = {
        CHILD(preview), CHILD(accept),    CHILD(terrain_box), CHILD(range_box), CHILD(raw_box),
        CHILD(use_row), CHILD(unit_row),  CHILD(channel_row), CHILD(edges_row), CHILD(progress),
        CHILD(problem), CHILD(summary),   CHILD(notes),       CHILD(use),       CHILD(unit),
        CHILD(channel), CHILD(raw_type),  CHILD(raw_order),   CHILD(edges),     CHILD(black),
        CHILD(white),   CHILD(spacing_x), CHILD(spacing_y),   CHILD(raw_width), CHILD(raw_height),
        CHILD(flip),    CHILD(join),      CHILD(unstep),      CHILD(stretch),   CHILD(band_row),
        CHILD(band),    CHILD(up_row),    CHILD(up),          CHILD(holes),     CHILD(part),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(children); i++)
        gtk_widget_class_bind_template_child_full(widget_class, children[i].name, FALSE, children[i].offset);
    gtk_widget_class_bind_template_callback(widget_class, adjust_preview);
    gtk_widget_class_bind_template_callback(widget_class, on_accepted);
    gtk_widget_class_bind_template_callback(widget_class, on_choice_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_flip_toggled);
    gtk_widget_class_bind_template_callback(widget_class, on_layout_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_range_entered);
    gtk_widget_class_bind_template_callback(widget_class, on_side_entered);
    gtk_widget_class_bind_template_callback(widget_class, on_spacing_entered);
    gtk_widget_class_bind_template_callback(widget_class, read_again);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

bool mrn_import_dialog_is_needed(const MrnImportReport *report, const MrnTerrain *ground)
{
    int64_t samples = (int64_t)report->whole_width * report->whole_height;
    return report->guessed != 0 || report->tiles > 1 ||
           (samples > 0 && report->voids * FEW_VOIDS > samples) ||
           (report->may_be_weights && ground && ground->georeference.present);
}

static void list_bands(MrnImportDialog *self, const MrnImportReport *report)
{
    set_shown(self->band_row, report->bands);
    if (!report->bands)
        return;
    g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
    self->first_band = MIN(report->band, 1);
    if (self->first_band == 0)
        gtk_string_list_append(labels, _("Automatic"));
    for (int band = 1; report->bands[band - 1]; band++)
        gtk_string_list_take(labels, mrn_band_dup_label((const char *const *)report->bands, band));
    self->is_showing = true;
    gtk_drop_down_set_model(self->band, G_LIST_MODEL(labels));
    self->is_showing = false;
}

MrnImportDialog *mrn_import_dialog_new(GtkWindow *parent, const char *path, const MrnImportOptions *options,
                                       const MrnTerrain *terrain, const MrnImportReport *report,
                                       const MrnTerrain *ground)
{
    guint others = options && options->others ? g_strv_length(options->others) : 0;
    g_autofree char *first = g_filename_display_basename(path),
                    *name = others ? g_strdup_printf(_("%s and %u more"), first, others) : g_strdup(first);
    MrnImportDialog *self =
        g_object_new(MRN_TYPE_IMPORT_DIALOG, "transient-for", parent, "title", name, NULL);
    GStatBuf status;
    self->path = g_strdup(path);
    self->options = mrn_import_options_copy(options);
    self->file_bytes = report->raw.type ? (int64_t)report->raw.width * report->raw.height *
                                              mrn_raw_type_bytes(report->raw.type)
                       : g_stat(path, &status) == 0 ? status.st_size
                                                    : 0;
    set_shown(self->raw_box, !terrain || report->raw.type);
    self->is_on_map = terrain && terrain->georeference.present;
    if (self->is_on_map && ground && ground->georeference.present)
        self->ground = mrn_terrain_copy(ground);
    bool is_picture = !report->holds_heights && (report->levels > 0 || (report->guessed & MRN_GUESSED_RANGE));
    set_shown(self->use_row, ground && terrain && !report->raw.type && !report->is_gridded &&
                                 report->tiles == 0 && !others && !g_file_test(path, G_FILE_TEST_IS_DIR) &&
                                 (is_picture || self->ground));
    list_bands(self, report);
    set_shown(self->channel_row, report->has_color || report->has_alpha);
    set_shown(self->unit_row, report->guessed & MRN_GUESSED_UNIT);
    set_shown(self->join, report->guessed & MRN_GUESSED_TILES);
    if (!terrain) {
        ask_for_layout(self);
        gtk_widget_grab_focus(GTK_WIDGET(self->raw_width));
        return self;
    }
    show_terrain(self, terrain, report);
    /* What the command line can only suggest is tried at once here, where the preview shows whether it is
     * right. */
    if (report->channel == MRN_CHANNEL_LUMINANCE)
        gtk_drop_down_set_selected(self->channel, report->suggested_channel);
    /* Maps named alike may cover a continent, so those are joined only when asked. */
    gtk_check_button_set_active(self->join,
                                report->tile_columns > 0 && (report->guessed & MRN_GUESSED_TILES));
    if (self->ground && gtk_widget_get_visible(self->use_row) && report->has_color &&
        report->suggested_channel == MRN_CHANNEL_LUMINANCE)
        gtk_drop_down_set_selected(self->use, MRN_IMPORT_AS_COLOR_MAP);
    if (!gtk_widget_grab_focus(self->accept))
        gtk_widget_child_focus(GTK_WIDGET(self->part), GTK_DIR_TAB_FORWARD);
    return self;
}
