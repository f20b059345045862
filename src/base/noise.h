/* Seeded gradient noise (after Perlin, "Improving Noise", 2002), hashed so that it needs no tables. */
#pragma once

#include "base/kernel.h"

MRN_INLINE uint32_t mrn_hash(uint32_t x, uint32_t y, uint32_t seed)
{
    uint32_t hash = x * 0x9e3779b1u + y * 0x85ebca77u + seed * 0xc2b2ae3du;
    hash = (hash ^ (hash >> 15)) * 0x2c1b3c6du;
    hash = (hash ^ (hash >> 13)) * 0x297a2d39u;
    return hash ^ (hash >> 16);
}

/* From 0 up to, but not including, 1. */
MRN_INLINE float mrn_hash_to_unit(uint32_t hash)
{
    return (float)(int32_t)(hash >> 8) * (1.0f / 16777216.0f);
}

MRN_INLINE float mrn_noise_corner(uint32_t hash, float x, float y)
{
    float east = (float)(int32_t)(hash & 0xffffu) * (1.0f / 32768.0f) - 1.0f;
    float south = (float)(int32_t)(hash >> 16) * (1.0f / 32768.0f) - 1.0f;
    return east * x + south * y;
}

/* Smooth, about -1 to 1, with features one unit across. */
MRN_INLINE float mrn_noise(float x, float y, uint32_t seed)
{
    /* Not mrn_clamp(): GCC would branch on its constant results, and leave the caller's loop scalar. */
    x = copysignf(mrn_min(fabsf(x), 1e9f), x);
    y = copysignf(mrn_min(fabsf(y), 1e9f), y);
    float west = floorf(x), north = floorf(y);
    uint32_t column = (uint32_t)(int32_t)west, row = (uint32_t)(int32_t)north;
    float u = x - west, v = y - north;
    float across = u * u * u * (u * (u * 6.0f - 15.0f) + 10.0f);
    float down = v * v * v * (v * (v * 6.0f - 15.0f) + 10.0f);
    float a = mrn_noise_corner(mrn_hash(column, row, seed), u, v);
    float b = mrn_noise_corner(mrn_hash(column + 1, row, seed), u - 1.0f, v);
    float c = mrn_noise_corner(mrn_hash(column, row + 1, seed), u, v - 1.0f);
    float d = mrn_noise_corner(mrn_hash(column + 1, row + 1, seed), u - 1.0f, v - 1.0f);
    float top = a + (b - a) * across, bottom = c + (d - c) * across;
    return 1.6f * (top + (bottom - top) * down);
}

/* Three octaves of mrn_noise, turned against each other to hide the grid. */
MRN_INLINE float mrn_noise_rough(float x, float y, uint32_t seed)
{
    return 0.7f * mrn_noise(x, y, seed) +
           0.42f * mrn_noise(1.9f * x + 1.3f * y, 1.9f * y - 1.3f * x, seed + 1) +
           0.25f * mrn_noise(2.3f * x - 5.1f * y, 2.3f * y + 5.1f * x, seed + 2);
}
