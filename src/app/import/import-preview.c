#include "app/import/import-preview.h"

#include "app/controls/number-text.h"
#include "base/kernel.h"
#include "terrain/hillshade.h"

#include <string.h>

/* In logical pixels. */
#define SIDE 400
#define HISTOGRAM_HEIGHT 56
#define GAP 12
#define LABEL_HEIGHT 22
/* A shorter drag is a click, and an edge this near is taken hold of. */
#define GRIP 6

#define MOST_SAMPLES 800
#define BINS 100

struct _MrnImportPreview {
    GtkWidget parent;
    MrnLattice lattice;
    float *heights;
    float lowest, highest;
    float bins[BINS]; /* from 0 to 1 */
    MrnImportAdjustment adjustment;
    GdkTexture *texture;
    double aspect; /* width over height, on the ground */
    uint8_t *holes;

    bool is_selectable, has_box;
    double box[4], box_before[4];
    char *box_label;
    int held; /* a bit for each side of the box that follows the pointer */
    bool is_dragging;
};

G_DEFINE_FINAL_TYPE(MrnImportPreview, mrn_import_preview, GTK_TYPE_WIDGET)

/* From the lowest ground at 0 to the highest at 1. */
static GdkRGBA tint(float level)
{
    static const GdkRGBA stops[] = {{0.36f, 0.55f, 0.40f},
                                    {0.60f, 0.68f, 0.46f},
                                    {0.82f, 0.76f, 0.55f},
                                    {0.74f, 0.62f, 0.52f},
                                    {0.95f, 0.94f, 0.93f}};
    const int last = G_N_ELEMENTS(stops) - 1;
    float place = mrn_clamp(level, 0, 1) * (float)last;
    const GdkRGBA *from = &stops[MIN((int)place, last - 1)], *to = from + 1;
    float part = place - (float)(from - stops);
    return (GdkRGBA){mrn_mix(from->red, to->red, part), mrn_mix(from->green, to->green, part),
                     mrn_mix(from->blue, to->blue, part), 1};
}

static float level_of(const MrnImportPreview *self, float height)
{
    return self->highest > self->lowest ? (height - self->lowest) / (self->highest - self->lowest) : 0.5f;
}

static float get_height(const MrnImportPreview *self, int x, int y)
{
    y = CLAMP(y, 0, self->lattice.rows - 1);
    return self->heights[(self->adjustment.flip_y ? self->lattice.rows - 1 - y : y) * self->lattice.columns +
                         CLAMP(x, 0, self->lattice.columns - 1)];
}

static bool is_hole(const MrnImportPreview *self, int x, int y)
{
    return self->holes[(self->adjustment.flip_y ? self->lattice.rows - 1 - y : y) * self->lattice.columns +
                       x] >= MRN_HOLE_THRESHOLD;
}

