#include "io/import/place.h"

#include "io/files/text.h"
#include "io/gdal/module.h"
#include "terrain/georeference.h"

#include <math.h>
#include <string.h>

#define MOST_PRJ_BYTES ((size_t)64 << 10)
/* Without a coordinate system, only cells smaller than this are suspected of being degrees. */
#define COARSEST_DEGREES 0.1
/* Projections for surveying are true to a few per cent, and their round cell sizes are worth keeping. */
#define MOST_DISTORTION 0.05

static const MrnMapSystem wgs84 = {
    .in_degrees = true, .unit = 1, .has_angles = true, .radius = 6378137, .flattening = 1 / 298.257223563};

void mrn_place_set(MrnDecoding *decoding, MrnSampleLayout *layout, const double transform[6], const char *wkt)
{
    MrnGeoreference *place = &decoding->georeference;
    for (int i = 0; i < 6; i++)
        if (!(fabs(transform[i]) < 1e15))
            return;
    double *own = memcpy(place->transform, transform, sizeof place->transform);
    layout->east_first = own[1] < 0;
    /* Whatever way the grid is turned, it must not end up mirrored. */
    layout->south_first = (own[1] * own[5] > own[2] * own[4]) != layout->east_first;
    for (int axis = 0; axis < 6; axis += 3) {
        if (layout->east_first) {
            own[axis] += own[axis + 1] * (double)layout->width;
            own[axis + 1] = 0 - own[axis + 1];
        }
        if (layout->south_first) {
            own[axis] += own[axis + 2] * (double)layout->height;
            own[axis + 2] = 0 - own[axis + 2];
        }
    }
    place->present = true;
    place->wkt = wkt && *wkt && g_utf8_validate(wkt, -1, NULL) ? g_ref_string_new(wkt) : NULL;
}

void mrn_place_set_with_prj(MrnDecoding *decoding, MrnSampleLayout *layout, const double transform[6],
                            const MrnSource *source)
{
    /* Beside a file that Moraine wrote without a place, a .prj is left from an older one. */
    bool has_no_place = decoding->metadata.present && !decoding->metadata.georeference.present;
    g_autofree char *prj =
        has_no_place ? NULL : mrn_text_read_companion(source, ".prj", false, MOST_PRJ_BYTES);
    const MrnGdal *gdal = prj ? mrn_gdal_load(NULL) : NULL;
    g_autofree char *wkt = gdal ? gdal->read_prj(prj) : NULL;
    if (prj && !wkt && gdal)
        mrn_import_note(decoding->report, _("The %s file was not understood."), ".prj");
    else if (prj && !wkt && !decoding->metadata.present)
        mrn_import_note(decoding->report, _("The .prj file was not used, as that needs GDAL."));
    /* A .prj has no room for all that the metadata knows of the same system. */
    const char *known = decoding->metadata.georeference.wkt;
    g_autofree char *known_prj = known && wkt ? gdal->write_prj(known) : NULL;
    if (known_prj && g_str_equal(known_prj, prj))
        g_clear_pointer(&wkt, g_free);
    if (prj && g_regex_match_simple("^\\s*Zunits\\s+FEET", prj, G_REGEX_CASELESS | G_REGEX_MULTILINE, 0))
        decoding->unit = MRN_FOOT;
    mrn_place_set(decoding, layout, transform, wkt);
}

bool mrn_place_systems_agree(const char *wkt, const char *other_wkt)
{
    if (!wkt || !other_wkt || g_str_equal(wkt, other_wkt))
        return true;
    const MrnGdal *gdal = mrn_gdal_load(NULL);
    return gdal && gdal->systems_agree(wkt, other_wkt);
}

bool mrn_place_is_in_degrees(const MrnGeoreference *place)
{
    return place->wkt && strstr(place->wkt, "GEOG") && !strstr(place->wkt, "PROJCS[") &&
           !strstr(place->wkt, "PROJCRS[");
}

/* Whether the two put every corner of the grid within a thousandth of a cell. */
static bool transforms_agree(const double first[6], const double second[6], const MrnSampleLayout *layout)
{
    double cell = MIN(hypot(first[1], first[4]), hypot(first[2], first[5])), apart = 0;
    for (int axis = 0; axis < 6; axis += 3)
        apart += fabs(first[axis] - second[axis]) +
                 fabs(first[axis + 1] - second[axis + 1]) * (double)layout->width +
                 fabs(first[axis + 2] - second[axis + 2]) * (double)layout->height;
    return apart <= cell / 1000;
}

