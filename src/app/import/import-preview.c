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
    if (!self->heights)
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
                               mrn_round_byte(color.blue * light), 255},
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
    g_clear_object(&self->texture);
    gtk_widget_queue_draw(GTK_WIDGET(self));
    if (!terrain)
        return;
    self->heights = thin_out(self, terrain->heights);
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

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    MrnImportPreview *self = MRN_IMPORT_PREVIEW(widget);
    float room = (float)gtk_widget_get_width(widget),
          base = (float)gtk_widget_get_height(widget) - LABEL_HEIGHT;
    float depth = base - HISTOGRAM_HEIGHT - GAP;
    gtk_snapshot_append_color(snapshot, &(GdkRGBA){0.5f, 0.5f, 0.5f, 0.12f},
                              &GRAPHENE_RECT_INIT(0, 0, room, depth));
    if (!self->texture)
        return;
    float width = mrn_clamp(depth * (float)self->aspect, 2, room),
          height = mrn_clamp(room / (float)self->aspect, 2, depth);
    graphene_rect_t ground = GRAPHENE_RECT_INIT((room - width) / 2, (depth - height) / 2, width, height);
    /* The ground that a colour map leaves bare. */
    gtk_snapshot_append_color(snapshot, &(GdkRGBA){0.5f, 0.5f, 0.5f, 0.3f}, &ground);
    gtk_snapshot_append_texture(snapshot, self->texture, &ground);
    if (!self->heights)
        return;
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
    g_clear_object(&self->texture);
    G_OBJECT_CLASS(mrn_import_preview_parent_class)->finalize(object);
}

static void mrn_import_preview_init(MrnImportPreview *self)
{
    gtk_widget_set_size_request(GTK_WIDGET(self), SIDE, SIDE + GAP + HISTOGRAM_HEIGHT + LABEL_HEIGHT);
}

static void mrn_import_preview_class_init(MrnImportPreviewClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->snapshot = snapshot;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
}