/* Takes the pixels. */
static void set_pixels(MrnImportPreview *self, uint8_t *pixels)
{
    g_autoptr(GBytes) bytes = g_bytes_new_take(pixels, mrn_lattice_count(self->lattice) * 4);
    g_clear_object(&self->texture);
    self->texture = gdk_memory_texture_new(self->lattice.columns, self->lattice.rows, GDK_MEMORY_R8G8B8A8,
                                           bytes, (size_t)self->lattice.columns * 4);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void mrn_import_preview_adjust(MrnImportPreview *self, MrnImportAdjustment adjustment)
{
    const MrnImportAdjustment *last = &self->adjustment;
    if (!self->heights || (self->texture && last->scale == adjustment.scale &&
                           last->offset == adjustment.offset && last->spacing_x == adjustment.spacing_x &&
                           last->spacing_y == adjustment.spacing_y && last->flip_y == adjustment.flip_y))
        return;
    self->adjustment = adjustment;
    MrnLattice lattice = self->lattice;
    self->aspect = lattice.columns * adjustment.spacing_x / (lattice.rows * adjustment.spacing_y);
    double rise = adjustment.scale / (2 * lattice.step);
    uint8_t *pixels = g_malloc(mrn_lattice_count(lattice) * 4), *pixel = pixels;
    for (int y = 0; y < lattice.rows; y++) {
        for (int x = 0; x < lattice.columns; x++, pixel += 4) {
            double east =
                (get_height(self, x + 1, y) - get_height(self, x - 1, y)) * rise / adjustment.spacing_x;
            double south =
                (get_height(self, x, y + 1) - get_height(self, x, y - 1)) * rise / adjustment.spacing_y;
            float light = 255 * (0.25f + 0.92f * mrn_hillshade_slope(MRN_SUNLIGHT_OF_MAPS, east, south));
            GdkRGBA color = tint(level_of(self, get_height(self, x, y)));
            memcpy(pixel,
                   (uint8_t[]){mrn_round_byte(color.red * light), mrn_round_byte(color.green * light),
                               mrn_round_byte(color.blue * light), is_hole(self, x, y) ? 0 : 255},
                   4);
        }
    }
    set_pixels(self, pixels);
}

/* Samples are picked and not averaged, so that the spikes of a wrong layout stay visible. */
static void *thin_out(MrnImportPreview *self, const MrnGrid *grid)
{
    int step = (MAX(grid->width, grid->height) - 1) / MOST_SAMPLES + 1;
    self->lattice = (MrnLattice){0, 0, (grid->width - 1) / step + 1, (grid->height - 1) / step + 1, step};
    void *cells = g_malloc(mrn_lattice_count(self->lattice) * grid->cell_bytes);
    mrn_grid_read_lattice(grid, self->lattice, cells);
    return cells;
}

/* Each height is spread over the step between its source's levels, or those would beat against the bins. */
static void count_heights(MrnImportPreview *self, double source_step)
{
    memset(self->bins, 0, sizeof self->bins);
    float fullest = 0;
    for (size_t i = 0; i < mrn_lattice_count(self->lattice); i++) {
        double shift = ((uint32_t)i * 2654435769U / 4294967296.0 - 0.5) * source_step;
        float *bin =
            &self->bins[(int)mrn_clamp(level_of(self, self->heights[i] + (float)shift) * BINS, 0, BINS - 1)];
        *bin += 1;
        fullest = mrn_max(fullest, *bin);
    }
    /* A sea or a plain would otherwise flatten all the rest. */
    for (int i = 0; i < BINS; i++)
        self->bins[i] = sqrtf(self->bins[i] / fullest);
}

void mrn_import_preview_set_terrain(MrnImportPreview *self, const MrnTerrain *terrain)
{
    g_clear_pointer(&self->heights, g_free);
    g_clear_pointer(&self->holes, g_free);
    g_clear_object(&self->texture);
    gtk_widget_queue_draw(GTK_WIDGET(self));
    if (!terrain)
        return;
    self->heights = thin_out(self, terrain->heights);
    self->holes = thin_out(self, terrain->planes[MRN_PLANE_HOLES]);
    mrn_grid_find_extremes(terrain->heights, &self->lowest, &self->highest);
    count_heights(self, terrain->source_step);
}

void mrn_import_preview_set_picture(MrnImportPreview *self, const MrnGrid *picture, double aspect,
                                    bool has_opacity)
{
    mrn_import_preview_set_terrain(self, NULL);
    self->aspect = aspect;
    uint8_t *pixels = thin_out(self, picture);
    /* In a weight image, colours count even where alpha is 0. */
    for (size_t i = 0; !has_opacity && i < mrn_lattice_count(self->lattice); i++)
        pixels[4 * i + 3] = 255;
    set_pixels(self, pixels);
}

GdkTexture *mrn_import_preview_get_texture(MrnImportPreview *self)
{
    return self->texture;
}

static void draw_label(MrnImportPreview *self, GtkSnapshot *snapshot, float height, float alignment)
{
    GtkWidget *widget = GTK_WIDGET(self);
    g_autofree char *text =
        mrn_number_dup_shown(height * self->adjustment.scale + self->adjustment.offset, MRN_UNIT_METRES);
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);
    int width = 0, line = 0;
    pango_layout_get_pixel_size(layout, &width, &line);
    gtk_snapshot_render_layout(snapshot, gtk_widget_get_style_context(widget),
                               alignment * (float)(gtk_widget_get_width(widget) - width),
                               gtk_widget_get_height(widget) - line, layout);
}

static float get_depth(MrnImportPreview *self)
{
    return (float)gtk_widget_get_height(GTK_WIDGET(self)) - LABEL_HEIGHT - HISTOGRAM_HEIGHT - GAP;
}

static graphene_rect_t find_ground(MrnImportPreview *self)
{
    float room = (float)gtk_widget_get_width(GTK_WIDGET(self)), depth = get_depth(self);
    float width = mrn_clamp(depth * (float)self->aspect, 2, room),
          height = mrn_clamp(room / (float)self->aspect, 2, depth);
    return GRAPHENE_RECT_INIT((room - width) / 2, (depth - height) / 2, width, height);
}