void mrn_place_settle(MrnDecoding *decoding)
{
    const MrnMetadata *metadata = &decoding->metadata;
    const MrnSampleLayout *layout = &decoding->layout;
    const MrnGeoreference *own = &metadata->georeference;
    MrnGeoreference *place = &decoding->georeference;
    decoding->is_settled = true;
    if (!metadata->present || metadata->layout.width != layout->width ||
        metadata->layout.height != layout->height) {
        decoding->has_moved = place->present;
        return;
    }
    MrnGeoreference local =
        mrn_place_local(&(MrnRaster){.height = (int)layout->height, .scale = &metadata->scale});
    bool is_own = own->present && transforms_agree(place->transform, own->transform, layout);
    bool is_local = !place->wkt && transforms_agree(place->transform, local.transform, layout);
    if (place->present && !is_local && !is_own) {
        decoding->has_moved = true;
        /* Nothing but a world file has been added, or nothing but the corner changed. */
        if (!place->wkt && own->wkt)
            place->wkt = g_ref_string_acquire(own->wkt);
        return;
    }
    decoding->has_moved = place->wkt && (!own->wkt || !mrn_place_systems_agree(place->wkt, own->wkt));
    decoding->place_is_private |= !place->present || !is_own;
    char *wkt = place->wkt ? place->wkt : own->wkt ? g_ref_string_acquire(own->wkt) : NULL;
    *place = *own;
    place->wkt = wkt;
}

/* Small cells, within the range of longitudes and latitudes. A corner on the origin is a model, not the
 * Gulf of Guinea. */
static bool looks_like_degrees(const double transform[6], const MrnSampleLayout *layout)
{
    double west = transform[0], east = west + transform[1] * (double)layout->width;
    double north = transform[3], south = north + transform[5] * (double)layout->height;
    double cell = MAX(transform[1], -transform[5]);
    bool at_origin = fabs(west) <= cell && MIN(fabs(south), fabs(north)) <= cell;
    bool is_globe = fabs(east - west - 360) <= 2 * cell && west < -179 && cell <= 1;
    return west >= -180 - cell && east <= 360 + cell && south >= -90 - cell && north <= 90 + cell &&
           ((cell < COARSEST_DEGREES && !at_origin) || is_globe);
}

/* Between two near points given in degrees, by the ellipsoid's two radii of curvature there. */
static double distance(const MrnMapSystem *system, const double from[2], const double to[2])
{
    double latitude = from[1] * G_PI / 180, eccentricity2 = system->flattening * (2 - system->flattening);
    double stretch = 1 - eccentricity2 * sin(latitude) * sin(latitude),
           radius = system->radius / sqrt(stretch);
    return G_PI / 180 *
           hypot(remainder(to[0] - from[0], 360) * radius * cos(latitude),
                 (to[1] - from[1]) * radius * (1 - eccentricity2) / stretch);
}

/* `points` become degrees, if the result has angles. */
static MrnMapSystem find_system(MrnDecoding *decoding, double points[3][2])
{
    const MrnGeoreference *place = &decoding->georeference;
    if (place->wkt && g_str_equal(place->wkt, MRN_WGS84_WKT))
        return wgs84;
    const MrnGdal *gdal = place->wkt ? mrn_gdal_load(NULL) : NULL;
    MrnMapSystem system = {.unit = 1};
    if (gdal && gdal->describe(place->wkt, points, &system))
        return system;
    if (!looks_like_degrees(place->transform, &decoding->layout))
        return system;
    /* Whatever the cells are, --spacing says how large they are. */
    if (decoding->options->spacing_x > 0)
        return (MrnMapSystem){0};
    decoding->report->guessed |= MRN_GUESSED_SPACING;
    mrn_import_note(decoding->report,
                    _("The file has no coordinate system, but its cells look like degrees (--spacing)."));
    return wgs84;
}

static void settle_height_unit(MrnDecoding *decoding, const MrnMapSystem *system)
{
    if (decoding->unit == 0)
        decoding->unit = system->height_unit;
    if (decoding->unit != 0 || decoding->options->unit || !decoding->is_elevation || system->in_degrees ||
        fabs(system->unit - MRN_FOOT) > 0.001)
        return;
    decoding->report->guessed |= MRN_GUESSED_UNIT;
    mrn_import_note(
        decoding->report,
        _("The map is in feet, but the heights have no unit and were taken as metres (--height-unit)."));
}

