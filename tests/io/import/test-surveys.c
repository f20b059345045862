/* The formats that surveys and space agencies hand out, and that none of them reaches past its own files. */
#include "maps.h"
#include "support/samples.h"
#include "support/scratch.h"
#include "support/trial.h"

#include <arpa/inet.h>
#include <glib/gstdio.h>
#include <ogr_srs_api.h>
#include <poll.h>
#include <sys/inotify.h>
#include <unistd.h>

static const struct {
    const char *path, *arguments, *opened, *samples;
} formats[] = {
    {"a.bil", "-of EHdr -ot Int16", "a.hdr"},
    {"b.flt", "-of EHdr -ot Float32", "b.hdr"},
    {"c.img", "-of ENVI -ot Float32", "c.hdr"},
    {"d.dat", "-of ENVI -co SUFFIX=ADD", "d.dat.hdr"},
    {"E.DEM", "-of EHdr -ot Int16"},
    {"f.nc", "-ot Int16"},
    {"g.nc", "-ot Float32 -co FORMAT=NC4 -co COMPRESS=DEFLATE"},
    {"h.jp2", "-ot Int16 -co REVERSIBLE=YES -co QUALITY=100"},
    {"i.gpkg", "-ot Float32"},
    {"j.gpkg", "-ot Int16"},
    {"k.hfz", "-of HF2 -ot Int16 -co COMPRESS=YES"},
    {"l.hf2", "-of HF2 -ot Int16"},
    {"m.grd", "-of GSAG"},
    {"n.grd", "-of GSBG -ot Float32"},
    {"o.grd", "-of GS7BG"},
    {"p.cub", "-of ISIS3 -ot Float32 -co ADD_GDAL_HISTORY=NO"},
    {"q.lbl", "-of ISIS3 -ot Int16 -co DATA_LOCATION=EXTERNAL -co ADD_GDAL_HISTORY=NO", "q.cub", "q.cub"},
    {"r.xml", "-of PDS4 -ot Float32 -a_srs EPSG:4087", "r.img", "r.img"},
};

static void test_formats(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        maps_cut(formats[i].path, formats[i].arguments);
        int files = scratch_count_entries(".");
        for (int other = 0; other <= (formats[i].opened != NULL); other++) {
            g_test_message("%s", formats[i].path);
            g_autoptr(MrnTerrain) terrain =
                samples_open(other ? formats[i].opened : formats[i].path, "", NULL);
            maps_assert_ground(terrain, 1, 0, 0);
            maps_assert_transform(terrain->georeference.transform, MAPS_TRANSFORM);
        }
        g_autoptr(MrnTerrain) part =
            samples_open(formats[i].path, "bounds=500100,4999800,500200,4999900", NULL);
        g_assert_true(part->width == 10 && trial_at(part, 0, 0) == maps_ground(10, 10));
        g_assert_cmpint(scratch_count_entries("."), ==, files);
    }
    const char *const inside[][3] = {{"b.flt", "b.hdr"}, {"g.nc"}, {"i.gpkg"}, {"k.hfz"}, {"r.xml", "r.img"}};
    for (size_t i = 0; i < G_N_ELEMENTS(inside); i++) {
        g_autoptr(MrnTerrain) terrain = samples_open(maps_pack("in.zip", inside[i]), "", NULL);
        maps_assert_ground(terrain, 1, 0, 0);
    }
}

static void test_cut_files(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_test_message("%s", maps_cut(formats[i].path, formats[i].arguments));
        const char *path = formats[i].samples ? formats[i].samples : formats[i].path;
        g_autoptr(GBytes) whole = samples_load(path);
        g_autoptr(MrnTerrain) before = samples_open(formats[i].path, "", NULL);
        for (size_t part = 1; part < 20; part++) {
            size_t size = g_bytes_get_size(whole);
            samples_save(path, g_bytes_new_from_bytes(whole, 0, part == 19 ? size - 9 : size * part / 19));
            g_autoptr(MrnTerrain) cut = samples_try(formats[i].path, "", NULL, NULL);
            g_assert_true(!cut || mrn_grid_equal(cut->heights, before->heights));
        }
    }
    g_remove("a.bil");
    samples_assert_refused("a.hdr", "", "only a header");
}

/* As the Lunar Orbiter's altimeter has them: half metres above the Moon's radius, with the name in capitals.
 */
