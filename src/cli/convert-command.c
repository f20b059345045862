/* `convert` and `new`: the commands that end by writing a terrain. */
#include "cli/command.h"

#include "base/number.h"
#include "cli/output-options.h"
#include "io/export/export.h"

#include <math.h>

/* The part of the progress that comes before writing. */
#define BEFORE_WRITING 0.5

static bool write_terrain(MrnCommand *command, const MrnTerrain *terrain, const char *path,
                          const MrnExportOptions *options, GError **error)
{
    MrnProgress writing = mrn_progress_part(command->progress, BEFORE_WRITING, 1.0);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    if (!mrn_export(terrain, path, options, notes, &writing, error))
        return false;
    mrn_command_print_notes(notes);
    return true;
}

bool mrn_command_convert(MrnCommand *command, GError **error)
{
    MrnExportOptions output = {0};
    mrn_command_add_input_options(command);
    mrn_command_add_operation_options(command);
    g_option_context_add_group(command->options, mrn_output_options_group(&output));
    if (!mrn_command_parse(command, 2, 2, error) || !mrn_export_check(command->arguments[2], &output, error))
        return false;
    g_autoptr(MrnTerrain) terrain = mrn_command_load(command, command->arguments[1], BEFORE_WRITING, error);
    return terrain && write_terrain(command, terrain, command->arguments[2], &output, error);
}

static MrnTerrain *make_flat(const char *size, const char *spacing, const char *range, GError **error)
{
    double sides[2];
    g_auto(MrnImportOptions) given = {0};
    if (!size || mrn_numbers_parse(size, "xX", sides, 2) != 2 || sides[0] != floor(sides[0]) ||
        sides[1] != floor(sides[1]) || MAX(fabs(sides[0]), fabs(sides[1])) > 1e15) {
        mrn_fail(error, MRN_ERROR_USAGE, _("--size is needed, as WxH samples, such as 1025x1025"));
        return NULL;
    }
    if ((spacing && !mrn_import_options_set(&given, "spacing", spacing, error)) ||
        (range && !mrn_import_options_set(&given, "height-range", range, error)))
        return NULL;
    if (!mrn_terrain_check_sides((int64_t)sides[0], (int64_t)sides[1], error)) {
        g_prefix_error(error, "--size: ");
        return NULL;
    }
    MrnTerrain *terrain = mrn_terrain_new((int)sides[0], (int)sides[1]);
    if (spacing) {
        terrain->spacing_x = given.spacing_x;
        terrain->spacing_y = given.spacing_y;
    }
    terrain->range_min = range ? given.range_min : 0.0;
    terrain->range_max =
        range ? given.range_max
              : MAX(terrain->width * terrain->spacing_x, terrain->height * terrain->spacing_y) / 8.0;
    return terrain;
}

bool mrn_command_new(MrnCommand *command, GError **error)
{
    g_autofree char *size = NULL, *spacing = NULL, *range = NULL;
    const GOptionEntry entries[] = {
        {"size", 0, 0, G_OPTION_ARG_STRING, &size, _("The number of samples across and down"), "WxH"},
        {"spacing", 0, 0, G_OPTION_ARG_STRING, &spacing, _("The distance between samples"), "M|MX:MY"},
        {"height-range", 0, 0, G_OPTION_ARG_STRING, &range, _("The heights of black and white"), "MIN:MAX"},
        {0},
    };
    MrnExportOptions output = {0};
    g_option_context_add_main_entries(command->options, entries, NULL);
    mrn_command_add_memory_option(command);
    mrn_command_add_operation_options(command);
    g_option_context_add_group(command->options, mrn_output_options_group(&output));
    if (!mrn_command_parse(command, 1, 1, error) || !mrn_export_check(command->arguments[1], &output, error))
        return false;
    MrnProgress editing = mrn_progress_part(command->progress, 0.0, BEFORE_WRITING);
    g_autoptr(MrnTerrain) terrain = make_flat(size, spacing, range, error);
    return terrain && mrn_script_apply(command->script, &terrain, &editing, error) &&
           write_terrain(command, terrain, command->arguments[1], &output, error);
}
