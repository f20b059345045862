/* Works out what has changed since the last frame, and has the passes of passes/picture.h redraw those
 * pixels. */
#include "render/renderer.h"

#include "base/memory.h"
#include "render/lod/method.h"
#include "render/shading/baked.h"
#include "render/shading/uniforms.h"

#include <math.h>

#define DRAFT_PAGE_LOADS 24
#define DRAFT_PAGE_BAKES 24
/* The walls reach this share of the longer side under the lowest ground, and up to as much again. */
#define FOOT_DEPTH 0.008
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
    MrnPicture picture;
    MrnRasterizer raster;
    MrnBuffer uniforms;

    const MrnLodMethod *method; /* NULL until there is a terrain */
    void *method_state;
    MrnGroundTextures textures;
    MrnLight light;
    MrnBakedGround baked;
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
    renderer->picture.gl = renderer->baked.gl = &renderer->gl;
    glGenVertexArrays(1, &renderer->vertex_array);
    return renderer;
}

void mrn_renderer_set_notify(MrnRenderer *renderer, void (*notify)(void *data), void *data)
{
    renderer->light.notify = notify;
    renderer->light.notify_data = data;
}

bool mrn_renderer_awaits_light(const MrnRenderer *renderer)
{
    return renderer->light.job != NULL;
}

bool mrn_renderer_is_software(const MrnRenderer *renderer)
{
    return renderer->gl.software;
}

int mrn_renderer_get_limit(const MrnRenderer *renderer)
{
    return mrn_picture_get_limit(&renderer->gl);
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
    mrn_baked_ground_clear(&renderer->baked);
    mrn_walls_clear(&renderer->walls, &renderer->gl);
}

void mrn_renderer_free(MrnRenderer *renderer)
{
    if (!renderer)
        return;
    drop_terrain(renderer);
    mrn_mark_painter_clear(&renderer->marks);
    mrn_buffer_clear(&renderer->gl, &renderer->uniforms);
    mrn_picture_clear(&renderer->picture);
    mrn_rasterizer_clear(&renderer->raster);
    glDeleteVertexArrays(1, &renderer->vertex_array);
    mrn_gl_clear(&renderer->gl);
    g_free(renderer);
}

static bool resize(MrnRenderer *renderer, int width, int height, GError **error)
{
    if (width == renderer->picture.colors.width && height == renderer->picture.colors.height)
        return true;
    renderer->invalid = true;
    return mrn_picture_resize(&renderer->picture, width, height, error);
}

