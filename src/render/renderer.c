/* A frame has two passes. The method's triangles leave only depths; then each pixel is shaded once. Both are
 * clipped to the pixels that changed. */
#include "render/renderer.h"

#include "base/memory.h"
#include "render/lod/method.h"
#include "render/shading/uniforms.h"

#include <math.h>

#define DRAFT_PAGE_LOADS 24
/* The walls reach this share of the longer side under the lowest ground, and up to as much again. */
#define FOOT_DEPTH 0.008
/* As in shaders/screen.vert. */
#define SKY_DEPTH (1.0f - 1.0f / 65536.0f)
/* Two pictures, depths twice over, and a copy that is read back. */
#define BYTES_PER_PIXEL 20
/* For the light, the detail textures, the first pages and a driver's shader compiler. */
#define WORKING_BYTES ((uint64_t)200 << 20)

static const MrnLodMethod *const methods[MRN_N_LODS] = {
    [MRN_LOD_BRUTE] = &mrn_lod_brute,     [MRN_LOD_STRIPS] = &mrn_lod_strips,
    [MRN_LOD_PATCHES] = &mrn_lod_patches, [MRN_LOD_QUADTREE] = &mrn_lod_quadtree,
    [MRN_LOD_CLIPMAP] = &mrn_lod_clipmap, [MRN_LOD_ROAM] = &mrn_lod_roam,
};

struct MrnRenderer {
    MrnGl gl;
    GLuint vertex_array;
    GLuint depth_pass, color_pass; /* framebuffers */
    MrnTexture z_buffer, depths, picture;
    MrnBuffer uniforms;

    const MrnLodMethod *method; /* NULL until there is a terrain */
    void *method_state;
    MrnGroundTextures textures;
    MrnLight light;
    MrnWalls walls;
    MrnMarkPainter marks;

    /* What the picture shows. */
    MrnCamera camera;
    MrnViewSettings settings;
    MrnFrameRequest request;
    MrnLens lens;
    MrnHeightBounds height_bounds;
    bool invalid;   /* nothing of it can be kept */
    bool repaint;   /* its pixels cannot */
    bool unsettled; /* the light, the height bounds and the choice of pages lag behind the heights */

    MrnRect rough;
    int samples; /* that all of `rough` has; 0 if that varies */
    MrnRenderStatistics statistics;
};

MrnRenderer *mrn_renderer_new(GError **error)
{
    MrnGl gl;
    if (!mrn_gl_init(&gl, error))
        return NULL;
    MrnRenderer *renderer = g_new0(MrnRenderer, 1);
    renderer->gl = gl;
    renderer->textures.gl = renderer->light.gl = renderer->marks.gl = &renderer->gl;
    glGenVertexArrays(1, &renderer->vertex_array);
    glGenFramebuffers(1, &renderer->depth_pass);
    glGenFramebuffers(1, &renderer->color_pass);
    return renderer;
}

static void drop_method(MrnRenderer *renderer)
{
    if (renderer->method)
        renderer->method->destroy(renderer->method_state);
    renderer->method = NULL;
}

static void drop_terrain(MrnRenderer *renderer)
{
    drop_method(renderer);
    mrn_ground_textures_clear(&renderer->textures);
    mrn_light_clear(&renderer->light);
    mrn_walls_clear(&renderer->walls, &renderer->gl);
}

void mrn_renderer_free(MrnRenderer *renderer)
{
    if (!renderer)
        return;
    drop_terrain(renderer);
    mrn_mark_painter_clear(&renderer->marks);
    mrn_buffer_clear(&renderer->gl, &renderer->uniforms);
    mrn_texture_clear(&renderer->gl, &renderer->z_buffer);
    mrn_texture_clear(&renderer->gl, &renderer->depths);
    mrn_texture_clear(&renderer->gl, &renderer->picture);
    glDeleteFramebuffers(1, &renderer->depth_pass);
    glDeleteFramebuffers(1, &renderer->color_pass);
    glDeleteVertexArrays(1, &renderer->vertex_array);
    mrn_gl_clear(&renderer->gl);
    g_free(renderer);
}

