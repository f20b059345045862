#include "render/gl.h"

#include "mesh/strip.h"
#include "shader-resources.h"

#include <errno.h>
#include <string.h>

#define SHADER_FOLDER "/org/moraine/Moraine/shaders/"
#define INCLUDE "#include \""
#define LOG_BYTES 512

static const struct {
    GLint internal;
    GLenum layout, type;
    GLint filter;
    size_t bytes;
} formats[] = {
    [MRN_TEXELS_RGBA] = {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, GL_LINEAR, 4},
    [MRN_TEXELS_BYTE] = {GL_R8, GL_RED, GL_UNSIGNED_BYTE, GL_LINEAR, 1},
    [MRN_TEXELS_UINT] = {GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, GL_NEAREST, 4},
    [MRN_TEXELS_FLOAT] = {GL_R32F, GL_RED, GL_FLOAT, GL_NEAREST, 4},
    [MRN_TEXELS_DEPTH_STENCIL] = {GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, GL_NEAREST, 4},
    [MRN_TEXELS_STENCIL] = {GL_STENCIL_INDEX8, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, GL_NEAREST, 1},
};

bool mrn_gl_is_software(void)
{
    const char *name = (const char *)glGetString(GL_RENDERER);
    return name && g_regex_match_simple("llvmpipe|softpipe|swrast|Software", name, 0, 0);
}

bool mrn_gl_init(MrnGl *gl, GError **error)
{
    static gsize registered;
    if (g_once_init_enter(&registered)) {
        mrn_shaders_register_resource();
        g_once_init_leave(&registered, 1);
    }
    if (epoxy_gl_version() < (epoxy_is_desktop_gl() ? 33 : 30))
        return mrn_fail(error, MRN_ERROR_UNSUPPORTED, _("OpenGL 3.3 or OpenGL ES 3.0 is needed"));
    *gl = (MrnGl){.programs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    GLint limits[4] = {0};
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &limits[0]);
    glGetIntegerv(GL_MAX_RENDERBUFFER_SIZE, &limits[1]);
    glGetIntegerv(GL_MAX_VIEWPORT_DIMS, &limits[2]);
    gl->max_texture_size = MIN(MIN(limits[0], limits[1]), MIN(limits[2], limits[3]));
    gl->software = mrn_gl_is_software();
    gl->has_stencil_textures = epoxy_gl_version() >= (epoxy_is_desktop_gl() ? 44 : 32);
    /* With it, llvmpipe takes minutes for a frame. */
    if (!gl->software && epoxy_has_gl_extension("GL_EXT_texture_filter_anisotropic"))
        glGetFloatv(GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT, &gl->max_anisotropy);
    return true;
}

void mrn_gl_clear(MrnGl *gl)
{
    GHashTableIter programs;
    g_hash_table_iter_init(&programs, gl->programs);
    for (void *program = NULL; g_hash_table_iter_next(&programs, NULL, &program);)
        glDeleteProgram(GPOINTER_TO_UINT(program));
    g_clear_pointer(&gl->programs, g_hash_table_unref);
    g_clear_error(&gl->error);
}

static void report(MrnGl *gl, const char *what)
{
    if (!gl->error)
        mrn_fail(&gl->error, MRN_ERROR_UNSUPPORTED, _("OpenGL failed: %s"), what);
}

static void report_log(MrnGl *gl, const char *name, char *log)
{
    log[strcspn(log, "\n")] = '\0';
    g_autofree char *what = g_strdup_printf("%s: %s", name, log);
    report(gl, what);
}

static void append_file(GString *source, const char *name)
{
    g_autofree char *path = g_strconcat(SHADER_FOLDER, name, NULL);
    g_autoptr(GBytes) bytes = g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    g_assert(bytes);
    g_autofree char *text = g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++) {
        if (g_str_has_prefix(*line, INCLUDE))
            append_file(source, g_strdelimit(*line + strlen(INCLUDE), "\"", '\0'));
        else
            g_string_append_printf(source, "%s\n", *line);
    }
}

