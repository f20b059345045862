/* Ice gathers above the snow line, runs down the valleys and melts below the line. A trough's width and depth
 * grow with the ice that passes, so a small glacier's floor ends high above that of the large one which it
 * joins (MacGregor, Anderson, Anderson and Waddington, 2000). */
#include "ops/nature/shaping/ice.h"

#include "base/noise.h"
#include "ops/nature/water/lakes.h"

/* Ice counts as the area of snowfield that feeds it, in squares of the draft's size. This much starts a
 * glacier, and this much fills a trough of that size. */
#define LEAST_ICE 0.22f
#define FULL_ICE 7.0f
#define WIDEST 1.25f
/* A tongue melts this many times as fast as snow gathers at the same distance from the line. */
#define MELTING 0.8f
#define LOBE_MELTING 1.0f
/* These are in sizes. */
#define STRAIGHTENING 0.22f
#define SHORTEST 0.25f
#define CIRQUE_LENGTH 0.55f
#define CIRQUE_RADIUS 0.34f

typedef struct {
    const MrnDraft *draft;
    const MrnIceSettings *settings;
    MrnField surface; /* that the ice runs down */
    MrnField ice;
    MrnField
        openness; /* 1 on a plain below the snow line, where a tongue spreads into a lobe; 0 in a valley */
    float span;   /* snow gathers in full from this far above the line */
} Flow;

static void clear_flow(Flow *flow)
{
    mrn_field_clear(&flow->surface);
    mrn_field_clear(&flow->ice);
    mrn_field_clear(&flow->openness);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flow, clear_flow)

/* In sizes. */
static float width_of(float ice)
{
    return mrn_min(sqrtf(sqrtf(ice / FULL_ICE)), WIDEST);
}

typedef struct {
    Flow *flow;
    MrnField smooth;    /* the ground without valleys of the draft's size */
    MrnField roughness; /* metres by which the ground around a cell differs from that */
} Lie;

static void judge_row(int y, void *data)
{
    const Lie *lie = data;
    const Flow *flow = lie->flow;
    const MrnDraft *draft = flow->draft;
    float *surface = mrn_field_row(&flow->surface, y), size = draft->size,
          v = (float)y * draft->cell_y / size;
    for (int x = 0; x < flow->surface.width; x++) {
        float fall = size * mrn_draft_gradient_at(draft, &lie->smooth, x, y);
        float roughness = mrn_field_row(&lie->roughness, y)[x];
        mrn_field_row(&flow->openness, y)[x] =
            (1.0f - mrn_ease((fall + 8.0f * roughness) / (0.6f * size * flow->settings->gradient))) *
            mrn_ease((flow->settings->snow_line - surface[x]) / flow->span);
        /* On an even slope, ice needs hollows to gather in. */
        surface[x] += mrn_max(0.45f * fall - 5.0f * roughness, 0.03f * fall) *
                      mrn_noise(0.9f * (float)x * draft->cell_x / size, 0.9f * v, flow->settings->seed);
    }
}

static void judge_ground(Flow *flow)
{
    const MrnDraft *draft = flow->draft;
    g_auto(MrnField) smooth = mrn_field_copy(&draft->ground), roughness = mrn_draft_make_field(draft);
    mrn_draft_blur(draft, &smooth, 0.3f * draft->size, true);
    for (size_t i = 0; i < mrn_field_count(&smooth); i++)
        roughness.cells[i] = fabsf(draft->ground.cells[i] - smooth.cells[i]);
    mrn_draft_blur(draft, &roughness, 0.4f * draft->size, false);
    mrn_draft_blur(draft, &flow->surface, 0.06f * draft->size, true);
    mrn_field_each_row(smooth.width, smooth.height, judge_row, &(Lie){flow, smooth, roughness});
}

