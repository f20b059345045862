#include "app/panels/terrain-panel.h"

#include "app/controls/number-entry.h"
#include "app/controls/number-text.h"
#include "base/number.h"

#include <math.h>

struct _MrnTerrainPanel {
    GtkBox parent;
    MrnSession *session;
    MrnNumberEntry *width, *height, *spacing_x, *spacing_y, *range_min, *range_max;
    GtkCheckButton *stretch;
    GtkLabel *extent;
};

G_DEFINE_FINAL_TYPE(MrnTerrainPanel, mrn_terrain_panel, GTK_TYPE_BOX)

static void refresh(MrnTerrainPanel *self)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    mrn_number_entry_set_value(self->width, terrain->width);
    mrn_number_entry_set_value(self->height, terrain->height);
    mrn_number_entry_set_value(self->spacing_x, terrain->spacing_x);
    mrn_number_entry_set_value(self->spacing_y, terrain->spacing_y);
    mrn_number_entry_set_value(self->range_min, terrain->range_min);
    mrn_number_entry_set_value(self->range_max, terrain->range_max);
    g_autofree char *across = mrn_number_dup_shown(mrn_terrain_extent_x(terrain), MRN_UNIT_METRES);
    g_autofree char *down = mrn_number_dup_shown(mrn_terrain_extent_y(terrain), MRN_UNIT_METRES);
    g_autofree char *extent = g_strdup_printf("%s × %s", across, down);
    gtk_label_set_label(self->extent, extent);
}

/* In these two, a change of the first number takes the second along in proportion. */
static void resize(MrnTerrainPanel *self, MrnNumberEntry *changed)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    double width = round(mrn_number_entry_get_value(self->width)),
           height = mrn_number_entry_get_value(self->height);
    if (changed == self->width)
        height = 1.0 + MAX((width - 1.0) * (terrain->height - 1) / (terrain->width - 1), 1.0);
    g_autofree char *size = mrn_numbers_dup_pair(width, 'x', round(height));
    mrn_session_run_named(self->session, "resize", "size", size, NULL);
}

static void respace(MrnTerrainPanel *self, MrnNumberEntry *changed)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    double across = mrn_number_entry_get_value(self->spacing_x),
           down = mrn_number_entry_get_value(self->spacing_y);
    if (changed == self->spacing_x)
        down = across * (terrain->spacing_y / terrain->spacing_x);
    g_autofree char *spacing = mrn_numbers_dup_pair(across, ':', down);
    mrn_session_run_named(self->session, "spacing", "spacing", spacing, NULL);
}

static void change_range(MrnTerrainPanel *self, MrnNumberEntry *changed)
{
    const MrnTerrain *terrain = mrn_session_get_terrain(self->session);
    double low = mrn_number_entry_get_value(self->range_min),
           high = mrn_number_entry_get_value(self->range_max);
    /* An end that is pushed past the other takes it along. */
    if (low >= high && changed == self->range_min)
        high = low + terrain->range_max - terrain->range_min;
    else if (low >= high)
        low = high - (terrain->range_max - terrain->range_min);
    g_autofree char *range = mrn_numbers_dup_pair(low, ':', high);
    mrn_session_run_named(self->session, "height-range", "range", range, "stretch",
                          gtk_check_button_get_active(self->stretch) ? "true" : "false", NULL);
}

void mrn_terrain_panel_connect(MrnTerrainPanel *self, MrnToolbox *toolbox)
{
    self->session = toolbox->session;
    g_signal_connect_object(self->session, "settled", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    refresh(self);
}

static void mrn_terrain_panel_init(MrnTerrainPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    mrn_number_entry_configure(self->width, MRN_UNIT_SAMPLES, MRN_MIN_SIDE, MRN_MAX_SIDE);
    mrn_number_entry_configure(self->height, MRN_UNIT_SAMPLES, MRN_MIN_SIDE, MRN_MAX_SIDE);
    mrn_number_entry_configure(self->spacing_x, MRN_UNIT_METRES, MRN_MIN_SPACING, MRN_MAX_SPACING);
    mrn_number_entry_configure(self->spacing_y, MRN_UNIT_METRES, MRN_MIN_SPACING, MRN_MAX_SPACING);
    mrn_number_entry_configure(self->range_min, MRN_UNIT_METRES, -MRN_MAX_METRES, MRN_MAX_METRES);
    mrn_number_entry_configure(self->range_max, MRN_UNIT_METRES, -MRN_MAX_METRES, MRN_MAX_METRES);
}

static void mrn_terrain_panel_class_init(MrnTerrainPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(MRN_TYPE_NUMBER_ENTRY);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/moraine/Moraine/ui/terrain-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, MrnTerrainPanel, width);
    gtk_widget_class_bind_template_child(widget_class, MrnTerrainPanel, height);
    gtk_widget_class_bind_template_child(widget_class, MrnTerrainPanel, spacing_x);
    gtk_widget_class_bind_template_child(widget_class, MrnTerrainPanel, spacing_y);
    gtk_widget_class_bind_template_child(widget_class, MrnTerrainPanel, range_min);
    gtk_widget_class_bind_template_child(widget_class, MrnTerrainPanel, range_max);
    gtk_widget_class_bind_template_child(widget_class, MrnTerrainPanel, stretch);
    gtk_widget_class_bind_template_child(widget_class, MrnTerrainPanel, extent);
    gtk_widget_class_bind_template_callback(widget_class, resize);
    gtk_widget_class_bind_template_callback(widget_class, respace);
    gtk_widget_class_bind_template_callback(widget_class, change_range);
}
