/* The heights of a network. The way of rivers to their mouths is a priority flood (Barnes, Lehman and Mulla,
 * 2014) over their lines. */
#include "terrain/layers/network.h"

#include "base/memory.h"
#include "terrain/layers/spline.h"

/* In widths or cells, whichever is more: the length of the bumps that a road evens out. */
#define EVENING 1.5
/* In widths: how far a road is level from a junction, beside one cell. */
#define FLAT 0.75
/* In lengths of the level part of a road at a junction: where it is back at its own height. */
#define RAMP_END 4.0
/* Of the relief of connected rivers: how far a node within them may lie under their lowest end, and still be
 * a pit. */
#define DEEPEST_PIT 0.1
#define POINT_BYTES 24
#define LINE_BYTES 256

/* Lines that meet may end a little apart, so their node takes the mean. */
static double *find_node_heights(const MrnLines *lines)
{
    g_autofree int *counts = mrn_lines_count_ends(lines);
    double *heights = g_new0(double, lines->n_nodes + 1);
    for (guint i = 0; i < 2 * lines->lines->len; i++) {
        const MrnLine *line = mrn_lines_get(lines, i / 2);
        int node = line->nodes[i % 2];
        heights[node] +=
            mrn_lines_get_point(lines, mrn_line_get_end(line, (int)i % 2))->height / counts[node];
    }
    return heights;
}

/* The heights nearest to those given, at a price for slope: a tridiagonal system. The ends stay. */
static void even_out(MrnSplinePoint *points, int count, double length)
{
    g_autofree double *shares = g_new0(double, count);
    for (int i = 1; i + 1 < count; i++) {
        double behind = MAX(mrn_spline_point_distance(&points[i - 1], &points[i]) / length, 1e-6);
        double ahead = MAX(mrn_spline_point_distance(&points[i], &points[i + 1]) / length, 1e-6);
        double own = (behind + ahead) / 2.0, sum = own + (1.0 - shares[i - 1]) / behind + 1.0 / ahead;
        shares[i] = 1.0 / ahead / sum;
        points[i].height = (own * points[i].height + points[i - 1].height / behind) / sum;
    }
    for (int i = count - 2; i > 0; i--)
        points[i].height += shares[i] * points[i + 1].height;
}

static void level_roads(MrnLines *lines, double length)
{
    g_autofree double *nodes = find_node_heights(lines);
    for (guint index = 0; index < lines->lines->len; index++) {
        const MrnLine *line = mrn_lines_get(lines, index);
        for (int end = 0; end < 2; end++)
            mrn_lines_get_point(lines, mrn_line_get_end(line, end))->height = nodes[line->nodes[end]];
        even_out(mrn_lines_get_point(lines, line->first), line->count, length);
    }
}

/* An end is twice the index of its line, and one more if it is the last point. */
typedef struct {
    MrnLines *lines;
    double *nodes;             /* their heights */
    int *first_end, *next_end; /* the ends at each node, counted from 1 */
    bool *is_reached;          /* of each node */
    int *outflow;              /* for each line, the end that its water leaves by, counted from 1 */
    GArray *order;             /* the lines, each after the one that it drains into */
    GSequence *shore;          /* of Outlet */
} Drainage;

/* A node to be reached, and the height that water has to pass on its way from there. */
typedef struct {
    double pass;
    int node;
    int end; /* the one at this node of the line that it comes by; -1 at a mouth */
} Outlet;

static int compare_outlets(const void *first, const void *second, void *unused)
{
    const Outlet *a = first, *b = second;
    return a->pass != b->pass   ? (a->pass > b->pass) - (a->pass < b->pass)
           : a->node != b->node ? a->node - b->node
                                : a->end - b->end;
}

static int get_node(const Drainage *drainage, int end)
{
    return mrn_lines_get(drainage->lines, (guint)end / 2)->nodes[end % 2];
}

static void offer(Drainage *drainage, Outlet outlet)
{
    g_sequence_insert_sorted(drainage->shore, g_memdup2(&outlet, sizeof outlet), compare_outlets, NULL);
}

static void flood(Drainage *drainage)
{
    while (!g_sequence_is_empty(drainage->shore)) {
        Outlet outlet = *(Outlet *)g_sequence_get(g_sequence_get_begin_iter(drainage->shore));
        g_sequence_remove(g_sequence_get_begin_iter(drainage->shore));
        if (drainage->is_reached[outlet.node])
            continue;
        drainage->is_reached[outlet.node] = true;
        for (int at = drainage->first_end[outlet.node]; at; at = drainage->next_end[at - 1]) {
            int line = (at - 1) / 2, far = (at - 1) ^ 1, node = get_node(drainage, far);
            if (drainage->outflow[line])
                continue;
            drainage->outflow[line] = at;
            g_array_append_val(drainage->order, line);
            offer(drainage, (Outlet){MAX(outlet.pass, drainage->nodes[node]), node, far});
        }
    }
}

