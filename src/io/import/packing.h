/* Heights in the channels of a picture: taking them out, and telling which packing the colours look like. */
#pragma once

#include "io/import/import-options.h"

#include <stdatomic.h>
#include <stdint.h>

/* Evidence that a picture holds heights packed into its colours. Threads may add to it at once. */
typedef struct {
    atomic_bool has_color;
    atomic_int lowest_red, highest_red;
    atomic_int lowest, highest; /* red, green and blue as one signed number */
    atomic_llong green_steps, red_steps, carries;
    atomic_llong travel[3]; /* the sum of the steps in each channel */
} MrnColorSurvey;

#define MRN_COLOR_SURVEY_INIT                                                                                \
    {                                                                                                        \
        .lowest_red = 255, .lowest = INT32_MAX, .highest = INT32_MIN                                         \
    }

/* Adds neighbouring pixels of at least three channels. Without `in_depth`, it only looks for colour; with it
 * they must be bytes. */
void mrn_color_survey_add(MrnColorSurvey *survey, const float *pixels, int count, int channels,
                          bool in_depth);

/* The packing that the colours look like, or MRN_CHANNEL_LUMINANCE. `second` is another that fits nearly as
 * well, or MRN_CHANNEL_LUMINANCE too. */
MrnChannel mrn_color_survey_suggest(const MrnColorSurvey *survey, MrnChannel *second);

/* The value of `channel` in a pixel of grey, grey and alpha, RGB or RGBA. NaN is a void. */
float mrn_channel_unpack(MrnChannel channel, const float *pixel, int channels);

/* Whether the channel is one number spread over several bytes. */
static inline bool mrn_channel_is_packed(MrnChannel channel)
{
    return channel >= MRN_CHANNEL_TERRAIN_RGB;
}

/* The metres between the levels of a packing that gives metres, else 0. */
double mrn_channel_get_step(MrnChannel channel);
