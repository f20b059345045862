/* Models as heightmaps: the highest surface over each sample. */
#include "io/assimp/triangles.h"
#include "io/files/text.h"
#include "io/formats/formats.h"
#include "io/import/surfaces/cloud.h"
#include "io/import/surfaces/gridding.h"

#include <math.h>
#include <string.h>

#define READING_SHARE 0.7
/* Another axis than the format's is up if the ground looks this many times as large from there. */
#define PLAINLY_LARGER 1.5
/* For finding the grid that a mesh was made from: in cells, and samples a side. */
#define TOLERANCE 0.05
#define MOST_SIDE 16385

static const char *find_extension(const MrnSource *source)
{
    if (mrn_source_has_bytes(source, 0, "glTF", 4))
        return "glb";
    if (mrn_source_has_bytes(source, 0, "ply\n", 4) || mrn_source_has_bytes(source, 0, "ply\r", 4))
        return "ply";
    if (mrn_source_has_bytes(source, 0, "Kaydara FBX", 11))
        return "fbx";
    static const char *const suffixes[] = {".obj", ".stl", ".gltf", ".fbx"};
    for (size_t i = 0; i < G_N_ELEMENTS(suffixes); i++)
        if (mrn_path_has_suffix(source->path, suffixes[i]))
            return suffixes[i] + 1;
    return NULL;
}

bool mrn_mesh_recognize(const MrnSource *source)
{
    return find_extension(source) != NULL;
}

/* How the mesh looks along the axes Y and Z. */
typedef struct {
    double shown[2], net[2]; /* the area of all triangles, and that of the fronts less that of the backs */
    double floor[2];         /* the area of those at the far end */
    double low[3], high[3];
} Views;

