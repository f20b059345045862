#include "app/view/instruments.h"

#include "app/view/context.h"

#define GAP 12.0

/* White with a dark rim, which reads on any ground. */
static void paint_path(cairo_t *cairo, double line_width)
{
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_source_rgba(cairo, 0.0, 0.0, 0.0, 0.45);
    cairo_set_line_width(cairo, line_width + 2.5);
    cairo_stroke_preserve(cairo);
    cairo_set_source_rgb(cairo, 1.0, 1.0, 1.0);
    cairo_set_line_width(cairo, line_width);
    (line_width > 0.0 ? cairo_stroke : cairo_fill)(cairo);
}

static void write_centred(GtkWidget *widget, cairo_t *cairo, const char *text, double x, double y)
{
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, NULL);
    g_autofree char *markup = g_markup_printf_escaped("<small><b>%s</b></small>", text);
    pango_layout_set_markup(layout, markup, -1);
    int width = 0, height = 0;
    pango_layout_get_pixel_size(layout, &width, &height);
    cairo_move_to(cairo, x - width / 2.0, y - height / 2.0);
    pango_cairo_layout_path(cairo, layout);
    paint_path(cairo, 0.0);
}

static void draw_compass(GtkWidget *widget, cairo_t *cairo, double radius, double heading)
{
    cairo_save(cairo);
    cairo_translate(cairo, radius, radius);
    cairo_arc(cairo, 0.0, 0.0, radius - 1.0, 0.0, 2.0 * G_PI);
    cairo_set_source_rgba(cairo, 0.0, 0.0, 0.0, 0.4);
    cairo_fill(cairo);
    /* Translators: north, on the compass. */
    write_centred(widget, cairo, _("N"), 0.0, 0.0);
    cairo_rotate(cairo, -mrn_radians(heading));
    for (int quarter = 0; quarter < 4; quarter++) {
        double size = quarter == 0 ? 10.0 : 4.0;
        cairo_move_to(cairo, 0.0, 3.0 - radius);
        cairo_rel_line_to(cairo, 0.55 * size, size);
        cairo_rel_line_to(cairo, -1.1 * size, 0.0);
        cairo_set_source_rgb(cairo, 1.0, quarter == 0 ? 0.4 : 1.0, quarter == 0 ? 0.3 : 1.0);
        cairo_fill(cairo);
        cairo_rotate(cairo, G_PI / 2.0);
    }
    cairo_restore(cairo);
}

void mrn_instruments_draw(GtkDrawingArea *area, cairo_t *cairo, int width, int height, void *view)
{
    const MrnScene *scene = ((const MrnViewContext *)view)->scene;
    if (!scene->ground)
        return;
    draw_compass(GTK_WIDGET(area), cairo, height / 2.0, scene->camera.heading);

    MrnLens lens = mrn_view_context_get_lens(view);
    double scale = lens.orthographic ? lens.focal : lens.focal / scene->camera.distance;
    double left = height + GAP, metres = mrn_round_length((width - left - 3.0) / scale),
           bottom = height - 9.0;
    cairo_move_to(cairo, left, bottom - 5.0);
    cairo_line_to(cairo, left, bottom);
    cairo_line_to(cairo, left + metres * scale, bottom);
    cairo_line_to(cairo, left + metres * scale, bottom - 5.0);
    paint_path(cairo, 2.0);
    g_autofree char *text =
        metres < 1000.0 ? g_strdup_printf("%g m", metres) : g_strdup_printf("%g km", metres / 1000.0);
    write_centred(GTK_WIDGET(area), cairo, text, left + metres * scale / 2.0, bottom - 14.0);
}
