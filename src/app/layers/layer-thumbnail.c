#include "app/layers/layer-thumbnail.h"

#include "app/job.h"
#include "terrain/detail-texture.h"
#include "terrain/hillshade.h"

#define LOGICAL_PIXELS 34
#define PIXELS 68
/* From so many tiles a side, heights are drawn a tile to a pixel, which reads none of them from a project. */
#define MANY_TILES 23

typedef enum {
    STYLE_GROUND, /* one grid of heights */
    STYLE_EDITS,  /* one of what is added to them */
    STYLE_MASK,
    STYLE_PAINT, /* holes, tint, and each material's paint */
} Style;

enum {
    PAINT_HOLES,
    PAINT_TINT,
    PAINT_MATERIALS,
    MOST_GRIDS = PAINT_MATERIALS + MRN_MAX_MATERIALS
};

/* All that a picture depends on. */
typedef struct {
    Style style;
    MrnGrid *grids[MOST_GRIDS];
    MrnMaterial materials[MRN_MAX_MATERIALS];
    int n_materials;
    int width, height; /* pixels */
    double metres;     /* a pixel */
    bool by_tiles;
} Subject;

typedef struct {
    MrnLayerThumbnail *owner;
    Subject *subject;
    GdkTexture *texture;
} ThumbnailDrawing;

struct _MrnLayerThumbnail {
    GtkBox parent;
    GtkImage *image;
    Subject *wanted; /* or NULL */
    bool is_drawing;
};

G_DEFINE_FINAL_TYPE(MrnLayerThumbnail, mrn_layer_thumbnail, GTK_TYPE_BOX)

static void clear_subject(void *data)
{
    Subject *subject = data;
    for (int index = 0; index < MOST_GRIDS; index++)
        mrn_grid_free(subject->grids[index]);
    for (int index = 0; index < subject->n_materials; index++)
        mrn_material_clear(&subject->materials[index]);
}

static void release_subject(Subject *subject)
{
    if (subject)
        g_rc_box_release_full(subject, clear_subject);
}

static bool subjects_equal(const Subject *a, const Subject *b)
{
    if (a->style != b->style || a->n_materials != b->n_materials || a->width != b->width ||
        a->height != b->height || a->metres != b->metres)
        return false;
    for (int index = 0; index < MOST_GRIDS; index++)
        if (!mrn_rect_is_empty(mrn_grid_difference(a->grids[index], b->grids[index])))
            return false;
    for (int index = 0; index < a->n_materials; index++)
        if (!mrn_material_looks_equal(&a->materials[index], &b->materials[index]))
            return false;
    return true;
}

static const void *get_cell(const Subject *subject, int grid, int x, int y)
{
    const MrnGrid *cells = subject->grids[grid];
    return mrn_grid_get_cell(cells, (int)((x + 0.5) * cells->width / subject->width),
                             (int)((y + 0.5) * cells->height / subject->height));
}

static float get_height(const Subject *subject, int x, int y)
{
    const MrnGrid *grid = subject->grids[0];
    if (!subject->by_tiles)
        return *(const float *)get_cell(subject, 0, x, y);
    return mrn_grid_find_tile_middle(grid, x * grid->tiles_across / subject->width,
                                     y * grid->tiles_down / subject->height);
}

static void set_pixel(uint8_t *pixel, float red, float green, float blue)
{
    const float color[] = {red, green, blue};
    for (int channel = 0; channel < 3; channel++)
        pixel[channel] = mrn_round_byte(255.0f * mrn_clamp(color[channel], 0.0f, 1.0f));
}

static void draw_heights(const Subject *subject, uint8_t *pixels)
{
    int width = subject->width, height = subject->height;
    float heights[PIXELS * PIXELS] = {0}, low = 0.0f, high = 0.0f;
    for (int i = 0; i < width * height; i++) {
        heights[i] = get_height(subject, i % width, i / width);
        low = i ? mrn_min(low, heights[i]) : heights[i];
        high = i ? mrn_max(high, heights[i]) : heights[i];
    }
    for (int i = 0; i < width * height; i++, pixels += 3) {
        int x = i % width, y = i / width;
        double east = heights[i + (x < width - 1)] - heights[i - (x > 0)];
        double south = heights[i + width * (y < height - 1)] - heights[i - width * (y > 0)];
        float light =
            0.3f + mrn_hillshade_slope(MRN_SUNLIGHT_OF_MAPS, east / subject->metres, south / subject->metres);
        float up = (heights[i] - low) / mrn_max(high - low, 1e-6f);
        float added = heights[i] / mrn_max(mrn_max(high, -low), 1e-6f), grey = 0.5f * light;
        if (subject->style == STYLE_GROUND)
            set_pixel(pixels, light * (0.42f + 0.5f * up), light * (0.53f + 0.36f * up),
                      light * (0.36f + 0.46f * up));
        else if (added > 0.0f)
            set_pixel(pixels, grey + 0.5f * sqrtf(added), grey + 0.2f * sqrtf(added), grey - 0.15f * added);
        else
            set_pixel(pixels, grey + 0.25f * added, grey, grey + 0.45f * sqrtf(-added));
    }
}