static void attach(GLuint framebuffer, const MrnTexture *color, const MrnTexture *depth)
{
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, color->name, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depth->name, 0);
}

static bool resize(MrnRenderer *renderer, int width, int height, GError **error)
{
    MrnGl *gl = &renderer->gl;
    int most = MIN(gl->max_texture_size, MRN_MAX_PICTURE_SIDE);
    if (width == renderer->picture.width && height == renderer->picture.height)
        return true;
    if (MAX(width, height) > most)
        return mrn_fail(error, MRN_ERROR_LIMIT, _("A picture can have at most %d pixels a side"), most);
    if (!mrn_memory_check((uint64_t)width * height * BYTES_PER_PIXEL, error))
        return false;
    mrn_texture_make(gl, &renderer->z_buffer,
                     (MrnTexture){MRN_SAMPLER_TARGET, MRN_TEXELS_DEPTH, width, height});
    mrn_texture_make(gl, &renderer->picture,
                     (MrnTexture){MRN_SAMPLER_TARGET, MRN_TEXELS_RGBA, width, height});
    mrn_texture_make(gl, &renderer->depths, (MrnTexture){MRN_SAMPLER_DEPTHS, MRN_TEXELS_UINT, width, height});
    attach(renderer->depth_pass, &renderer->depths, &renderer->z_buffer);
    attach(renderer->color_pass, &renderer->picture, &renderer->z_buffer);
    renderer->invalid = true;
    return true;
}

static bool check_memory(const MrnRenderer *renderer, GError **error)
{
    return renderer->light.texels || mrn_memory_check(WORKING_BYTES, error);
}

static bool choose_method(MrnRenderer *renderer, const MrnScene *scene, GError **error)
{
    const MrnLodMethod *method = methods[scene->settings.lod];
    if (method == renderer->method)
        return true;
    drop_method(renderer);
    renderer->method_state = method->create(&renderer->gl, mrn_pyramid_get_terrain(scene->ground), error);
    renderer->method = renderer->method_state ? method : NULL;
    renderer->invalid = true;
    return renderer->method != NULL;
}

static MrnLodFrame describe_frame(MrnRenderer *renderer, const MrnScene *scene)
{
    const MrnViewSettings *settings = &renderer->settings;
    return (MrnLodFrame){
        .gl = &renderer->gl,
        .ground = scene->ground,
        .terrain = mrn_pyramid_get_terrain(scene->ground),
        .lens = &renderer->lens,
        .pixel_error = (float)settings->pixel_error,
        .triangle_budget = settings->triangle_budget,
        .walls = &renderer->walls,
    };
}

static void upload_uniforms(MrnRenderer *renderer, const MrnScene *scene, int sample, double line_width)
{
    MrnFrameFacts facts = {mrn_pyramid_get_terrain(scene->ground),
                           &renderer->settings,
                           &renderer->lens,
                           &renderer->textures,
                           &renderer->light,
                           renderer->height_bounds,
                           line_width};
    mrn_uniforms_upload(&renderer->gl, &renderer->uniforms, &facts, sample);
}

static void draw_depths(MrnRenderer *renderer, const MrnScene *scene, MrnRect pixels)
{
    MrnShading shading = renderer->settings.shading;
    g_autofree char *defines = g_strconcat(shading == MRN_SHADING_WIREFRAME ? "#define WIREFRAME\n" : "",
                                           shading == MRN_SHADING_POINTS ? "#define POINTS\n" : "",
                                           renderer->textures.has_holes ? "#define HOLES\n" : "", NULL);
    MrnLodFrame frame = describe_frame(renderer, scene);
    frame.defines = defines;
    MrnFrustum frustum = mrn_frustum_make(&renderer->lens, pixels);
    glBindFramebuffer(GL_FRAMEBUFFER, renderer->depth_pass);
    glDepthMask(GL_TRUE);
    glClearBufferuiv(GL_COLOR, 0, (const GLuint[4]){0});
    glClearBufferfv(GL_DEPTH, 0, (const GLfloat[]){SKY_DEPTH});
    glDepthFunc(GL_LESS);
    glEnable(GL_CULL_FACE);
    renderer->method->draw(renderer->method_state, &frame, &frustum);
    glDisable(GL_CULL_FACE);
    mrn_gl_unbind_vertices();
    renderer->statistics.triangles = frame.triangles;
    renderer->statistics.draw_calls = frame.draw_calls;
}

