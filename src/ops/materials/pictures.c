/* Laying pictures on the terrain: the colour map, and weight images. */
#include "ops/operation.h"

#include "io/import/picture.h"
#include "terrain/layers/coat.h"

static bool set_color_map(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                          GError **error)
{
    terrain->color_balance = (float)mrn_operation_get_number_or(operation, "balance", terrain->color_balance);
    if (mrn_operation_get_int(operation, "remove") && !mrn_coat_set_color(terrain, NULL, NULL, error))
        return false;
    if (!mrn_operation_has(operation, "file"))
        return true;
    const MrnTerrain *map = mrn_operation_get_int(operation, "stretch") ? NULL : terrain;
    MrnGrid *color =
        mrn_picture_lay(mrn_operation_get_text(operation, "file"), map, false, NULL, progress, error);
    return color && mrn_coat_set_color(terrain, color, NULL, error);
}

static bool import_weights(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                           GError **error)
{
    const char *files = mrn_operation_get_text(operation, "files");
    const char *one[] = {files, NULL};
    g_auto(GStrv) several = g_strsplit(files, ";", -1);
    return mrn_weights_import(terrain,
                              g_file_test(files, G_FILE_TEST_EXISTS) ? one : (const char *const *)several,
                              mrn_operation_get_int(operation, "stretch"), NULL, progress, error);
}

#define STRETCH_PARAMETER                                                                                    \
    {                                                                                                        \
        .name = "stretch", .label = N_("Stretch over the terrain"),                                          \
        .help = N_("Passes over the picture’s georeference"), .type = MRN_TYPE_BOOLEAN, .fallback = "false"  \
    }

static const MrnParameter color_parameters[] = {
    {.name = "file",
     .label = N_("Colour map"),
     .help = N_("A picture to lay on the terrain"),
     .type = MRN_TYPE_FILE,
     .optional = true},
    {.name = "balance",
     .label = N_("Balance"),
     .help = N_("From the materials’ textures alone to the colour map alone"),
     .type = MRN_TYPE_NUMBER,
     .unit = MRN_UNIT_FRACTION,
     .min = 0,
     .max = 1,
     .optional = true},
    {.name = "remove",
     .label = N_("Remove"),
     .help = N_("Removes the colour map"),
     .type = MRN_TYPE_BOOLEAN,
     .fallback = "false"},
    STRETCH_PARAMETER,
    {0},
};

static const MrnParameter weight_parameters[] = {
    {.name = "files",
     .label = N_("Weight images"),
     .help = N_("Pictures with one material a channel, joined by ;"),
     .type = MRN_TYPE_FILE},
    STRETCH_PARAMETER,
    {0},
};

const MrnOperationType mrn_operation_color_map = {
    .name = "color-map",
    .label = N_("Colour Map"),
    .summary = N_("Sets the colour map, or how much of it shows."),
    .group = MRN_GROUP_MATERIAL,
    .parameters = color_parameters,
    .apply = set_color_map,
};

const MrnOperationType mrn_operation_weights = {
    .name = "weights",
    .label = N_("Import Weights"),
    .summary = N_("Replaces all paint by the weights in pictures."),
    .group = MRN_GROUP_MATERIAL,
    .parameters = weight_parameters,
    .apply = import_weights,
};
