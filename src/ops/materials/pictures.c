/* Laying pictures on the terrain: the colour map, and weight images. */
#include "ops/operation.h"

#include "io/import/picture.h"

static bool set_color_map(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                          GError **error)
{
    terrain->color_balance = (float)mrn_operation_get_number_or(operation, "balance", terrain->color_balance);
    if (mrn_operation_get_int(operation, "remove"))
        mrn_grid_replace(&terrain->color, NULL);
    if (!mrn_operation_has(operation, "file"))
        return true;
    mrn_grid_replace(&terrain->color,
                     mrn_picture_read(mrn_operation_get_text(operation, "file"), progress, error));
    return terrain->color;
}

static bool import_weights(const MrnOperation *operation, MrnTerrain *terrain, MrnProgress *progress,
                           GError **error)
{
    const char *files = mrn_operation_get_text(operation, "files");
    const char *one[] = {files, NULL};
    g_auto(GStrv) several = g_strsplit(files, ";", -1);
    return mrn_weights_import(terrain,
                              g_file_test(files, G_FILE_TEST_EXISTS) ? one : (const char *const *)several,
                              progress, error);
}

static const MrnParameter color_parameters[] = {
    {"file", N_("Colour map"), N_("A picture to stretch over the terrain"), MRN_TYPE_FILE, .optional = true},
    {"balance", N_("Balance"), N_("From the materials’ textures alone to the colour map alone"),
     MRN_TYPE_NUMBER, MRN_UNIT_FRACTION, 0, 1, .optional = true},
    {"remove", N_("Remove"), N_("Removes the colour map"), MRN_TYPE_BOOLEAN, .fallback = "false"},
    {0},
};

static const MrnParameter weight_parameters[] = {
    {"files", N_("Weight images"), N_("Pictures with one material a channel, joined by ;"), MRN_TYPE_FILE},
    {0},
};

const MrnOperationType mrn_operation_color_map = {"color-map",
                                                  N_("Colour Map"),
                                                  N_("Sets the colour map, or how much of it shows."),
                                                  MRN_GROUP_MATERIAL,
                                                  0,
                                                  color_parameters,
                                                  set_color_map};

const MrnOperationType mrn_operation_weights = {"weights",
                                                N_("Import Weights"),
                                                N_("Replaces all paint by the weights in pictures."),
                                                MRN_GROUP_MATERIAL,
                                                0,
                                                weight_parameters,
                                                import_weights};
