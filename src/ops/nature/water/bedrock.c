#include "ops/nature/water/bedrock.h"

#include "base/memory.h"
#include "tiles/blur.h"

/* Scales from this one on cut gullies, and those before it valleys. */
#define FIRST_GULLIES 2
/* Of the usual cutting, what is left in the hardest bed, under a cap, and in painted rock. */
#define BED_SOFTNESS 0.6f
#define CAP_SOFTNESS 0.03f
#define PAINTED_SOFTNESS 0.04f
/* Of the relief. */
#define CAP_THICKNESS 0.18f

typedef struct {
    MrnBedrock *bedrock;
    const MrnField *ground;
} Laying;

/* Hard patches keep their height and stand steep. Apart from that, some are gullied all over, and others have
 * smooth faces under their soil. */
MRN_VECTORIZED static void lay_patches(int y, void *data)
{
    const Laying *job = data;
    const MrnBedrock bedrock = *job->bedrock;
    const MrnRivers rivers = *bedrock.rivers;
    int width = rivers.heights.width;
    size_t count = (size_t)width, first = (size_t)y * count;
    g_autofree float *hard = g_new(float, 4 * count);
    float *mantled = hard + count, *painted = mantled + count, *blurred = painted + count;
    mrn_rock_read_patches(bedrock.rock, job->ground, y, MRN_ROCK_HARDNESS, hard);
    mrn_rock_read_patches(bedrock.rock, job->ground, y, MRN_ROCK_SOIL, mantled);
    mrn_rock_read_painted(bedrock.rock, job->ground, y, painted);
    mrn_blur_binomial_row(rivers.spare.cells, width, rivers.spare.height, y, 1, blurred);
    float gullying = bedrock.scale < FIRST_GULLIES ? 0.0f : 1.0f, base = bedrock.lowest;
    MRN_INDEPENDENT
    for (int x = 0; x < width; x++) {
        size_t cell = first + (size_t)x;
        float soil = gullying * mantled[x], smooth = mrn_max(soil, 0.0f);
        float height = rivers.heights.cells[cell], plain = rivers.spare.cells[cell];
        float softened =
            height + smooth * (0.7f * (plain - height) + 0.5f * bedrock.strength * (blurred[x] - plain));
        rivers.heights.cells[cell] = job->ground->cells[cell] < base ? height : mrn_max(softened, base);
        float soft = (1.0f - (1.0f - gullying) * 0.6f * hard[x]) * (1.0f - 0.8f * soil);
        float firm = (float)rivers.firmness[cell] * (1.0f + 0.3f * hard[x] - 0.1f * soil);
        rivers.softness[cell] =
            mrn_round_byte((float)rivers.softness[cell] * mrn_mix(soft, PAINTED_SOFTNESS, painted[x]));
        rivers.firmness[cell] = mrn_round_byte(firm * (1.0f + 2.0f * painted[x]));
    }
}

/* High ground is level because a hard bed caps it. It is either cut through, or left whole. */
MRN_VECTORIZED static void lay_caps(int y, void *data)
{
    const Laying *job = data;
    const MrnBedrock bedrock = *job->bedrock;
    const MrnRivers rivers = *bedrock.rivers;
    int width = rivers.heights.width;
    size_t first = (size_t)y * (size_t)width;
    const float *ground = mrn_field_row(job->ground, y);
    g_autofree float *gradients = mrn_rivers_dup_gradients(bedrock.rivers, job->ground, y);
    float strata = mrn_rock_get_layering(bedrock.rock), relief = bedrock.highest - bedrock.lowest;
    /* Bumps would fray the ledges. */
    float calm = bedrock.scale < FIRST_GULLIES ? 0.0f : 0.5f * strata;
    MRN_INDEPENDENT
    for (int x = 0; x < width; x++) {
        size_t cell = first + (size_t)x;
        float high = (ground[x] - bedrock.lowest) / relief;
        float cap =
            strata * mrn_rock_find_cap(high) * mrn_ease(1.5f - gradients[x] / (0.25f * bedrock.gradient));
        float bumped = rivers.heights.cells[cell];
        rivers.heights.cells[cell] =
            ground[x] < bedrock.lowest
                ? bumped
                : mrn_max(mrn_mix(bumped, rivers.spare.cells[cell], calm), bedrock.lowest);
        float depth = ground[x] - rivers.heights.cells[cell];
        cap *= 1.0f - mrn_ease(2.0f * depth / (CAP_THICKNESS * relief) - 1.0f);
        rivers.heights.cells[cell] += 0.9f * cap * depth;
        rivers.softness[cell] =
            mrn_round_byte((float)rivers.softness[cell] * mrn_mix(1.0f, CAP_SOFTNESS, cap));
        rivers.firmness[cell] = mrn_round_byte((float)rivers.firmness[cell] * (1.0f + 3.0f * cap));
    }
}

