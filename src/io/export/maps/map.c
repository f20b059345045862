#include "io/export/maps/map.h"

#include "base/kernel.h"
#include "io/export/maps/color-bake.h"
#include "io/formats/bands.h"
#include "terrain/normals.h"
#include "terrain/weights.h"

#include <string.h>

typedef struct {
    const MrnMapPicture *picture;
    MrnTexels texels;
    MrnColorBake *bake; /* for colour */
} MapReader;

int mrn_map_count_channels(MrnMap map, bool grey)
{
    if (map == MRN_MAP_WEIGHTS)
        return grey ? 1 : 4;
    return map == MRN_MAP_NORMALS || map == MRN_MAP_COLOR ? 3 : 1;
}

/* In doubles, so that every level of a 16-bit source comes back as it was. */
MRN_VECTORIZED static void store_samples(const float *restrict values, size_t count, double black,
                                         double white, MrnSampleType type, void *restrict samples)
{
    double top = type == MRN_SAMPLE_U8 ? UINT8_MAX : type == MRN_SAMPLE_U16 ? UINT16_MAX : 1.0;
    double scale = top / (white - black);
    if (type == MRN_SAMPLE_F32)
        for (size_t i = 0; i < count; i++)
            ((float *)samples)[i] = (float)((values[i] - black) * scale);
    else if (type == MRN_SAMPLE_U16)
        for (size_t i = 0; i < count; i++) {
            double level = (values[i] - black) * scale + 0.5;
            ((uint16_t *)samples)[i] = (uint16_t)(int)CLAMP(level, 0.0, top);
        }
    else
        for (size_t i = 0; i < count; i++) {
            double level = (values[i] - black) * scale + 0.5;
            ((uint8_t *)samples)[i] = (uint8_t)(int)CLAMP(level, 0.0, top);
        }
}

/* Each of these reads one row of values from 0 to 1; heights are in metres and slopes in degrees. */

static void read_weights(const MrnMapPicture *picture, MrnLattice row, float *values)
{
    int channels = mrn_map_count_channels(MRN_MAP_WEIGHTS, picture->grey);
    size_t count = mrn_lattice_count(row);
    g_autofree uint8_t *weights = g_malloc(count * (size_t)picture->terrain->n_materials);
    mrn_weights_read(picture->terrain, row, weights);
    for (int channel = 0; channel < channels; channel++) {
        int material = picture->first_material + channel;
        bool present = material < picture->terrain->n_materials;
        for (size_t i = 0; i < count; i++)
            values[i * channels + channel] = present ? (float)weights[material * count + i] / 255.0f : 0.0f;
    }
}

static void read_normals(const MrnMapPicture *picture, MrnLattice row, float *values)
{
    float green_per_south = picture->directx ? 0.5f : -0.5f;
    mrn_normals_read(picture->terrain, row, values);
    for (int i = 0; i < row.columns; i++, values += 3) {
        float up = values[1], south = values[2];
        values[0] = 0.5f + 0.5f * values[0];
        values[1] = 0.5f + green_per_south * south;
        values[2] = 0.5f + 0.5f * up;
    }
}

static void read_slope(const MrnMapPicture *picture, MrnLattice row, float *values)
{
    g_autofree float *south = g_new(float, (size_t)row.columns);
    mrn_gradients_read(picture->terrain, row, values, south);
    for (int i = 0; i < row.columns; i++)
        values[i] = mrn_atan_degrees(sqrtf(values[i] * values[i] + south[i] * south[i]));
}

static void read_plane(const MrnMapPicture *picture, MrnLattice row, float *values)
{
    const MrnGrid *plane = picture->terrain->planes[picture->map - MRN_MAP_HOLES];
    g_autofree uint8_t *bytes = g_malloc0((size_t)row.columns);
    if (plane)
        mrn_grid_read_lattice(plane, row, bytes);
    for (int i = 0; i < row.columns; i++) {
        float value = picture->map == MRN_MAP_HOLES ? (float)(bytes[i] >= MRN_HOLE_THRESHOLD)
                                                    : (float)bytes[i] / 255.0f;
        values[i] = picture->inverted ? 1.0f - value : value;
    }
}

static void void_holes(const MrnMapPicture *picture, MrnLattice row, float *values)
{
    g_autofree uint8_t *holes = g_malloc((size_t)row.columns);
    mrn_grid_read_lattice(picture->terrain->planes[MRN_PLANE_HOLES], row, holes);
    for (int i = 0; i < row.columns; i++)
        values[i] = holes[i] >= MRN_HOLE_THRESHOLD ? NAN : values[i];
}

