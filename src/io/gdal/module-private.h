/* What the files of the GDAL module share. */
#pragma once

#include "io/gdal/module.h"

#include <gdal.h>
#include <ogr_srs_api.h>

/* Beside the blocks that are in use. */
#define MRN_GDAL_CACHE_BYTES (8 << 20)

struct MrnGdalFile {
    GDALDatasetH dataset;
    const char *driver;
    char **variables;  /* GDAL's names for the rasters of a file that has several, or NULL */
    int variable;      /* the one that is open, from 1 */
    GDALDataType type; /* of the samples that are exchanged */
    int channels;
    int bands[4]; /* the number of each channel's */
    GDALColorTableH palette;
    float white;              /* of a picture in which 0 is white, else 0 */
    GDALRasterBandH coverage; /* the alpha of elevation data */
    GDALRasterBandH masks[4];
    int n_masks;
    bool reads_ahead, is_written, is_netcdf;
    int64_t cache_bytes; /* its share of the cache */
    char *failure;       /* GDAL's first */
};

/* Fails with GDAL's own reason unless it `succeeded`, and also if it has read past the end. */
bool mrn_gdal_check(const MrnGdalFile *file, bool succeeded, GError **error);
/* For a file that names another, which the sandbox could not stand between. */
bool mrn_gdal_fail_reaching(GError **error);
bool mrn_gdal_open_variable(MrnGdalFile *file, int number, GError **error);
/* The cache is one for all threads, and holds the sum of the shares. */
void mrn_gdal_share_cache(MrnGdalFile *file, int64_t bytes);
/* The samples of the file that a lattice stands for. */
MrnRect mrn_gdal_get_span(const MrnGdalFile *file, MrnLattice lattice);
bool mrn_gdal_exchange(MrnGdalFile *file, GDALRWFlag direction, MrnLattice lattice, void *samples,
                       GError **error);

/* As in MrnGdal. */
char **mrn_gdal_list_bands(MrnGdalFile *file);
bool mrn_gdal_describe(MrnGdalFile *file, const MrnDecoding *wishes, MrnGdalFacts *facts, GError **error);
bool mrn_gdal_read(MrnGdalFile *file, MrnLattice lattice, void *samples, GError **error);
bool mrn_gdal_read_mask(MrnGdalFile *file, MrnLattice lattice, uint8_t *has_data, GError **error);
bool mrn_gdal_read_shapes(const MrnSource *source, const MrnShapeRequest *request, MrnProgress *progress,
                          GError **error);
bool mrn_gdal_trace_contours(const MrnContourRequest *request, MrnProgress *progress, GError **error);

/* Calls the function of that name, which registers a driver. False if this GDAL has none. */
bool mrn_gdal_register(const char *symbol);

/* Makes GDAL's own ways to the network refuse, and installs the file system below. */
void mrn_sandbox_install(void);

/* Shows `source` and its side files to GDAL in this thread, read-only, and returns the name that it has
 * there. Whatever names a file holds, they are looked up in that file system, where nothing else exists. A
 * label also finds the samples that it names, if they have its own name but for the extension. */
char *mrn_sandbox_enter(const MrnSource *source, const char *extension, bool is_label);
void mrn_sandbox_leave(void);
/* Whether anything but the start of the source was asked for and found missing. */
bool mrn_sandbox_read_past_end(void);
void mrn_sandbox_forget_past_end(void);

/* In place of the sandbox, for one thread at a time. NULL on failure, and there is then nothing to leave. */
char *mrn_netcdf_enter(const MrnSource *source, GError **error);
void mrn_netcdf_leave(void);

/* NULL unless `wkt` is understood. */
OGRSpatialReferenceH mrn_system_parse(const char *wkt);
bool mrn_system_describe(const char *wkt, double points[3][2], MrnMapSystem *system);
bool mrn_systems_agree(const char *wkt, const char *other_wkt);
bool mrn_system_reproject(const char *from_wkt, const char *to_wkt, int count, double *x, double *y);
char *mrn_system_read_prj(const char *text);
char *mrn_system_write_prj(const char *wkt);
/* The same system, without a vertical part that is not in metres. */
OGRSpatialReferenceH mrn_system_parse_for_metres(const char *wkt);
