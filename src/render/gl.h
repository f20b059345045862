/* What the parts of the renderer share of OpenGL 3.3 and OpenGL ES 3.0: programs, textures and buffers. */
#pragma once

#include "base/error.h"
#include "tiles/rect.h"

#include <epoxy/gl.h>

/* Each sampler of the shaders has a texture unit of its own. Unit 0 is left to GTK. */
typedef enum {
    MRN_SAMPLER_DEPTHS = 1,
    MRN_SAMPLER_SURFACE_TABLE,
    MRN_SAMPLER_SURFACE_PAGES,
    MRN_SAMPLER_COLOR_TABLE,
    MRN_SAMPLER_COLOR_PAGES,
    MRN_SAMPLER_BAKED_TABLE,
    MRN_SAMPLER_BAKED_PAGES,
    MRN_SAMPLER_LIGHT,
    MRN_SAMPLER_DETAILS,
    MRN_SAMPLER_CLIPMAP,
    MRN_SAMPLER_BRUSH,
    MRN_SAMPLER_TARGET, /* for making textures that are only drawn into */
    MRN_N_SAMPLERS
} MrnSampler;

typedef struct {
    GHashTable *programs;
    GLuint program;       /* in use */
    int max_texture_size; /* and that of a framebuffer */
    bool software, has_stencil_textures;
    float max_anisotropy; /* 0 without it */
    GError *error;        /* the first failure */
    uint64_t uploaded;    /* bytes of vertices, indices and texels, ever */
    uint64_t held;        /* bytes in buffers and textures now */
} MrnGl;

typedef enum {
    MRN_TEXELS_RGBA, /* four bytes, filtered */
    MRN_TEXELS_BYTE, /* filtered */
    MRN_TEXELS_UINT,
    MRN_TEXELS_FLOAT,
    MRN_TEXELS_DEPTH_STENCIL,
    MRN_TEXELS_STENCIL,
} MrnTexelFormat;

/* All zeros is a texture, or a buffer, that does not exist yet. */
typedef struct {
    MrnSampler unit;
    MrnTexelFormat format;
    int width, height;
    int layers; /* 0 unless it is an array */
    GLuint name;
} MrnTexture;

typedef struct {
    GLuint name;
    size_t bytes;
} MrnBuffer;

/* Whether the current context draws on the processor. */
bool mrn_gl_is_software(void);

/* Fails if the current context is too old. */
bool mrn_gl_init(MrnGl *gl, GError **error);
void mrn_gl_clear(MrnGl *gl);

/* Uses the program of two files in shaders/, with lines of #define. If it does not build, this sets
 * gl->error and returns false. */
bool mrn_gl_use(MrnGl *gl, const char *vertex, const char *fragment, const char *defines);
GLint mrn_gl_find_uniform(const MrnGl *gl, const char *name);

/* Limits drawing to some pixels, counted from the top left of a picture of that height. */
void mrn_gl_clip(MrnRect pixels, int height);

/* Feeds both vertex attributes with four floats an instance. */
void mrn_gl_fill_instances(MrnGl *gl, MrnBuffer *buffer, const void *instances, int count);

/* Turns off the two vertex attributes that the shaders use. */
void mrn_gl_unbind_vertices(void);

/* Rows of RGB bytes, from the top. */
uint8_t *mrn_gl_dup_pixels(GLuint framebuffer, int width, int height);

/* Fails with gl->error, or with what OpenGL has to report. */
bool mrn_gl_check(MrnGl *gl, GError **error);

/* Replaces `texture` by one as `shape` describes it, with undefined texels. */
void mrn_texture_make(MrnGl *gl, MrnTexture *texture, MrnTexture shape);
void mrn_texture_clear(MrnGl *gl, MrnTexture *texture);
void mrn_texture_bind(const MrnTexture *texture);
/* `texels` starts at the rectangle's first, in rows `stride` texels apart; 0 for no gaps. */
void mrn_texture_write(MrnGl *gl, const MrnTexture *texture, int layer, MrnRect rect, const void *texels,
                       int stride);
/* Uploads a rectangle around the texels in which two whole pictures of four bytes a texel differ, and
 * returns it. */
MrnRect mrn_texture_patch(MrnGl *gl, const MrnTexture *texture, const uint32_t *before,
                          const uint32_t *after);

/* Binds the buffer and gives it new storage. `contents` may be NULL. */
void mrn_buffer_fill(MrnGl *gl, MrnBuffer *buffer, GLenum target, const void *contents, size_t bytes);
/* Binds the buffer and maps a range, all of which must be written. This never waits for earlier drawing: a
 * whole buffer gets new storage, and a frame that is still under way may see a part that is written. On
 * failure both set gl->error, and this returns NULL. */
void *mrn_buffer_map(MrnGl *gl, const MrnBuffer *buffer, GLenum target, size_t offset, size_t bytes);
void mrn_buffer_unmap(MrnGl *gl, GLenum target);
/* Fills an index buffer with the strip over a grid of vertices. */
void mrn_buffer_fill_strip(MrnGl *gl, MrnBuffer *buffer, int columns, int rows);
void mrn_buffer_clear(MrnGl *gl, MrnBuffer *buffer);
