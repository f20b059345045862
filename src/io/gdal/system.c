/* Coordinate systems, from their text. */
#include "io/gdal/module-private.h"

#include <cpl_conv.h>
#include <math.h>
#include <string.h>

OGRSpatialReferenceH mrn_system_parse(const char *wkt)
{
    OGRSpatialReferenceH system = OSRNewSpatialReference(NULL);
    OSRSetAxisMappingStrategy(system, OAMS_TRADITIONAL_GIS_ORDER);
    char *cursor = (char *)wkt;
    if (OSRImportFromWkt(system, &cursor) != OGRERR_NONE)
        g_clear_pointer(&system, OSRRelease);
    return system;
}

static double get_height_unit(OGRSpatialReferenceH system)
{
    return OSRIsVertical(system) ? OSRGetTargetLinearUnits(system, "VERT_CS", NULL) : 0;
}

OGRSpatialReferenceH mrn_system_parse_for_metres(const char *wkt)
{
    OGRSpatialReferenceH system = mrn_system_parse(wkt);
    if (system && OSRIsCompound(system) && get_height_unit(system) != 1)
        OSRStripVertical(system);
    return system;
}

/* To the system's own longitudes and latitudes, which takes no shift of datum and so no grid files. */
static bool unproject(OGRSpatialReferenceH system, double points[3][2])
{
    OGRSpatialReferenceH angles = OSRCloneGeogCS(system);
    if (!angles)
        return false;
    OSRSetAxisMappingStrategy(angles, OAMS_TRADITIONAL_GIS_ORDER);
    OGRCoordinateTransformationH inverse = OCTNewCoordinateTransformation(system, angles);
    bool good = inverse != NULL;
    for (int i = 0; i < 3 && good; i++)
        good = OCTTransform(inverse, 1, &points[i][0], &points[i][1], NULL);
    g_clear_pointer(&inverse, OCTDestroyCoordinateTransformation);
    OSRRelease(angles);
    return good;
}

bool mrn_system_describe(const char *wkt, double points[3][2], MrnMapSystem *about)
{
    OGRSpatialReferenceH system = mrn_system_parse(wkt);
    if (!system)
        return false;
    *about = (MrnMapSystem){.in_degrees = OSRIsGeographic(system), .height_unit = get_height_unit(system)};
    if (OSRIsCompound(system))
        OSRStripVertical(system);
    about->unit = about->in_degrees ? 1 : OSRGetLinearUnits(system, NULL);
    const char *projection = OSRIsProjected(system) ? OSRGetAttrValue(system, "PROJECTION", 0) : NULL;
    about->is_mercator =
        projection && (g_str_has_prefix(projection, "Mercator") || strstr(projection, "Pseudo"));
    about->has_angles = about->in_degrees || (OSRIsProjected(system) && unproject(system, points));
    if (about->has_angles) {
        double degrees = OSRGetAngularUnits(system, NULL) * 180 / G_PI,
               inverse = OSRGetInvFlattening(system, NULL);
        for (int i = 0; i < 6; i++)
            points[i / 2][i % 2] *= degrees;
        about->radius = OSRGetSemiMajor(system, NULL);
        about->flattening = inverse > 0 ? 1 / inverse : 0;
    }
    OSRRelease(system);
    return true;
}

static OGRSpatialReferenceH parse_horizontal(const char *wkt)
{
    OGRSpatialReferenceH system = mrn_system_parse(wkt);
    if (system)
        OSRDemoteTo2D(system, NULL);
    return system;
}

bool mrn_systems_agree(const char *wkt, const char *other_wkt)
{
    /* A .prj has no order of axes, so two systems are also compared as what a .prj keeps of them. */
    static const char *const esri[] = {"FORMAT=WKT1_ESRI", NULL};
    char *texts[2] = {NULL, NULL};
    OGRSpatialReferenceH systems[2] = {parse_horizontal(wkt), parse_horizontal(other_wkt)};
    bool same =
        systems[0] && systems[1] &&
        (OSRIsSameEx(systems[0], systems[1],
                     (const char *const[]){"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL}) ||
         (OSRExportToWktEx(systems[0], &texts[0], esri) == OGRERR_NONE &&
          OSRExportToWktEx(systems[1], &texts[1], esri) == OGRERR_NONE && g_str_equal(texts[0], texts[1])));
    for (int i = 0; i < 2; i++) {
        CPLFree(texts[i]);
        g_clear_pointer(&systems[i], OSRRelease);
    }
    return same;
}

bool mrn_system_reproject(const char *from_wkt, const char *to_wkt, int count, double *x, double *y)
{
    OGRSpatialReferenceH from = parse_horizontal(from_wkt), to = parse_horizontal(to_wkt);
    OGRCoordinateTransformationH conversion = from && to ? OCTNewCoordinateTransformation(from, to) : NULL;
    bool known = conversion != NULL;
    g_autofree int *converted = g_new0(int, (size_t)count);
    if (known)
        OCTTransformEx(conversion, count, x, y, NULL, converted);
    for (int i = 0; i < count; i++)
        if (!converted[i])
            x[i] = y[i] = NAN;
    g_clear_pointer(&conversion, OCTDestroyCoordinateTransformation);
    g_clear_pointer(&from, OSRRelease);
    g_clear_pointer(&to, OSRRelease);
    return known;
}

/* Releases the system. */
static char *export_wkt(OGRSpatialReferenceH system, const char *format)
{
    char *text = NULL;
    bool good = system && OSRExportToWktEx(system, &text, (const char *const[]){format, NULL}) == OGRERR_NONE;
    char *copy = good && *text ? g_strdup(text) : NULL;
    CPLFree(text);
    g_clear_pointer(&system, OSRRelease);
    return copy;
}

char *mrn_system_read_prj(const char *text)
{
    guint64 code = 0;
    if (g_ascii_strncasecmp(text, "EPSG:", 5) == 0 &&
        g_ascii_string_to_unsigned(text + 5, 10, 1, G_MAXINT, &code, NULL)) {
        OGRSpatialReferenceH numbered = OSRNewSpatialReference(NULL);
        if (OSRImportFromEPSG(numbered, (int)code) != OGRERR_NONE)
            g_clear_pointer(&numbered, OSRRelease);
        return export_wkt(numbered, NULL);
    }
    OGRSpatialReferenceH system = mrn_system_parse(text);
    if (!system) {
        /* The lines of keys that ArcInfo wrote. */
        g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
        system = OSRNewSpatialReference(NULL);
        if (OSRImportFromESRI(system, lines) != OGRERR_NONE)
            g_clear_pointer(&system, OSRRelease);
    }
    return export_wkt(system, NULL);
}

char *mrn_system_write_prj(const char *wkt)
{
    return export_wkt(mrn_system_parse_for_metres(wkt), "FORMAT=WKT1_ESRI");
}
