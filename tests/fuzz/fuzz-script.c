/* A script is either refused with a reason, or its lines read back the same and leave finite heights. */
#include "fuzz/fuzz.h"
#include "support/trial.h"

/* Others may name any file, or ask for minutes of honest work. */
static bool is_safe_to_run(const MrnOperation *operation)
{
    const MrnOperationType *type = mrn_operation_get_type(operation);
    const MrnParameter *parameter = NULL;
    for (int index = 0; (parameter = mrn_operation_get_parameter(operation, index)); index++) {
        const MrnValue *value = mrn_operation_get(operation, parameter->name);
        if (parameter->type == MRN_TYPE_FILE && value->text)
            return false;
        for (int point = 0; parameter->type == MRN_TYPE_PATH && point < mrn_path_get_length(value); point++)
            if (mrn_path_get_point(value, point).seconds > 0.2)
                return false;
    }
    return type->group != MRN_GROUP_GRID && type->group != MRN_GROUP_ERODE && !type->history_steps;
}

void fuzz_input(GBytes *input)
{
    gsize size = 0;
    const char *bytes = g_bytes_get_data(input, &size);
    g_autofree char *text = g_strndup(size ? bytes : "", size);
    g_autoptr(MrnScript) script = mrn_script_new();
    g_autoptr(GError) error = NULL;
    bool accepted = mrn_script_add_text(script, text, "fuzz", &error);
    g_assert(accepted == !error);

    g_autoptr(MrnTerrain) terrain = ground_plane(12, 9, 1, 0.5f, 0.25f);
    g_auto(GStrv) lines = g_strsplit(text, "\n", 12);
    for (char **line = lines; *line; line++) {
        g_autoptr(MrnOperation) operation = mrn_operation_parse(*line, NULL);
        if (!operation)
            continue;
        g_autofree char *written = mrn_operation_dup_line(operation);
        g_autoptr(MrnOperation) again = mrn_operation_parse(written, NULL);
        g_autofree char *rewritten = mrn_operation_dup_line(again);
        g_assert_cmpstr(written, ==, rewritten);
        if (is_safe_to_run(operation))
            mrn_operation_apply(operation, terrain, NULL, NULL);
    }
    for (int i = 0; i < 12 * 9; i++)
        g_assert(isfinite(trial_at(terrain, i % 12, i / 12)));
}

void fuzz_make_seeds(GPtrArray *seeds)
{
    static const char *const scripts[] = {
        "raise path=1,2;8,5,0.5,0.1 radius=3 amount=2 slope=0:60 feather=0.5 mirror=x # remark\nsmooth "
        "path=4,4 radius=3 width=2",
        "layer-add name=\"a \\\" b\"\nstamp path=5,5 radius=4 amount=2 angle=30 mode=max\nlayer-set name='a "
        "\" b' opacity=0.5",
        "road name=r path=1,1;5,6;9,2 width=1;2;3 falloff=2 material=Rock\nriver path=1,8;9,1 width=2 "
        "falloff=1 depth=1\nlayer-merge name=r",
        "spacing spacing=2:0.5\nheight-range range=-5:20\nauto-texture\ntint path=3,3 radius=2 "
        "color=#a0b0c0\nfill material=2 noise=0:0.5",
        "clone path=2,2;6,3 from=8,5 radius=2\nramp path=1,1;9,7 radius=2\nsmudge path=1,1;5,5 "
        "radius=3\npinch path=4,4 radius=3",
        "terrace-brush path=4,4 radius=5 step=1\nnoise-brush path=4,4 radius=5 amount=1 jitter=1 "
        "spacing=0.5\ncurve points=0;0.4;1\nblur radius=2",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(scripts); i++)
        g_ptr_array_add(seeds, g_bytes_new_static(scripts[i], strlen(scripts[i])));
}
