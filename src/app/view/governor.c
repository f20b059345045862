#include "app/view/governor.h"

#include <glib.h>
#include <math.h>

/* Milliseconds for a moving frame. GTK needs its own share of the time to show it. */
#define FRAME 17.0
#define LEAST_SHARE 0.3
#define SHARE_STEP 0.05
/* A change of quality builds shaders and bakes the light, so it waits for a streak of frames. */
#define LATE_FRAMES 5
#define FIRST_PATIENCE 15
#define MOST_PATIENCE 4000

/* About how many times as much the next quality costs. */
static const double next_cost[MRN_N_QUALITIES] = {4.0, 8.0, INFINITY};

MrnGovernor mrn_governor_make(bool automatic, MrnQuality quality)
{
    return (MrnGovernor){
        .automatic = automatic, .quality = quality, .share = 1.0, .patience = FIRST_PATIENCE};
}

/* The cost of a frame goes roughly with its pixels. One slow frame, such as builds a shader, counts little.
 */
static void adapt_share(MrnGovernor *governor, double drawn, double milliseconds)
{
    double wanted = drawn * sqrt(FRAME / fmax(milliseconds, 0.1)), change = wanted - governor->share;
    if (fabs(change) > SHARE_STEP || wanted >= 1.0)
        governor->share =
            CLAMP(governor->share + CLAMP(change, -3 * SHARE_STEP, SHARE_STEP), LEAST_SHARE, 1.0);
}

void mrn_governor_judge(MrnGovernor *governor, MrnQuality quality, double share, double milliseconds)
{
    if (quality != governor->quality)
        return;
    /* Pixels are the last thing to give up. */
    if (!governor->automatic || quality == MRN_QUALITY_FAST)
        adapt_share(governor, share, milliseconds);
    if (!governor->automatic)
        return;
    if (share == 1.0 && milliseconds * next_cost[quality] < FRAME)
        governor->streak = MAX(governor->streak, 0) + 1;
    else if (quality > MRN_QUALITY_FAST && milliseconds > FRAME)
        governor->streak = MIN(governor->streak, 0) - 1;
    else
        governor->streak = 0;

    if (governor->streak >= governor->patience) {
        governor->quality++;
        governor->streak = 0;
    } else if (governor->streak <= -LATE_FRAMES) {
        governor->quality--;
        governor->streak = 0;
        governor->patience = MIN(8 * governor->patience, MOST_PATIENCE);
    }
}

MrnResolution mrn_resolution_fit(int width, int height, int scale_factor, double scale, int limit)
{
    int most = limit / scale_factor;
    width = MAX(width, 1);
    height = MAX(height, 1);
    double density = fmin(scale, (double)most * scale_factor / MAX(width, height));
    return (MrnResolution){scale_factor * MIN((int)ceil(width * density / scale_factor), most),
                           scale_factor * MIN((int)ceil(height * density / scale_factor), most), density};
}