static void draw_paint(const Subject *subject, uint8_t *pixels)
{
    float colors[MRN_MAX_MATERIALS][3];
    for (int index = 0; index < subject->n_materials; index++)
        mrn_material_average_color(&subject->materials[index], colors[index]);
    for (int i = 0; i < subject->width * subject->height; i++, pixels += 3) {
        int x = i % subject->width, y = i / subject->width;
        float checker = (x / 8 + y / 8) % 2 ? 0.42f : 0.55f, color[] = {checker, checker, checker};
        for (int index = 0; index < subject->n_materials; index++) {
            float weight = (float)*(const uint8_t *)get_cell(subject, PAINT_MATERIALS + index, x, y) / 255.0f;
            for (int channel = 0; channel < 3; channel++)
                color[channel] += weight * (colors[index][channel] - checker);
        }
        const uint8_t *tint = subject->grids[PAINT_TINT] ? get_cell(subject, PAINT_TINT, x, y) : NULL;
        for (int channel = 0; tint && channel < 3; channel++)
            color[channel] = mrn_mix(color[channel], (float)tint[channel] / 255.0f, (float)tint[3] / 255.0f);
        float solid =
            *(const uint8_t *)get_cell(subject, PAINT_HOLES, x, y) < MRN_HOLE_THRESHOLD ? 1.0f : 0.0f;
        set_pixel(pixels, solid * color[0], solid * color[1], solid * color[2]);
    }
}

static bool draw(void *data, MrnProgress *progress, GError **error)
{
    ThumbnailDrawing *drawing = data;
    const Subject *subject = drawing->subject;
    size_t count = (size_t)subject->width * subject->height;
    uint8_t *pixels = g_malloc(3 * count);
    if (subject->style == STYLE_PAINT)
        draw_paint(subject, pixels);
    else if (subject->style != STYLE_MASK)
        draw_heights(subject, pixels);
    for (size_t i = 0; subject->style == STYLE_MASK && i < count; i++)
        memset(pixels + 3 * i,
               255 - *(const uint8_t *)get_cell(subject, 0, (int)i % subject->width, (int)i / subject->width),
               3);
    g_autoptr(GBytes) bytes = g_bytes_new_take(pixels, 3 * count);
    drawing->texture = gdk_memory_texture_new(subject->width, subject->height, GDK_MEMORY_R8G8B8, bytes,
                                              3 * (size_t)subject->width);
    return true;
}

static void free_drawing(void *data)
{
    ThumbnailDrawing *drawing = data;
    g_clear_weak_pointer(&drawing->owner);
    release_subject(drawing->subject);
    g_clear_object(&drawing->texture);
    g_free(drawing);
}

static void take_drawing(MrnJob *job, void *unused);

static void start_drawing(MrnLayerThumbnail *self)
{
    static const MrnJobType type = {.work = draw, .free = free_drawing};
    ThumbnailDrawing *drawing = g_new0(ThumbnailDrawing, 1);
    g_set_weak_pointer(&drawing->owner, self);
    drawing->subject = g_rc_box_acquire(self->wanted);
    self->is_drawing = true;
    mrn_job_start(&type, NULL, drawing, take_drawing, NULL);
}

static void take_drawing(MrnJob *job, void *unused)
{
    const ThumbnailDrawing *drawing = job->data;
    MrnLayerThumbnail *self = drawing->owner;
    if (!self)
        return;
    self->is_drawing = false;
    if (self->wanted)
        gtk_image_set_from_paintable(self->image, GDK_PAINTABLE(drawing->texture));
    if (self->wanted && self->wanted != drawing->subject)
        start_drawing(self);
}