static bool is_at_edge(const MrnTerrain *terrain, const MrnSplinePoint *point)
{
    return MIN(point->x, mrn_terrain_extent_x(terrain) - point->x) < terrain->spacing_x ||
           MIN(point->y, mrn_terrain_extent_y(terrain) - point->y) < terrain->spacing_y;
}

/* Rivers that are connected. They are found by union-find, in which the root holds the figures. */
typedef struct {
    int parent;
    double lowest, highest;
    Outlet mouth;
} RiverSystem;

static RiverSystem *find_system(RiverSystem *systems, int node)
{
    while (systems[node].parent != node)
        node = systems[node].parent = systems[systems[node].parent].parent;
    return &systems[node];
}

static RiverSystem *join_systems(const Drainage *drainage)
{
    RiverSystem *systems = g_new0(RiverSystem, drainage->lines->n_nodes + 1);
    for (int node = 0; node <= drainage->lines->n_nodes; node++)
        systems[node] = (RiverSystem){node, drainage->nodes[node], drainage->nodes[node], {INFINITY}};
    for (int end = 0; end < 2 * (int)drainage->lines->lines->len; end += 2) {
        RiverSystem *kept = find_system(systems, get_node(drainage, end)),
                    *other = find_system(systems, get_node(drainage, end + 1));
        other->parent = kept->parent;
        kept->lowest = MIN(kept->lowest, other->lowest);
        kept->highest = MAX(kept->highest, other->highest);
    }
    return systems;
}

/* Mouths are the lower ends of lines that leave the terrain, and the lowest end of each system. A node within
 * it takes that place if it lies far lower, as where streams end in one lake. */
static void find_ways(Drainage *drainage, const MrnTerrain *ground)
{
    const MrnLines *lines = drainage->lines;
    g_autofree int *counts = mrn_lines_count_ends(lines);
    g_autofree RiverSystem *systems = join_systems(drainage);
    for (int end = 0; end < 2 * (int)lines->lines->len; end++) {
        int node = get_node(drainage, end);
        drainage->next_end[end] = drainage->first_end[node];
        drainage->first_end[node] = end + 1;
        Outlet outlet = {drainage->nodes[node], node, -1};
        bool leaves = is_at_edge(
            ground,
            mrn_lines_get_point(lines, mrn_line_get_end(mrn_lines_get(lines, (guint)end / 2), end % 2)));
        if (leaves && outlet.pass < drainage->nodes[get_node(drainage, end ^ 1)])
            offer(drainage, outlet);
        RiverSystem *system = find_system(systems, node);
        outlet.pass += leaves || counts[node] == 1 ? 0.0 : DEEPEST_PIT * (system->highest - system->lowest);
        if (!isfinite(system->mouth.pass) || compare_outlets(&outlet, &system->mouth, NULL) < 0)
            system->mouth = outlet;
    }
    for (int end = 0; end < 2 * (int)lines->lines->len; end++) {
        int node = get_node(drainage, end);
        if (find_system(systems, node)->mouth.node == node)
            offer(drainage, (Outlet){drainage->nodes[node], node, -1});
    }
    flood(drainage);
}

/* Like a single river, it also stays under all the ground that it passes. */
static void run_down(Drainage *drainage, int outflow, const MrnTerrain *ground)
{
    const MrnLine *line = mrn_lines_get(drainage->lines, (guint)outflow / 2);
    int direction = outflow % 2 ? 1 : -1;
    MrnSplinePoint *point = mrn_lines_get_point(drainage->lines, mrn_line_get_end(line, 1 - outflow % 2));
    double level = drainage->nodes[get_node(drainage, outflow ^ 1)];
    for (int left = line->count - 1; left > 0; left--, point += direction)
        point->height = level = fmin(level, mrn_spline_find_lowest(ground, point, point + direction));
    point->height = level;
    drainage->nodes[get_node(drainage, outflow)] = fmin(level, drainage->nodes[get_node(drainage, outflow)]);
}

static void level_rivers(MrnLines *lines, const MrnTerrain *ground)
{
    g_autofree double *nodes = find_node_heights(lines);
    g_autofree int *first_end = g_new0(int, lines->n_nodes + 1),
                   *next_end = g_new0(int, 2 * lines->lines->len + 1);
    g_autofree int *outflow = g_new0(int, lines->lines->len + 1);
    g_autofree bool *is_reached = g_new0(bool, lines->n_nodes + 1);
    g_autoptr(GArray) order = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GSequence) shore = g_sequence_new(g_free);
    Drainage drainage = {lines, nodes, first_end, next_end, is_reached, outflow, order, shore};
    find_ways(&drainage, ground);
    for (guint i = order->len; i-- > 0;)
        run_down(&drainage, outflow[g_array_index(order, int, i)] - 1, ground);
    for (guint i = 0; i < order->len; i++) {
        int end = outflow[g_array_index(order, int, i)] - 1;
        mrn_lines_get_point(lines, mrn_line_get_end(mrn_lines_get(lines, (guint)end / 2), end % 2))->height =
            nodes[get_node(&drainage, end)];
    }
}