static void cover_screen(MrnGl *gl, const char *shader, const char *defines, GLenum where)
{
    glDepthFunc(where);
    if (mrn_gl_use(gl, "screen.vert", shader, defines))
        glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* Each pixel must be written once, as it may be blended with its earlier samples. So the walls come first,
 * and put their pixels behind the sky, where neither it nor the ground is drawn. */
static void draw_colors(MrnRenderer *renderer)
{
    const MrnViewSettings *settings = &renderer->settings;
    g_autofree char *shading = g_ascii_strup(mrn_shading_names[settings->shading], -1);
    const char *water = settings->water ? "#define WATER\n" : "";
    g_autofree char *sky = g_strconcat(water, settings->plain ? "#define PLAIN\n" : "", NULL);
    g_autofree char *ground = g_strdup_printf(
        "%s#define %s\n#define WEIGHT_LAYERS %d\n%s%s%s", water, shading, renderer->textures.weight_layers,
        renderer->textures.has_heights ? "#define TRUE_HEIGHTS\n" : "",
        renderer->textures.color_pages ? "#define COLOR_MAP\n" : "",
        settings->contour_interval > 0.0 || settings->grid_interval > 0.0 ? "#define LINES\n" : "");
    glBindFramebuffer(GL_FRAMEBUFFER, renderer->color_pass);
    mrn_texture_bind(&renderer->depths);
    mrn_texture_bind(&renderer->light.texture);

    /* Nothing can hide a wall that faces the eye. */
    glDepthFunc(GL_ALWAYS);
    mrn_walls_draw(&renderer->walls, &renderer->gl, water);
    mrn_gl_unbind_vertices();
    glDepthMask(GL_FALSE);
    cover_screen(&renderer->gl, "sky.frag", sky, GL_EQUAL);
    cover_screen(&renderer->gl, "ground.frag", ground, GL_GREATER);
}

static void draw_sample(MrnRenderer *renderer, const MrnScene *scene, MrnRect pixels, int sample)
{
    upload_uniforms(renderer, scene, sample, 1.0);
    mrn_ground_textures_bind(&renderer->textures);
    glViewport(0, 0, renderer->lens.width, renderer->lens.height);
    if (mrn_rect_area(pixels) <
        mrn_rect_area((MrnRect){0, 0, renderer->picture.width, renderer->picture.height}))
        mrn_gl_clip(pixels, renderer->lens.height);
    glEnable(GL_DEPTH_TEST);
    draw_depths(renderer, scene, pixels);
    if (sample > 0) {
        glEnable(GL_BLEND);
        glBlendColor(0.0f, 0.0f, 0.0f, 1.0f / (float)(sample + 1));
        glBlendFuncSeparate(GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA, GL_ONE, GL_ZERO);
    }
    draw_colors(renderer);
    glDisable(GL_BLEND);
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_SCISSOR_TEST);
}

static float round_down(double value, double unit)
{
    return (float)(floor(value / unit) * unit);
}

