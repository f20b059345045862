#include "io/import/place.h"

#include "io/files/text.h"
#include "io/gdal/module.h"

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
    layout->south_first = own[5] > 0;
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
    /* The metadata has the coordinate system as it was, and a .prj may be left from an older file. */
    g_autofree char *prj =
        decoding->metadata.present ? NULL : mrn_text_read_companion(source, ".prj", false, MOST_PRJ_BYTES);
    const MrnGdal *gdal = prj ? mrn_gdal_load(NULL) : NULL;
    g_autofree char *wkt = gdal ? gdal->read_prj(prj) : NULL;
    if (prj && !wkt)
        mrn_import_note(decoding->report, gdal ? _("The .prj file was not understood.")
                                               : _("The .prj file was not used, as that needs GDAL."));
    if (prj && g_regex_match_simple("^\\s*Zunits\\s+FEET", prj, G_REGEX_CASELESS | G_REGEX_MULTILINE, 0))
        decoding->unit = MRN_FOOT;
    mrn_place_set(decoding, layout, transform, wkt);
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
    if (decoding->options->spacing_x > 0 || !looks_like_degrees(place->transform, &decoding->layout))
        return system;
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

void mrn_place_measure(MrnDecoding *decoding)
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
    if (transform[2] != 0 || transform[4] != 0)
        mrn_import_note(decoding->report,
                        _("The grid is turned on the map, so its first row is not due north."));

    decoding->spacing_x = hypot(transform[1], transform[4]) * system.unit;
    decoding->spacing_y = hypot(transform[2], transform[5]) * system.unit;
    if (!system.has_angles)
        return;
    double across = distance(&system, points[0], points[1]), down = distance(&system, points[0], points[2]);
    double distortion = MAX(fabs(across / decoding->spacing_x - 1), fabs(down / decoding->spacing_y - 1));
    if (!system.in_degrees && !system.is_mercator && !(distortion > MOST_DISTORTION))
        return;
    decoding->spacing_x = across;
    decoding->spacing_y = down;
    if (decoding->options->spacing_x == 0)
        mrn_import_note(
            decoding->report, _("At the centre, latitude %s°, a cell is %s × %s m on the ground."),
            mrn_note_number(points[0][1]).text, mrn_note_number(across).text, mrn_note_number(down).text);
}

MrnGeoreference mrn_place_local(const MrnRaster *raster)
{
    double across = raster->scale ? raster->scale->spacing_x : 1,
           down = raster->scale ? raster->scale->spacing_y : 1;
    return (MrnGeoreference){true, {0, across, 0, raster->height * down, 0, -down}};
}
