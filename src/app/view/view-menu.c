#include "app/view/view-menu.h"

#include "app/dialogs.h"
#include "app/view/viewport-private.h"

#include <math.h>

/* The first suggestions, as shares of the span of heights and of the terrain's longer side. */
#define CONTOUR_SHARE 0.04
#define WATER_SHARE 0.25
#define GRID_SHARE 0.025

struct _MrnViewMenu {
    GtkPopover parent;
    GtkDropDown *camera, *shading, *method;
    GtkAdjustment *pixel_error, *budget, *azimuth, *altitude, *water_level, *contour_interval, *grid_interval,
        *compare;
    GtkCheckButton *shadows, *water, *contours, *grid, *weight, *overview, *instruments, *statistics;
    GtkWidget *error_control, *budget_control, *compare_control;

    MrnViewport *viewport; /* weak */
    bool loading;
    double suggested_for[2]; /* the span and the longer side */
};

G_DEFINE_FINAL_TYPE(MrnViewMenu, mrn_view_menu, GTK_TYPE_POPOVER)

static void update_sensitivity(MrnViewMenu *self, const MrnScene *scene)
{
    gtk_widget_set_sensitive(self->error_control, scene->settings.lod > MRN_LOD_STRIPS);
    gtk_widget_set_sensitive(self->budget_control, scene->settings.lod == MRN_LOD_ROAM);
    gtk_widget_set_sensitive(self->compare_control, mrn_scene_can_compare(scene));
}

/* Lengths that are not in use are fitted to the terrain, unless it is much the same as last time. */
static void suggest_lengths(MrnViewMenu *self, const MrnScene *scene)
{
    MrnBounds bounds = mrn_pyramid_measure(scene->ground, mrn_terrain_bounds(scene->terrain));
    double extent = mrn_terrain_longer_extent(scene->terrain),
           span = fmax(bounds.high - bounds.low, extent / 100.0);
    gtk_adjustment_set_step_increment(self->water_level, mrn_round_length(span / 100.0));
    if (fabs(span - self->suggested_for[0]) < span / 2.0 && extent == self->suggested_for[1])
        return;
    self->suggested_for[0] = span;
    self->suggested_for[1] = extent;
    if (!scene->settings.water)
        gtk_adjustment_set_value(self->water_level, round(bounds.low + WATER_SHARE * span));
    if (scene->settings.contour_interval == 0.0)
        gtk_adjustment_set_value(self->contour_interval, mrn_round_length(CONTOUR_SHARE * span));
    if (scene->settings.grid_interval == 0.0)
        gtk_adjustment_set_value(self->grid_interval, mrn_round_length(GRID_SHARE * extent));
}

static void show_interval(GtkCheckButton *check, GtkAdjustment *value, double metres)
{
    gtk_check_button_set_active(check, metres > 0.0);
    if (metres > 0.0)
        gtk_adjustment_set_value(value, metres);
}

static void load(MrnViewMenu *self)
{
    if (!self->viewport)
        return;
    const MrnScene *scene = mrn_viewport_get_scene(self->viewport);
    const MrnViewSettings *settings = &scene->settings;
    const MrnViewExtras *extras = mrn_viewport_get_extras(self->viewport);
    self->loading = true;
    if (scene->ground)
        suggest_lengths(self, scene);
    gtk_drop_down_set_selected(self->camera, scene->camera.kind);
    gtk_drop_down_set_selected(self->shading, settings->shading);
    gtk_drop_down_set_selected(self->method, settings->lod);
    gtk_adjustment_set_value(self->pixel_error, settings->pixel_error);
    gtk_adjustment_set_value(self->budget, settings->triangle_budget);
    gtk_adjustment_set_value(self->azimuth, settings->sun_azimuth);
    gtk_adjustment_set_value(self->altitude, settings->sun_altitude);
    gtk_adjustment_set_value(self->compare, 1.0 - scene->compare);
    gtk_check_button_set_active(self->shadows, settings->shadows);
    gtk_check_button_set_active(self->water, settings->water);
    if (settings->water)
        gtk_adjustment_set_value(self->water_level, settings->water_level);
    show_interval(self->contours, self->contour_interval, settings->contour_interval);
    show_interval(self->grid, self->grid_interval, settings->grid_interval);
    gtk_check_button_set_active(self->weight, extras->weight);
    gtk_check_button_set_active(self->overview, extras->overview);
    gtk_check_button_set_active(self->instruments, extras->instruments);
    gtk_check_button_set_active(self->statistics, extras->statistics);
    update_sensitivity(self, scene);
    self->loading = false;
}

static double read_if(GtkCheckButton *check, GtkAdjustment *value)
{
    return gtk_check_button_get_active(check) ? gtk_adjustment_get_value(value) : 0.0;
}