/* Rounded, so that most strokes leave the height bounds, and with it the rest of the picture, as it is. */
static bool update_height_bounds(MrnRenderer *renderer, const MrnPyramid *ground)
{
    MrnBounds all = mrn_pyramid_get_node(ground, mrn_pyramid_get_top(ground), 0, 0);
    double depth = FOOT_DEPTH * mrn_terrain_longer_extent(mrn_pyramid_get_terrain(ground));
    double unit = mrn_round_length(fmax(all.high - all.low, depth) / 20.0);
    MrnHeightBounds before = renderer->height_bounds;
    MrnHeightBounds height_bounds = {round_down(all.low, unit), -round_down(-all.high, unit),
                                     round_down(all.low - depth, depth)};
    renderer->height_bounds = height_bounds;
    return height_bounds.low != before.low || height_bounds.high != before.high ||
           height_bounds.foot != before.foot;
}

/* Takes the scene's camera and settings. Returns whether the picture is a different one. */
static bool take_view(MrnRenderer *renderer, const MrnScene *scene, MrnFrameRequest request)
{
    bool differs = !mrn_camera_equal(&scene->camera, &renderer->camera) ||
                   !mrn_view_settings_equal(&scene->settings, &renderer->settings) ||
                   request.draft_scale != renderer->request.draft_scale;
    double share = request.draft_scale > 0.0 ? request.draft_scale : 1.0;
    renderer->camera = scene->camera;
    renderer->settings = scene->settings;
    renderer->request = request;
    renderer->lens = mrn_lens_make(&scene->camera, mrn_pyramid_get_terrain(scene->ground),
                                   (int)ceil(request.width * share), (int)ceil(request.height * share));
    return differs;
}

static MrnLens get_window_lens(const MrnRenderer *renderer, const MrnScene *scene)
{
    return mrn_lens_make(&renderer->camera, mrn_pyramid_get_terrain(scene->ground), renderer->request.width,
                         renderer->request.height);
}

/* Updates the textures, and notes in `frame` what that changes. */
static void update_looks(MrnRenderer *renderer, const MrnScene *scene, const MrnViewSettings *before,
                         MrnLodFrame *frame)
{
    const MrnViewSettings *settings = &scene->settings;
    bool first = !renderer->light.texels, had_holes = renderer->textures.has_holes;
    renderer->unsettled |= (scene->pending.flags & MRN_CHANGE_HEIGHTS) != 0;
    bool settles = first || (renderer->unsettled && !scene->held && !renderer->request.between_strokes);
    if (settles) {
        renderer->unsettled = false;
        frame->moved |= update_height_bounds(renderer, scene->ground);
    }
    bool new_heights = settles || settings->shadows != before->shadows;
    if (new_heights || settings->sun_azimuth != before->sun_azimuth ||
        settings->sun_altitude != before->sun_altitude)
        frame->touched = mrn_light_update(&renderer->light, frame->terrain, settings, new_heights);

    bool emptied = false;
    frame->touched =
        mrn_rect_union(frame->touched, mrn_ground_textures_update(&renderer->textures, frame->terrain,
                                                                  settings, scene->pending, &emptied));
    frame->moved |= emptied || had_holes != renderer->textures.has_holes;
    if (frame->moved || settles) {
        MrnLens window = get_window_lens(renderer, scene);
        int most_loads = renderer->request.draft_scale > 0.0 ? DRAFT_PAGE_LOADS : INT_MAX;
        frame->touched =
            mrn_rect_union(frame->touched, mrn_ground_textures_choose(&renderer->textures, scene->ground,
                                                                      &window, most_loads));
    }
    frame->touched =
        mrn_rect_intersect(mrn_rect_union(frame->touched, frame->edited), mrn_terrain_bounds(frame->terrain));
}