static void pass_ice(const MrnDrainage *drainage, const int32_t *cells, int count, void *data)
{
    const Flow *flow = data;
    const MrnDraft *draft = flow->draft;
    float *ice = flow->ice.cells, area = draft->cell_x / draft->size * (draft->cell_y / draft->size);
    for (int i = 0; i < count; i++) {
        int32_t cell = cells[i], receiver = mrn_drainage_receiver(drainage, cell);
        float balance =
            mrn_clamp((draft->ground.cells[cell] - flow->settings->snow_line) / flow->span, -3.0f, 1.0f);
        float run = drainage->distances[drainage->directions[cell]] / draft->size;
        float melting =
            MELTING * width_of(ice[cell]) + flow->openness.cells[cell] * LOBE_MELTING * sqrtf(ice[cell]);
        ice[cell] = mrn_max(ice[cell] + balance * (balance > 0.0f ? area : melting * run), 0.0f);
        if (receiver != cell)
            ice[receiver] += ice[cell];
    }
}

static GArray *gather_nodes(const Flow *flow, const MrnDrainage *drainage)
{
    const MrnDraft *draft = flow->draft;
    int count = (int)mrn_field_count(&flow->ice), width = flow->ice.width;
    GArray *list = g_array_new(FALSE, FALSE, sizeof(MrnIceNode));
    g_autofree int *indices = g_new(int, count);
    for (int cell = 0; cell < count; cell++) {
        int index = indices[cell] = flow->ice.cells[cell] > LEAST_ICE ? (int)list->len : -1,
            row = cell / width;
        if (index >= 0)
            g_array_append_vals(list,
                                &(MrnIceNode){(float)(cell % width) * draft->cell_x,
                                              (float)row * draft->cell_y, draft->ground.cells[cell],
                                              0.5f * draft->size * width_of(flow->ice.cells[cell]), index,
                                              index},
                                1);
    }
    MrnIceNode *nodes = (MrnIceNode *)list->data;
    for (int cell = 0; cell < count; cell++) {
        int index = indices[cell], next = indices[mrn_drainage_receiver(drainage, cell)];
        if (index < 0 || next < 0 || next == index)
            continue;
        nodes[index].next = next;
        if (nodes[next].previous == next || nodes[index].half_width > nodes[nodes[next].previous].half_width)
            nodes[next].previous = index;
    }
    return list;
}

/* Ice is too stiff to follow a river's bends. */
static void straighten(GArray *list, const MrnDraft *draft)
{
    MrnIceNode *nodes = (MrnIceNode *)list->data;
    g_autofree MrnIceNode *old = g_new(MrnIceNode, list->len);
    float cells = STRAIGHTENING * draft->size / mrn_max(draft->cell_x, draft->cell_y);
    for (int pass = 0; pass < (int)(2.0f * cells * cells + 1.0f); pass++) {
        memcpy(old, nodes, list->len * sizeof *old);
        for (int i = 0; i < (int)list->len; i++) {
            const MrnIceNode *up = &old[old[i].previous], *down = &old[old[i].next];
            if (up == &old[i] || down == &old[i])
                continue;
            nodes[i].x = 0.5f * old[i].x + 0.25f * (up->x + down->x);
            nodes[i].y = 0.5f * old[i].y + 0.25f * (up->y + down->y);
            nodes[i].floor = 0.5f * old[i].floor + 0.25f * (up->floor + down->floor);
            if (down->previous == i)
                nodes[i].half_width = 0.5f * old[i].half_width + 0.25f * (up->half_width + down->half_width);
        }
    }
}

/* Basins and steps alternate along a trough, and it comes up again to its snout. */
static void deepen(GArray *list, const Flow *flow)
{
    const MrnIceSettings *settings = flow->settings;
    float size = flow->draft->size, least = width_of(LEAST_ICE);
    for (MrnIceNode *node = (MrnIceNode *)list->data, *end = node + list->len; node < end; node++) {
        float share = mrn_max(2.0f * node->half_width / size - least, 0.0f) / (1.0f - least);
        float basins =
            1.0f + 0.3f * mrn_noise(0.8f * node->x / size, 0.8f * node->y / size, settings->seed + 1);
        float open = mrn_field_interpolate(&flow->openness, node->x / flow->draft->cell_x,
                                           node->y / flow->draft->cell_y);
        node->floor -= settings->depth * share * basins * (1.0f - 0.4f * open);
        node->half_width = mrn_min(node->half_width * (1.0f + 0.7f * open), 0.5f * WIDEST * size);
    }
}