static Subject *new_subject(const MrnTerrain *terrain, Style style, const MrnGrid *grid)
{
    Subject *subject = g_rc_box_new0(Subject);
    subject->style = style;
    subject->grids[0] = mrn_grid_copy(grid);
    int tiles = MAX(grid->tiles_across, grid->tiles_down);
    subject->by_tiles = tiles >= MANY_TILES;
    subject->metres = mrn_terrain_longer_extent(terrain) / (subject->by_tiles ? MIN(tiles, PIXELS) : PIXELS);
    subject->width = CLAMP((int)lround(mrn_terrain_extent_x(terrain) / subject->metres), 2, PIXELS);
    subject->height = CLAMP((int)lround(mrn_terrain_extent_y(terrain) / subject->metres), 2, PIXELS);
    return subject;
}

/* Takes the subject. */
static void want(MrnLayerThumbnail *self, Subject *subject)
{
    if (self->wanted && subjects_equal(self->wanted, subject)) {
        release_subject(subject);
        return;
    }
    release_subject(self->wanted);
    self->wanted = subject;
    if (!self->is_drawing)
        start_drawing(self);
}

static Subject *new_paint_subject(const MrnTerrain *terrain, const MrnLayer *layer)
{
    Subject *subject = new_subject(terrain, STYLE_PAINT, layer->holes);
    subject->grids[PAINT_TINT] = mrn_grid_copy(layer->tint);
    subject->n_materials = terrain->n_materials;
    for (int index = 0; index < terrain->n_materials; index++) {
        subject->grids[PAINT_MATERIALS + index] = mrn_grid_copy(layer->painted[index]);
        subject->materials[index] = mrn_material_copy(&terrain->materials[index]);
    }
    return subject;
}

void mrn_layer_thumbnail_show(MrnLayerThumbnail *self, const MrnTerrain *terrain, int index)
{
    const MrnLayer *layer = index == MRN_GROUND_LAYER ? NULL : &terrain->layers[index];
    bool is_spline = layer && mrn_layer_is_spline(layer);
    gtk_image_set_pixel_size(self->image, is_spline ? LOGICAL_PIXELS * 2 / 3 : LOGICAL_PIXELS);
    if (is_spline) {
        /* At this size, it would fall between the pixels. */
        g_autofree char *icon = g_strdup_printf("moraine-%s-symbolic", mrn_layer_kind_name(layer->kind));
        release_subject(g_steal_pointer(&self->wanted));
        gtk_image_set_from_icon_name(self->image, icon);
    } else if (!layer) {
        want(self, new_subject(terrain, STYLE_GROUND, terrain->ground ? terrain->ground : terrain->heights));
    } else if (layer->kind == MRN_LAYER_PAINT) {
        want(self, new_paint_subject(terrain, layer));
    } else if (layer->kind == MRN_LAYER_SCULPT) {
        want(self, new_subject(terrain, STYLE_EDITS, layer->heights));
    } else {
        want(self, new_subject(terrain, STYLE_GROUND, layer->cache.result[MRN_FORM_HEIGHTS]));
    }
}

void mrn_layer_thumbnail_show_mask(MrnLayerThumbnail *self, const MrnTerrain *terrain, int index)
{
    gtk_image_set_pixel_size(self->image, LOGICAL_PIXELS * 2 / 3);
    gtk_widget_set_size_request(GTK_WIDGET(self->image), -1, -1);
    want(self, new_subject(terrain, STYLE_MASK, terrain->layers[index].mask));
}

static void mrn_layer_thumbnail_init(MrnLayerThumbnail *self)
{
    self->image = g_object_new(GTK_TYPE_IMAGE, "width-request", LOGICAL_PIXELS, "height-request",
                               LOGICAL_PIXELS, "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
    gtk_widget_set_valign(GTK_WIDGET(self), GTK_ALIGN_CENTER);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->image));
}

static void mrn_layer_thumbnail_finalize(GObject *object)
{
    release_subject(MRN_LAYER_THUMBNAIL(object)->wanted);
    G_OBJECT_CLASS(mrn_layer_thumbnail_parent_class)->finalize(object);
}

static void mrn_layer_thumbnail_class_init(MrnLayerThumbnailClass *class)
{
    G_OBJECT_CLASS(class)->finalize = mrn_layer_thumbnail_finalize;
}