/* Returns the pixels to draw. */
static MrnRect update(MrnRenderer *renderer, const MrnScene *scene, MrnFrameRequest request)
{
    MrnViewSettings before = renderer->settings;
    bool differs = take_view(renderer, scene, request);
    MrnLodFrame frame = describe_frame(renderer, scene);
    frame.moved =
        differs || renderer->invalid || (scene->pending.flags & (MRN_CHANGE_MATERIALS | MRN_CHANGE_SETTINGS));
    frame.edited = scene->pending.flags & MRN_CHANGE_HEIGHTS ? scene->pending.rect : (MrnRect){0};
    frame.replaced = scene->replaced;
    update_looks(renderer, scene, &before, &frame);
    mrn_walls_face(&renderer->walls, frame.terrain, frame.lens, renderer->height_bounds.foot);
    if (frame.moved || !mrn_rect_is_empty(frame.touched))
        renderer->method->update(renderer->method_state, &frame);
    return frame.moved || renderer->repaint ? mrn_lens_bounds(&renderer->lens) : frame.damage;
}

bool mrn_renderer_draw(MrnRenderer *renderer, MrnScene *scene, MrnFrameRequest request, GError **error)
{
    uint64_t uploaded = renderer->gl.uploaded;
    glBindVertexArray(renderer->vertex_array);
    if (scene->pending.flags & MRN_CHANGE_SHAPE)
        drop_terrain(renderer);
    if (!resize(renderer, request.width, request.height, error) || !check_memory(renderer, error) ||
        !choose_method(renderer, scene, error))
        return false;
    MrnRect pixels = update(renderer, scene, request);
    scene->pending = (MrnChange){0};
    scene->replaced = (MrnBox){0};
    renderer->invalid = renderer->repaint = false;
    if (!mrn_rect_is_empty(pixels) && !renderer->gl.error) {
        draw_sample(renderer, scene, pixels, 0);
        renderer->rough =
            mrn_rect_intersect(mrn_rect_union(renderer->rough, pixels), mrn_lens_bounds(&renderer->lens));
        renderer->samples = mrn_rect_area(renderer->rough) == mrn_rect_area(pixels);
    }
    /* A method that gave up has missed this change. */
    if (renderer->gl.error)
        drop_method(renderer);
    renderer->statistics.redrawn = pixels;
    renderer->statistics.uploaded = renderer->gl.uploaded - uploaded;
    return mrn_gl_check(&renderer->gl, error);
}

void mrn_renderer_invalidate(MrnRenderer *renderer)
{
    renderer->repaint = true;
}

bool mrn_renderer_is_rough(const MrnRenderer *renderer)
{
    return !mrn_rect_is_empty(renderer->rough);
}

bool mrn_renderer_refine(MrnRenderer *renderer, const MrnScene *scene, GError **error)
{
    if (!mrn_renderer_is_rough(renderer))
        return true;
    draw_sample(renderer, scene, renderer->rough, renderer->samples++);
    if (renderer->samples == MRN_PIXEL_SAMPLES)
        renderer->rough = (MrnRect){0};
    return mrn_gl_check(&renderer->gl, error);
}

bool mrn_renderer_present(MrnRenderer *renderer, const MrnScene *scene, GLuint framebuffer,
                          const MrnMarks *marks, GError **error)
{
    const MrnLens *lens = &renderer->lens;
    MrnLens window = get_window_lens(renderer, scene);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, renderer->color_pass);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glBlitFramebuffer(0, 0, lens->width, lens->height, 0, 0, window.width, window.height, GL_COLOR_BUFFER_BIT,
                      lens->width == window.width ? GL_NEAREST : GL_LINEAR);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, window.width, window.height);
    upload_uniforms(renderer, scene, 0, marks->line_width * lens->width / window.width);
    mrn_texture_bind(&renderer->depths);
    mrn_mark_painter_draw(&renderer->marks, marks, scene->ground, lens, &window);
    return mrn_gl_check(&renderer->gl, error);
}

uint8_t *mrn_renderer_dup_pixels(MrnRenderer *renderer)
{
    return mrn_gl_dup_pixels(renderer->color_pass, renderer->picture.width, renderer->picture.height);
}

MrnRenderStatistics mrn_renderer_get_statistics(const MrnRenderer *renderer)
{
    MrnRenderStatistics statistics = renderer->statistics;
    statistics.held = renderer->gl.held;
    return statistics;
}