static void on_changed(MrnViewMenu *self)
{
    if (self->loading || !self->viewport)
        return;
    MrnScene *scene = mrn_viewport_get_scene(self->viewport);
    MrnViewSettings *settings = &scene->settings;
    settings->shading = gtk_drop_down_get_selected(self->shading);
    settings->lod = gtk_drop_down_get_selected(self->method);
    settings->pixel_error = gtk_adjustment_get_value(self->pixel_error);
    settings->triangle_budget = (int)gtk_adjustment_get_value(self->budget);
    settings->sun_azimuth = gtk_adjustment_get_value(self->azimuth);
    settings->sun_altitude = gtk_adjustment_get_value(self->altitude);
    settings->shadows = gtk_check_button_get_active(self->shadows);
    settings->water = gtk_check_button_get_active(self->water);
    settings->water_level = read_if(self->water, self->water_level);
    settings->contour_interval = read_if(self->contours, self->contour_interval);
    settings->grid_interval = read_if(self->grid, self->grid_interval);
    *mrn_viewport_get_extras(self->viewport) = (MrnViewExtras){
        .weight = gtk_check_button_get_active(self->weight),
        .overview = gtk_check_button_get_active(self->overview),
        .instruments = gtk_check_button_get_active(self->instruments),
        .statistics = gtk_check_button_get_active(self->statistics),
    };
    mrn_scene_set_compare(scene, 1.0 - gtk_adjustment_get_value(self->compare));
    update_sensitivity(self, scene);
    mrn_viewport_apply_options(self->viewport);
}

static void on_slid(MrnViewMenu *self)
{
    on_changed(self);
    if (!self->loading && self->viewport)
        mrn_canvas_queue_draft_frame(mrn_viewport_get_canvas(self->viewport));
}

static void on_camera_chosen(MrnViewMenu *self)
{
    MrnScene *scene = self->viewport && !self->loading ? mrn_viewport_get_scene(self->viewport) : NULL;
    if (!scene || !scene->ground)
        return;
    scene->camera.kind = gtk_drop_down_get_selected(self->camera);
    if (scene->camera.kind == MRN_CAMERA_TOP)
        scene->camera.heading = 0.0;
    mrn_viewport_camera_moved(self->viewport);
}

static void save_picture(const char *path, void *viewport)
{
    g_autoptr(GError) error = NULL;
    if (path && !mrn_canvas_save(mrn_viewport_get_canvas(viewport), path, &error))
        mrn_dialog_show_error(viewport, _("The picture was not saved"), error);
}

static void on_save_clicked(MrnViewMenu *self)
{
    MrnFileRequest request = {_("Save Picture"),
                              GTK_FILE_CHOOSER_ACTION_SAVE,
                              "view.png",
                              NULL,
                              "PNG",
                              (const char *const[]){"png", NULL}};
    gtk_popover_popdown(GTK_POPOVER(self));
    if (self->viewport)
        mrn_dialog_choose_file(GTK_WIDGET(self->viewport), &request, save_picture, self->viewport, NULL);
}

/* The keys that move the camera then work at once. */
static void on_closed(MrnViewMenu *self)
{
    if (self->viewport)
        gtk_widget_grab_focus(GTK_WIDGET(self->viewport));
}

GtkWidget *mrn_view_menu_new(MrnViewport *viewport)
{
    MrnViewMenu *self = g_object_new(MRN_TYPE_VIEW_MENU, NULL);
    g_set_weak_pointer(&self->viewport, viewport);
    g_signal_connect_object(viewport, "options-changed", G_CALLBACK(load), self, G_CONNECT_SWAPPED);
    load(self);
    return GTK_WIDGET(self);
}

GtkWidget *mrn_view_menu_create_button(MrnViewport *viewport)
{
    return g_object_new(GTK_TYPE_MENU_BUTTON, "label", _("View"), "popover", mrn_view_menu_new(viewport),
                        NULL);
}

static void dispose(GObject *object)
{
    g_clear_weak_pointer(&MRN_VIEW_MENU(object)->viewport);
    G_OBJECT_CLASS(mrn_view_menu_parent_class)->dispose(object);
}

#define BIND(name) gtk_widget_class_bind_template_child(widget, MrnViewMenu, name)

static void mrn_view_menu_class_init(MrnViewMenuClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    gtk_widget_class_set_template_from_resource(widget, "/org/moraine/Moraine/ui/view-menu.ui");
    BIND(camera);
    BIND(shading);
    BIND(method);
    BIND(pixel_error);
    BIND(budget);
    BIND(azimuth);
    BIND(altitude);
    BIND(water_level);
    BIND(contour_interval);
    BIND(grid_interval);
    BIND(compare);
    BIND(shadows);
    BIND(water);
    BIND(contours);
    BIND(grid);
    BIND(weight);
    BIND(overview);
    BIND(instruments);
    BIND(statistics);
    BIND(error_control);
    BIND(budget_control);
    BIND(compare_control);
    gtk_widget_class_bind_template_callback(widget, load);
    gtk_widget_class_bind_template_callback(widget, on_changed);
    gtk_widget_class_bind_template_callback(widget, on_slid);
    gtk_widget_class_bind_template_callback(widget, on_camera_chosen);
    gtk_widget_class_bind_template_callback(widget, on_closed);
    gtk_widget_class_bind_template_callback(widget, on_save_clicked);
}

static void mrn_view_menu_init(MrnViewMenu *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
