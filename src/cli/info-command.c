#include "cli/command.h"

#include "cli/terminal.h"
#include "io/import/import.h"
#include "ops/live/recipe.h"
#include "ops/route/measure.h"
#include "terrain/layers/network.h"

#include <json-glib/json-glib.h>
#include <stdio.h>

static JsonArray *list_materials(const MrnTerrain *terrain)
{
    JsonArray *names = json_array_new();
    for (int index = 0; index < terrain->n_materials; index++)
        json_array_add_string_element(names, terrain->materials[index].name);
    return names;
}

static void describe_points(JsonObject *about, const MrnSplinePoint *first, int count)
{
    JsonArray *points = json_array_new();
    for (const MrnSplinePoint *point = first; point < first + count; point++) {
        JsonArray *numbers = json_array_new();
        json_array_add_double_element(numbers, point->x);
        json_array_add_double_element(numbers, point->y);
        json_array_add_double_element(numbers, point->height);
        json_array_add_double_element(numbers, point->width);
        json_array_add_array_element(points, numbers);
    }
    json_object_set_array_member(about, "points", points);
}

static void describe_spline(JsonObject *about, const MrnTerrain *terrain, int index)
{
    const MrnSpline *spline = &terrain->layers[index].spline;
    if (spline->network.points) {
        g_autoptr(MrnLines) lines = mrn_network_load(&spline->network, NULL);
        if (lines && lines->lines->len == 1)
            describe_points(about, mrn_lines_get_point(lines, 0), (int)lines->points->len);
        json_object_set_double_member(about, "width", spline->network.width);
    } else {
        describe_points(about, spline->points, spline->n_points);
    }

    /* A project with damaged ground can still be asked what it holds. */
    MrnRoadMeasures measures;
    g_autoptr(GError) error = NULL;
    if (!mrn_road_measure(terrain, index, &measures, NULL, &error))
        return;
    json_object_set_int_member(about, "lines", measures.lines);
    json_object_set_int_member(about, "junctions", measures.junctions);
    json_object_set_double_member(about, "length", measures.length);
    json_object_set_double_member(about, "steepest_grade", measures.steepest_grade);
    json_object_set_double_member(about, "cut", measures.cut);
    json_object_set_double_member(about, "fill", measures.fill);
    json_object_set_double_member(about, "deepest_cut", measures.deepest_cut);
    json_object_set_double_member(about, "highest_fill", measures.highest_fill);
}

static void describe_live_layer(JsonObject *about, const MrnLayer *layer)
{
    g_autoptr(MrnOperation) operation = mrn_recipe_dup_operation(layer, NULL);
    g_autofree char *line = operation ? mrn_operation_dup_line(operation) : g_strdup(layer->recipe.line);
    g_autofree char *valid = g_utf8_make_valid(line, -1);
    json_object_set_string_member(about, "operation", valid);
    json_object_set_string_member(about, "blend", mrn_blend_name(layer->recipe.blend));
    json_object_set_boolean_member(about, "frozen", layer->frozen);
}

static JsonArray *list_layers(const MrnTerrain *terrain)
{
    JsonArray *layers = json_array_new();
    for (int index = 0; index < terrain->n_layers; index++) {
        const MrnLayer *layer = &terrain->layers[index];
        JsonObject *about = json_object_new();
        json_object_set_string_member(about, "name", layer->name);
        json_object_set_string_member(about, "kind", mrn_layer_kind_name(layer->kind));
        json_object_set_boolean_member(about, "visible", layer->visible);
        json_object_set_boolean_member(about, "locked", layer->locked);
        json_object_set_double_member(about, "opacity", layer->opacity);
        if (layer->kind == MRN_LAYER_LIVE)
            describe_live_layer(about, layer);
        if (mrn_layer_is_spline(layer))
            describe_spline(about, terrain, index);
        json_array_add_object_element(layers, about);
    }
    return layers;
}

static void print_json(const MrnTerrain *terrain, const MrnImportReport *report, float lowest, float highest)
{
    JsonObject *about = json_object_new();
    json_object_set_string_member(about, "format", report->format);
    json_object_set_int_member(about, "width", terrain->width);
    json_object_set_int_member(about, "height", terrain->height);
    json_object_set_double_member(about, "spacing_x", terrain->spacing_x);
    json_object_set_double_member(about, "spacing_y", terrain->spacing_y);
    json_object_set_double_member(about, "min", lowest);
    json_object_set_double_member(about, "max", highest);
    json_object_set_double_member(about, "range_min", terrain->range_min);
    json_object_set_double_member(about, "range_max", terrain->range_max);
    json_object_set_int_member(about, "voids", report->voids);
    json_object_set_boolean_member(about, "georeferenced", terrain->georeference.present);
    json_object_set_array_member(about, "materials", list_materials(terrain));
    json_object_set_array_member(about, "layers", list_layers(terrain));
    JsonArray *notes = json_array_new();
    for (guint i = 0; i < report->notes->len; i++) {
        g_autofree char *note = g_utf8_make_valid(report->notes->pdata[i], -1);
        json_array_add_string_element(notes, note);
    }
    json_object_set_array_member(about, "notes", notes);

    g_autoptr(JsonNode) root = json_node_new(JSON_NODE_OBJECT);
    json_node_take_object(root, about);
    g_autofree char *text = json_to_string(root, TRUE);
    puts(text);
}

static void print_text(const MrnTerrain *terrain, const MrnImportReport *report, float lowest, float highest)
{
    printf("format     %s\n", report->format);
    printf("size       %d x %d samples\n", terrain->width, terrain->height);
    printf("spacing    %.6g x %.6g m\n", terrain->spacing_x, terrain->spacing_y);
    printf("extent     %.7g x %.7g m\n", mrn_terrain_extent_x(terrain), mrn_terrain_extent_y(terrain));
    printf("heights    %.7g to %.7g m\n", lowest, highest);
    printf("range      %.7g to %.7g m\n", terrain->range_min, terrain->range_max);
    printf("voids      %lld\n", (long long)report->voids);
    for (int index = 0; index < terrain->n_materials; index++)
        printf("material   %d %s\n", index + 1, terrain->materials[index].name);
    for (int index = 0; index < terrain->n_layers; index++)
        printf("layer      %s (%s)\n", terrain->layers[index].name,
               mrn_layer_kind_name(terrain->layers[index].kind));
    fflush(stdout);
    mrn_command_print_notes(report->notes);
}

bool mrn_command_info(MrnCommand *command, GError **error)
{
    gboolean json = FALSE;
    const GOptionEntry entries[] = {{"json", 0, 0, G_OPTION_ARG_NONE, &json, _("Print one JSON object")},
                                    {0}};
    g_option_context_add_main_entries(command->options, entries, NULL);
    mrn_command_add_input_options(command);
    if (!mrn_command_parse(command, 1, 1, error))
        return false;
    g_auto(MrnImportReport) report = {0};
    g_autoptr(MrnTerrain) terrain =
        mrn_import(command->arguments[1], &command->input, &report, command->progress, error);
    if (!terrain)
        return false;
    float lowest = 0.0f, highest = 0.0f;
    mrn_grid_find_extremes(terrain->heights, &lowest, &highest);
    mrn_terminal_stop();
    (json ? print_json : print_text)(terrain, &report, lowest, highest);
    return true;
}
