#include "render/shading/ground-textures.h"

#include "base/kernel.h"
#include "terrain/detail-texture.h"
#include "terrain/masks/masking.h"
#include "terrain/weights.h"
#include "tiles/overview.h"

/* A colour map with more pixels is seen from afar through its overview alone, though that is grainier. */
#define HUGE_COLOR_PIXELS ((size_t)80 << 20)
/* Pixels. A baked page at the edge of the view takes colours from this far outside it. */
#define COLOR_MARGIN 96
#define MOST_ANISOTROPY 8.0f

/* One over the metres between a texel's two neighbours, which stop at the terrain's edges. */
static float per_metre_at(int position, int step, int size, double spacing)
{
    int span = CLAMP(position + step, 0, size - 1) - CLAMP(position - step, 0, size - 1);
    return span > 0 ? (float)(1.0 / (span * spacing)) : 0.0f;
}

/* Differences span a texel of the lattice, not one sample, which smooths the normals of coarse pages. */
MRN_VECTORIZED static void fill_normals(const MrnTerrain *terrain, MrnLattice at, uint8_t *restrict texels)
{
    MrnLattice wider = {at.x - at.step, at.y - at.step, at.columns + 2, at.rows + 2, at.step};
    g_autofree float *heights = g_new(float, mrn_lattice_count(wider) + at.columns);
    float *per_metre_east = heights + mrn_lattice_count(wider);
    mrn_grid_read_lattice(terrain->heights, wider, heights);
    for (int x = 0; x < at.columns; x++)
        per_metre_east[x] = per_metre_at(at.x + x * at.step, at.step, terrain->width, terrain->spacing_x);
    for (int y = 0; y < at.rows; y++, texels += 4 * at.columns) {
        const float *row = heights + (y + 1) * wider.columns + 1;
        float per_metre_south =
            per_metre_at(at.y + y * at.step, at.step, terrain->height, terrain->spacing_y);
        for (int x = 0; x < at.columns; x++) {
            float east = (row[x - 1] - row[x + 1]) * per_metre_east[x];
            float south = (row[x - wider.columns] - row[x + wider.columns]) * per_metre_south;
            float scale = 127.0f / sqrtf(east * east + south * south + 1.0f);
            texels[4 * x] = mrn_round_byte(128.0f + east * scale);
            texels[4 * x + 1] = mrn_round_byte(128.0f + south * scale);
            texels[4 * x + 2] = texels[4 * x + 3] = 0;
        }
    }
}

static void fill_marks(const MrnGroundTextures *textures, MrnLattice at, uint8_t *texels)
{
    const MrnTerrain *terrain = textures->terrain;
    size_t count = mrn_lattice_count(at);
    MrnRect rect = {at.x - at.step, at.y - at.step, at.x + at.columns * at.step, at.y + at.rows * at.step};
    MrnMask tint = textures->tint;
    if (mrn_mask_is_open(&tint))
        tint.selection = mrn_grid_has_tiles(terrain->planes[MRN_PLANE_SELECTION], rect);
    if (!mrn_mask_is_open(&tint) && tint.material <= terrain->n_materials) {
        g_autofree float *values = g_new(float, count);
        mrn_mask_evaluate(&tint, terrain, at, values);
        for (size_t i = 0; i < count; i++)
            texels[4 * i + 2] = mrn_round_byte(255.0f * values[i]);
    }
    if (textures->has_holes) {
        g_autofree uint8_t *holes = g_malloc(count);
        mrn_grid_read_lattice(terrain->planes[MRN_PLANE_HOLES], at, holes);
        for (size_t i = 0; i < count; i++)
            texels[4 * i + 3] = holes[i] >= MRN_HOLE_THRESHOLD ? 255 : 0;
    }
}

MRN_VECTORIZED static void fill_weights(const MrnGroundTextures *textures, MrnLattice at,
                                        uint8_t *restrict texels)
{
    size_t count = mrn_lattice_count(at), total = count * 4 * textures->weight_layers;
    g_autofree uint8_t *planes = g_malloc0(total);
    mrn_weights_read(textures->terrain, at, planes);
    for (size_t first = 0; first < total; first += 4 * count)
        for (size_t i = 0; i < count; i++)
            for (size_t channel = 0; channel < 4; channel++)
                texels[first + 4 * i + channel] = planes[first + channel * count + i];
}

/* The bits of each float, lowest byte first. */
static void fill_heights(const MrnTerrain *terrain, MrnLattice at, uint8_t *texels)
{
    g_autofree uint32_t *bits = g_new(uint32_t, mrn_lattice_count(at));
    mrn_grid_read_lattice(terrain->heights, at, bits);
    for (size_t i = 0; i < 4 * mrn_lattice_count(at); i++)
        texels[i] = (uint8_t)(bits[i / 4] >> 8 * (i % 4));
}

