#include "render/passes/picture.h"

#include "base/memory.h"

#include <string.h>

/* Two pictures, depths three times over, kinds twice, and a copy that is read back. */
#define BYTES_PER_PIXEL 26

int mrn_picture_get_limit(const MrnGl *gl)
{
    return MIN(gl->max_texture_size, MRN_MAX_PICTURE_SIDE);
}

bool mrn_picture_takes_raster(const MrnGl *gl)
{
    return gl->software && gl->has_stencil_textures;
}

static void attach(GLuint *framebuffer, const MrnTexture *color, GLenum place, const MrnTexture *stencil)
{
    if (!*framebuffer)
        glGenFramebuffers(1, framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, *framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, color->name, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, place, GL_TEXTURE_2D, stencil->name, 0);
}

bool mrn_picture_resize(MrnPicture *picture, int width, int height, GError **error)
{
    MrnGl *gl = picture->gl;
    int most = mrn_picture_get_limit(gl);
    if (MAX(width, height) > most)
        return mrn_fail(error, MRN_ERROR_LIMIT, _("A picture can have at most %d pixels a side"), most);
    if (!mrn_memory_check((uint64_t)width * height * BYTES_PER_PIXEL, error))
        return false;
    mrn_texture_make(gl, &picture->z_buffer,
                     (MrnTexture){MRN_SAMPLER_TARGET, MRN_TEXELS_DEPTH_STENCIL, width, height});
    mrn_texture_make(gl, &picture->colors, (MrnTexture){MRN_SAMPLER_TARGET, MRN_TEXELS_RGBA, width, height});
    mrn_texture_make(gl, &picture->depths, (MrnTexture){MRN_SAMPLER_DEPTHS, MRN_TEXELS_UINT, width, height});
    attach(&picture->depth_pass, &picture->depths, GL_DEPTH_STENCIL_ATTACHMENT, &picture->z_buffer);
    attach(&picture->color_pass, &picture->colors, GL_DEPTH_STENCIL_ATTACHMENT, &picture->z_buffer);
    if (mrn_picture_takes_raster(gl)) {
        mrn_texture_make(gl, &picture->kinds,
                         (MrnTexture){MRN_SAMPLER_TARGET, MRN_TEXELS_STENCIL, width, height});
        attach(&picture->raster_color_pass, &picture->colors, GL_STENCIL_ATTACHMENT, &picture->kinds);
    }
    return true;
}

void mrn_picture_begin(MrnPicture *picture, const MrnLens *lens, MrnRect pixels)
{
    picture->pixels = pixels;
    picture->height = lens->height;
    picture->raster = NULL;
    glViewport(0, 0, lens->width, lens->height);
    if (mrn_rect_area(pixels) < (size_t)picture->colors.width * picture->colors.height)
        mrn_gl_clip(pixels, lens->height);
    glEnable(GL_STENCIL_TEST);
    glStencilMask(0xff);
    glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE);
}

void mrn_picture_begin_depths(MrnPicture *picture)
{
    glBindFramebuffer(GL_FRAMEBUFFER, picture->depth_pass);
    glDepthMask(GL_TRUE);
    glClearBufferuiv(GL_COLOR, 0, (const GLuint[4]){0});
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 1.0f, MRN_PIXEL_SKY);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LESS);
    glEnable(GL_CULL_FACE);
    glStencilFunc(GL_ALWAYS, MRN_PIXEL_GROUND, 0xff);
}

void mrn_picture_take_depths(MrnPicture *picture, const MrnRasterizer *raster)
{
    size_t first = (size_t)raster->area.y0 * raster->stride + raster->area.x0;
    uint64_t uploaded = picture->gl->uploaded;
    picture->raster = raster;
    mrn_texture_write(picture->gl, &picture->depths, 0, raster->area, raster->depths + first, raster->stride);
    mrn_texture_write(picture->gl, &picture->kinds, 0, raster->area, raster->kinds + first, raster->stride);
    /* They were drawn, and are no part of the scene. */
    picture->gl->uploaded = uploaded;
}

void mrn_picture_begin_colors(MrnPicture *picture, int earlier_samples)
{
    glDisable(GL_CULL_FACE);
    glDisable(GL_DEPTH_TEST);
    glBindFramebuffer(GL_FRAMEBUFFER, picture->raster ? picture->raster_color_pass : picture->color_pass);
    mrn_texture_bind(&picture->depths);
    glStencilFunc(GL_NOTEQUAL, MRN_PIXEL_WALL, 0xff);
    if (earlier_samples > 0) {
        glEnable(GL_BLEND);
        glBlendColor(0.0f, 0.0f, 0.0f, 1.0f / (float)(earlier_samples + 1));
        glBlendFuncSeparate(GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA, GL_ONE, GL_ZERO);
    } else if (!glIsEnabled(GL_SCISSOR_TEST)) {
        glClearBufferfv(GL_COLOR, 0, (const GLfloat[]){0.0f, 0.0f, 0.0f, 1.0f});
    }
}

static bool row_has(const MrnRasterizer *raster, int row, MrnPixelKind kind)
{
    const uint8_t *kinds = raster->kinds + (size_t)row * raster->stride + raster->area.x0;
    return memchr(kinds, (int)kind, (size_t)mrn_rect_width(raster->area)) != NULL;
}

void mrn_picture_shade(MrnPicture *picture, MrnPixelKind kind, const char *shader, const char *defines)
{
    /* In software, even pixels that the stencil turns away cost time. */
    MrnRect pixels = picture->pixels;
    if (picture->raster) {
        while (pixels.y0 < pixels.y1 && !row_has(picture->raster, picture->height - 1 - pixels.y0, kind))
            pixels.y0++;
        while (pixels.y0 < pixels.y1 && !row_has(picture->raster, picture->height - pixels.y1, kind))
            pixels.y1--;
        mrn_gl_clip(pixels, picture->height);
    }
    glStencilMask(0);
    glStencilFunc(GL_EQUAL, (GLint)kind, 0xff);
    if (!mrn_rect_is_empty(pixels) && mrn_gl_use(picture->gl, "screen.vert", shader, defines))
        glDrawArrays(GL_TRIANGLES, 0, 3);
}

void mrn_picture_end(MrnPicture *picture)
{
    picture->raster = NULL;
    glStencilMask(0xff);
    glDisable(GL_STENCIL_TEST);
    glDisable(GL_BLEND);
    glDisable(GL_SCISSOR_TEST);
}

void mrn_picture_clear(MrnPicture *picture)
{
    MrnTexture *textures[] = {&picture->colors, &picture->depths, &picture->z_buffer, &picture->kinds};
    for (size_t i = 0; i < G_N_ELEMENTS(textures); i++)
        mrn_texture_clear(picture->gl, textures[i]);
    glDeleteFramebuffers(3, (GLuint[]){picture->depth_pass, picture->color_pass, picture->raster_color_pass});
    *picture = (MrnPicture){.gl = picture->gl};
}