void mrn_import_preview_set_selection(MrnImportPreview *self, bool is_selectable, const double *box,
                                      const char *label)
{
    self->is_selectable = is_selectable;
    self->has_box = box != NULL;
    if (box)
        memcpy(self->box, box, sizeof self->box);
    g_free(self->box_label);
    self->box_label = g_strdup(label);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

/* Where one side of the box is in the widget. */
static float find_side(MrnImportPreview *self, int side)
{
    graphene_rect_t ground = find_ground(self);
    return roundf(side % 2 ? ground.origin.y + (float)self->box[side] * ground.size.height
                           : ground.origin.x + (float)self->box[side] * ground.size.width);
}

/* The sides that a drag from here moves: those near it, all from inside, and none from outside. */
static int find_held(MrnImportPreview *self, double x, double y)
{
    int held = 0;
    for (int axis = 0; axis < 2; axis++) {
        double at = axis ? y : x, low = find_side(self, axis), high = find_side(self, axis + 2),
               inward = MIN(GRIP, (high - low) / 4);
        if (!self->has_box || at < low - GRIP || at > high + GRIP)
            return 0;
        held |= at < low + inward ? 1 << axis : at > high - inward ? 4 << axis : 0;
    }
    return held ? held : 15;
}

static void on_motion(MrnImportPreview *self, double x, double y)
{
    static const char *const cursors[16] = {
        "crosshair",       [1] = "w-resize", [2] = "n-resize",  [3] = "nw-resize",  [4] = "e-resize",
        [6] = "ne-resize", [8] = "s-resize", [9] = "sw-resize", [12] = "se-resize", [15] = "move"};
    bool can_drag = self->is_selectable && self->heights && y < get_depth(self);
    if (!self->is_dragging)
        gtk_widget_set_cursor_from_name(GTK_WIDGET(self), can_drag ? cursors[find_held(self, x, y)] : NULL);
}

static void on_drag_begin(MrnImportPreview *self, double x, double y, GtkGesture *drag)
{
    if (!self->is_selectable || !self->heights || y >= get_depth(self)) {
        gtk_gesture_set_state(drag, GTK_EVENT_SEQUENCE_DENIED);
        return;
    }
    graphene_rect_t ground = find_ground(self);
    self->held = find_held(self, x, y);
    for (int side = 0; side < 4; side++)
        self->box_before[side] = self->held ? self->box[side]
                                 : side % 2 ? (y - ground.origin.y) / ground.size.height
                                            : (x - ground.origin.x) / ground.size.width;
}

static void on_drag_update(MrnImportPreview *self, double east, double south)
{
    self->is_dragging |= hypot(east, south) >= GRIP || self->held;
    if (!self->is_dragging || !self->heights)
        return;
    graphene_rect_t ground = find_ground(self);
    const double *before = self->box_before;
    int held = self->held ? self->held : 12;
    double box[4];
    for (int axis = 0; axis < 2; axis++) {
        double shift = axis ? south / ground.size.height : east / ground.size.width;
        shift = held == 15 ? CLAMP(shift, -before[axis], 1 - before[axis + 2]) : shift;
        double low = before[axis] + (held & 1 << axis ? shift : 0),
               high = before[axis + 2] + (held & 4 << axis ? shift : 0);
        box[axis] = CLAMP(MIN(low, high), 0, 1);
        box[axis + 2] = CLAMP(MAX(low, high), 0, 1);
    }
    g_signal_emit_by_name(self, "selected", box);
}

static void on_drag_end(MrnImportPreview *self, double east, double south, GtkGesture *drag)
{
    double x = 0, y = 0;
    gtk_gesture_drag_get_start_point(GTK_GESTURE_DRAG(drag), &x, &y);
    if (!self->is_dragging && !self->held && self->has_box && y < get_depth(self))
        g_signal_emit_by_name(self, "selected", NULL);
    self->is_dragging = false;
}

static void fill_between(GtkSnapshot *snapshot, GdkRGBA color, float x0, float y0, float x1, float y1)
{
    gtk_snapshot_append_color(snapshot, &color,
                              &GRAPHENE_RECT_INIT(x0, y0, MAX(x1 - x0, 0), MAX(y1 - y0, 0)));
}

static void draw_box(MrnImportPreview *self, GtkSnapshot *snapshot, graphene_rect_t ground)
{
    const GdkRGBA shade = {0, 0, 0, 0.45f}, white = {1, 1, 1, 1};
    float west = find_side(self, 0), north = find_side(self, 1), east = MAX(find_side(self, 2), west + 1),
          south = MAX(find_side(self, 3), north + 1);
    float right = ground.origin.x + ground.size.width, bottom = ground.origin.y + ground.size.height;
    fill_between(snapshot, shade, ground.origin.x, ground.origin.y, right, north);
    fill_between(snapshot, shade, ground.origin.x, south, right, bottom);
    fill_between(snapshot, shade, ground.origin.x, north, west, south);
    fill_between(snapshot, shade, east, north, right, south);
    GskRoundedRect outline;
    gsk_rounded_rect_init_from_rect(
        &outline, &GRAPHENE_RECT_INIT(west - 1, north - 1, east - west + 2, south - north + 2), 0);
    gtk_snapshot_append_border(snapshot, &outline, (float[]){1, 1, 1, 1},
                               (GdkRGBA[]){white, white, white, white});
    for (int corner = 0; corner < 4 && MIN(east - west, south - north) > 3 * GRIP; corner++) {
        float x = corner % 2 ? east : west, y = corner / 2 ? south : north;
        fill_between(snapshot, white, x - 3, y - 3, x + 3, y + 3);
    }

    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), self->box_label);
    int width = 0, line = 0;
    pango_layout_get_pixel_size(layout, &width, &line);
    graphene_rect_t tag = GRAPHENE_RECT_INIT(0, 0, (float)width + 12, (float)line + 4);
    float x = mrn_clamp(roundf((west + east - tag.size.width) / 2), 0,
                        (float)gtk_widget_get_width(GTK_WIDGET(self)) - tag.size.width);
    float y = south + GRIP + tag.size.height <= get_depth(self) ? south + GRIP
                                                                : MAX(north - GRIP - tag.size.height, GRIP);
    gtk_snapshot_save(snapshot);
    gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(x, y));
    gtk_snapshot_push_rounded_clip(snapshot, gsk_rounded_rect_init_from_rect(&outline, &tag, 5));
    gtk_snapshot_append_color(snapshot, &(GdkRGBA){0, 0, 0, 0.75f}, &tag);
    gtk_snapshot_pop(snapshot);
    gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(6, 2));
    gtk_snapshot_append_layout(snapshot, layout, &white);
    gtk_snapshot_restore(snapshot);
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    MrnImportPreview *self = MRN_IMPORT_PREVIEW(widget);
    float room = (float)gtk_widget_get_width(widget),
          base = (float)gtk_widget_get_height(widget) - LABEL_HEIGHT;
    float depth = get_depth(self);
    gtk_snapshot_append_color(snapshot, &(GdkRGBA){0.5f, 0.5f, 0.5f, 0.12f},
                              &GRAPHENE_RECT_INIT(0, 0, room, depth));
    if (!self->texture)
        return;
    graphene_rect_t ground = find_ground(self);
    /* The ground that a colour map leaves bare. */
    gtk_snapshot_append_color(snapshot, &(GdkRGBA){0.5f, 0.5f, 0.5f, 0.3f}, &ground);
    gtk_snapshot_append_texture(snapshot, self->texture, &ground);
    if (!self->heights)
        return;
    if (self->has_box)
        draw_box(self, snapshot, ground);
    for (int i = 0; i < BINS; i++) {
        GdkRGBA color = tint(((float)i + 0.5f) / BINS);
        color = (GdkRGBA){0.85f * color.red, 0.85f * color.green, 0.85f * color.blue, 1};
        float left = roundf(room * (float)i / BINS), right = roundf(room * (float)(i + 1) / BINS),
              bar = 1 + self->bins[i] * (HISTOGRAM_HEIGHT - 1);
        gtk_snapshot_append_color(snapshot, &color, &GRAPHENE_RECT_INIT(left, base - bar, right - left, bar));
    }
    draw_label(self, snapshot, self->lowest, 0);
    draw_label(self, snapshot, self->highest, 1);
}

static void finalize(GObject *object)
{
    MrnImportPreview *self = MRN_IMPORT_PREVIEW(object);
    g_free(self->heights);
    g_free(self->holes);
    g_free(self->box_label);
    g_clear_object(&self->texture);
    G_OBJECT_CLASS(mrn_import_preview_parent_class)->finalize(object);
}

static void mrn_import_preview_init(MrnImportPreview *self)
{
    gtk_widget_set_size_request(GTK_WIDGET(self), SIDE, SIDE + GAP + HISTOGRAM_HEIGHT + LABEL_HEIGHT);
    GtkGesture *drag = gtk_gesture_drag_new();
    g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
    g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), self);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
    GtkEventController *motion = gtk_event_controller_motion_new();
    g_signal_connect_swapped(motion, "motion", G_CALLBACK(on_motion), self);
    gtk_widget_add_controller(GTK_WIDGET(self), motion);
}

static void mrn_import_preview_class_init(MrnImportPreviewClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("selected", MRN_TYPE_IMPORT_PREVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_POINTER);
    GTK_WIDGET_CLASS(class)->snapshot = snapshot;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
}
