/* The commands of moraine-cli, and what they share. */
#pragma once

#include "io/import/import.h"
#include "ops/script.h"

/* One run of a command. */
typedef struct {
    GOptionContext *options; /* the command adds its own, then calls mrn_command_parse() */
    char **arguments;        /* after parsing: the command's name, then the words that are not options */
    MrnProgress *progress;   /* shown on a terminal; Ctrl+C cancels it */
    MrnImportOptions input;
    MrnScript *script;
} MrnCommand;

void mrn_command_clear(MrnCommand *command);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MrnCommand, mrn_command_clear)

/* Offer the input options, and --do and --script. */
void mrn_command_add_input_options(MrnCommand *command);
/* The input options include it. */
void mrn_command_add_memory_option(MrnCommand *command);
void mrn_command_add_operation_options(MrnCommand *command);

/* Fails with MRN_ERROR_USAGE unless from `least` to `most` words are left. */
bool mrn_command_parse(MrnCommand *command, int least, int most, GError **error);

/* Fails with MRN_ERROR_USAGE unless `path` names a PNG file, so that swapped arguments overwrite no project.
 */
bool mrn_command_check_picture_name(const char *path, GError **error);

/* Opens `path`, prints its notes and runs the operations. This takes the progress from 0 to `until`. */
MrnTerrain *mrn_command_load(MrnCommand *command, const char *path, double until, GError **error);
/* The same without the operations. */
MrnTerrain *mrn_command_import(MrnCommand *command, const char *path, double until, GError **error);

void mrn_command_print_notes(const GPtrArray *notes);

bool mrn_command_info(MrnCommand *command, GError **error);
bool mrn_command_convert(MrnCommand *command, GError **error);
bool mrn_command_new(MrnCommand *command, GError **error);
bool mrn_command_render(MrnCommand *command, GError **error);
bool mrn_command_thumbnail(MrnCommand *command, GError **error);
bool mrn_command_operations(MrnCommand *command, GError **error);

/* Writes rows of RGB bytes as a PNG file, unless some of the ground in them could not be read. */
bool mrn_command_write_picture(const char *path, const uint8_t *pixels, int width, int height,
                               GError **error);
