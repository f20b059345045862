#include "app/view/minimap.h"

#include "base/fault.h"
#include "base/kernel.h"

/* Logical pixels. */
#define LONGER_SIDE 132
#define SHORTEST_SIDE 16
#define CORNER_RADIUS 6.0f
/* Points along each side of the view that are traced onto the map. */
#define OUTLINE_POINTS 6
/* Along one side of the map, at most about this many samples are read for each pixel. */
#define MOST_STRETCH 4.0

struct _MrnMinimap {
    GtkWidget parent;
    const MrnViewContext *view;
    GdkTexture *map; /* NULL when out of date */
};

G_DEFINE_FINAL_TYPE(MrnMinimap, mrn_minimap, GTK_TYPE_WIDGET)

/* The heights at the corners of the map's pixels. They come from a lattice whose step is a power of two, for
 * which a large terrain has a coarse level ready. */
static float *dup_corners(const MrnTerrain *terrain, int width, int height)
{
    double across = (terrain->width - 1.0) / width, down = (terrain->height - 1.0) / height;
    int step = 1;
    while (2 * step <= fmax(fmin(across, down), fmax(across, down) / MOST_STRETCH))
        step *= 2;
    MrnLattice lattice = {0, 0, (terrain->width - 2) / step + 2, (terrain->height - 2) / step + 2, step};
    g_autofree float *samples = g_new(float, mrn_lattice_count(lattice));
    mrn_grid_read_lattice(terrain->heights, lattice, samples);
    g_autoptr(MrnGrid) coarse = mrn_grid_new(lattice.columns, lattice.rows, MRN_CELL_FLOAT);
    mrn_grid_write(coarse, mrn_grid_bounds(coarse), samples);

    float *corners = g_new(float, (size_t)(width + 1) * (height + 1)), *corner = corners;
    for (int y = 0; y <= height; y++)
        for (int x = 0; x <= width; x++)
            *corner++ = mrn_grid_interpolate(coarse, x * across / step, y * down / step);
    return corners;
}

static GdkTexture *shade(const MrnPyramid *ground, int width, int height)
{
    static const float lowland[3] = {104.0f, 134.0f, 96.0f}, summit[3] = {232.0f, 220.0f, 200.0f};
    const MrnTerrain *terrain = mrn_pyramid_get_terrain(ground);
    MrnBounds bounds = mrn_pyramid_measure(ground, mrn_terrain_bounds(terrain));
    double across = mrn_terrain_extent_x(terrain) / width;
    int stride = width + 1;
    g_autofree float *corners = dup_corners(terrain, width, height);
    /* Slopes are measured against their mean, so that gentle and rugged ground both show their shape. */
    float span = mrn_max(bounds.high - bounds.low, 1e-3f * (float)across), rises = span;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            rises += fabsf(corners[(y + 1) * stride + x + 1] - corners[y * stride + x]);
    float gain = 0.45f / mrn_max(rises / (float)(width * height), span / (float)MAX(width, height));
    uint8_t *pixels = g_malloc((size_t)3 * width * height), *to = pixels;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            float north_west = corners[y * stride + x], south_east = corners[(y + 1) * stride + x + 1];
            float slope = (south_east - north_west) * gain;
            float light = 0.8f + 0.4f * slope / sqrtf(1.0f + slope * slope);
            for (int channel = 0; channel < 3; channel++)
                *to++ = mrn_round_byte(
                    light * mrn_mix(lowland[channel], summit[channel], (north_west - bounds.low) / span));
        }
    }
    g_autoptr(GBytes) bytes = g_bytes_new_take(pixels, to - pixels);
    return gdk_memory_texture_new(width, height, GDK_MEMORY_R8G8B8, bytes, (size_t)3 * width);
}

/* Where the view's border meets the level of its target, in shares of the terrain's sides. */
static void trace_view(cairo_t *cairo, const MrnViewContext *view)
{
    const MrnScene *scene = view->scene;
    MrnLens lens = mrn_view_context_get_lens(view);
    double extent = mrn_terrain_longer_extent(scene->terrain);
    double drop = fmax(lens.pose.eye[2] - scene->camera.target[2], 1e-3 * extent);
    for (int i = 0; i < 4 * OUTLINE_POINTS; i++) {
        double along = (double)(i % OUTLINE_POINTS) / OUTLINE_POINTS;
        const double places[4][2] = {{along, 0.0}, {1.0, along}, {1.0 - along, 1.0}, {0.0, 1.0 - along}};
        const double *place = places[i / OUTLINE_POINTS];
        MrnRay ray = mrn_lens_get_ray(&lens, place[0] * lens.width, place[1] * lens.height);
        double depth = drop / fmax(-ray.direction[2], drop / (scene->camera.distance + 3.0 * extent));
        cairo_line_to(cairo,
                      (ray.origin[0] + ray.direction[0] * depth) / mrn_terrain_extent_x(scene->terrain),
                      (ray.origin[1] + ray.direction[1] * depth) / mrn_terrain_extent_y(scene->terrain));
    }
    cairo_close_path(cairo);
}

