#include "app/tools/tool.h"

#include "base/error.h"

#define BRUSH "radius * hardness"
#define SPLINE "width falloff depth material follow"
#define ERASING N_("Drag to paint · Ctrl erases · [ ] size")
#define PLACING_POINTS N_("Click to add points · drag a point to move it · Delete removes it · Esc finishes")

const MrnTool mrn_tools[MRN_N_TOOLS] = {
    {.operation = "raise",
     .key = "1",
     .hint = N_("Drag to raise · Ctrl lowers · Shift smooths · [ ] size"),
     .settings = "hardness=0",
     .controls = BRUSH},
    {.operation = "smooth",
     .key = "2",
     .settings = "strength=0.5",
     .controls = "radius strength hardness width",
     .duty = MRN_DUTY_SMOOTHS},
    {.operation = "flatten",
     .key = "3",
     .hint = N_("Drag to flatten · Ctrl+click picks the height · Shift smooths · [ ] size"),
     .settings = "strength=0.8 hardness=0.4",
     .controls = "radius strength hardness mode height"},
    {.operation = "paint",
     .key = "4",
     .hint = ERASING,
     .settings = "strength=0.6",
     .controls = "radius strength hardness material erase",
     .duty = MRN_DUTY_PAINTS},
    {.operation = "ramp",
     .key = "5",
     .hint = N_("Drag from one end of the ramp to the other · Esc cancels · [ ] size"),
     .settings = "hardness=0.5",
     .controls = BRUSH},
    {.operation = "terrace-brush", .key = "6", .settings = "strength=0.8 hardness=0.4", .controls = BRUSH},
    {.operation = "noise-brush", .key = "7", .controls = BRUSH},
    {.operation = "sharpen-brush",
     .key = "8",
     .settings = "strength=0.5",
     .controls = "radius strength hardness width"},
    {.operation = "smudge", .key = "9", .settings = "strength=0.6", .controls = BRUSH},
    {.operation = "pinch",
     .key = "0",
     .hint = N_("Drag to pinch · Ctrl spreads · Shift smooths · [ ] size"),
     .controls = BRUSH},
    {.operation = "stamp",
     .key = "p",
     .hint = N_("Click to stamp · Ctrl presses it in · comma and full stop turn it · [ ] size"),
     .settings = "hardness=0.8",
     .controls = "radius amount angle hardness kind file mode base seed flip"},
    {.operation = "clone",
     .key = "c",
     .hint = N_("Ctrl+click sets the source, then drag to copy · [ ] size"),
     .settings = "match-level=true hardness=0.4",
     .controls = BRUSH},
    {.operation = "erode-brush", .key = "o", .controls = BRUSH},
    {.operation = "thermal-brush", .key = "l", .controls = BRUSH},
    {.operation = "amplify-brush", .key = "i", .settings = "strength=0.5", .controls = BRUSH},
    {.operation = "tint", .key = "t", .hint = ERASING, .settings = "strength=0.4", .controls = BRUSH},
    {.operation = "road", .key = "r", .hint = PLACING_POINTS, .settings = "material=2", .controls = SPLINE},
    {.operation = "route",
     .key = "u",
     .hint =
         N_("Click where the road starts, then where it ends · drag a point to reshape it · Esc finishes"),
     .settings = "material=2",
     .controls = "grade width falloff bend cut material"},
    {.operation = "river", .key = "v", .hint = PLACING_POINTS, .settings = "material=3", .controls = SPLINE},
    {.operation = "hole",
     .key = "h",
     .hint = N_("Drag to cut holes · Ctrl closes them · [ ] size"),
     .settings = "hardness=1",
     .controls = "radius erase"},
    {.operation = "select",
     .key = "m",
     .hint = N_("Drag to select · Ctrl erases · Masks keep other tools inside it · [ ] size"),
     .settings = "hardness=0.5",
     .controls = BRUSH,
     .duty = MRN_DUTY_SELECTS},
    {.operation = "erase",
     .key = "x",
     .hint = N_("Drag to take away the chosen layer’s edits · [ ] size"),
     .controls = BRUSH},
    {.operation = "layer-mask",
     .key = "k",
     .hint = N_("Drag to hold the marked layer back · Ctrl lets it through · [ ] size"),
     .controls = "radius strength hardness erase",
     .duty = MRN_DUTY_MASKS},
};

int mrn_tool_find(const char *operation)
{
    for (int index = 0; index < MRN_N_TOOLS; index++)
        if (g_str_equal(mrn_tools[index].operation, operation))
            return index;
    g_return_val_if_reached(0);
}

int mrn_tool_find_duty(MrnToolDuty duty)
{
    for (int index = 0; index < MRN_N_TOOLS; index++)
        if (mrn_tools[index].duty == duty)
            return index;
    g_return_val_if_reached(0);
}

char *mrn_tool_dup_icon_name(const char *operation)
{
    return g_strdup_printf("moraine-%s-symbolic", operation);
}
