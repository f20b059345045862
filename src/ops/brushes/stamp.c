#include "base/noise.h"
#include "ops/brushes/kit.h"
#include "ops/heightmap.h"
#include "ops/stroke/relief.h"

enum {
    KIND_MOUNTAIN,
    KIND_HILL,
    KIND_MESA,
    KIND_CRATER
};
enum {
    MODE_ADD,
    MODE_MAX,
    MODE_MIN,
    MODE_BLEND
};

typedef struct {
    MrnRelief relief; /* without a grid for a built-in kind */
    int kind;
    uint32_t seed;
    bool is_flipped;
} Stamp;

static float ridged(float x, float y, uint32_t seed)
{
    float sum = 0.0f, size = 0.55f, carry = 1.0f;
    for (uint32_t octave = 0; octave < 6; octave++) {
        float crest = 1.0f - fabsf(mrn_noise(x, y, seed + octave));
        carry = crest * crest * mrn_min(1.0f, 0.4f + carry);
        sum += size * carry;
        float turned = 1.7f * x + 1.1f * y;
        y = 1.7f * y - 1.1f * x;
        x = turned;
        size *= 0.47f;
    }
    return sum;
}

static float stamp_at(const Stamp *stamp, float x, float y)
{
    y = stamp->is_flipped ? -y : y;
    if (stamp->relief.grid)
        return mrn_relief_at(&stamp->relief, x, y);
    float wobble = mrn_noise_rough(2.2f * x + 5.3f, 2.2f * y + 1.7f, stamp->seed + 50);
    float distance = sqrtf(x * x + y * y), inward = mrn_max(1.0f - distance * (1.1f + 0.1f * wobble), 0.0f);
    switch (stamp->kind) {
    case KIND_MOUNTAIN:
        return inward * sqrtf(inward) * (0.4f + 0.6f * ridged(1.8f * x, 1.8f * y, stamp->seed));
    case KIND_HILL:
        return mrn_ease(inward);
    case KIND_MESA:
        return 0.45f * mrn_ease(inward / 0.4f) + 0.55f * mrn_ease((inward + 0.06f * wobble - 0.33f) / 0.07f);
    default:
        return inward < 0.55f ? inward * inward / (0.55f * 0.55f)
                              : 0.15f + 0.85f * (1.0f - mrn_ease((inward - 0.55f) / 0.3f));
    }
}

static bool load(Stamp *stamp, const MrnOperation *operation, GError **error)
{
    stamp->kind = mrn_operation_get_int(operation, "kind");
    stamp->seed = (uint32_t)mrn_operation_get_int(operation, "seed");
    stamp->is_flipped = mrn_operation_get_int(operation, "flip");
    return !mrn_operation_has(operation, "file") || mrn_relief_load(&stamp->relief, operation, "file", error);
}

static bool begin(MrnBrushContext *context, GError **error)
{
    return load(context->state, context->operation, error);
}

static void clear(void *state)
{
    mrn_relief_clear(&((Stamp *)state)->relief);
}

static float *dup_picture(const MrnOperation *operation, int size, GError **error)
{
    Stamp stamp = {0};
    if (!load(&stamp, operation, error))
        return NULL;
    float *picture = g_new(float, (size_t)size *size), step = 2.0f / (float)(size - 1);
    for (int row = 0; row < size; row++)
        for (int column = 0; column < size; column++)
            picture[row * size + column] =
                stamp_at(&stamp, (float)column * step - 1.0f, (float)row * step - 1.0f);
    clear(&stamp);
    return picture;
}

static float combine(int mode, float ground, float base, float relief)
{
    switch (mode) {
    case MODE_ADD:
        return ground + relief;
    case MODE_MAX:
        return mrn_max(ground, base + relief);
    case MODE_MIN:
        return mrn_min(ground, base + relief);
    default:
        return base + relief;
    }
}

