/* How well a canvas can afford to draw, judged by how long its moving frames took. It knows nothing of GTK
 * or OpenGL. */
#pragma once

#include "render/settings.h"

typedef struct {
    bool automatic;     /* it may change `quality` */
    MrnQuality quality; /* of all frames */
    double share;       /* of each side that a moving frame draws */

    int streak;   /* frames in a row with time to spare; negative for frames that were late */
    int patience; /* the streak that earns a higher quality */
} MrnGovernor;

MrnGovernor mrn_governor_make(bool automatic, MrnQuality quality);

/* Takes the time of a moving frame, which may be some frames old. */
void mrn_governor_judge(MrnGovernor *governor, MrnQuality quality, double share, double milliseconds);

/* The pixels of a picture that fills a widget. */
typedef struct {
    int width, height; /* multiples of the widget's scale factor */
    double density;    /* along one of the widget's units */
} MrnResolution;

/* As many as the screen has there, at its `scale`, but at most `limit` along a side. */
MrnResolution mrn_resolution_fit(int width, int height, int scale_factor, double scale, int limit);