bool mrn_place_measure(MrnDecoding *decoding)
{
    const double *transform = decoding->georeference.transform;
    double points[3][2];
    for (int i = 0; i < 3; i++) {
        double column = (double)decoding->layout.width / 2 + (i == 1),
               row = (double)decoding->layout.height / 2 + (i == 2);
        points[i][0] = transform[0] + column * transform[1] + row * transform[2];
        points[i][1] = transform[3] + column * transform[4] + row * transform[5];
    }
    MrnMapSystem system = find_system(decoding, points);
    settle_height_unit(decoding, &system);
    decoding->body_radius = system.radius;
    if (transform[2] != 0 || transform[4] != 0)
        mrn_import_note(decoding->report,
                        _("The grid is turned on the map, so its first row is not due north."));

    decoding->spacing_x = hypot(transform[1], transform[4]) * system.unit;
    decoding->spacing_y = hypot(transform[2], transform[5]) * system.unit;
    if (!system.has_angles)
        return false;
    double across = distance(&system, points[0], points[1]), down = distance(&system, points[0], points[2]);
    double distortion = MAX(fabs(across / decoding->spacing_x - 1), fabs(down / decoding->spacing_y - 1));
    if (!system.in_degrees && !system.is_mercator && !(distortion > MOST_DISTORTION))
        return false;
    decoding->spacing_x = across;
    decoding->spacing_y = down;
    if (decoding->options->spacing_x == 0 && !decoding->is_gridded)
        mrn_import_note(
            decoding->report, _("At the centre, latitude %s°, a cell is %s × %s m on the ground."),
            mrn_note_number(points[0][1]).text, mrn_note_number(across).text, mrn_note_number(down).text);
    return true;
}

/* As a person types it. What was measured on an ellipsoid never is. */
static bool is_round(double number)
{
    return g_ascii_strtod(mrn_note_number(number).text, NULL) == number;
}

static bool spacing_agrees(const MrnTerrain *terrain, double across, double down)
{
    return fabs(across / terrain->spacing_x - 1) < 1e-6 && fabs(down / terrain->spacing_y - 1) < 1e-6;
}

static void mend_spacing(MrnTerrain *terrain)
{
    const double *transform = terrain->georeference.transform;
    if (spacing_agrees(terrain, hypot(transform[1], transform[4]), hypot(transform[2], transform[5])))
        return;
    const MrnImportOptions no_options = {0};
    g_auto(MrnImportReport) guesses = {0};
    MrnDecoding map = {
        .options = &no_options,
        .report = &guesses,
        .georeference = terrain->georeference,
        .layout = {.width = terrain->width, .height = terrain->height},
    };
    if (map.georeference.wkt && !g_str_equal(map.georeference.wkt, MRN_WGS84_WKT) && !mrn_gdal_load(NULL))
        return;
    bool is_on_ground = mrn_place_measure(&map);
    /* Cropping moves the centre, where such a spacing was measured; the georeference is right then. */
    bool was_set = !is_on_ground || (is_round(terrain->spacing_x) && is_round(terrain->spacing_y));
    if (was_set && !(guesses.guessed & MRN_GUESSED_SPACING) && isnormal(map.spacing_x * map.spacing_y) &&
        !spacing_agrees(terrain, map.spacing_x, map.spacing_y))
        mrn_georeference_follow(&terrain->georeference,
                                (MrnFootprint){terrain->width, terrain->height, map.spacing_x, map.spacing_y},
                                mrn_terrain_get_footprint(terrain));
}

void mrn_place_mend(MrnTerrain *terrain, bool may_be_turned, MrnImportReport *report)
{
    if (!terrain->georeference.present)
        return;
    MrnGeoreference before = terrain->georeference;
    if (may_be_turned)
        mrn_georeference_face_north(&terrain->georeference, mrn_terrain_get_footprint(terrain));
    mend_spacing(terrain);
    if (!transforms_agree(before.transform, terrain->georeference.transform,
                          &(MrnSampleLayout){.width = terrain->width, .height = terrain->height}))
        mrn_import_note(report,
                        _("The georeference had not followed a flip, a turn or a new spacing, and was "
                          "made to agree with the ground."));
}

MrnGeoreference mrn_place_local(const MrnRaster *raster)
{
    MrnRasterScale scale = raster->scale ? *raster->scale : (MrnRasterScale){.spacing_x = 1, .spacing_y = 1};
    return (MrnGeoreference){
        .present = true,
        .transform = {scale.west, scale.spacing_x, 0, scale.south + raster->height * scale.spacing_y, 0,
                      -scale.spacing_y},
    };
}

bool mrn_transform_parse(const char *text, double transform[6])
{
    g_auto(GStrv) parts = g_strsplit(text ? text : "", ",", 7);
    for (int i = 0; i < 6; i++)
        if (!parts[i] || mrn_numbers_parse(g_strstrip(parts[i]), ",", &transform[i], 1) != 1 ||
            fabs(transform[i]) >= 1e15)
            return false;
    return true;
}

char *mrn_place_dup_system(const char *text)
{
    if (g_ascii_strncasecmp(text, "EPSG:", strlen("EPSG:")) != 0)
        return strchr(text, '[') && g_utf8_validate(text, -1, NULL) ? g_strdup(text) : NULL;
    const MrnGdal *gdal = mrn_gdal_load(NULL);
    return gdal ? gdal->read_prj(text) : NULL;
}