static void attach(MrnGl *gl, GLuint program, GLenum stage, const char *name, const char *defines)
{
    g_autoptr(GString) source =
        g_string_new(epoxy_is_desktop_gl() ? "#version 330 core\n" : "#version 300 es\n");
    g_string_append_printf(source, "%s%s", stage == GL_FRAGMENT_SHADER ? "#define FRAGMENT\n" : "", defines);
    append_file(source, "frame.glsl");
    append_file(source, name);
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, (const char *const *)&source->str, NULL);
    glCompileShader(shader);
    GLint compiled = GL_FALSE;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    if (!compiled) {
        char log[LOG_BYTES] = "";
        glGetShaderInfoLog(shader, sizeof log, NULL, log);
        report_log(gl, name, log);
    }
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static GLuint build(MrnGl *gl, const char *vertex, const char *fragment, const char *defines)
{
    static const char *const samplers[MRN_N_SAMPLERS] = {
        [MRN_SAMPLER_DEPTHS] = "depths",
        [MRN_SAMPLER_SURFACE_TABLE] = "surface_table",
        [MRN_SAMPLER_SURFACE_PAGES] = "surface_pages",
        [MRN_SAMPLER_COLOR_TABLE] = "color_table",
        [MRN_SAMPLER_COLOR_PAGES] = "color_pages",
        [MRN_SAMPLER_BAKED_TABLE] = "baked_table",
        [MRN_SAMPLER_BAKED_PAGES] = "baked_pages",
        [MRN_SAMPLER_LIGHT] = "light_map",
        [MRN_SAMPLER_DETAILS] = "details",
        [MRN_SAMPLER_CLIPMAP] = "clipmap",
        [MRN_SAMPLER_BRUSH] = "brush_image",
    };
    GLuint program = glCreateProgram();
    attach(gl, program, GL_VERTEX_SHADER, vertex, defines);
    attach(gl, program, GL_FRAGMENT_SHADER, fragment, defines);
    glLinkProgram(program);
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (!linked) {
        char log[LOG_BYTES] = "";
        glGetProgramInfoLog(program, sizeof log, NULL, log);
        report_log(gl, fragment, log);
        glDeleteProgram(program);
        return 0;
    }
    glUseProgram(program);
    for (int unit = MRN_SAMPLER_DEPTHS; unit < MRN_SAMPLER_TARGET; unit++)
        glUniform1i(glGetUniformLocation(program, samplers[unit]), unit);
    return program;
}

bool mrn_gl_use(MrnGl *gl, const char *vertex, const char *fragment, const char *defines)
{
    g_autofree char *key = g_strjoin(" ", vertex, fragment, defines, NULL);
    gl->program = GPOINTER_TO_UINT(g_hash_table_lookup(gl->programs, key));
    if (!gl->program && !gl->error) {
        gl->program = build(gl, vertex, fragment, defines);
        g_hash_table_insert(gl->programs, g_steal_pointer(&key), GUINT_TO_POINTER(gl->program));
    }
    glUseProgram(gl->program);
    return !gl->error;
}

GLint mrn_gl_find_uniform(const MrnGl *gl, const char *name)
{
    return glGetUniformLocation(gl->program, name);
}

void mrn_gl_clip(MrnRect pixels, int height)
{
    glEnable(GL_SCISSOR_TEST);
    glScissor(pixels.x0, height - pixels.y1, mrn_rect_width(pixels), mrn_rect_height(pixels));
}

void mrn_gl_fill_instances(MrnGl *gl, MrnBuffer *buffer, const void *instances, int count)
{
    const size_t attribute_bytes = 4 * sizeof(float);
    mrn_buffer_fill(gl, buffer, GL_ARRAY_BUFFER, instances, 2 * attribute_bytes * count);
    for (GLuint attribute = 0; attribute < 2; attribute++) {
        glEnableVertexAttribArray(attribute);
        glVertexAttribPointer(attribute, 4, GL_FLOAT, GL_FALSE, 2 * attribute_bytes,
                              (void *)(attribute * attribute_bytes));
        glVertexAttribDivisor(attribute, 1);
    }
}

void mrn_gl_unbind_vertices(void)
{
    for (GLuint attribute = 0; attribute < 2; attribute++) {
        glDisableVertexAttribArray(attribute);
        glVertexAttribDivisor(attribute, 0);
    }
}

uint8_t *mrn_gl_dup_pixels(GLuint framebuffer, int width, int height)
{
    g_autofree uint8_t *rgba = g_malloc((size_t)4 * width * height);
    uint8_t *pixels = g_malloc((size_t)3 * width * height), *to = pixels;
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    for (int y = height - 1; y >= 0; y--)
        for (int x = 0; x < width; x++, to += 3)
            memcpy(to, rgba + 4 * ((size_t)y * width + x), 3);
    return pixels;
}

bool mrn_gl_check(MrnGl *gl, GError **error)
{
    GLenum code = glGetError();
    if (code != GL_NO_ERROR) {
        g_autofree char *number = g_strdup_printf("0x%04x", code);
        report(gl, code == GL_OUT_OF_MEMORY ? g_strerror(ENOMEM) : number);
    }
    if (!gl->error)
        return true;
    g_propagate_error(error, g_steal_pointer(&gl->error));
    return false;
}

static GLenum target_of(const MrnTexture *texture)
{
    return texture->layers ? GL_TEXTURE_2D_ARRAY : GL_TEXTURE_2D;
}

static uint64_t bytes_of(const MrnTexture *texture)
{
    return formats[texture->format].bytes * texture->width * texture->height * MAX(texture->layers, 1);
}

