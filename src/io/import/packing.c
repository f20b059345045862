#include "io/import/packing.h"

#include <math.h>
#include <stdlib.h>

/* Terrain-RGB counts tenths of a metre from -10,000 m. */
#define TERRAIN_RGB(metres) (100000 + 10 * (metres))
/* The tiles of Japan's Geospatial Information Authority count centimetres, with a sign. */
#define GSI(metres) (100 * (metres))
#define GSI_VOID (-(1 << 23))
/* In metres, with room to spare: the Dead Sea, and Everest. */
#define LOWEST_LAND (-500)
#define HIGHEST_LAND 9000
/* Few tiles have more relief than this, in metres. */
#define USUAL_RELIEF 4000
/* A lower digit of a number travels at least this many times as far as the one above it. */
#define ROUGHER 3

static int to_signed(const float *pixel)
{
    return (((int)pixel[0] ^ 128) - 128) * 65536 + (int)pixel[1] * 256 + (int)pixel[2];
}

float mrn_channel_unpack(MrnChannel channel, const float *pixel, int channels)
{
    if (channel == MRN_CHANNEL_ALPHA)
        return pixel[channels - 1];
    if (channels < 3)
        return pixel[0];
    double red = pixel[0], green = pixel[1], blue = pixel[2];
    if (channel == MRN_CHANNEL_LUMINANCE)
        return red == green && green == blue ? pixel[0] : (float)(0.299 * red + 0.587 * green + 0.114 * blue);
    if (!mrn_channel_is_packed(channel))
        return pixel[channel - MRN_CHANNEL_RED];
    if (channel == MRN_CHANNEL_RG16)
        return (float)(256 * red + green);
    /* Tile servers mark missing ground as transparent, or as black where that is no height. */
    if (channels == 4 && pixel[3] == 0)
        return NAN;
    if (channel == MRN_CHANNEL_GSI)
        return to_signed(pixel) == GSI_VOID ? NAN : (float)(to_signed(pixel) / 100.0);
    if (red + green + blue == 0)
        return NAN;
    if (channel == MRN_CHANNEL_TERRAIN_RGB)
        return (float)((65536 * red + 256 * green + blue - TERRAIN_RGB(0)) / 10);
    return (float)(256 * red + green + blue / 256 - 32768);
}

double mrn_channel_get_step(MrnChannel channel)
{
    static const double steps[MRN_N_CHANNELS] = {
        [MRN_CHANNEL_TERRAIN_RGB] = 0.1, [MRN_CHANNEL_TERRARIUM] = 1.0 / 256, [MRN_CHANNEL_GSI] = 0.01};
    return steps[channel];
}

static void widen_range(atomic_int *lowest, atomic_int *highest, int low, int high)
{
    for (int seen = *lowest; low < seen && !atomic_compare_exchange_weak(lowest, &seen, low);)
        continue;
    for (int seen = *highest; high > seen && !atomic_compare_exchange_weak(highest, &seen, high);)
        continue;
}

/* A void in one packing and the sea in another, so it tells nothing. */
static bool is_blank(int number)
{
    return number == 0 || number == GSI_VOID;
}

void mrn_color_survey_add(MrnColorSurvey *survey, const float *pixels, int count, int channels, bool in_depth)
{
    for (int i = 0; i < count && !survey->has_color; i++) {
        const float *pixel = pixels + i * channels;
        if ((pixel[0] != pixel[1] || pixel[1] != pixel[2]) && !isnan(pixel[0]))
            survey->has_color = true;
    }
    if (!in_depth)
        return;

    int lowest_red = 255, highest_red = 0, lowest = INT32_MAX, highest = INT32_MIN;
    int green_steps = 0, red_steps = 0, carries = 0, travel[3] = {0};
    for (int i = 1; i < count; i++) {
        const float *pixel = pixels + i * channels, *before = pixel - channels;
        int number = to_signed(pixel), steps[3];
        if (is_blank(number) || is_blank(to_signed(before)))
            continue;
        for (int c = 0; c < 3; c++) {
            steps[c] = (int)(pixel[c] - before[c]);
            travel[c] += abs(steps[c]);
        }
        /* Below sea level a signed red wraps round, and that is a step of one. */
        steps[0] = abs(steps[0]) == 255 ? -steps[0] : steps[0];
        lowest_red = MIN(lowest_red, (int)pixel[0]);
        highest_red = MAX(highest_red, (int)pixel[0]);
        lowest = MIN(lowest, number);
        highest = MAX(highest, number);
        green_steps += steps[1] != 0;
        red_steps += steps[0] != 0;
        carries += steps[0] * steps[1] < 0;
    }
    survey->green_steps += green_steps;
    survey->red_steps += red_steps;
    survey->carries += carries;
    for (int c = 0; c < 3; c++)
        survey->travel[c] += travel[c];
    widen_range(&survey->lowest_red, &survey->highest_red, lowest_red, highest_red);
    widen_range(&survey->lowest, &survey->highest, lowest, highest);
}

/* Terrain-RGB and GSI overlap: the same colours are dry land in one, or 950 to 1,900 m in the other. */
static MrnChannel choose_by_heights(const MrnColorSurvey *survey, MrnChannel *second)
{
    bool may_be_gsi = survey->lowest >= GSI(LOWEST_LAND) && survey->highest <= GSI(HIGHEST_LAND) &&
                      survey->travel[2] > ROUGHER * survey->travel[1] / 2;
    if (survey->highest_red < 1 || survey->highest_red > 2)
        return may_be_gsi ? MRN_CHANNEL_GSI : MRN_CHANNEL_LUMINANCE;
    if (may_be_gsi && survey->lowest < TERRAIN_RGB(LOWEST_LAND)) {
        *second = survey->lowest_red > 0 ? MRN_CHANNEL_TERRAIN_RGB : MRN_CHANNEL_LUMINANCE;
        return MRN_CHANNEL_GSI;
    }
    if (may_be_gsi && survey->highest - survey->lowest > TERRAIN_RGB(USUAL_RELIEF) - TERRAIN_RGB(0))
        *second = MRN_CHANNEL_GSI;
    return MRN_CHANNEL_TERRAIN_RGB;
}

MrnChannel mrn_color_survey_suggest(const MrnColorSurvey *survey, MrnChannel *second)
{
    *second = MRN_CHANNEL_LUMINANCE;
    if (!survey->has_color || survey->green_steps == 0)
        return MRN_CHANNEL_LUMINANCE;
    /* In a packed number red is the top digit: it stays within the heights found on Earth, seldom
     * changes, and when it does, green wraps round the other way. */
    bool red_leads =
        survey->red_steps * 2 <= survey->green_steps && survey->carries * 10 >= survey->red_steps * 8;
    if (red_leads && survey->lowest_red >= 85 && survey->highest_red <= 162)
        return MRN_CHANNEL_TERRARIUM;
    MrnChannel packing = red_leads ? choose_by_heights(survey, second) : MRN_CHANNEL_LUMINANCE;
    if (packing == MRN_CHANNEL_LUMINANCE && survey->travel[2] == 0 && survey->red_steps > 0 &&
        survey->travel[1] > ROUGHER * survey->travel[0] && survey->carries * 2 >= survey->red_steps)
        return MRN_CHANNEL_RG16;
    return packing;
}
