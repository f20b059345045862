/* A scene, a renderer and a context for the tests of the view. */
#pragma once

#include "render/offscreen.h"
#include "render/renderer.h"

#define STUDIO_WIDTH 240
#define STUDIO_HEIGHT 150
#define STUDIO_PIXELS (STUDIO_WIDTH * STUDIO_HEIGHT)

typedef struct {
    MrnTerrain *terrain;
    MrnScene *scene;
    MrnRenderer *renderer;
} Studio;

/* Adds a test for desktop OpenGL and one for OpenGL ES. Each runs with a context of its kind current. */
void studio_add_test(const char *name, void (*test)(int variant), int variant);

/* Takes the terrain, and frames it against a plain magenta background. */
Studio studio_open(MrnTerrain *terrain);
void studio_close(Studio *studio);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Studio, studio_close)

/* Rough, neither square nor 2^n+1, with oblong cells. */
MrnTerrain *studio_make_terrain(void);

void studio_look(Studio *studio, double east, double south, double up, const double target[3]);
MrnLens studio_get_lens(const Studio *studio);

/* Adds a round hill to the terrain, in samples, and tells the scene. */
void studio_raise(Studio *studio, int x, int y, int radius, float amount);
/* Sets a rectangle of a grid of bytes in the terrain, and tells the scene. */
void studio_fill(Studio *studio, MrnGrid *grid, MrnRect rect, uint8_t value, MrnChangeFlags flag);
/* Tells the scene whatever has changed. */
void studio_sync(Studio *studio);

MrnRenderStatistics studio_draw(Studio *studio);
/* Draws and returns RGB rows. */
uint8_t *studio_shoot(Studio *studio);

/* The pixel at which the ground over a sample is seen. */
const uint8_t *studio_find_pixel(const Studio *studio, const uint8_t *pixels, int x, int y);
bool studio_is_background(const uint8_t *pixel);
/* The mean difference of all channels, and the number of pixels that differ at all. */
double studio_mean_difference(const uint8_t *a, const uint8_t *b);
int studio_count_differences(const uint8_t *a, const uint8_t *b);
/* Asserts that the picture is that of a new renderer, but for the rounding that comes of pages lying
 * elsewhere in their texture. */
void studio_assert_as_afresh(Studio *studio);
