#include "app/import/import-part.h"

#include "io/import/place.h"

#include <math.h>
#include <string.h>

struct _MrnImportPart {
    GtkBox parent;
    GtkEntry *entry;
    GtkWidget *zoom;
    bool is_zoomed;
    double view[4]; /* the bounds of the preview then */
    MrnImportPreview *preview;
    MrnGeoreference place; /* of all the samples, and not of those that the preview has */
    MrnRect whole, rect;
    double own_spacing[2], given_spacing[2];
    MrnChosenPart chosen;
};

G_DEFINE_FINAL_TYPE(MrnImportPart, mrn_import_part, GTK_TYPE_BOX)

char *mrn_import_part_dup_extent(MrnImportPart *self)
{
    double across = (self->chosen.width - 1) * self->chosen.spacing_x,
           down = (self->chosen.height - 1) * self->chosen.spacing_y;
    double longer = MAX(across, down), unit = longer < 999.5 ? 1 : 1000;
    return g_strdup_printf(longer < 999500 ? "%.3g × %.3g %s" : "%.0f × %.0f %s", across / unit, down / unit,
                           unit == 1 ? "m" : "km");
}

/* Degrees of longitude are shorter in one part of a map than in another. */
static void measure(MrnImportPart *self, double spacing[2])
{
    const MrnImportOptions no_options = {0};
    g_auto(MrnImportReport) guesses = {0};
    MrnDecoding map = {&no_options, &guesses, .georeference = self->place,
                       .layout = {mrn_rect_width(self->rect), mrn_rect_height(self->rect)}};
    mrn_transform_shift(map.georeference.transform, self->rect.x0, self->rect.y0);
    bool is_measured = self->chosen.has_bounds && self->place.wkt && mrn_place_measure(&map);
    spacing[0] = is_measured ? map.spacing_x : self->own_spacing[0];
    spacing[1] = is_measured ? map.spacing_y : self->own_spacing[1];
}

static void refresh(MrnImportPart *self)
{
    MrnChosenPart *chosen = &self->chosen;
    MrnRect rect = chosen->has_bounds && self->place.present
                       ? mrn_bounds_find_samples(chosen->bounds, &self->place, self->whole)
                       : (MrnRect){0};
    chosen->has_bounds = MIN(mrn_rect_width(rect), mrn_rect_height(rect)) >= MRN_MIN_SIDE;
    self->rect = rect = chosen->has_bounds ? rect : self->whole;
    double spacing[2] = {self->given_spacing[0], self->given_spacing[1]};
    if (spacing[0] == 0)
        measure(self, spacing);
    chosen->width = mrn_rect_width(rect);
    chosen->height = mrn_rect_height(rect);
    chosen->spacing_x = spacing[0];
    chosen->spacing_y = spacing[1];
    double width = self->whole.x1, height = self->whole.y1;
    g_autofree char *extent = mrn_import_part_dup_extent(self);
    mrn_import_preview_set_selection(
        self->preview, self->place.present,
        chosen->has_bounds ? (double[]){rect.x0 / width, rect.y0 / height, rect.x1 / width, rect.y1 / height}
                           : NULL,
        extent);
}

static void show_bounds(MrnImportPart *self)
{
    MrnChosenPart part = mrn_import_part_get(self);
    g_autoptr(GString) text = g_string_new(NULL);
    for (int side = 0; side < 4 && part.has_bounds; side++)
        g_string_append_printf(text, "%s%s", side ? ", " : "", mrn_number_text(part.bounds[side]).text);
    gtk_editable_set_text(GTK_EDITABLE(self->entry), text->str);
    gtk_widget_remove_css_class(GTK_WIDGET(self->entry), "error");
    gtk_entry_set_icon_from_icon_name(self->entry, GTK_ENTRY_ICON_SECONDARY,
                                      part.has_bounds ? "edit-clear-symbolic" : NULL);
    if (part.has_bounds)
        gtk_entry_set_icon_tooltip_text(self->entry, GTK_ENTRY_ICON_SECONDARY, _("Open all of it"));
    gtk_widget_set_sensitive(self->zoom, self->chosen.has_bounds);
}

static void take_change(MrnImportPart *self)
{
    refresh(self);
    show_bounds(self);
    g_signal_emit_by_name(self, "changed");
}

/* `bounds` may be NULL, for the whole map. */
static void change_view(MrnImportPart *self, const double *bounds)
{
    self->is_zoomed = bounds != NULL;
    if (bounds)
        memcpy(self->view, bounds, sizeof self->view);
    self->chosen.has_bounds = false;
    show_bounds(self);
    g_signal_emit_by_name(self, "zoomed");
}

static void zoom_in(MrnImportPart *self)
{
    if (self->chosen.has_bounds)
        change_view(self, self->chosen.bounds);
}

static void take_whole(MrnImportPart *self)
{
    self->chosen.has_bounds = false;
    if (self->is_zoomed)
        change_view(self, NULL);
    else
        take_change(self);
}

bool mrn_import_part_get_view(MrnImportPart *self, double bounds[4])
{
    memcpy(bounds, self->view, sizeof self->view);
    return self->is_zoomed;
}