static Views measure_views(const MrnTriangles *mesh)
{
    Views views = {.low = {INFINITY, INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < mesh->n_vertices; i++) {
        for (int axis = 0; axis < 3; axis++) {
            views.low[axis] = MIN(views.low[axis], mesh->vertices[i][axis]);
            views.high[axis] = MAX(views.high[axis], mesh->vertices[i][axis]);
        }
    }
    for (size_t i = 0; i < mesh->n_faces; i++) {
        const float *a = mesh->vertices[mesh->faces[i][0]], *b = mesh->vertices[mesh->faces[i][1]],
                    *c = mesh->vertices[mesh->faces[i][2]];
        for (int view = 0; view < 2; view++) {
            int up = 1 + view, other = 2 - view;
            double area = (((double)b[0] - a[0]) * ((double)c[other] - a[other]) -
                           ((double)b[other] - a[other]) * ((double)c[0] - a[0])) /
                          2;
            views.shown[view] += fabs(area);
            views.net[view] += area;
            views.floor[view] += MAX(a[up], MAX(b[up], c[up])) == views.low[up] ? fabs(area) : 0;
        }
    }
    return views;
}

/* Ground has no overhangs, a block for printing stands on its floor, and else it is wider than high. */
static bool is_plainly_otherwise(const Views *views, int usual)
{
    int other = 1 - usual;
    double boxes[2];
    bool is_ground[2];
    for (int view = 0; view < 2; view++) {
        boxes[view] = (views->high[0] - views->low[0]) * (views->high[2 - view] - views->low[2 - view]);
        is_ground[view] =
            views->shown[view] > 0.2 * boxes[view] &&
            (fabs(views->net[view]) > 0.99 * views->shown[view] || views->floor[view] > 0.999 * boxes[view]);
    }
    if (views->floor[usual] > 0.999 * boxes[usual] && boxes[usual] > 0)
        return false;
    if (is_ground[usual] != is_ground[other])
        return is_ground[other];
    return views->shown[0] + views->shown[1] > 0 ? views->shown[other] > PLAINLY_LARGER * views->shown[usual]
                                                 : boxes[other] > PLAINLY_LARGER * boxes[usual];
}

/* Turns the vertices to east, north and up. */
static Views stand_upright(MrnTriangles *mesh, bool is_z_usual, MrnDecoding *decoding)
{
    Views views = measure_views(mesh);
    MrnUpAxis given = decoding->options->up;
    bool z_up = given ? given == MRN_UP_Z : is_z_usual != is_plainly_otherwise(&views, is_z_usual);
    decoding->report->up = z_up ? MRN_UP_Z : MRN_UP_Y;
    if (!given && z_up != is_z_usual)
        mrn_import_note(decoding->report, _("The mesh looks as if %s were up (--up)."), z_up ? "Z" : "Y");
    for (size_t i = 0; i < mesh->n_vertices && !z_up; i++) {
        float *vertex = mesh->vertices[i], south = vertex[2];
        vertex[2] = vertex[1];
        vertex[1] = -south;
    }
    return z_up ? views
                : (Views){.low = {views.low[0], -views.high[2]}, .high = {views.high[0], -views.low[2]}};
}

/* The step of the lattice that all vertices lie on, or 0. */
static double find_step(const MrnTriangles *mesh, int axis, double low, double high)
{
    double least = high - low;
    for (size_t i = 0; i < mesh->n_faces; i++) {
        for (int corner = 0; corner < 3; corner++) {
            double length = fabs((double)mesh->vertices[mesh->faces[i][corner]][axis] -
                                 mesh->vertices[mesh->faces[i][(corner + 1) % 3]][axis]);
            least = length > (high - low) / MOST_SIDE ? MIN(least, length) : least;
        }
    }
    double cells = round((high - low) / least), step = (high - low) / cells;
    for (size_t i = 0; i < mesh->n_vertices; i++) {
        double cell = (mesh->vertices[i][axis] - low) / step;
        if (!(fabs(cell - round(cell)) <= TOLERANCE))
            return 0;
    }
    step = g_ascii_strtod(mrn_note_number(step).text, NULL);
    return cells >= 8 && step >= MRN_MIN_SPACING && step <= MRN_MAX_SPACING ? step : 0;
}

static bool feed_vertices(MrnCloud *cloud, void *data, MrnProgress *progress, GError **error)
{
    const MrnTriangles *mesh = data;
    for (size_t i = 0; i < mesh->n_vertices; i++)
        mrn_cloud_add(cloud, (double[]){mesh->vertices[i][0], mesh->vertices[i][1], mesh->vertices[i][2]});
    return mrn_progress_report(progress, 1, error);
}

static bool draw_faces(const MrnTriangles *mesh, const Views *views, MrnDecoding *decoding, GError **error)
{
    g_auto(MrnGridding) gridding = {
        {views->low[0], views->low[1]}, {views->high[0], views->high[1]}, {1, 1}, .has_floats = true};
    for (int axis = 0; axis < 2; axis++)
        gridding.spacing[axis] = find_step(mesh, axis, views->low[axis], views->high[axis]);
    if (gridding.spacing[0] == 0 || gridding.spacing[1] == 0)
        mrn_gridding_suggest(&gridding, (double)mesh->n_faces / 2);
    if (!mrn_gridding_begin(&gridding, decoding, error))
        return false;
    g_autofree MrnSpot *spots = g_new0(MrnSpot, mesh->n_vertices);
    for (size_t i = 0; i < mesh->n_vertices; i++) {
        mrn_gridding_place(&gridding, mesh->vertices[i][0], mesh->vertices[i][1], &spots[i]);
        spots[i].height = mesh->vertices[i][2];
    }
    MrnProgress drawing = mrn_progress_part(decoding->progress, READING_SHARE, 1);
    return mrn_facets_draw(spots, (const uint32_t(*)[3])mesh->faces, mesh->n_faces, gridding.grid, &drawing,
                           error) &&
           mrn_gridding_finish(&gridding, decoding, error);
}

static int count_ply_bytes(const char *type)
{
    return strstr(type, "char") || strchr(type, '8')      ? 1
           : strstr(type, "short") || strstr(type, "16")  ? 2
           : strstr(type, "double") || strstr(type, "64") ? 8
                                                          : 4;
}

static double count_lines(const MrnSource *source)
{
    g_autoptr(MrnTextReader) reader = mrn_text_reader_new(source);
    for (char *line = NULL; mrn_text_reader_next(reader, &line, NULL) && line;)
        continue;
    return (double)mrn_text_reader_get_line_number(reader);
}

/* By what its header promises, if every face is a triangle. */
static bool is_short_ply(const MrnSource *source)
{
    g_autofree char *head = g_strndup((const char *)source->head, sizeof source->head);
    g_auto(GStrv) lines = g_strsplit(head, "\n", -1);
    double count = 0, bytes = 0, items = 0;
    for (char **line = lines; *line; line++) {
        bytes += (double)strlen(*line) + 1;
        items++;
        g_auto(GStrv) words = g_strsplit(g_strstrip(*line), " ", 5);
        guint length = g_strv_length(words);
        if (g_str_equal(*line, "end_header"))
            return strstr(head, "format ascii") ? count_lines(source) < items : (double)source->size < bytes;
        if (length == 3 && g_str_equal(words[0], "element")) {
            count = g_ascii_strtod(words[2], NULL);
            items += count;
        } else if (length == 3 && g_str_equal(words[0], "property")) {
            bytes += count * count_ply_bytes(words[1]);
        } else if (length == 5 && g_str_equal(words[0], "property")) {
            bytes += count * (count_ply_bytes(words[2]) +
                              (g_str_has_prefix(words[4], "vertex_ind") ? 3 : 0) * count_ply_bytes(words[3]));
        }
    }
    return source->size < sizeof source->head;
}

/* assimp takes what there is of a text STL, and makes up the rest of a PLY. */
static bool is_cut_off(const MrnSource *source, const char *extension)
{
    char tail[1024] = {0};
    size_t size = MIN(source->size, sizeof tail);
    if (g_str_equal(extension, "ply"))
        return is_short_ply(source);
    bool is_binary = source->size == 84 + 50 * (uint64_t)mrn_source_get_number(source, 80, 4);
    return g_str_equal(extension, "stl") && !is_binary &&
           mrn_source_read(source, source->size - size, tail, size, NULL) &&
           !memmem(tail, size, "endsolid", 8);
}

bool mrn_mesh_read(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    const char *extension = find_extension(source);
    g_auto(MrnTriangles) mesh = {0};
    MrnProgress reading = mrn_progress_part(decoding->progress, 0, READING_SHARE);
    if (decoding->as_picture)
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("the format is not known"));
    if (is_cut_off(source, extension))
        return mrn_fail_cut_off(error);
    if (!mrn_triangles_read(source, extension, &mesh, &reading, error))
        return false;
    if (mesh.n_vertices == 0)
        return mrn_fail(error, MRN_ERROR_INVALID, _("there are no points to read"));
    decoding->report->format = extension;
    decoding->has_no_voids = true;
    Views views = stand_upright(&mesh, g_str_equal(extension, "stl"), decoding);
    if (mesh.n_faces > 0)
        return draw_faces(&mesh, &views, decoding, error);
    MrnCloudFacts facts = {
        (int64_t)mesh.n_vertices, {views.low[0], views.low[1]}, {views.high[0], views.high[1]}};
    return mrn_cloud_decode(&facts, feed_vertices, &mesh, READING_SHARE, decoding, error);
}
