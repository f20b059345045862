#include "render/shading/baked.h"

#include "base/kernel.h"
#include "base/parallel.h"

/* Along the terrain's longer side. The table of pages grows with its square. */
#define MOST_TEXELS 32768
#define MOST_DENSITY 256
/* Pixels that a texel may span in any direction. */
#define LONGEST_TEXEL 2.5
/* The side of the squares of pixels that are judged together. A software OpenGL shades four by four. */
#define SQUARE 8

static void bake(const MrnPagePart *parts, int count, const MrnTexture *atlas, void *data)
{
    MrnBakedGround *baked = data;
    MrnGl *gl = baked->gl;
    if (count == 0 || !mrn_gl_use(gl, "bake.vert", "bake.frag", baked->defines))
        return;
    float(*squares)[8] = g_malloc0_n((size_t)count, sizeof *squares);
    for (int i = 0; i < count; i++) {
        const MrnRect *to = &parts[i].place;
        const int values[] = {
            to->x0, to->y0, to->x1, to->y1, parts[i].texels.x, parts[i].texels.y, parts[i].texels.step};
        for (size_t k = 0; k < G_N_ELEMENTS(values); k++)
            squares[i][k] = (float)values[k] / (float)(k < 4 ? 1 : baked->density);
    }
    mrn_gl_fill_instances(gl, &baked->squares, squares, count);
    g_free(squares);
    glUniform1f(mrn_gl_find_uniform(gl, "atlas_side"), (float)atlas->width);
    glBindFramebuffer(GL_FRAMEBUFFER, baked->framebuffer);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, atlas->name, 0, 0);
    glViewport(0, 0, atlas->width, atlas->height);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, count);
    mrn_gl_unbind_vertices();
}

static void make_pages(MrnBakedGround *baked, const MrnTerrain *terrain)
{
    int density = 1;
    while (density < MOST_DENSITY && 2 * density * (MAX(terrain->width, terrain->height) - 1) <= MOST_TEXELS)
        density *= 2;
    MrnPageSource source = {
        .width = (terrain->width - 1) * density + 1,
        .height = (terrain->height - 1) * density + 1,
        .layers = 1,
        .scale = {density, density},
        .table_unit = MRN_SAMPLER_BAKED_TABLE,
        .pages_unit = MRN_SAMPLER_BAKED_PAGES,
        .draw = bake,
        .data = baked,
    };
    baked->density = density;
    baked->pages = mrn_pages_new(baked->gl, &source);
    glGenFramebuffers(1, &baked->framebuffer);
}

void mrn_baked_ground_choose(MrnBakedGround *baked, const MrnPyramid *ground, const MrnLens *lens,
                             int most_loads, const char *defines)
{
    if (!baked->pages)
        make_pages(baked, mrn_pyramid_get_terrain(ground));
    baked->defines = defines;
    mrn_pages_choose(baked->pages, ground, lens, &most_loads);
    baked->defines = NULL;
    mrn_pages_bind(baked->pages);
}

void mrn_baked_ground_forget(MrnBakedGround *baked, MrnRect samples)
{
    if (baked->pages)
        mrn_pages_forget(baked->pages, samples);
}

typedef struct {
    const MrnBakedGround *baked;
    MrnRasterizer *raster;
} Claim;

/* The finest texel that a pixel would show at some depth. */
static void find_texel(const Claim *claim, int column, int row, double depth, double texel[2])
{
    const MrnLens *lens = claim->raster->lens;
    double metres = (lens->orthographic ? 1.0 : depth) / lens->focal;
    double right = (column - claim->raster->shift[0]) * metres, up = (row - claim->raster->shift[1]) * metres;
    for (int axis = 0; axis < 2; axis++)
        texel[axis] = (lens->pose.eye[axis] + lens->pose.forward[axis] * depth +
                       lens->pose.right[axis] * right + lens->pose.up[axis] * up) *
                      (claim->baked->density / lens->spacing[axis]);
}

static bool is_sharp(const Claim *claim, MrnRect square)
{
    const MrnRasterizer *raster = claim->raster;
    const int corners[3][2] = {
        {square.x0, square.y0}, {square.x1 - 1, square.y0}, {square.x0, square.y1 - 1}};
    double texels[3][2];
    for (int i = 0; i < 3; i++) {
        float depth = raster->depths[(size_t)corners[i][1] * raster->stride + corners[i][0]];
        if (depth == 0.0f)
            return false;
        find_texel(claim, corners[i][0], corners[i][1], depth, texels[i]);
    }
    /* The least that the texel changes over the square, in any direction, is near its area over its diagonal.
     */
    double a = texels[1][0] - texels[0][0], b = texels[1][1] - texels[0][1];
    double c = texels[2][0] - texels[0][0], d = texels[2][1] - texels[0][1];
    double area = a * d - b * c, diagonal = a * a + b * b + c * c + d * d;
    double needed = mrn_pages_get_step(claim->baked->pages, texels[0][0], texels[0][1]) * (SQUARE - 1) /
                    (LONGEST_TEXEL * G_SQRT2);
    return area * area > needed * needed * diagonal;
}

static void claim_squares(int index, void *data)
{
    const Claim *claim = data;
    const MrnRasterizer *raster = claim->raster;
    int y = raster->area.y0 + index * SQUARE;
    for (int x = raster->area.x0; x < raster->area.x1; x += SQUARE) {
        MrnRect square = mrn_rect_intersect((MrnRect){x, y, x + SQUARE, y + SQUARE}, raster->area);
        if (!is_sharp(claim, square))
            continue;
        /* A row of the raster has room for a whole square past its end. */
        for (int row = square.y0; row < square.y1; row++) {
            uint8_t *kinds = raster->kinds + (size_t)row * raster->stride + x;
            for (int i = 0; i < SQUARE; i++)
                kinds[i] = kinds[i] == MRN_PIXEL_SKY ? MRN_PIXEL_SKY : MRN_PIXEL_BAKED;
        }
    }
}

void mrn_baked_ground_claim(const MrnBakedGround *baked, MrnRasterizer *raster)
{
    Claim claim = {baked, raster};
    mrn_parallel_for((mrn_rect_height(raster->area) + SQUARE - 1) / SQUARE, claim_squares, &claim);
}

void mrn_baked_ground_clear(MrnBakedGround *baked)
{
    mrn_pages_free(baked->pages);
    mrn_buffer_clear(baked->gl, &baked->squares);
    glDeleteFramebuffers(1, &baked->framebuffer);
    *baked = (MrnBakedGround){.gl = baked->gl};
}
