#include "app/tools/tool.h"

#include "base/error.h"

#define BRUSH "radius * hardness"
#define SPLINE "width falloff depth material"
#define ERASING N_("Drag to paint · Ctrl erases · [ ] size")
#define PLACING_POINTS N_("Click to add points · drag a point to move it · Delete removes it · Esc finishes")

const MrnTool mrn_tools[MRN_N_TOOLS] = {
    {"raise", "1", N_("Drag to raise · Ctrl lowers · Shift smooths · [ ] size"), "hardness=0", BRUSH},
    {"smooth", "2", NULL, "strength=0.5", "radius strength hardness width"},
    {"flatten", "3", N_("Drag to flatten · Ctrl+click picks the height · Shift smooths · [ ] size"),
     "strength=0.8 hardness=0.4", "radius strength hardness mode height"},
    {"paint", "4", ERASING, "strength=0.6", "radius strength hardness material erase"},
    {"ramp", "5", N_("Drag from one end of the ramp to the other · Esc cancels · [ ] size"), "hardness=0.5",
     BRUSH},
    {"terrace-brush", "6", NULL, "strength=0.8 hardness=0.4", BRUSH},
    {"noise-brush", "7", NULL, "", BRUSH},
    {"sharpen-brush", "8", NULL, "strength=0.5", "radius strength hardness width"},
    {"smudge", "9", NULL, "strength=0.6", BRUSH},
    {"pinch", "0", N_("Drag to pinch · Ctrl spreads · Shift smooths · [ ] size"), "", BRUSH},
    {"stamp", "p", N_("Click to stamp · Ctrl presses it in · comma and full stop turn it · [ ] size"),
     "hardness=0.8", "radius amount angle hardness kind file mode base seed"},
    {"clone", "c", N_("Ctrl+click sets the source, then drag to copy · [ ] size"),
     "match-level=true hardness=0.4", BRUSH},
    {"erode-brush", "o", NULL, "", BRUSH},
    {"thermal-brush", "l", NULL, "", BRUSH},
    {"tint", "t", ERASING, "strength=0.4", BRUSH},
    {"road", "r", PLACING_POINTS, "material=2", SPLINE},
    {"river", "v", PLACING_POINTS, "material=3", SPLINE},
    {"hole", "h", N_("Drag to cut holes · Ctrl closes them · [ ] size"), "hardness=1", "radius erase"},
    {"select", "m", N_("Drag to select · Ctrl erases · Masks keep other tools inside it · [ ] size"),
     "hardness=0.5", BRUSH},
    {"erase", "x", N_("Drag to take away the chosen layer’s edits · [ ] size"), "", BRUSH},
};

int mrn_tool_find(const char *operation)
{
    for (int index = 0; index < MRN_N_TOOLS; index++)
        if (g_str_equal(mrn_tools[index].operation, operation))
            return index;
    g_return_val_if_reached(0);
}

char *mrn_tool_dup_icon_name(const char *operation)
{
    return g_strdup_printf("moraine-%s-symbolic", operation);
}
