/* Exporting, and reading the results back without Moraine's own readers. */
#pragma once

#include "io/export/export.h"
#include "support/ground.h"
#include "support/scratch.h"
#include "support/surface.h"

#include <json-glib/json-glib.h>
#include <math.h>
#include <string.h>

/* `options` is a line such as "step=2 base=10". */
bool try_export(const MrnTerrain *terrain, const char *path, const char *options, GError **error);
/* Asserts success. */
void export_as(const MrnTerrain *terrain, const char *path, const char *options);
/* Whether the last export had a note with these words. */
bool was_noted(const char *words);

typedef struct {
    int width, height, channels, depth;
    uint16_t samples[];
} Pixels;

Pixels *read_png(const char *path);
Pixels *decode_png(const void *bytes, size_t size);

static inline int pixel_at(const Pixels *pixels, int x, int y, int channel)
{
    return pixels->samples[(y * pixels->width + x) * pixels->channels + channel];
}

char *read_file(const char *path, size_t *size);
GArray *read_stl(const char *path);

/* Gives `material` the weight `amount`, of 255, in `rect`. */
void paint_rect(MrnTerrain *terrain, int material, MrnRect rect, uint8_t amount);
void add_materials(MrnTerrain *terrain, int count, const char *name);
/* Plain grey for every material. Compressing the real textures is most of a small preset's time. */
void use_flat_textures(MrnTerrain *terrain);

/* The node at a path of members and indices, such as "meshes/0/name"; NULL if there is none. */
JsonNode *json_find(JsonNode *root, const char *path);

static inline double json_number(JsonNode *root, const char *path)
{
    return json_node_get_double(json_find(root, path));
}