void mrn_texture_make(MrnGl *gl, MrnTexture *texture, MrnTexture shape)
{
    mrn_texture_clear(gl, texture);
    *texture = shape;
    glGenTextures(1, &texture->name);
    mrn_texture_bind(texture);
    GLenum target = target_of(texture), layout = formats[shape.format].layout;
    GLenum type = formats[shape.format].type;
    GLint internal = formats[shape.format].internal;
    if (shape.layers)
        glTexImage3D(target, 0, internal, shape.width, shape.height, shape.layers, 0, layout, type, NULL);
    else
        glTexImage2D(target, 0, internal, shape.width, shape.height, 0, layout, type, NULL);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, formats[shape.format].filter);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, formats[shape.format].filter);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    gl->held += bytes_of(texture);
}

void mrn_texture_clear(MrnGl *gl, MrnTexture *texture)
{
    if (texture->name)
        glDeleteTextures(1, &texture->name);
    gl->held -= bytes_of(texture);
    *texture = (MrnTexture){0};
}

void mrn_texture_bind(const MrnTexture *texture)
{
    if (!texture->name)
        return;
    glActiveTexture(GL_TEXTURE0 + texture->unit);
    glBindTexture(target_of(texture), texture->name);
}

void mrn_texture_write(MrnGl *gl, const MrnTexture *texture, int layer, MrnRect rect, const void *texels,
                       int stride)
{
    GLenum layout = formats[texture->format].layout, type = formats[texture->format].type;
    int width = mrn_rect_width(rect), height = mrn_rect_height(rect);
    mrn_texture_bind(texture);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, stride);
    if (texture->layers)
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, rect.x0, rect.y0, layer, width, height, 1, layout, type,
                        texels);
    else
        glTexSubImage2D(GL_TEXTURE_2D, 0, rect.x0, rect.y0, width, height, layout, type, texels);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
    gl->uploaded += mrn_rect_area(rect) * formats[texture->format].bytes;
}

MrnRect mrn_texture_patch(MrnGl *gl, const MrnTexture *texture, const uint32_t *before, const uint32_t *after)
{
    MrnRect changed = {0};
    size_t width = texture->width;
    for (int y = 0; y < texture->height; y++) {
        const uint32_t *old = before + y * width, *fresh = after + y * width;
        if (memcmp(old, fresh, width * sizeof *old) == 0)
            continue;
        MrnRect row = {0, y, texture->width, y + 1};
        while (old[row.x0] == fresh[row.x0])
            row.x0++;
        while (old[row.x1 - 1] == fresh[row.x1 - 1])
            row.x1--;
        changed = mrn_rect_union(changed, row);
    }
    if (!mrn_rect_is_empty(changed))
        mrn_texture_write(gl, texture, 0, changed, after + changed.y0 * width + changed.x0, texture->width);
    return changed;
}

void mrn_buffer_fill(MrnGl *gl, MrnBuffer *buffer, GLenum target, const void *contents, size_t bytes)
{
    if (!buffer->name)
        glGenBuffers(1, &buffer->name);
    glBindBuffer(target, buffer->name);
    glBufferData(target, (GLsizeiptr)bytes, contents,
                 target == GL_ELEMENT_ARRAY_BUFFER ? GL_STATIC_DRAW : GL_DYNAMIC_DRAW);
    gl->held += bytes;
    gl->held -= buffer->bytes;
    gl->uploaded += contents && target != GL_UNIFORM_BUFFER ? bytes : 0;
    buffer->bytes = bytes;
}

void *mrn_buffer_map(MrnGl *gl, const MrnBuffer *buffer, GLenum target, size_t offset, size_t bytes)
{
    glBindBuffer(target, buffer->name);
    GLbitfield manner = bytes == buffer->bytes ? GL_MAP_INVALIDATE_BUFFER_BIT
                                               : GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_UNSYNCHRONIZED_BIT;
    void *range = glMapBufferRange(target, (GLintptr)offset, (GLsizeiptr)bytes, GL_MAP_WRITE_BIT | manner);
    if (!range)
        report(gl, g_strerror(ENOMEM));
    gl->uploaded += bytes;
    return range;
}

void mrn_buffer_unmap(MrnGl *gl, GLenum target)
{
    /* A change of the screen's mode, for one, loses what was written. */
    if (!glUnmapBuffer(target))
        report(gl, "glUnmapBuffer");
}

void mrn_buffer_fill_strip(MrnGl *gl, MrnBuffer *buffer, int columns, int rows)
{
    size_t bytes = mrn_strip_count_indices(columns, rows) * sizeof(uint32_t);
    mrn_buffer_fill(gl, buffer, GL_ELEMENT_ARRAY_BUFFER, NULL, bytes);
    uint32_t *indices = mrn_buffer_map(gl, buffer, GL_ELEMENT_ARRAY_BUFFER, 0, bytes);
    if (!indices)
        return;
    mrn_strip_fill(indices, columns, rows, columns);
    mrn_buffer_unmap(gl, GL_ELEMENT_ARRAY_BUFFER);
}

void mrn_buffer_clear(MrnGl *gl, MrnBuffer *buffer)
{
    if (buffer->name)
        glDeleteBuffers(1, &buffer->name);
    gl->held -= buffer->bytes;
    *buffer = (MrnBuffer){0};
}
