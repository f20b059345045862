#include "ops/sample.h"

#include "base/number.h"
#include "ops/script.h"

/* What suits each kind. Wind shapes dunes, and is already in their form. Valleys much wider than a brush
 * would wear most of a stroke away. */
static const struct {
    const char *erosion;
    double valleys; /* the width of the largest, as a part of the terrain's */
    const char *textures;
    bool has_floors;
} RECIPES[MRN_N_LANDFORMS] = {
    [MRN_LANDFORM_MOUNTAINS] = {"duration=0.75 deposit=0.4 patches=0.5", 0.08,
                                "auto-texture rock=0.35 snow=0.12", true},
    [MRN_LANDFORM_HILLS] = {"duration=0.6 rounding=0.6", 0.12, "auto-texture rock=0.02 snow=0"},
    [MRN_LANDFORM_ISLAND] = {"duration=0.8", 0.1,
                             "auto-texture rock=0.1 snow=0\n"
                             "material-set material=4 name=Sand pattern=sand\n"
                             "material-add name=Sea pattern=snow tint=2f7096"},
    [MRN_LANDFORM_CANYON] = {"duration=0.6 gullies=0.4 deposit=0.3 strata=1", 0.1,
                             "auto-texture rock=0.3 snow=0\n"
                             "material-set material=1 name=Sand pattern=sand tint=e8c0a0\n"
                             "material-set material=3 tint=ffb890"},
    [MRN_LANDFORM_DUNES] = {NULL, 0, "material-set material=1 name=Sand pattern=sand"},
    [MRN_LANDFORM_PLAINS] = {"duration=0.4 rounding=0.4", 0.12,
                             "material-rule material=2 flow=0.85:1 feather=0.4"},
};

/* Puts a material on the lowest `part` of the height range. */
static void add_low_rule(GString *script, const MrnSample *sample, int material, double part,
                         const char *edge)
{
    double top = sample->range_min + part * (sample->range_max - sample->range_min);
    g_string_append_printf(script, "material-rule material=%d elevation=%s:%s %s\n", material,
                           mrn_number_text(-MRN_MAX_METRES).text, mrn_number_text(top).text, edge);
}

static bool is_eroded(const MrnSample *sample)
{
    return !sample->flat && sample->eroded && RECIPES[sample->kind].erosion;
}

char *mrn_sample_dup_script(const MrnSample *sample)
{
    GString *script = g_string_new(NULL);
    g_string_printf(
        script,
        "# moraine-cli new OUTPUT --size %dx%d --spacing %s --height-range %s:%s --script THIS-FILE\n",
        sample->width, sample->height, mrn_number_text(sample->spacing).text,
        mrn_number_text(sample->range_min).text, mrn_number_text(sample->range_max).text);
    if (sample->flat && sample->range_min != 0)
        g_string_append_printf(script, "clamp to=%s:%s\n", mrn_number_text(sample->range_min).text,
                               mrn_number_text(sample->range_min).text);
    if (sample->flat)
        return g_string_free(script, FALSE);
    g_string_append_printf(script, "generate kind=%s seed=%d layer=\"%s\"\nlayer-add name=\"%s\"\n",
                           mrn_landform_choices[sample->kind].name, sample->seed, _("Landscape"),
                           _("Sketch"));
    double extent = (MAX(sample->width, sample->height) - 1) * sample->spacing;
    double valleys = MAX(RECIPES[sample->kind].valleys * extent, 1e-3);
    if (is_eroded(sample))
        g_string_append_printf(
            script, "erode %s size=%s seed=%d layer=\"%s\"\n", RECIPES[sample->kind].erosion,
            mrn_number_text(MIN(valleys, MRN_MAX_METRES)).text, sample->seed, _("Erosion"));
    if (is_eroded(sample) && RECIPES[sample->kind].has_floors)
        g_string_append_printf(script, "valley-floors seed=%d layer=\"%s\"\n", sample->seed,
                               _("Valley Floors"));
    if (!sample->textured)
        return g_string_free(script, FALSE);
    g_string_append_printf(script, "%s\n", RECIPES[sample->kind].textures);
    if (sample->kind == MRN_LANDFORM_ISLAND) {
        add_low_rule(script, sample, 4, 0.003, "feather=0.04 roughness=0.4");
        add_low_rule(script, sample, 5, 0.001, "feather=0.015");
    }
    return g_string_free(script, FALSE);
}

bool mrn_sample_check(const MrnSample *sample, GError **error)
{
    if (sample->range_max <= sample->range_min)
        return mrn_fail(error, MRN_ERROR_INVALID, _("there is no range of heights to work on"));
    /* Ground at height 0 has no tiles. */
    if (sample->flat && sample->range_min == 0)
        return mrn_terrain_check_sides(sample->width, sample->height, error);
    const MrnOperationType *erode = mrn_operation_type_find("erode", NULL);
    if (is_eroded(sample) && !mrn_operation_check_fit(erode, sample->width, sample->height, error)) {
        g_prefix_error(error, "%s: ", _(erode->label));
        return false;
    }
    return mrn_terrain_check_size(sample->width, sample->height, error);
}

MrnTerrain *mrn_sample_new(const MrnSample *sample, MrnProgress *progress, GError **error)
{
    if (!mrn_sample_check(sample, error))
        return NULL;
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(sample->width, sample->height);
    terrain->spacing_x = terrain->spacing_y = sample->spacing;
    terrain->range_min = sample->range_min;
    terrain->range_max = sample->range_max;
    g_autofree char *text = mrn_sample_dup_script(sample);
    g_autoptr(MrnScript) script = mrn_script_new();
    if (!mrn_script_add_text(script, text, NULL, error) ||
        !mrn_script_apply(script, &terrain, progress, error))
        return NULL;
    return g_steal_pointer(&terrain);
}

const MrnSample mrn_sample_landscape = {
    .width = 1025,
    .height = 1025,
    .spacing = 4,
    .range_min = 0,
    .range_max = 700,
    .kind = MRN_LANDFORM_MOUNTAINS,
    .seed = 4,
    .eroded = true,
    .textured = true,
};

MrnTerrain *mrn_sample_landscape_new(MrnProgress *progress, GError **error)
{
    return mrn_sample_new(&mrn_sample_landscape, progress, error);
}