/* The edges are those of cells, in as few digits as keep the same samples. */
static void take_rectangle(MrnImportPart *self, const double *box)
{
    if (!box) {
        self->chosen.has_bounds = false;
        take_change(self);
        return;
    }
    int ends[4];
    for (int axis = 0; axis < 2; axis++) {
        int size = axis ? self->whole.y1 : self->whole.x1,
            length = MAX((int)lround((box[axis + 2] - box[axis]) * size), MRN_MIN_SIDE);
        ends[axis] = MIN((int)lround(box[axis] * size), size - length);
        ends[axis + 2] = ends[axis] + length;
    }
    const double *transform = self->place.transform;
    double *bounds = self->chosen.bounds;
    mrn_transform_find_box(transform, (MrnRect){ends[0], ends[1], ends[2], ends[3]}, bounds);
    double scale = pow(
        10,
        MAX(ceil(-log10(MIN(hypot(transform[1], transform[4]), hypot(transform[2], transform[5])) / 2)), 0));
    for (int side = 0; side < 4; side++)
        bounds[side] = round(bounds[side] * scale) / scale + 0.0;
    self->chosen.has_bounds = true;
    take_change(self);
}

/* What is not understood, or misses the map, stays in the entry and is marked. */
static void take_text(MrnImportPart *self)
{
    g_auto(GStrv) words = g_strsplit(gtk_editable_get_text(GTK_EDITABLE(self->entry)), " ", -1);
    g_autofree char *text = g_strjoinv("", words);
    g_auto(MrnImportOptions) typed = {0};
    MrnChosenPart before = mrn_import_part_get(self);
    bool is_same = mrn_import_options_set(&typed, "bounds", text, NULL) == before.has_bounds;
    for (int side = 0; side < 4 && typed.has_bounds; side++)
        is_same &= typed.bounds[side] == before.bounds[side];
    /* What is typed may lie outside a preview that shows only a part. */
    if (self->is_zoomed && (typed.has_bounds || !*text)) {
        if (is_same)
            show_bounds(self);
        else
            change_view(self, typed.has_bounds ? typed.bounds : NULL);
        return;
    }
    MrnRect rect =
        typed.has_bounds ? mrn_bounds_find_samples(typed.bounds, &self->place, self->whole) : (MrnRect){0};
    if (*text && MIN(mrn_rect_width(rect), mrn_rect_height(rect)) < MRN_MIN_SIDE) {
        gtk_widget_add_css_class(GTK_WIDGET(self->entry), "error");
        return;
    }
    self->chosen.has_bounds = typed.has_bounds;
    memcpy(self->chosen.bounds, typed.bounds, sizeof typed.bounds);
    take_change(self);
}

bool mrn_import_part_is_understood(MrnImportPart *self)
{
    return !gtk_widget_has_css_class(GTK_WIDGET(self->entry), "error");
}

void mrn_import_part_attach(MrnImportPart *self, MrnImportPreview *preview)
{
    self->preview = preview;
    g_signal_connect_object(preview, "selected", G_CALLBACK(take_rectangle), self, G_CONNECT_SWAPPED);
}

void mrn_import_part_set_map(MrnImportPart *self, const MrnTerrain *terrain, const MrnImportReport *report)
{
    bool is_map = terrain->georeference.present && report->whole_width > 0;
    int step = MAX(report->step, 1);
    g_clear_pointer(&self->place.wkt, g_ref_string_release);
    self->place = is_map ? terrain->georeference : (MrnGeoreference){0};
    self->place.wkt = self->place.wkt ? g_ref_string_acquire(self->place.wkt) : NULL;
    for (int axis = 0; axis < 6; axis += 3) {
        self->place.transform[axis + 1] /= step;
        self->place.transform[axis + 2] /= step;
    }
    mrn_transform_shift(self->place.transform, (step - 1) / 2.0, (step - 1) / 2.0);
    self->whole =
        is_map ? (MrnRect){0, 0, report->whole_width, report->whole_height} : mrn_terrain_bounds(terrain);
    self->own_spacing[0] = terrain->spacing_x / step;
    self->own_spacing[1] = terrain->spacing_y / step;
    gtk_widget_set_visible(GTK_WIDGET(self), is_map);
    refresh(self);
    show_bounds(self);
}

void mrn_import_part_set_spacing(MrnImportPart *self, double spacing_x, double spacing_y)
{
    self->given_spacing[0] = spacing_x;
    self->given_spacing[1] = spacing_y;
    refresh(self);
}

MrnChosenPart mrn_import_part_get(MrnImportPart *self)
{
    MrnChosenPart part = self->chosen;
    part.has_bounds = part.has_bounds || mrn_import_part_get_view(self, part.bounds);
    return part;
}

static void on_focus_left(MrnImportPart *self)
{
    if (gtk_widget_get_mapped(GTK_WIDGET(self)))
        take_text(self);
}

static void finalize(GObject *object)
{
    g_clear_pointer(&MRN_IMPORT_PART(object)->place.wkt, g_ref_string_release);
    G_OBJECT_CLASS(mrn_import_part_parent_class)->finalize(object);
}

static void mrn_import_part_init(MrnImportPart *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

static void mrn_import_part_class_init(MrnImportPartClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("changed", MRN_TYPE_IMPORT_PART, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("zoomed", MRN_TYPE_IMPORT_PART, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/import-part.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnImportPart, entry);
    gtk_widget_class_bind_template_child(widget_class, MrnImportPart, zoom);
    gtk_widget_class_bind_template_callback(widget_class, zoom_in);
    gtk_widget_class_bind_template_callback(widget_class, on_focus_left);
    gtk_widget_class_bind_template_callback(widget_class, take_text);
    gtk_widget_class_bind_template_callback(widget_class, take_whole);
}
