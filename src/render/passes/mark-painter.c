#include "render/passes/mark-painter.h"

#include "render/shading/uniforms.h"

#include <math.h>

/* In line widths. */
#define LINE_RADIUS 1.1
#define HANDLE_RADIUS 4.5
#define CHOSEN_RADIUS 6.5
#define RING_MARGIN 6
/* A line is draped in stretches of about a sample, but no more than this many between two points. */
#define MOST_STRETCHES 96

typedef struct {
    float ends[4], look[4];
} Capsule;

static void update_image(MrnMarkPainter *painter, const MrnBrushCursor *cursor)
{
    static const uint8_t blank = 0;
    bool usable = cursor->image && cursor->image_side <= painter->gl->max_texture_size;
    GBytes *image = usable ? cursor->image : NULL;
    if (painter->brush.name && image == painter->image)
        return;
    int side = image ? cursor->image_side : 1;
    g_clear_pointer(&painter->image, g_bytes_unref);
    painter->image = image ? g_bytes_ref(image) : NULL;
    mrn_texture_make(painter->gl, &painter->brush,
                     (MrnTexture){MRN_SAMPLER_BRUSH, MRN_TEXELS_BYTE, side, side});
    mrn_texture_write(painter->gl, &painter->brush, 0, (MrnRect){0, 0, side, side},
                      image ? g_bytes_get_data(image, NULL) : &blank, 0);
}

static void draw_cursor(MrnMarkPainter *painter, const MrnMarks *marks, const MrnPyramid *ground,
                        const MrnLens *lens, const MrnLens *window)
{
    const MrnBrushCursor *cursor = marks->cursor;
    const MrnTerrain *terrain = mrn_pyramid_get_terrain(ground);
    double reach =
        cursor->radius * (cursor->image ? G_SQRT2 : 1.0) + MAX(terrain->spacing_x, terrain->spacing_y);
    MrnRect samples = mrn_terrain_rect_of_box(terrain, cursor->x - reach, cursor->y - reach,
                                              cursor->x + reach, cursor->y + reach);
    MrnRect pixels = mrn_rect_grow(mrn_lens_cover(window, mrn_box_of_ground(ground, samples)),
                                   (int)ceil(RING_MARGIN * marks->line_width));
    MrnGl *gl = painter->gl;
    if (mrn_rect_is_empty(pixels) || !(cursor->radius > 0.0) ||
        !mrn_gl_use(gl, "screen.vert", "cursor.frag", ""))
        return;
    update_image(painter, cursor);
    mrn_texture_bind(&painter->brush);
    glUniform4f(mrn_gl_find_uniform(gl, "cursor"), (float)(cursor->x - lens->pose.eye[0]),
                (float)(cursor->y - lens->pose.eye[1]), (float)(1.0 / cursor->radius),
                (float)cursor->hardness);
    glUniform4f(mrn_gl_find_uniform(gl, "color"), mrn_color_channel(cursor->color, 0),
                mrn_color_channel(cursor->color, 1), mrn_color_channel(cursor->color, 2),
                painter->image != NULL);
    glUniform2f(mrn_gl_find_uniform(gl, "turn"), (float)cos(mrn_radians(cursor->angle)),
                (float)sin(mrn_radians(cursor->angle)));
    glUniform2f(mrn_gl_find_uniform(gl, "shrink"), (float)lens->width / (float)window->width,
                (float)lens->height / (float)window->height);
    mrn_gl_clip(pixels, window->height);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(GL_SCISSOR_TEST);
}

typedef struct {
    const MrnTerrain *terrain;
    const MrnLens *lens;
    GArray *capsules;
    uint32_t color;
} Tracing;

static void add_capsule(const Tracing *tracing, const double from[2], const double to[2], double radius)
{
    Capsule capsule = {.look[3] = (float)radius};
    for (int end = 0; end < 2; end++) {
        const double *at = end ? to : from;
        double point[3] = {at[0], at[1], mrn_terrain_height_at(tracing->terrain, at[0], at[1])}, x = 0.0,
               y = 0.0;
        if (!mrn_lens_project(tracing->lens, point, &x, &y))
            return;
        capsule.ends[2 * end] = (float)x;
        capsule.ends[2 * end + 1] = (float)y;
    }
    for (int channel = 0; channel < 3; channel++)
        capsule.look[channel] = mrn_color_channel(tracing->color, channel);
    g_array_append_val(tracing->capsules, capsule);
}

static void drape(const Tracing *tracing, const double from[2], const double to[2], double radius)
{
    double east = to[0] - from[0], south = to[1] - from[1];
    double samples = hypot(east / tracing->terrain->spacing_x, south / tracing->terrain->spacing_y);
    int count = (int)fmin(ceil(samples), MOST_STRETCHES);
    for (int i = 0; i < count; i++)
        add_capsule(tracing, (double[]){from[0] + east * i / count, from[1] + south * i / count},
                    (double[]){from[0] + east * (i + 1) / count, from[1] + south * (i + 1) / count}, radius);
}

static void trace(Tracing *tracing, const MrnMarks *marks)
{
    for (const MrnGuide *guide = marks->guides; guide < marks->guides + marks->n_guides; guide++) {
        tracing->color = guide->color;
        for (int i = 1; guide->line && i < guide->n_points; i++)
            drape(tracing, &guide->points[2 * i - 2], &guide->points[2 * i], LINE_RADIUS * marks->line_width);
    }
    for (const MrnGuide *guide = marks->guides; guide < marks->guides + marks->n_guides; guide++) {
        tracing->color = guide->color;
        for (int i = 0; guide->handles && i < guide->n_points; i++)
            add_capsule(tracing, &guide->points[2 * i], &guide->points[2 * i],
                        (i + 1 == guide->chosen ? CHOSEN_RADIUS : HANDLE_RADIUS) * marks->line_width);
    }
}

static void draw_guides(MrnMarkPainter *painter, const MrnMarks *marks, const MrnTerrain *terrain,
                        const MrnLens *window)
{
    g_autoptr(GArray) capsules = g_array_new(FALSE, FALSE, sizeof(Capsule));
    trace(&(Tracing){terrain, window, capsules}, marks);
    if (capsules->len == 0 || !mrn_gl_use(painter->gl, "guide.vert", "guide.frag", ""))
        return;
    glUniform2f(mrn_gl_find_uniform(painter->gl, "size"), (float)window->width, (float)window->height);
    mrn_gl_fill_instances(painter->gl, &painter->capsules, capsules->data, (int)capsules->len);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, (GLsizei)capsules->len);
    mrn_gl_unbind_vertices();
}

void mrn_mark_painter_draw(MrnMarkPainter *painter, const MrnMarks *marks, const MrnPyramid *ground,
                           const MrnLens *lens, const MrnLens *window)
{
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    if (marks->cursor)
        draw_cursor(painter, marks, ground, lens, window);
    if (marks->n_guides > 0)
        draw_guides(painter, marks, mrn_pyramid_get_terrain(ground), window);
    glDisable(GL_BLEND);
}

void mrn_mark_painter_clear(MrnMarkPainter *painter)
{
    g_clear_pointer(&painter->image, g_bytes_unref);
    mrn_texture_clear(painter->gl, &painter->brush);
    mrn_buffer_clear(painter->gl, &painter->capsules);
}