static void read_values(const MrnMapPicture *picture, MrnLattice row, float *values)
{
    switch (picture->map) {
    case MRN_MAP_HEIGHTS:
        mrn_grid_read(picture->terrain->heights, (MrnRect){row.x, row.y, row.x + row.columns, row.y + 1},
                      values);
        if (picture->has_voids)
            void_holes(picture, row, values);
        break;
    case MRN_MAP_WEIGHTS:
        read_weights(picture, row, values);
        break;
    case MRN_MAP_NORMALS:
        read_normals(picture, row, values);
        break;
    case MRN_MAP_HILLSHADE:
        mrn_hillshade_read(picture->terrain, row, picture->sun, values);
        break;
    case MRN_MAP_SLOPE:
        read_slope(picture, row, values);
        break;
    default:
        read_plane(picture, row, values);
    }
}

static void read_rows(int first, int count, void *samples, void *data)
{
    const MapReader *reader = data;
    const MrnMapPicture *picture = reader->picture;
    MrnRect rect = picture->rect;
    size_t length =
        (size_t)reader->texels.width * (size_t)mrn_map_count_channels(picture->map, picture->grey);
    bool heights = picture->map == MRN_MAP_HEIGHTS;
    bool unscaled = picture->type == MRN_SAMPLE_F32 && (!heights || picture->in_metres);
    double black = heights ? picture->black : 0.0;
    double white = heights ? picture->white : picture->map == MRN_MAP_SLOPE ? 90.0 : 1.0;

    g_autofree float *values = g_new(float, length);
    for (int i = 0; i < count; i++) {
        int y = picture->south_first ? rect.y1 - 1 - (first + i) : rect.y0 + first + i;
        void *target = (char *)samples +
                       (size_t)i * length * mrn_raster_sample_bytes(&(MrnRaster){.type = picture->type});
        if (reader->bake)
            mrn_color_bake_read(reader->bake, first + i, values);
        else
            read_values(picture, (MrnLattice){rect.x0, y, mrn_rect_width(rect), 1, 1}, values);
        if (unscaled)
            memcpy(target, values, length * sizeof(float));
        else
            store_samples(values, length, black, white, picture->type, target);
    }
}

static MrnGeoreference place_pixels(const MrnGeoreference *whole, const MrnTexels *texels)
{
    MrnGeoreference part = *whole;
    for (int axis = 0; axis < 6; axis += 3) {
        const double *from = whole->transform + axis;
        part.transform[axis] = from[0] + (texels->x + 0.5) * from[1] + (texels->y + 0.5) * from[2];
        part.transform[axis + 1] = from[1] * texels->step_x;
        part.transform[axis + 2] = from[2] * texels->step_y;
    }
    return part;
}

MrnTexels mrn_map_get_texels(const MrnMapPicture *picture)
{
    return picture->texture_size > 0 ? mrn_texels_stretched(picture->rect, picture->texture_size)
                                     : mrn_texels_on_samples(picture->rect);
}

static MrnRaster open_reader(MapReader *reader, const MrnMapPicture *picture)
{
    *reader = (MapReader){picture, mrn_map_get_texels(picture)};
    if (picture->map == MRN_MAP_COLOR)
        reader->bake = mrn_color_bake_new(picture->terrain, picture->rect, reader->texels);
    return (MrnRaster){reader->texels.width,
                       reader->texels.height,
                       mrn_map_count_channels(picture->map, picture->grey),
                       picture->type,
                       read_rows,
                       reader};
}

static void reader_clear(MapReader *reader)
{
    mrn_color_bake_free(reader->bake);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MapReader, reader_clear)

bool mrn_map_write(const MrnMapPicture *picture, MrnOutputSet *set, const char *path, MrnRasterFormat format,
                   MrnProgress *progress, GError **error)
{
    const MrnTerrain *terrain = picture->terrain;
    g_auto(MapReader) reader = {0};
    MrnRaster raster = open_reader(&reader, picture);
    MrnRasterScale scale = {
        .spacing_x = terrain->spacing_x,
        .spacing_y = terrain->spacing_y,
        .range_min = picture->black,
        .range_max = picture->white,
        .in_metres = picture->in_metres,
        .south_first = picture->south_first,
        .west = terrain->georeference.present ? 0 : MAX(picture->rect.x0, 0) * terrain->spacing_x,
        .south = terrain->georeference.present
                     ? 0
                     : MAX(terrain->height - picture->rect.y1, 0) * terrain->spacing_y,
    };
    MrnGeoreference place = place_pixels(&terrain->georeference, &reader.texels);
    raster.has_voids = picture->has_voids;
    raster.scale = picture->map == MRN_MAP_HEIGHTS ? &scale : NULL;
    raster.georeference = place.present && !picture->south_first ? &place : NULL;
    return mrn_raster_write(set, path, format, &raster, progress, error);
}

bool mrn_map_append_png(const MrnMapPicture *picture, MrnOutput *output, MrnProgress *progress,
                        GError **error)
{
    g_auto(MapReader) reader = {0};
    MrnRaster raster = open_reader(&reader, picture);
    return mrn_raster_append_png(output, &raster, progress, error);
}

void *mrn_map_dup_samples(const MrnMapPicture *picture)
{
    g_auto(MapReader) reader = {0};
    MrnRaster raster = open_reader(&reader, picture);
    return mrn_raster_dup_rows(&raster, 0, raster.height);
}
