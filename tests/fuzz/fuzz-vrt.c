/* Virtual rasters over two small pictures. */
#include "fuzz/decode.h"
#include "fuzz/fuzz.h"
#include "support/samples.h"

#include <string.h>

static bool read_vrt(const MrnSource *source, MrnDecoding *decoding, GError **error)
{
    MrnSource local = *source;
    local.is_member = false;
    return mrn_vrt_read(&local, decoding, error);
}

void fuzz_input(GBytes *input)
{
    if (!g_file_test("a.pgm", G_FILE_TEST_EXISTS)) {
        samples_save("a.pgm", samples_pgm(9, 7, 255, false));
        samples_save("b.pgm", samples_pgm(20, 20, 255, false));
    }
    /* As a preview, so that a huge grid costs little. */
    fuzz_decode("a.vrt", input, read_vrt, &(MrnImportOptions){.most_samples = 10000});
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    static const char text[] =
        "<VRTDataset rasterXSize='19' rasterYSize='10'><SRS>LOCAL_CS[\"a\"]</SRS>\n"
        "<GeoTransform>100, 2, 0, 50, 0, -2</GeoTransform><VRTRasterBand dataType='Float32' band='1'>\n"
        "<NoDataValue>7</NoDataValue><Scale>2</Scale><UnitType>ft</UnitType>\n"
        "<SimpleSource><SourceFilename relativeToVRT='1'>a.pgm</SourceFilename><SourceBand>1</SourceBand>\n"
        "<SrcRect xOff='0' yOff='0' xSize='9' ySize='7'/><DstRect xOff='0' yOff='1' xSize='9' "
        "ySize='7'/></SimpleSource>\n"
        "<ComplexSource><SourceFilename>b.pgm</SourceFilename><NODATA>0</NODATA><ScaleRatio>3</ScaleRatio>\n"
        "<SrcRect xOff='0' yOff='0' xSize='20' ySize='20'/><DstRect xOff='8.5' yOff='0' xSize='10' "
        "ySize='10'/></ComplexSource>\n"
        "</VRTRasterBand></VRTDataset>\n";
    g_ptr_array_add(seeds, g_bytes_new_static(text, strlen(text)));
}