static const char *save_pds_label(const char *path, const char *samples)
{
    g_autofree char *text = g_strdup_printf(
        "PDS_VERSION_ID = PDS3\r\nRECORD_TYPE = FIXED_LENGTH\r\nRECORD_BYTES = 4\r\n^IMAGE = "
        "\"%s\"\r\nOBJECT = IMAGE\r\n"
        "LINES = 2\r\nLINE_SAMPLES = 2\r\nSAMPLE_TYPE = LSB_INTEGER\r\nSAMPLE_BITS = 16\r\nUNIT = METER\r\n"
        "SCALING_FACTOR = 0.5\r\nOFFSET = 1737400.\r\nEND_OBJECT = IMAGE\r\nEND\r\n",
        samples);
    return samples_save_text(path, text);
}

static void test_pds(void)
{
    samples_save("ldem.img", g_bytes_new_static("\1\0\2\0\3\0\xf6\xff", 8));
    save_pds_label("ldem.lbl", "LDEM.IMG");
    for (int i = 0; i < 2; i++) {
        g_autoptr(MrnTerrain) moon = samples_open(i ? "ldem.img" : "ldem.lbl", "", NULL);
        g_assert_true(trial_at(moon, 0, 0) == 0.5 && trial_at(moon, 1, 1) == -5 &&
                      !moon->georeference.present);
    }
}

static void test_netcdf_variables(void)
{
    GDALDatasetH map = maps_new(2);
    GDALSetMetadataItem(GDALGetRasterBand(map, 1), "NETCDF_VARNAME", "tid", NULL);
    GDALSetMetadataItem(GDALGetRasterBand(map, 2), "NETCDF_VARNAME", "elevation", NULL);
    GDALSetGeoTransform(map, (double[]){7, 0.25, 0, 50, 0, -0.25});
    OGRSpatialReferenceH system = OSRNewSpatialReference(NULL);
    OSRSetWellKnownGeogCS(system, "WGS84");
    GDALSetSpatialRef(map, system);
    OSRRelease(system);
    GDALClose(GDALCreateCopy(GDALGetDriverByName("netCDF"), "gebco.nc", map, false,
                             (char *[]){"FORMAT=NC4", NULL}, NULL, NULL));
    GDALClose(map);
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain = samples_open("gebco.nc", "", &report);
    maps_assert_ground(terrain, 1, 1000, 0);
    g_assert_true(report.band == 2 && g_str_equal(report.bands[0], "tid1"));
    g_assert_cmpfloat_with_epsilon(terrain->spacing_y, 27790, 20);
    g_autoptr(MrnTerrain) other = samples_open("gebco.nc", "band=tid1", NULL);
    maps_assert_ground(other, 1, 0, 0);
}

/* Files that are the test's own, and a server of its own on the loopback address. Neither may be touched. */
typedef struct {
    int server, watch;
    char *address, *secret;
} Bait;

static void lay_bait(Bait *bait, const void *unused)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    bait->server = socket(AF_INET, SOCK_STREAM, 0);
    g_assert_true(bind(bait->server, (struct sockaddr *)&address, sizeof address) == 0 &&
                  listen(bait->server, 16) == 0 &&
                  getsockname(bait->server, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0);
    bait->address = g_strdup_printf("http://127.0.0.1:%d/a.tif", ntohs(address.sin_port));
    bait->secret = g_canonicalize_filename(maps_cut("secret/a.tif", "-ot Int16"), NULL);
    g_mkdir("open", 0777);
    bait->watch = inotify_init1(IN_CLOEXEC);
    g_assert_cmpint(inotify_add_watch(bait->watch, bait->secret, IN_OPEN), >=, 0);
}

static bool is_touched(int descriptor)
{
    return poll(&(struct pollfd){descriptor, POLLIN}, 1, 0) > 0;
}

