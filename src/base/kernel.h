/* Arithmetic for inner loops. All of it vectorises, and gives the same bits on every processor. */
#pragma once

#include <math.h>
#include <stdint.h>

/* Compiles a function once for each level of vector instructions; the best is chosen at start-up. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 &&                    \
    !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define MRN_VECTORIZED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define MRN_VECTORIZED
#endif

/* For helpers of a MRN_VECTORIZED function, which are otherwise built for the oldest processors only. */
#define MRN_INLINE static inline __attribute__((always_inline))

/* Before a loop: what one turn writes, no other turn reads or writes. */
#ifdef __clang__
#define MRN_INDEPENDENT
#else
#define MRN_INDEPENDENT _Pragma("GCC ivdep")
#endif

/* Before a short loop, which would otherwise be unrolled before it could be vectorised. */
#define MRN_KEEP_LOOP _Pragma("GCC unroll 1")

#define MRN_DEGREES_PER_RADIAN 57.29577951308232
#define MRN_CACHE_LINE 64

/* Starts bringing memory into the cache, for a loop that has arithmetic to do meanwhile. */
MRN_INLINE void mrn_prefetch(const void *start, int bytes)
{
    for (int offset = 0; offset < bytes; offset += MRN_CACHE_LINE)
        __builtin_prefetch((const char *)start + offset);
}

MRN_INLINE float mrn_min(float a, float b)
{
    return a < b ? a : b;
}

MRN_INLINE float mrn_max(float a, float b)
{
    return a > b ? a : b;
}

MRN_INLINE float mrn_clamp(float value, float low, float high)
{
    return mrn_min(mrn_max(value, low), high);
}

/* Exactly `a` at t = 0 and exactly `b` at t = 1. */
MRN_INLINE float mrn_mix(float a, float b, float t)
{
    float between = a + (b - a) * t;
    return t == 1.0f ? b : between;
}

/* An S curve from 0 at t <= 0 to 1 at t >= 1. */
MRN_INLINE float mrn_ease(float t)
{
    t = mrn_clamp(t, 0.0f, 1.0f);
    return t * t * (3.0f - 2.0f * t);
}

/* Rounds a value from 0 to 255. */
MRN_INLINE uint8_t mrn_round_byte(float value)
{
    return (uint8_t)(int)(mrn_clamp(value, 0.0f, 255.0f) + 0.5f);
}

/* The arc tangent in degrees, to about 0.001 of one (Abramowitz and Stegun, 4.4.47). */
MRN_INLINE float mrn_atan_degrees(float tangent)
{
    float size = fabsf(tangent);
    float t = mrn_min(size, 1.0f) / mrn_max(size, 1.0f);
    float s = t * t;
    float angle =
        t * (0.9998660f + s * (-0.3302995f + s * (0.1801410f + s * (-0.0851330f + s * 0.0208351f))));
    angle *= (float)MRN_DEGREES_PER_RADIAN;
    return copysignf(size > 1.0f ? 90.0f - angle : angle, tangent);
}