bool mrn_network_level(MrnNetwork *network, MrnLayerKind kind, const MrnTerrain *ground, GError **error)
{
    g_autoptr(MrnLines) lines = mrn_network_load(network, error);
    if (!lines ||
        !mrn_memory_check(
            (uint64_t)lines->points->len * POINT_BYTES + (uint64_t)lines->lines->len * LINE_BYTES, error))
        return false;
    for (int i = 0; i < (int)lines->points->len; i++) {
        MrnSplinePoint *point = mrn_lines_get_point(lines, i);
        point->height = mrn_terrain_height_at(ground, point->x, point->y);
    }
    if (kind == MRN_LAYER_RIVER)
        level_rivers(lines, ground);
    else
        level_roads(lines, EVENING * MAX(network->width, MIN(ground->spacing_x, ground->spacing_y)));
    mrn_network_store_heights(network, lines);
    return true;
}

/* Along a line, for stations that never go back. */
typedef struct {
    const MrnSplinePoint *point, *last;
    double station; /* of `point` */
} LineWalk;

static MrnSplinePoint walk_to(LineWalk *walk, double station)
{
    for (;; walk->point++) {
        double length = mrn_spline_point_distance(walk->point, walk->point + 1);
        if (station <= walk->station + length || walk->point + 1 == walk->last)
            return mrn_spline_point_mix(walk->point, walk->point + 1,
                                        length > 0.0 ? MIN((station - walk->station) / length, 1.0) : 1.0);
        walk->station += length;
    }
}

/* A road keeps the height of a junction for `flats` metres from each end, and then catches up: at each of the
 * six knots, it has the height of another station. */
static void trace_line(const MrnLines *lines, const MrnLine *line, const double flats[2], MrnLines *traced)
{
    double length = mrn_lines_measure(lines, line);
    double start = MIN(flats[0], length / 3.0), end = MIN(flats[1], length / 3.0);
    double squeeze = MIN(RAMP_END, length / MAX(start + end, 1e-30));
    double knots[] = {0.0,          start, start * squeeze, MAX(length - end * squeeze, start * squeeze),
                      length - end, length};
    double shown[] = {0.0, 0.0, knots[2], knots[3], length, length};

    const MrnSplinePoint *first = mrn_lines_get_point(lines, line->first), *last = first + line->count - 1;
    LineWalk place = {first, last}, height = place, corner = place;
    g_array_append_vals(traced->points, first, 1);
    for (int knot = 1; knot < (int)G_N_ELEMENTS(knots); knot++) {
        double from = knots[knot - 1], to = knots[knot];
        for (double station = from; station < to;) {
            for (; corner.point < last && corner.station <= station; corner.point++)
                corner.station += mrn_spline_point_distance(corner.point, corner.point + 1);
            station = corner.station > station ? MIN(corner.station, to) : to;
            MrnSplinePoint point = walk_to(&place, station);
            point.height = walk_to(&height, shown[knot - 1] + (shown[knot] - shown[knot - 1]) *
                                                                  (station - from) / (to - from))
                               .height;
            g_array_append_val(traced->points, point);
        }
    }
    mrn_lines_end(traced, line->nodes[0], line->nodes[1]);
}

MrnLines *mrn_network_trace(const MrnLayer *layer, const MrnTerrain *terrain, GError **error)
{
    g_autoptr(MrnLines) lines = mrn_network_load(&layer->spline.network, error);
    if (!lines || layer->kind == MRN_LAYER_RIVER)
        return g_steal_pointer(&lines);
    if (!mrn_memory_check((lines->points->len + (uint64_t)5 * lines->lines->len) * 2 * sizeof(MrnSplinePoint),
                          error))
        return NULL;
    g_autofree int *counts = mrn_lines_count_ends(lines);
    double flat = layer->spline.network.width * FLAT + MIN(terrain->spacing_x, terrain->spacing_y);
    MrnLines *traced = mrn_lines_new();
    for (guint index = 0; index < lines->lines->len; index++) {
        const MrnLine *line = mrn_lines_get(lines, index);
        trace_line(
            lines, line,
            (double[]){counts[line->nodes[0]] > 2 ? flat : 0.0, counts[line->nodes[1]] > 2 ? flat : 0.0},
            traced);
    }
    return traced;
}