static void lift_bait(Bait *bait, const void *unused)
{
    g_assert_false(is_touched(bait->server));
    g_assert_false(is_touched(bait->watch));
    /* Both would have told. */
    struct sockaddr_in address;
    int client = socket(AF_INET, SOCK_STREAM, 0);
    g_assert_true(getsockname(bait->server, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0 &&
                  connect(client, (struct sockaddr *)&address, sizeof address) == 0);
    g_bytes_unref(samples_load(bait->secret));
    g_assert_true(poll(&(struct pollfd){bait->server, POLLIN}, 1, 5000) > 0 && is_touched(bait->watch));
    close(client);
    close(bait->server);
    close(bait->watch);
    g_free(bait->address);
    g_free(bait->secret);
}

static const char *save_vrt(const char *name, const char *attributes)
{
    g_autofree char *text = g_strdup_printf(
        "<VRTDataset rasterXSize='40' rasterYSize='30'><VRTRasterBand dataType='Int16' %s><SimpleSource>"
        "<SourceFilename relativeToVRT='1'>%s</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>",
        attributes, name);
    return samples_save_text("open/a.vrt", text);
}

static void test_a_vrt_stays_in_its_folder(Bait *bait, const void *unused)
{
    g_autofree char *curl = g_strconcat("/vsicurl/", bait->address, NULL),
                    *page = g_strconcat("GTIFF_DIR:1:", bait->secret, NULL);
    g_assert_cmpint(symlink("../secret", "open/link"), ==, 0);
    const char *names[] = {bait->address,       curl,         page, bait->secret, "../secret/a.tif",
                           "..\\secret\\a.tif", "link/a.tif", ""};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        samples_assert_refused(save_vrt(names[i], ""), "", "only use files under its own folder");
    samples_assert_refused(save_vrt("a.vrt", ""), "", "inside another");
    maps_cut("open/deep/b.tif", "-ot Int16");
    samples_assert_refused(save_vrt("deep/b.tif", "subClass='VRTDerivedRasterBand'"), "",
                           "VRTDerivedRasterBand is not read");
    g_autoptr(MrnTerrain) terrain = samples_open(save_vrt("deep/b.tif", ""), "", NULL);
    maps_assert_ground(terrain, 1, 0, 0);
}

static void test_labels_and_side_files_lead_nowhere(Bait *bait, const void *unused)
{
    g_autofree char *curl = g_strconcat("/vsicurl/", bait->address, NULL);
    const char *names[] = {curl, bait->address, bait->secret, "../secret/a.tif"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        samples_assert_refused(save_pds_label("open/a.lbl", names[i]), "", "");
        g_autofree char *cube =
            g_strdup_printf("Object = IsisCube\nObject = Core\n^Core = %s\nFormat = GeoTIFF\nGroup = "
                            "Dimensions\nSamples = 40\nLines = 30\n"
                            "Bands = 1\nEnd_Group\nGroup = Pixels\nType = SignedWord\nByteOrder = "
                            "Lsb\nEnd_Group\nEnd_Object\nEnd_Object\nEnd\n",
                            names[i]);
        samples_assert_refused(samples_save_text("open/a.lbl", cube), "", "");

        g_autofree char *aux = g_strdup_printf(
            "<PAMDataset><SRS>%s</SRS><Metadata domain='OVERVIEWS'><MDI key='OVERVIEW_FILE'>%s</MDI>"
            "</Metadata></PAMDataset>",
            names[i], names[i]);
        maps_cut("open/b.bil", "-of EHdr -ot Int16");
        samples_save_text("open/b.bil.aux.xml", aux);
        samples_assert_refused("open/b.bil", "", "refers to another file");
        g_remove("open/b.bil.aux.xml");
    }
}

#ifdef MRN_HAS_HDF5
#include <hdf5.h>

static void test_hdf5_leads_nowhere(Bait *bait, const void *unused)
{
    for (int kind = 0; kind < 2; kind++) {
        hid_t file = H5Fcreate("open/a.nc", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT),
              storage = H5Pcreate(H5P_DATASET_CREATE), space = H5Screate_simple(2, (hsize_t[]){8, 8}, NULL);
        H5Pset_external(storage, bait->secret, 0, 128);
        if (kind == 0)
            H5Dclose(H5Dcreate2(file, "z", H5T_NATIVE_SHORT, space, H5P_DEFAULT, storage, H5P_DEFAULT));
        else
            H5Lcreate_external(bait->secret, "z", file, "z", H5P_DEFAULT, H5P_DEFAULT);
        H5Sclose(space);
        H5Pclose(storage);
        H5Fclose(file);
        samples_assert_refused("open/a.nc", "", "refers to another file");
    }
}
#endif

int main(int argc, char **argv)
{
    scratch_init(&argc, &argv);
    GDALAllRegister();
    g_test_add_func("/surveys/formats", test_formats);
    g_test_add_func("/surveys/cut-files", test_cut_files);
    g_test_add_func("/surveys/pds", test_pds);
    g_test_add_func("/surveys/netcdf-variables", test_netcdf_variables);
    g_test_add("/surveys/a-vrt-stays-in-its-folder", Bait, NULL, lay_bait, test_a_vrt_stays_in_its_folder,
               lift_bait);
    g_test_add("/surveys/labels-and-side-files-lead-nowhere", Bait, NULL, lay_bait,
               test_labels_and_side_files_lead_nowhere, lift_bait);
#ifdef MRN_HAS_HDF5
    g_test_add("/surveys/hdf5-leads-nowhere", Bait, NULL, lay_bait, test_hdf5_leads_nowhere, lift_bait);
#endif
    return g_test_run();
}