static void blur_row(int y, void *data)
{
    const MrnRivers *rivers = data;
    mrn_blur_binomial_row(rivers->heights.cells, rivers->heights.width, rivers->heights.height, y, 1,
                          mrn_field_row(&rivers->spare, y));
}

/* A few steps on fine cells are too short for the soft beds to weather back by themselves. */
MRN_VECTORIZED static void cut_ledges(int y, void *data)
{
    const MrnBedrock bedrock = *(const MrnBedrock *)data;
    const MrnRivers rivers = *bedrock.rivers;
    int width = rivers.heights.width;
    g_autofree float *rises = g_new(float, width);
    g_autofree float *gradients = mrn_rivers_dup_gradients(bedrock.rivers, &rivers.spare, y);
    mrn_rock_read_ledges(bedrock.rock, &rivers.spare, y, rises);
    float *restrict heights = mrn_field_row(&rivers.heights, y);
    const float *loose = mrn_field_row(&rivers.sediment, y);
    float per_depth = 10.0f / bedrock.rock->bed;
    for (int x = 0; x < width; x++) {
        float bare = bedrock.strength * mrn_ease(6.0f * gradients[x] / bedrock.gradient) /
                     (1.0f + loose[x] * per_depth);
        float room = 0.7f * mrn_max(mrn_min(heights[x] - bedrock.lowest, bedrock.highest - heights[x]), 0.0f);
        heights[x] += bare * mrn_clamp(rises[x], -room, room);
    }
}

void mrn_bedrock_cut_ledges(MrnBedrock *bedrock)
{
    const MrnField *heights = &bedrock->rivers->heights;
    if (bedrock->rock->strata == 0.0f)
        return;
    mrn_field_each_row(heights->width, heights->height, blur_row, bedrock->rivers);
    mrn_field_each_row(heights->width, heights->height, cut_ledges, bedrock);
}

bool mrn_bedrock_lay(MrnBedrock *bedrock, const MrnField *ground, GError **error)
{
    const MrnRock *rock = bedrock->rock;
    Laying job = {bedrock, ground};
    if (rock->patches > 0.0f || rock->painted)
        mrn_field_each_row(ground->width, ground->height, lay_patches, &job);
    if (rock->strata == 0.0f)
        return true;
    mrn_field_each_row(ground->width, ground->height, lay_caps, &job);
    size_t cells = mrn_field_count(ground);
    if (!mrn_memory_check(2 * (uint64_t)cells, error))
        return false;
    bedrock->softness = g_memdup2(bedrock->rivers->softness, cells);
    bedrock->firmness = g_memdup2(bedrock->rivers->firmness, cells);
    return true;
}

void mrn_bedrock_clear(MrnBedrock *bedrock)
{
    g_clear_pointer(&bedrock->softness, g_free);
    g_clear_pointer(&bedrock->firmness, g_free);
}

MRN_VECTORIZED static void expose_row(int y, void *data)
{
    const MrnBedrock bedrock = *(const MrnBedrock *)data;
    const MrnRivers rivers = *bedrock.rivers;
    int width = rivers.heights.width;
    size_t first = (size_t)y * (size_t)width;
    g_autofree float *hard = g_new(float, width);
    mrn_rock_read_beds(bedrock.rock, &rivers.heights, y, hard);
    MRN_INDEPENDENT
    for (int x = 0; x < width; x++) {
        size_t cell = first + (size_t)x;
        rivers.softness[cell] =
            mrn_round_byte((float)bedrock.softness[cell] * (1.0f - (1.0f - BED_SOFTNESS) * hard[x]));
        rivers.firmness[cell] = mrn_round_byte((float)bedrock.firmness[cell] * (1.0f + 0.2f * hard[x]));
    }
}

void mrn_bedrock_expose(MrnBedrock *bedrock)
{
    if (bedrock->softness)
        mrn_field_each_row(bedrock->rivers->heights.width, bedrock->rivers->heights.height, expose_row,
                           bedrock);
}