static void draw_view(cairo_t *cairo, const MrnViewContext *view, int width, int height)
{
    cairo_save(cairo);
    cairo_scale(cairo, width, height);
    trace_view(cairo, view);
    cairo_rectangle(cairo, -1.0, -1.0, 3.0, 3.0);
    cairo_restore(cairo);
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_set_source_rgba(cairo, 0.04, 0.06, 0.1, 0.45);
    cairo_fill_preserve(cairo);
    cairo_set_source_rgba(cairo, 1.0, 1.0, 1.0, 0.9);
    cairo_set_line_width(cairo, 1.2);
    cairo_stroke(cairo);
}

static void snapshot(GtkWidget *widget, GtkSnapshot *to)
{
    MrnMinimap *self = MRN_MINIMAP(widget);
    const MrnScene *scene = self->view->scene;
    int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);
    int scale = gtk_widget_get_scale_factor(widget);
    if (!scene->ground || width == 0 || height == 0)
        return;
    if (!self->map) {
        MrnFaultMark mark = mrn_fault_mark();
        g_autoptr(GdkTexture) map = shade(scene->ground, width * scale, height * scale);
        if (!mrn_fault_check(mark, NULL))
            return;
        self->map = g_steal_pointer(&map);
    }
    GskRoundedRect outline;
    gsk_rounded_rect_init_from_rect(&outline, &GRAPHENE_RECT_INIT(0, 0, (float)width, (float)height),
                                    CORNER_RADIUS);
    gtk_snapshot_push_rounded_clip(to, &outline);
    gtk_snapshot_append_texture(to, self->map, &outline.bounds);
    cairo_t *cairo = gtk_snapshot_append_cairo(to, &outline.bounds);
    draw_view(cairo, self->view, width, height);
    cairo_destroy(cairo);
    gtk_snapshot_pop(to);
    const GdkRGBA rim = {0.0f, 0.0f, 0.0f, 0.45f};
    gtk_snapshot_append_border(to, &outline, (float[]){1, 1, 1, 1}, (GdkRGBA[]){rim, rim, rim, rim});
}

void mrn_minimap_show(MrnMinimap *self, const MrnViewContext *view)
{
    self->view = view;
}

void mrn_minimap_refresh(MrnMinimap *self)
{
    const MrnTerrain *terrain = self->view->scene->terrain;
    double scale = LONGER_SIDE / mrn_terrain_longer_extent(terrain);
    gtk_widget_set_size_request(GTK_WIDGET(self),
                                (int)fmax(scale * mrn_terrain_extent_x(terrain), SHORTEST_SIDE),
                                (int)fmax(scale * mrn_terrain_extent_y(terrain), SHORTEST_SIDE));
    g_clear_object(&self->map);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_drag(GtkGestureDrag *drag, double unused_x, double unused_y, MrnMinimap *self)
{
    MrnScene *scene = self->view->scene;
    double x = 0.0, y = 0.0, *target = scene->camera.target;
    if (!scene->ground ||
        !gtk_gesture_get_point(GTK_GESTURE(drag), gtk_gesture_get_last_updated_sequence(GTK_GESTURE(drag)),
                               &x, &y))
        return;
    gtk_gesture_set_state(GTK_GESTURE(drag), GTK_EVENT_SEQUENCE_CLAIMED);
    target[0] =
        CLAMP(x / gtk_widget_get_width(GTK_WIDGET(self)), 0.0, 1.0) * mrn_terrain_extent_x(scene->terrain);
    target[1] =
        CLAMP(y / gtk_widget_get_height(GTK_WIDGET(self)), 0.0, 1.0) * mrn_terrain_extent_y(scene->terrain);
    target[2] = mrn_terrain_height_at(scene->terrain, target[0], target[1]);
    self->view->camera_moved(self->view->widget);
}

static void finalize(GObject *object)
{
    g_clear_object(&MRN_MINIMAP(object)->map);
    G_OBJECT_CLASS(mrn_minimap_parent_class)->finalize(object);
}

static void mrn_minimap_class_init(MrnMinimapClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->snapshot = snapshot;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
}

static void mrn_minimap_init(MrnMinimap *self)
{
    GtkGesture *drag = gtk_gesture_drag_new();
    g_signal_connect(drag, "drag-begin", G_CALLBACK(on_drag), self);
    g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), "pointer");
}