/* The head of a glacier digs in until its floor is level with a lip further down. One that is too short would
 * leave only a dimple, and loses its width. */
static void dig_cirque(MrnIceNode *nodes, int head, const Flow *flow)
{
    const MrnIceSettings *settings = flow->settings;
    float size = flow->draft->size, length = 0.0f;
    int lip = head;
    while (length < CIRQUE_LENGTH * size && nodes[lip].next != lip &&
           nodes[nodes[lip].next].previous == lip) {
        const MrnIceNode *next = &nodes[nodes[lip].next];
        length += hypotf(next->x - nodes[lip].x, next->y - nodes[lip].y);
        lip = nodes[lip].next;
    }
    if (length < SHORTEST * size) {
        for (int i = head; i != lip; i = nodes[i].next)
            nodes[i].half_width = 0.0f;
        nodes[lip].half_width = 0.0f;
        return;
    }
    /* On gentle ground, bowls would look like craters. */
    float fall = nodes[head].floor - nodes[lip].floor;
    float strength = settings->cirques * mrn_ease(fall / (0.3f * CIRQUE_LENGTH * size)) *
                     mrn_ease(0.5f + (nodes[head].floor - settings->snow_line) / flow->span) *
                     mrn_ease(1.5f * length / (CIRQUE_LENGTH * size));
    float along = 0.0f;
    for (int i = head; i != lip && length > 0.0f; i = nodes[i].next) {
        MrnIceNode *node = &nodes[i];
        float bowl = mrn_ease(2.0f * (1.0f - along / length));
        float level = mrn_min(node->floor, nodes[lip].floor - 0.1f * mrn_min(settings->depth, fall) * bowl);
        node->floor = mrn_mix(node->floor, level, strength);
        node->half_width =
            mrn_mix(node->half_width, mrn_max(node->half_width, CIRQUE_RADIUS * size), strength * bowl);
        along += hypotf(nodes[node->next].x - node->x, nodes[node->next].y - node->y);
    }
}

static float find_span(const MrnDraft *draft, float snow_line)
{
    return 0.2f * (draft->highest - mrn_max(snow_line, draft->lowest)) +
           0.02f * (draft->highest - draft->lowest);
}

GArray *mrn_ice_trace(const MrnDraft *draft, const MrnIceSettings *settings, MrnProgress *progress,
                      GError **error)
{
    g_auto(Flow) flow = {draft,
                         settings,
                         mrn_field_copy(&draft->ground),
                         mrn_draft_make_field(draft),
                         mrn_draft_make_field(draft),
                         mrn_max(find_span(draft, settings->snow_line), 1e-9f)};
    int width = draft->ground.width, height = draft->ground.height;
    judge_ground(&flow);
    g_autoptr(MrnDrainage) drainage = mrn_drainage_new(width, height, draft->cell_x, draft->cell_y);
    mrn_drainage_route(drainage, flow.surface.cells, -INFINITY, 0, 0);
    if (!mrn_lakes_connect(drainage, flow.surface.cells, progress, error))
        return NULL;
    mrn_drainage_descend(drainage, pass_ice, &flow);

    GArray *list = gather_nodes(&flow, drainage);
    if (list->len == 0)
        return list;
    straighten(list, draft);
    deepen(list, &flow);
    MrnIceNode *nodes = (MrnIceNode *)list->data;
    for (int i = 0; i < (int)list->len; i++)
        if (nodes[i].previous == i)
            dig_cirque(nodes, i, &flow);
    return list;
}
