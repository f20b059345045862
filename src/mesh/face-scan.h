/* Finding the sample that lies furthest above or below a triangle. */
#pragma once

#include "mesh/triangulation.h"

#include <stddef.h>

/* Floats that must be readable after the last height. */
#define MRN_SCAN_PADDING 16

typedef struct {
    const float *heights; /* row after row */
    int width, height;
    float tolerance;
} MrnScanField;

/* The error exceeds the tolerance exactly when that of some sample in the triangle does; it is then at least
 * nearly the largest. Samples on the field's outline are passed over. */
MrnWorstSample mrn_face_scan(const MrnScanField *field, MrnPoint a, MrnPoint b, MrnPoint c);

static inline float mrn_field_get(const MrnScanField *field, MrnPoint point)
{
    return field->heights[(size_t)point.y * (size_t)field->width + point.x];
}