static void fill_surface(MrnLattice at, uint8_t *texels, void *data)
{
    const MrnGroundTextures *textures = data;
    fill_normals(textures->terrain, at, texels);
    fill_marks(textures, at, texels);
    if (textures->textured)
        fill_weights(textures, at, texels + 4 * mrn_lattice_count(at));
    if (textures->has_heights)
        fill_heights(textures->terrain, at,
                     texels + 4 * mrn_lattice_count(at) * (1 + textures->weight_layers));
}

/* Premultiplied, and on coarse pages the mean of four pixels. */
static void fill_color(MrnLattice at, uint8_t *texels, void *data)
{
    const MrnGroundTextures *textures = data;
    size_t count = mrn_lattice_count(at);
    g_autofree uint8_t *pixels = g_malloc(4 * count);
    g_autofree uint32_t *sums = g_new0(uint32_t, 4 * count);
    uint32_t taps = at.step > 1 ? 4 : 1;
    const MrnGrid *color = textures->terrain->color;
    bool from_overview =
        at.step >= MRN_OVERVIEW_STEP && mrn_rect_area(mrn_grid_bounds(color)) > HUGE_COLOR_PIXELS;
    int grain = from_overview ? -MRN_OVERVIEW_STEP : -1;
    for (uint32_t tap = 0; tap < taps; tap++) {
        MrnLattice shifted = at;
        shifted.x += ((int)(tap % 2) * at.step / 2 - at.step / 4) & grain;
        shifted.y += ((int)(tap / 2) * at.step / 2 - at.step / 4) & grain;
        mrn_grid_read_lattice(color, shifted, pixels);
        for (size_t i = 0; i < 4 * count; i++)
            sums[i] += (i % 4 == 3 ? 255u : pixels[i]) * pixels[i | 3];
    }
    for (size_t i = 0; i < 4 * count; i++)
        texels[i] = (uint8_t)(sums[i] / taps / 255);
}

static void upload_detail(MrnGroundTextures *textures, int index)
{
    const MrnMaterial *material = &textures->terrain->materials[index];
    g_autoptr(GBytes) texture = mrn_material_dup_texture(material);
    size_t size = 0;
    const uint8_t *plain = g_bytes_get_data(texture, &size);
    g_autofree uint8_t *tinted = g_malloc(size);
    const uint32_t tint[4] = {material->tint >> 16 & 255, material->tint >> 8 & 255, material->tint & 255,
                              255};
    for (size_t i = 0; i < size; i++)
        tinted[i] = (uint8_t)((plain[i] * tint[i % 4] + 127) / 255);
    mrn_texture_write(textures->gl, &textures->details, index,
                      (MrnRect){0, 0, MRN_TEXTURE_SIZE, MRN_TEXTURE_SIZE}, tinted, 0);
    mrn_material_average_color(material, textures->averages[index]);
    mrn_material_clear(&textures->looks[index]);
    textures->looks[index] = mrn_material_copy(material);
    g_clear_pointer(&textures->looks[index].painted, mrn_grid_free);
}

static void update_details(MrnGroundTextures *textures)
{
    bool all = textures->details.layers != 4 * textures->weight_layers, any = false;
    if (all) {
        mrn_texture_make(textures->gl, &textures->details,
                         (MrnTexture){MRN_SAMPLER_DETAILS, MRN_TEXELS_RGBA, MRN_TEXTURE_SIZE,
                                      MRN_TEXTURE_SIZE, 4 * textures->weight_layers});
        glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_S, GL_REPEAT);
        glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_T, GL_REPEAT);
        for (int i = 0; i < MRN_MAX_MATERIALS; i++)
            textures->looks[i].tile_size = 0.0;
    }
    for (int i = 0; i < textures->terrain->n_materials; i++) {
        if (mrn_material_looks_equal(&textures->looks[i], &textures->terrain->materials[i]))
            continue;
        upload_detail(textures, i);
        any = true;
    }
    if (any)
        glGenerateMipmap(GL_TEXTURE_2D_ARRAY);
}

static MrnRect update_color(MrnGroundTextures *textures, MrnChange change, bool *emptied)
{
    const MrnTerrain *terrain = textures->terrain;
    const MrnGrid *color = textures->textured ? terrain->color : NULL;
    int width = color ? color->width : 0, height = color ? color->height : 0;
    if (width == textures->color_size[0] && height == textures->color_size[1])
        return color && (change.flags & MRN_CHANGE_COLOR)
                   ? mrn_pages_refresh(textures->color_pages, change.rect)
                   : (MrnRect){0};
    textures->color_size[0] = width;
    textures->color_size[1] = height;
    g_clear_pointer(&textures->color_pages, mrn_pages_free);
    MrnPageSource source = {
        .width = width,
        .height = height,
        .layers = 1,
        .scale = {width / (terrain->width - 1.0), height / (terrain->height - 1.0)},
        .offset = -0.5,
        .margin = COLOR_MARGIN,
        .table_unit = MRN_SAMPLER_COLOR_TABLE,
        .pages_unit = MRN_SAMPLER_COLOR_PAGES,
        .fill = fill_color,
        .data = textures,
    };
    if (color)
        textures->color_pages = mrn_pages_new(textures->gl, &source);
    *emptied = true;
    return mrn_terrain_bounds(terrain);
}