static void cover(const MrnBrushContext *context, const MrnTilePart *part, const float *coverage)
{
    const MrnOperation *operation = context->operation;
    int mode = mrn_operation_get_int(operation, "mode");
    float amount = mrn_brush_get_float(context, "amount");
    float base = (float)mrn_operation_get_number_or(
        operation, "base", mrn_terrain_height_at(context->before, context->start_x, context->start_y));
    double angle = mrn_operation_get_number(operation, "angle") / MRN_DEGREES_PER_RADIAN;
    double cosine = cos(angle) / context->radius, sine = sin(angle) / context->radius;

    MrnBrushTile tile = mrn_brush_edit_heights(context, part);
    for (int row = 0; row < tile.rows; row++) {
        double south = mrn_brush_south_of_start(context, part->rect.y0 + row);
        for (int column = 0, i = row * MRN_TILE_SIZE; column < tile.columns; column++, i++) {
            if (coverage[i] == 0.0f)
                continue;
            double east = mrn_brush_east_of_start(context, part->rect.x0 + column);
            float relief = stamp_at(context->state, (float)(east * cosine + south * sine),
                                    (float)(south * cosine - east * sine));
            tile.heights[i] = mrn_brush_pull(
                tile.before[i], combine(mode, tile.before[i], base, amount * relief), coverage[i]);
        }
    }
}

static const MrnChoice kinds[] = {
    {"mountain", N_("Mountain")}, {"hill", N_("Hill")}, {"mesa", N_("Mesa")}, {"crater", N_("Crater")}, {0}};

static const MrnChoice modes[] = {{"add", N_("Add")},
                                  {"max", N_("Keep the higher")},
                                  {"min", N_("Keep the lower")},
                                  {"blend", N_("Replace")},
                                  {0}};

static const MrnParameter parameters[] = {
    {.name = "amount",
     .label = N_("Amount"),
     .help = N_("The stamp’s height from its lowest point to its highest"),
     .type = MRN_TYPE_NUMBER,
     .role = MRN_ROLE_INVERTS,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .slider = {.min = 0.005, .max = 2, .start = 0.2, .scale = MRN_SCALE_RELIEF, .logarithmic = true}},
    {.name = "kind",
     .label = N_("Kind"),
     .help = N_("The built-in stamp to use without a file"),
     .type = MRN_TYPE_CHOICE,
     .role = MRN_ROLE_SHAPES,
     .fallback = "mountain",
     .choices = kinds},
    {.name = "file",
     .label = N_("Heightmap"),
     .help = N_("Any file that Moraine opens; its longer side spans the brush"),
     .type = MRN_TYPE_FILE,
     .role = MRN_ROLE_SHAPES,
     .optional = true},
    {.name = "mode",
     .label = N_("Mode"),
     .help = N_("How the stamp meets the ground"),
     .type = MRN_TYPE_CHOICE,
     .fallback = "add",
     .choices = modes},
    {.name = "base",
     .label = N_("Base height"),
     .help = N_("What the stamp stands on, except when adding; the ground at its centre by default"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_METRES,
     .min = -MRN_MAX_METRES,
     .max = MRN_MAX_METRES,
     .optional = true,
     .slider = {.min = 0, .max = 1, .scale = MRN_SCALE_HEIGHT}},
    MRN_FLIP_PARAMETER,
    {0},
};

static const MrnBrush brush = {
    .changes = MRN_CHANGE_HEIGHTS,
    .gesture = MRN_GESTURE_PLACE,
    .state_size = sizeof(Stamp),
    .begin = begin,
    .clear = clear,
    .cover = cover,
    .dup_picture = dup_picture,
};

const MrnOperationType mrn_operation_stamp = {
    .name = "stamp",
    .label = N_("Stamp"),
    .summary = N_("Presses a heightmap into the ground at one point."),
    .group = MRN_GROUP_BRUSH,
    .flags = MRN_OPERATION_STAYS | MRN_OPERATION_PLACED,
    .parameters = parameters,
    .brush = &brush,
};