static bool check_memory(const MrnRenderer *renderer, GError **error)
{
    return renderer->light.map.texels || mrn_memory_check(WORKING_BYTES, error);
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
        .pixel_error = (float)ldexp(settings->pixel_error, -(int)renderer->request.quality),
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

static bool is_inked(const MrnRenderer *renderer)
{
    return renderer->settings.shading == MRN_SHADING_WIREFRAME ||
           renderer->settings.shading == MRN_SHADING_POINTS;
}

static bool uses_raster(const MrnRenderer *renderer)
{
    return mrn_picture_takes_raster(&renderer->gl) && renderer->method->fills_raster && !is_inked(renderer);
}

static char *dup_ground_defines(const MrnRenderer *renderer)
{
    const MrnViewSettings *settings = &renderer->settings;
    g_autofree char *shading = g_ascii_strup(mrn_shading_names[settings->shading], -1);
    return g_strdup_printf(
        "#define %s\n#define WEIGHT_LAYERS %d\n%s%s%s%s%s", shading, renderer->textures.weight_layers,
        settings->water ? "#define WATER\n" : "",
        renderer->textures.has_heights ? "#define TRUE_HEIGHTS\n" : "",
        renderer->textures.color_pages ? "#define COLOR_MAP\n" : "",
        settings->contour_interval > 0.0 || settings->grid_interval > 0.0 ? "#define LINES\n" : "",
        renderer->request.quality > MRN_QUALITY_FAST ? "#define SMOOTH\n" : "");
}

static void bind_inputs(MrnRenderer *renderer, const MrnScene *scene, int sample)
{
    upload_uniforms(renderer, scene, sample, 1.0);
    mrn_ground_textures_bind(&renderer->textures);
    mrn_ground_textures_set_filter(&renderer->textures, renderer->request.quality > MRN_QUALITY_FAST);
    mrn_texture_bind(&renderer->light.texture);
}

static void draw_depths(MrnRenderer *renderer, const MrnScene *scene, MrnRect pixels, int sample)
{
    MrnShading shading = renderer->settings.shading;
    g_autofree char *defines = g_strconcat(shading == MRN_SHADING_WIREFRAME ? "#define WIREFRAME\n" : "",
                                           shading == MRN_SHADING_POINTS ? "#define POINTS\n" : "",
                                           renderer->textures.has_holes ? "#define HOLES\n" : "", NULL);
    MrnLodFrame frame = describe_frame(renderer, scene);
    frame.defines = defines;
    frame.raster = uses_raster(renderer) ? &renderer->raster : NULL;
    MrnFrustum frustum = mrn_frustum_make(&renderer->lens, pixels);
    if (frame.raster)
        mrn_rasterizer_begin(frame.raster, &renderer->lens, mrn_sample_offsets[sample], pixels);
    else
        mrn_picture_begin_depths(&renderer->picture);
    renderer->method->draw(renderer->method_state, &frame, &frustum);
    mrn_gl_unbind_vertices();
    if (frame.raster) {
        mrn_rasterizer_draw(frame.raster);
        if (renderer->statistics.baked)
            mrn_baked_ground_claim(&renderer->baked, frame.raster);
        mrn_picture_take_depths(&renderer->picture, frame.raster);
    }
    renderer->statistics.triangles = frame.triangles;
    renderer->statistics.draw_calls = frame.draw_calls;
}

static void draw_colors(MrnRenderer *renderer, int sample)
{
    MrnPicture *picture = &renderer->picture;
    const char *water = renderer->settings.water ? "#define WATER\n" : "";
    g_autofree char *sky = g_strconcat(water, renderer->settings.plain ? "#define PLAIN\n" : "", NULL);
    g_autofree char *wall = g_strconcat(water, renderer->textures.has_holes ? "#define HOLES\n" : "", NULL);
    g_autofree char *ground = dup_ground_defines(renderer);
    mrn_picture_begin_colors(picture, sample);
    /* Nothing can hide a wall that faces the eye. */
    mrn_walls_draw(&renderer->walls, &renderer->gl, wall);
    mrn_gl_unbind_vertices();
    mrn_picture_shade(picture, MRN_PIXEL_SKY, "sky.frag", sky);
    mrn_picture_shade(picture, MRN_PIXEL_GROUND, "ground.frag", ground);
    if (renderer->statistics.baked) {
        g_autofree char *baked = g_strdup_printf("%s#define BAKED %d.0\n", ground, renderer->baked.density);
        mrn_picture_shade(picture, MRN_PIXEL_BAKED, "ground.frag", baked);
    }
}

static void draw_sample(MrnRenderer *renderer, const MrnScene *scene, MrnRect pixels, int sample)
{
    bind_inputs(renderer, scene, sample);
    mrn_picture_begin(&renderer->picture, &renderer->lens, pixels);
    draw_depths(renderer, scene, pixels, sample);
    draw_colors(renderer, sample);
    mrn_picture_end(&renderer->picture);
}

static void add_sample(MrnRenderer *renderer, const MrnScene *scene)
{
    draw_sample(renderer, scene, renderer->rough, renderer->samples++);
    if (renderer->samples == MRN_PIXEL_SAMPLES)
        renderer->rough = (MrnRect){0};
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
                   request.draft_scale != renderer->request.draft_scale ||
                   request.quality != renderer->request.quality;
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

static void bake_pages(MrnRenderer *renderer, const MrnScene *scene, int most_bakes)
{
    MrnLens window = get_window_lens(renderer, scene);
    g_autofree char *defines = dup_ground_defines(renderer);
    bind_inputs(renderer, scene, 0);
    mrn_baked_ground_choose(&renderer->baked, scene->ground, &window, most_bakes, defines);
}

/* Updates the textures, and notes in `frame` what that changes. */
static void update_looks(MrnRenderer *renderer, const MrnScene *scene, bool restyled, MrnLodFrame *frame)
{
    const MrnViewSettings *settings = &scene->settings;
    const MrnFrameRequest *request = &renderer->request;
    bool first = !renderer->light.map.texels, had_holes = renderer->textures.has_holes, emptied = false;
    renderer->unsettled |= (scene->pending.flags & MRN_CHANGE_HEIGHTS) != 0;
    bool settles = first || (renderer->unsettled && !scene->held && !request->between_strokes);
    if (settles) {
        renderer->unsettled = false;
        renderer->light.new_heights = true;
        frame->moved |= update_height_bounds(renderer, scene->ground);
    }
    MrnLighting lighting = {settings->sun_azimuth, settings->sun_altitude, settings->shadows,
                            request->quality > MRN_QUALITY_FAST};
    MrnRect all = mrn_terrain_bounds(frame->terrain);
    MrnRect changed = mrn_rect_union(
        frame->edited, mrn_light_update(&renderer->light, frame->terrain, lighting, request->patient));
    changed = mrn_rect_union(changed, mrn_ground_textures_update(&renderer->textures, frame->terrain,
                                                                 settings, scene->pending, &emptied));
    frame->moved |= emptied || had_holes != renderer->textures.has_holes;
    /* Pages out of view are not refreshed, so `changed` may lack some of what is pending. */
    MrnRect outdated = restyled ? all : mrn_rect_union(changed, scene->pending.rect);
    mrn_baked_ground_forget(&renderer->baked, outdated);

    int loads = request->draft_scale > 0.0 && !request->patient ? DRAFT_PAGE_LOADS : INT_MAX;
    if (frame->moved || settles) {
        MrnLens window = get_window_lens(renderer, scene);
        changed = mrn_rect_union(
            changed, mrn_ground_textures_choose(&renderer->textures, scene->ground, &window, &loads));
    }
    if (scene->pending.flags & MRN_CHANGE_HOLES)
        changed = mrn_rect_union(changed, scene->pending.rect);
    frame->touched = mrn_rect_intersect(changed, all);

    renderer->statistics.baked = frame->moved && request->draft_scale > 0.0 && mrn_rect_is_empty(outdated) &&
                                 request->quality == MRN_QUALITY_FAST && renderer->textures.textured &&
                                 uses_raster(renderer);
    /* What was baked from pages that are still too coarse would stay so. */
    if (renderer->statistics.baked)
        bake_pages(renderer, scene, request->patient ? INT_MAX : loads >= 0 ? DRAFT_PAGE_BAKES : 0);
}

/* Returns the pixels to draw. */
static MrnRect update(MrnRenderer *renderer, const MrnScene *scene, MrnFrameRequest request)
{
    bool restyled = !mrn_view_settings_equal(&scene->settings, &renderer->settings) ||
                    request.quality != renderer->request.quality ||
                    (scene->pending.flags & (MRN_CHANGE_MATERIALS | MRN_CHANGE_SETTINGS));
    bool differs = take_view(renderer, scene, request);
    MrnLodFrame frame = describe_frame(renderer, scene);
    frame.moved = differs || restyled || renderer->invalid;
    frame.edited = scene->pending.flags & MRN_CHANGE_HEIGHTS ? scene->pending.rect : (MrnRect){0};
    frame.replaced = scene->replaced;
    update_looks(renderer, scene, restyled, &frame);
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
        while (request.quality == MRN_QUALITY_FINE && mrn_renderer_is_rough(renderer))
            add_sample(renderer, scene);
    }
    /* A method that gave up has missed this change. */
    if (renderer->gl.error)
        drop_method(renderer);
    renderer->statistics.redrawn = pixels;
    renderer->statistics.whole = mrn_rect_area(pixels) == mrn_rect_area(mrn_lens_bounds(&renderer->lens));
    renderer->statistics.uploaded = renderer->gl.uploaded - uploaded;
    return mrn_gl_check(&renderer->gl, error);
}

void mrn_renderer_invalidate(MrnRenderer *renderer)
{
    renderer->repaint = true;
    mrn_baked_ground_clear(&renderer->baked);
}

bool mrn_renderer_is_rough(const MrnRenderer *renderer)
{
    return !mrn_rect_is_empty(renderer->rough);
}

bool mrn_renderer_refine(MrnRenderer *renderer, const MrnScene *scene, GError **error)
{
    if (mrn_renderer_is_rough(renderer))
        add_sample(renderer, scene);
    return mrn_gl_check(&renderer->gl, error);
}

bool mrn_renderer_present(MrnRenderer *renderer, const MrnScene *scene, GLuint framebuffer,
                          const MrnMarks *marks, GError **error)
{
    const MrnLens *lens = &renderer->lens;
    MrnLens window = get_window_lens(renderer, scene);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, renderer->picture.color_pass);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glBlitFramebuffer(0, 0, lens->width, lens->height, 0, 0, window.width, window.height, GL_COLOR_BUFFER_BIT,
                      lens->width == window.width ? GL_NEAREST : GL_LINEAR);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, window.width, window.height);
    upload_uniforms(renderer, scene, 0, marks->line_width * lens->width / window.width);
    mrn_texture_bind(&renderer->picture.depths);
    mrn_mark_painter_draw(&renderer->marks, marks, scene->ground, lens, &window);
    return mrn_gl_check(&renderer->gl, error);
}

uint8_t *mrn_renderer_dup_pixels(MrnRenderer *renderer)
{
    const MrnPicture *picture = &renderer->picture;
    return mrn_gl_dup_pixels(picture->color_pass, picture->colors.width, picture->colors.height);
}

MrnRenderStatistics mrn_renderer_get_statistics(const MrnRenderer *renderer)
{
    MrnRenderStatistics statistics = renderer->statistics;
    statistics.held = renderer->gl.held;
    return statistics;
}