static MrnRect update_pages(MrnGroundTextures *textures, const MrnViewSettings *settings, MrnChange change,
                            bool *emptied)
{
    const MrnMask *tint = &settings->tint;
    bool has_heights =
        settings->water || settings->contour_interval > 0.0 || settings->shading == MRN_SHADING_HEIGHT;
    const MrnTerrain *terrain = textures->terrain;
    int weight_layers = textures->textured ? (terrain->n_materials + 3) / 4 : 0;
    bool retinted = !mrn_mask_equal(tint, &textures->tint);
    textures->tint = *tint;
    if (!textures->pages || (change.flags & MRN_CHANGE_HOLES))
        textures->has_holes =
            mrn_grid_has_tiles(terrain->planes[MRN_PLANE_HOLES], mrn_terrain_bounds(terrain));
    if (!textures->pages || weight_layers != textures->weight_layers ||
        has_heights != textures->has_heights) {
        MrnPageSource source = {
            .width = terrain->width,
            .height = terrain->height,
            .layers = 1 + weight_layers + has_heights,
            .scale = {1.0, 1.0},
            .table_unit = MRN_SAMPLER_SURFACE_TABLE,
            .pages_unit = MRN_SAMPLER_SURFACE_PAGES,
            .fill = fill_surface,
            .data = textures,
        };
        mrn_pages_free(textures->pages);
        textures->weight_layers = weight_layers;
        textures->has_heights = has_heights;
        textures->pages = mrn_pages_new(textures->gl, &source);
        *emptied = true;
        return mrn_terrain_bounds(terrain);
    }
    if (retinted)
        return mrn_pages_refresh(textures->pages, mrn_terrain_bounds(terrain));
    if (change.flags & (MRN_CHANGE_HEIGHTS | MRN_CHANGE_WEIGHTS | MRN_CHANGE_HOLES | MRN_CHANGE_MASKS))
        return mrn_pages_refresh(textures->pages, mrn_rect_grow(change.rect, mrn_mask_reach(tint, terrain)));
    return (MrnRect){0};
}

MrnRect mrn_ground_textures_update(MrnGroundTextures *textures, const MrnTerrain *terrain,
                                   const MrnViewSettings *settings, MrnChange change, bool *emptied)
{
    textures->terrain = terrain;
    textures->textured = settings->shading == MRN_SHADING_TEXTURED;
    MrnRect changed = update_pages(textures, settings, change, emptied);
    if (textures->textured)
        update_details(textures);
    return mrn_rect_union(changed, update_color(textures, change, emptied));
}

MrnRect mrn_ground_textures_choose(MrnGroundTextures *textures, const MrnPyramid *ground, const MrnLens *lens,
                                   int *loads)
{
    int color_loads = *loads;
    MrnRect changed = mrn_pages_choose(textures->pages, ground, lens, loads);
    if (textures->color_pages)
        changed =
            mrn_rect_union(changed, mrn_pages_choose(textures->color_pages, ground, lens, &color_loads));
    *loads = MIN(*loads, color_loads);
    return changed;
}

void mrn_ground_textures_set_filter(const MrnGroundTextures *textures, bool smooth)
{
    if (!textures->details.name)
        return;
    mrn_texture_bind(&textures->details);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER,
                    smooth ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR_MIPMAP_NEAREST);
    if (textures->gl->max_anisotropy > 0.0f)
        glTexParameterf(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MAX_ANISOTROPY_EXT,
                        smooth ? mrn_min(textures->gl->max_anisotropy, MOST_ANISOTROPY) : 1.0f);
}

void mrn_ground_textures_bind(const MrnGroundTextures *textures)
{
    mrn_pages_bind(textures->pages);
    if (textures->color_pages)
        mrn_pages_bind(textures->color_pages);
    mrn_texture_bind(&textures->details);
}

void mrn_ground_textures_clear(MrnGroundTextures *textures)
{
    mrn_pages_free(textures->pages);
    mrn_pages_free(textures->color_pages);
    mrn_texture_clear(textures->gl, &textures->details);
    for (int i = 0; i < MRN_MAX_MATERIALS; i++)
        mrn_material_clear(&textures->looks[i]);
    *textures = (MrnGroundTextures){.gl = textures->gl};
}
